//! `stuckat shell`, driven through a pipe.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use serde_json::{Value as Json, json};

use super::C17;
use crate::support::{Run, Scratch, program, run, stuckat, stuckat_json};

fn shell(arguments: &[&str], script: impl AsRef<[u8]>) -> Run {
    run(program().arg("shell").args(arguments), script)
}

/// The objects that a script prints with c17 loaded.
fn answers(script: &str) -> Vec<Json> {
    let printed = shell(&[C17, "--json"], script).ok();
    let objects = printed.lines().map(|line| serde_json::from_str(line).unwrap());
    objects.filter(|object| *object != json!({"schema": 1, "diagnostics": []})).collect()
}

#[test]
fn the_menu_reads_a_netlist_and_lists_its_classes() {
    let session = shell(&[], format!("1\n{C17}\n3\n6\ncheck\n"));
    for shown in ["1  Read a netlist", "6  Exit", "Netlist file: ", "Read c17: 5 inputs, 2 outputs", "c17> 3"]
    {
        assert!(session.stderr.contains(shown), "{shown}: {}", session.stderr);
    }
    assert_eq!(session.ok(), stuckat(&["faults", C17, "--collapse", "equivalence"]).ok());
}

#[test]
fn zero_reads_a_netlist_too_and_a_small_one_shows_its_wires() {
    let said = shell(&[], format!("0\n{C17}\n")).stderr;
    assert!(said.contains("  Inputs:  1 2 3 6 7\n  Wires:   10 11 16 19\n  Outputs: 22 23\n"), "{said}");

    let scratch = Scratch::new();
    let wires: String = (0..100).map(|net| format!("INPUT({net})\nOUTPUT({net})\n")).collect();
    let said = shell(&[&scratch.file("wide.bench", wires)], "").stderr;
    assert!(said.contains("100 outputs. `check --lines` lists") && !said.contains("Inputs:"), "{said}");
}

#[test]
fn the_menu_gives_each_fault_a_test() {
    let printed = answers("7\n");
    assert_eq!(printed[0]["tests"].as_object().unwrap().len(), 34);
    assert_eq!(printed, [stuckat_json(&["atpg", C17, "--each"])]);
}

#[test]
fn the_menu_collapses_faults() {
    assert_eq!(answers("2\n"), [stuckat_json(&["faults", C17, "--collapse", "dominance"])]);
}

#[test]
fn simulation_asks_for_each_input_and_for_faults() {
    let script = "4\n1\n0\n1\n0\nx\n22: s-a-0, 23: s-a-1\n";
    let asked = shell(&[C17], script).stderr;
    assert!(asked.contains("  1 = 1\n  2 = 0\n  3 = 1\n  6 = 0\n  7 = x\nFaults"), "{asked}");

    let command = ["sim", C17, "--vector", "1010X", "--fault", "22/0,23/1"];
    let together = stuckat_json(&[&command[..], &["--together"]].concat());
    assert_eq!(
        together["results"].as_array().unwrap().last().unwrap()["outputs"],
        json!({"22": "D", "23": "X"})
    );
    assert_eq!(answers(script), [stuckat_json(&command), together]);
}

#[test]
fn a_wrong_answer_is_asked_for_again() {
    let session = shell(&[C17], "4\n10\n2\n1010\n100\n99 s-a-0\n22 s-a-0\n");
    for code in ["E0512", "E0511", "E0501"] {
        assert!(session.stderr.contains(code), "{code}: {}", session.stderr);
    }
    assert_eq!(session.ok(), stuckat(&["sim", C17, "--vector", "10100", "--fault", "22/0"]).ok());
}

#[test]
fn an_empty_line_or_the_end_of_input_cancels_a_simulation() {
    assert_eq!(answers("4\n1\n\ncheck\n4\n1"), [stuckat_json(&["check", C17])]);
}

