//! STIL from the command line: other tools' files, bad ones, and what other tools make of ours.

mod files;
mod icarus;
mod kyupy;
mod mutation;

use crate::support::{public_circuit, stuckat_json};

const TWO_CHAINS: &str = "tests/cli/stil/samples/two_chains.v";
const TOUR: &str = include_str!("samples/two_chains.stil");

/// The arguments that read a design of `scan/`.
fn public_design(name: &str, library: &str) -> [String; 3] {
    [public_circuit(&format!("scan/{name}")), "--liberty".into(), public_circuit(&format!("cells/{library}"))]
}

fn b15() -> [String; 3] {
    public_design("b15_2ig.v.gz", "b15_cells.lib")
}

#[track_caller]
fn answer(command: &str, design: &[String], options: &[&str]) -> serde_json::Value {
    let design: Vec<&str> = design.iter().map(String::as_str).collect();
    stuckat_json(&[&[command], &design[..], options].concat())
}

#[test]
#[ignore = "needs the public circuits"]
fn tetramax_expects_what_the_netlist_gives() {
    let at_speed = ["--model", "transition", "--at-speed-pins"];
    for (kind, view, patterns) in [("sa", &[][..], 678), ("tf", &at_speed, 1147)] {
        let file = public_circuit(&format!("scan/b15_2ig.{kind}_nf.stil.gz"));
        let graded = answer("fsim", &b15(), &[&["--patterns", &file], view].concat());
        assert_eq!([&graded["patterns"], &graded["mismatches"]], [patterns, 0]);
        assert_eq!(graded["diagnostics"], serde_json::json!([]), "every strobe is checked");
    }
}
