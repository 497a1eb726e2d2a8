//! Where the commands write, and what they refuse to overwrite.

use std::process::Stdio;

use crate::support::{Scratch, program, run, stuckat, stuckat_json};

const C17: &str = "benchmarks/c17.bench";

#[test]
fn no_output_replaces_the_netlist_or_another_output() {
    let (scratch, text) = (Scratch::new(), "INPUT(a)\nOUTPUT(y)\ny = NOT(a)\n");
    let netlist = scratch.file("a.txt", text);
    for command in [
        "atpg a.txt -o ./a.txt",
        "atpg a.txt -o both --report ./both",
        "convert a.txt --to verilog -o a.txt",
        "testbench a.txt --random 1 -o a.txt",
        "fsim a.txt --random 1 --curve a.txt",
        "fsim a.txt --random 1 --report -",
        "sim a.txt --vector 1 --svg a.txt",
        "table a.txt -o a.txt",
        "diff a.txt --fault a/0 --dot a.txt",
    ] {
        let run = run(program().current_dir(scratch.folder()).args(command.split(' ')), "");
        assert_eq!(run.status, 2, "{command}: {run:?}");
        assert_eq!(std::fs::read_to_string(&netlist).unwrap(), text);
        assert_eq!(scratch.folder().read_dir().unwrap().count(), 1, "{command}");
    }
}

#[test]
fn patterns_pass_through_a_pipe_or_a_gzipped_file() {
    let piped = run(
        program().args(["fsim", C17, "--patterns", "-", "--json"]),
        stuckat(&["atpg", C17, "-o", "-"]).ok(),
    );
    assert_eq!(piped.json()["faults"]["detected"], 34);

    let scratch = Scratch::new();
    let file = scratch.path("c17.pat.gz");
    stuckat(&["atpg", C17, "-o", &file]).ok();
    assert!(std::fs::read(&file).unwrap().starts_with(&[0x1f, 0x8b]));
    assert_eq!(stuckat_json(&["fsim", C17, "--patterns", &file])["faults"]["detected"], 34);
}

#[test]
#[cfg(unix)]
fn a_log_behind_standard_output_is_added_to() {
    let scratch = Scratch::new();
    let log = scratch.file("log", "earlier\n");
    let appender = std::fs::File::options().append(true).open(&log).unwrap();
    assert!(program().args(["atpg", C17, "-o", "/dev/stdout"]).stdout(appender).status().unwrap().success());
    let text = std::fs::read_to_string(log).unwrap();
    assert!(text.starts_with("earlier\n# stuckat patterns") && text.contains("Efficiency"), "{text}");
}

#[test]
fn a_closed_pipe_does_not_hide_low_coverage() {
    for command in [&["fsim", "--exhaustive"][..], &["atpg"]] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut program = program();
        program.args(command).args(["benchmarks/redundant.bench", "--fail-under", "99"]);
        assert_eq!(program.stdout(writer).stderr(Stdio::null()).status().unwrap().code(), Some(3));
    }
}

#[test]
fn the_shell_keeps_standard_input_for_its_commands() {
    let run = run(program().args(["shell", C17, "--quiet"]), "fsim --patterns -\nread -\ncheck\n");
    assert_eq!(run.stderr.matches("holds the shell's commands").count(), 2);
    assert!(run.stdout.contains("6 gates"), "{run:?}");
}