#[test]
fn the_menu_generates_tests_for_all_faults_or_some() {
    let printed = answers("5\n\n5\n11 s-a-0\n");
    assert_eq!(printed[0]["faults"]["detected"], 34);
    assert_eq!(printed[1]["tests"].as_object().unwrap().keys().collect::<Vec<_>>(), ["11/0"]);
}

#[test]
fn no_mistake_ends_the_shell() {
    let mistakes: [&[u8]; 12] = [
        b"8",
        b"99999999999999999999",
        b"2x",
        b"fsin",
        b"sim --vector 1",
        b"sim --nonsense",
        b"read",
        b"read missing.bench",
        b"read Cargo.toml",
        b"check --top m",
        b"sim --fault 'open",
        b"\xff\x01\x00\x02",
    ];
    let expected = stuckat(&["check", C17]).ok();
    for mistake in mistakes {
        let session = shell(&[C17, "--quiet"], [mistake, b"\ncheck\n"].concat());
        assert!(session.stderr.contains("[E0"), "{}: {session:?}", mistake.escape_ascii());
        assert_eq!(session.ok(), expected);
    }
    assert!(shell(&[], "fsin\n").stderr.contains("did you mean `fsim`?"));
}

#[test]
fn without_a_netlist_it_says_how_to_read_one() {
    let session = shell(&["missing.bench"], format!("2\ncheck\nread {C17}\ncheck\n"));
    assert_eq!(session.stderr.matches("no netlist has been read").count(), 2);
    assert_eq!(session.ok(), stuckat(&["check", C17]).ok());
}

#[test]
fn a_command_may_name_another_netlist() {
    let scratch = Scratch::new();
    let other = scratch.file("an inverter.bench", "INPUT(a)\nOUTPUT(y)\ny = NOT(a)\n");
    let printed = answers(&format!("stuckat check '{other}'\ncheck # still c17\n1\n{other}\ncheck\n"));
    assert_eq!(printed.iter().map(|answer| answer["gates"].clone()).collect::<Vec<_>>(), [1, 6, 1]);
}

#[test]
fn commands_inherit_the_seed_unless_they_give_one() {
    let direct = |seed| stuckat(&["sim", C17, "--random", "8", "--seed", seed]).ok();
    assert_ne!(direct("5"), direct("1"));
    let session = shell(&[C17, "--seed", "5"], "sim --random 8\nsim --random 8 --seed=1\n");
    assert_eq!(session.ok(), direct("5") + &direct("1"));
}

#[test]
fn help_lists_the_commands_and_their_options() {
    let printed = shell(&[], "help\nhelp fsim\nmenu\n").ok();
    for word in ["testbench", "read", "--exhaustive", "Generate tests"] {
        assert!(printed.contains(word), "{word}: {printed}");
    }
}

#[test]
fn a_script_may_have_any_encoding_and_line_end() {
    let script = "\u{feff}4\r\n10100\r\n\r\ncheck\r\n";
    let utf16: Vec<u8> = script.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let expected = shell(&[C17], "4\n10100\n\ncheck").ok();
    for variant in [script.as_bytes(), &utf16, b"4\r10100\r\rcheck # caf\xe9\r"] {
        assert_eq!(shell(&[C17], variant).ok(), expected);
    }
}

#[test]
fn it_answers_each_line_at_once_and_ends_when_nobody_reads() {
    let mut command = program();
    command.args(["shell", C17, "--quiet"]).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut child = command.spawn().unwrap();
    let (mut stdin, mut line) = (child.stdin.take().unwrap(), String::new());
    writeln!(stdin, "check --json").unwrap();
    BufReader::new(child.stdout.take().unwrap()).read_line(&mut line).unwrap();
    assert_eq!(serde_json::from_str::<Json>(&line).unwrap()["gates"], 6);
    // This ends only when the shell has gone.
    while writeln!(stdin, "check").is_ok() {}
    assert!(child.wait().unwrap().success());
}
