//! Where the commands write, and what they refuse to overwrite.

use std::fs;
use std::process::Stdio;

use crate::support::{Run, Scratch, program, run, stuckat, stuckat_json};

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
        "fsim a.txt --random 1 --report - --curve /dev/stdout",
        "sim a.txt --vector 1 --svg a.txt",
        "table a.txt -o a.txt",
        "diff a.txt --fault a/0 --dot a.txt",
    ] {
        let run = run(program().current_dir(scratch.folder()).args(command.split(' ')), "");
        assert_eq!(run.status, 2, "{command}: {run:?}");
        assert_eq!(fs::read_to_string(&netlist).unwrap(), text);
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
    assert!(fs::read(&file).unwrap().starts_with(&[0x1f, 0x8b]));
    assert_eq!(stuckat_json(&["fsim", C17, "--patterns", &file])["faults"]["detected"], 34);
}

#[test]
#[cfg(unix)]
fn a_log_behind_standard_output_is_added_to() {
    let scratch = Scratch::new();
    let log = scratch.file("log", "earlier\n");
    let appender = fs::File::options().append(true).open(&log).unwrap();
    assert!(program().args(["atpg", C17, "-o", "/dev/stdout"]).stdout(appender).status().unwrap().success());
    let text = fs::read_to_string(log).unwrap();
    assert!(text.starts_with("earlier\n# stuckat patterns") && !text.contains("Efficiency"), "{text}");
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

/// A folder with one input of each kind.
fn inputs_of_each_kind() -> Scratch {
    let scratch = Scratch::new();
    scratch.file("top.txt", "module m(input a, output y);\n`include \"body.txt\"\nendmodule\n");
    scratch.file("body.txt", "not (y, a);\n");
    scratch.file("flat.txt", "INPUT(a)\nOUTPUT(y)\ny = NOT(a)\n");
    scratch.file("cells.txt", include_str!("front_end/samples/cells.lib"));
    scratch.file("patterns.txt", "0\n1\n");
    scratch.file("faults.txt", "a/0\n");
    scratch
}

fn run_in(scratch: &Scratch, command: &str) -> Run {
    run(program().current_dir(scratch.folder()).args(command.split(' ')), "")
}

#[test]
#[cfg(unix)]
fn no_input_is_replaced_under_any_of_its_names() {
    for (input, command) in [
        ("body.txt", "convert top.txt --to bench -o"),
        ("cells.txt", "atpg top.txt --liberty cells.txt -o"),
        ("cells.txt", "atpg flat.txt --liberty cells.txt --report"),
        ("patterns.txt", "testbench top.txt --patterns patterns.txt -o"),
        ("patterns.txt", "fsim top.txt --patterns patterns.txt --curve"),
        ("patterns.txt", "table top.txt --patterns patterns.txt -o"),
        ("faults.txt", "atpg top.txt --faults faults.txt -o"),
        ("faults.txt", "sim top.txt --vector 1 --faults faults.txt --svg"),
    ] {
        let scratch = inputs_of_each_kind();
        let before = fs::read(scratch.path(input)).unwrap();
        std::os::unix::fs::symlink(input, scratch.path("soft.txt")).unwrap();
        std::os::unix::fs::symlink(".", scratch.path("here")).unwrap();
        fs::hard_link(scratch.path(input), scratch.path("hard.txt")).unwrap();
        for name in [input, "soft.txt", "hard.txt", &format!("here/{input}")] {
            let run = run_in(&scratch, &format!("{command} {name}"));
            assert!(
                run.status == 2 && run.stderr.contains("is read by this run"),
                "{command} {name}: {run:?}"
            );
            assert_eq!(fs::read(scratch.path(input)).unwrap(), before);
        }
    }
}

#[test]
#[cfg(unix)]
fn a_file_behind_standard_input_or_read_earlier_in_the_shell_is_kept() {
    let scratch = inputs_of_each_kind();
    let flat = scratch.path("flat.txt");
    let redirected =
        program().args(["atpg", "-", "-o", &flat]).stdin(fs::File::open(&flat).unwrap()).output();
    assert_eq!(redirected.unwrap().status.code(), Some(2));

    let commands = "read flat.txt --liberty cells.txt\natpg -o cells.txt\natpg top.txt -o flat.txt\n";
    let shell = run(program().current_dir(scratch.folder()).arg("shell"), commands);
    assert_eq!(shell.stderr.matches("is read by this run").count(), 2, "{shell:?}");
    assert!(fs::read_to_string(flat).unwrap().starts_with("INPUT"));
}

#[test]
fn a_read_only_file_is_refused() {
    let scratch = Scratch::new();
    let golden = scratch.file("golden.pat", "kept");
    let mut permissions = fs::metadata(&golden).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(&golden, permissions).unwrap();
    let run = stuckat(&["atpg", C17, "-o", &golden]);
    assert!(run.status == 1 && run.stderr.contains("read-only"), "{run:?}");
    assert_eq!(fs::read_to_string(golden).unwrap(), "kept");
}

#[test]
#[cfg(unix)]
fn links_are_written_through() {
    use std::os::unix::fs::symlink;
    let scratch = inputs_of_each_kind();
    symlink("second", scratch.path("dangling")).unwrap();
    symlink("target", scratch.path("second")).unwrap();
    assert_eq!(run_in(&scratch, "atpg flat.txt -o dangling --report target").status, 2);
    fs::hard_link(scratch.file("one", "old\n".repeat(100)), scratch.path("other")).unwrap();
    let expected = run_in(&scratch, "atpg flat.txt -o -").ok();
    for (link, file) in [("dangling", "target"), ("one", "other")] {
        run_in(&scratch, &format!("atpg flat.txt -o {link}")).ok();
        assert_eq!(fs::read_to_string(scratch.path(file)).unwrap(), expected);
    }
    symlink("loop", scratch.path("loop")).unwrap();
    assert_eq!(run_in(&scratch, "atpg flat.txt -o loop").status, 1);
}

#[test]
#[cfg(unix)]
fn standard_output_under_another_name_gets_only_the_result() {
    let scratch = Scratch::new();
    let file = scratch.path("f");
    for name in ["/dev/stdout", "/dev/fd/1", &file] {
        let status =
            program().args(["atpg", C17, "-o", name]).stdout(fs::File::create(&file).unwrap()).status();
        assert!(status.unwrap().success());
        assert_eq!(fs::read_to_string(&file).unwrap(), stuckat(&["atpg", C17, "-o", "-"]).ok());
    }
    let answer = stuckat_json(&["fsim", C17, "--exhaustive", "--curve", "/dev/stdout"]);
    assert!(answer["text"].as_str().unwrap().starts_with("patterns,detected"), "{answer}");
    assert_eq!(answer["faults"]["detected"], 34);
}

#[test]
fn a_suffix_is_a_promise() {
    let scratch = inputs_of_each_kind();
    for (command, fitting) in [
        ("atpg flat.txt -o a.csv", ".test"),
        ("atpg flat.txt -o a.JSON.gz", ".test"),
        ("atpg flat.txt -o a.pat.xz", ".test"),
        ("atpg flat.txt --report a.pdf", ".html"),
        ("fsim flat.txt --random 1 --curve c.png", ".csv or .svg"),
        ("sim flat.txt --vector 1 --svg c.html", ".svg"),
        ("convert flat.txt --to verilog -o c.bench", ".v"),
        ("testbench flat.txt --random 1 -o tb.vhd", ".v"),
        ("diff flat.txt --fault a/0 --dot d.svg", ".dot"),
    ] {
        let run = run_in(&scratch, command);
        assert!(run.status == 2 && run.stderr.contains(fitting), "{command}: {run:?}");
        assert!(!scratch.folder().join(command.rsplit(' ').next().unwrap()).exists());
    }
    run_in(&scratch, "atpg flat.txt -o a.TEST.gz").ok();
    let unpacked = flate2::read::GzDecoder::new(fs::File::open(scratch.path("a.TEST.gz")).unwrap());
    assert!(std::io::read_to_string(unpacked).unwrap().starts_with("* Name of circuit"));
}
