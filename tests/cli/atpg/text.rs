//! Snapshots of what `atpg` prints.

use insta::assert_snapshot;

use crate::support::{program, run, stuckat};

fn printed(arguments: &str) -> String {
    stuckat(&arguments.split(' ').collect::<Vec<_>>()).ok()
}

#[test]
fn set() {
    assert_snapshot!(printed("atpg benchmarks/redundant.bench --effort max"));
}

#[test]
fn each() {
    assert_snapshot!(printed("atpg benchmarks/redundant.bench --each --fault 1/0,9/1,19/0,13->17/1"));
}

#[test]
fn trace_of_a_test() {
    assert_snapshot!(printed("atpg benchmarks/c17.bench --fault 11/0 --trace"));
}

#[test]
fn trace_of_a_proof() {
    let circuit = "INPUT(a)\nINPUT(b)\nOUTPUT(y)\nboth = AND(a, b)\ny = OR(a, both)\n";
    assert_snapshot!(run(program().args(["atpg", "-", "--fault", "both/0", "--trace"]), circuit).ok());
}
