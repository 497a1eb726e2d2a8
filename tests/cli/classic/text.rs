//! Snapshots of what each command prints, and of its errors.

use insta::assert_snapshot;

use super::{C17, FAULT_TABLE, REDUNDANT};
use crate::support::{Scratch, program, run};

/// Runs commands in a folder that holds the circuits and `files`, as a terminal would show them.
fn transcript(files: &[(&str, &str)], commands: &[&str]) -> String {
    let scratch = Scratch::new();
    for circuit in [C17, FAULT_TABLE, REDUNDANT] {
        let text = std::fs::read(format!("{}/{circuit}", env!("CARGO_MANIFEST_DIR"))).unwrap();
        scratch.file(circuit.trim_start_matches("benchmarks/"), text);
    }
    files.iter().for_each(|(name, text)| drop(scratch.file(name, text)));
    let shown = |command: &&str| {
        let run = run(program().current_dir(scratch.folder()).args(command.split(' ')), "");
        let lines = run.stderr.lines().chain(run.stdout.lines());
        let timeless = lines.map(|line| {
            line.split_once(" engine, ")
                .map_or(line.to_owned(), |(start, _)| format!("{start} engine, [time]"))
        });
        format!("$ stuckat {command}\n{}\n[status {}]\n", timeless.collect::<Vec<_>>().join("\n"), run.status)
    };
    commands.iter().map(shown).collect::<Vec<_>>().join("\n")
}

/// A gate with too many inputs for a table, and for their names to head columns.
fn wide_circuit() -> String {
    let inputs: Vec<String> = (0..40).map(|index| format!("i{index}")).collect();
    let ports: String = inputs.iter().map(|input| format!("INPUT({input})\nOUTPUT({input})\n")).collect();
    format!("{ports}OUTPUT(y)\ny = XOR({})\n", inputs.join(", "))
}

#[test]
fn faults() {
    let commands = [
        "faults fault_table.bench",
        "faults fault_table.bench --collapse equivalence",
        "faults c17.bench --collapse dominance",
        "faults fault_table.bench --collapse checkpoint",
    ];
    assert_snapshot!(transcript(&[], &commands));
}

#[test]
fn sim() {
    let commands = [
        "sim c17.bench --vector 00111 --vector 1ZU00",
        "sim fault_table.bench --vector 1110 --vector 1=0,2=X,3=1,4=0 --lines",
        "sim c17.bench --vector 00111 --fault 16/0,11/1,3->10/0 --lines",
        "sim c17.bench --vector 00111 --fault 16/0,22/0 --together",
        "sim wide.bench --random 2",
        "sim wide.bench --random 1 --fault i3/0,i3/1",
    ];
    assert_snapshot!(transcript(&[("wide.bench", &wide_circuit())], &commands));
}

#[test]
fn fsim() {
    let commands = [
        "fsim c17.bench --vector 00111 --lists",
        "fsim redundant.bench --exhaustive --engine serial --fault 13/0,15/0,20/1",
        "fsim wide.bench --random 5 --fail-under 99.5",
    ];
    assert_snapshot!(transcript(&[("wide.bench", &wide_circuit())], &commands));
}

#[test]
fn table() {
    let commands = [
        "table fault_table.bench --steps",
        "table c17.bench --collapse equivalence --vector 00111 --vector 1X100 --vector 01111",
        "table redundant.bench",
        "table wide.bench",
        "table c17.bench -o table.xlsx",
    ];
    assert_snapshot!(transcript(&[("wide.bench", &wide_circuit())], &commands));
}

#[test]
fn mistakes() {
    let files = [
        ("wide.bench", &*wide_circuit()),
        ("rows.pat", "01111 00\n0111 00\n01O10 11\n"),
        ("names.csv", "1,2,3,6,77\n0,1,1,1,1\n"),
        ("stale.pat", "01111 00\n01010 10\n"),
        ("faults.txt", "11 s-a-0\n111 s-a-1\n11->22/0\n16\n"),
    ];
    let commands = [
        "sim c17.bench",
        "sim c17.bench --vector 1=0,2=1",
        "sim c17.bench --patterns rows.pat",
        "sim c17.bench --patterns names.csv",
        "sim c17.bench --patterns stale.pat",
        "fsim c17.bench --exhaustive --faults faults.txt",
        "fsim wide.bench --exhaustive",
    ];
    assert_snapshot!(transcript(&files, &commands));
}
