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

#[test]
fn a_trace_gives_the_values_that_a_backtrack_changes() {
    let circuit = "INPUT(a)\nINPUT(b)\nOUTPUT(y)\nn = NOT(a)\np = OR(a, b)\ny = AND(n, p)\n";
    let steps = run(program().args(["atpg", "-", "--trace", "--fault", "a->p/0"]), circuit).ok();
    // The second value of `a` is in conflict at once, before the engine implies anything.
    assert!(steps.contains("try a=0 instead\n     imply       n=1, p=X, y=X\n"), "{steps}");
}
