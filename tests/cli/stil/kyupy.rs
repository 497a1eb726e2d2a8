//! kyupy, which has a STIL reader of its own, finds our loads and responses.

use std::process::Command;

use serde_json::Value as Json;

use crate::support::{Scratch, run, stuckat};

const CELLS: usize = 2100;

/// The scan outputs `z0` and `z1`, and `y`, come from a ring of flip-flops in two chains of unequal length, each
/// too long for one line of STIL. Each takes `a` XOR its neighbour.
fn ring() -> String {
    let cell = |at: usize| {
        let source = match at {
            0 => "s0".to_owned(),
            1030 => "s1".to_owned(),
            _ => format!("q{}", at - 1),
        };
        format!("wire q{at}; flop f{at} (clk, se ? {source} : a ^ q{}, q{at});\n", (at + 1) % CELLS)
    };
    format!(
        "module flop (input c, d, output reg q); always @(posedge c) q <= d; endmodule
         module ring (input clk, se, s0, s1, a, output y, z0, z1);\n{}
         assign y = a & q5, z0 = q1029, z1 = q{};\nendmodule\n",
        (0..CELLS).map(cell).collect::<String>(),
        CELLS - 1
    )
}

#[test]
#[ignore = "needs a Python with kyupy, named by STUCKAT_PYTHON"]
fn kyupy_finds_the_loads_and_responses_that_we_mean() {
    let scratch = Scratch::new();
    let design = scratch.file("ring.v", ring());
    let [patterns, result] = ["ring.stil", "kyupy.json"].map(|name| scratch.path(name));
    stuckat(&["atpg", &design, "-o", &patterns]).ok();
    assert!(std::fs::read_to_string(&patterns).unwrap().split_whitespace().all(|token| token.len() <= 1024));

    let python = std::env::var_os("STUCKAT_PYTHON").expect("set STUCKAT_PYTHON to a Python that has kyupy");
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cli/stil/read_with_kyupy.py");
    run(Command::new(python).args([script, &patterns, &result]), "").ok();
    let theirs: Json = serde_json::from_slice(&std::fs::read(result).unwrap()).unwrap();

    let netlist = stuckat::compile([stuckat::Source::read(&design).unwrap()], Default::default()).unwrap();
    let ours = stuckat::read_stil_file(&netlist, &patterns, &Default::default()).unwrap();
    let stimuli = &ours.stored.patterns;
    let responses = stuckat::responses(&ours.model, stimuli).unwrap();
    assert!(stimuli.len() > 4);
    let agree = |kind: &str, rows: &stuckat::Patterns, names: &[String], ours: &str, name: &str| {
        let column = names.iter().position(|each| each == ours).unwrap_or_else(|| panic!("no column {ours}"));
        let values: String = rows.iter().map(|row| row[column].to_string()).collect();
        assert_eq!(theirs[kind][name], values, "{kind} of {name}");
    };
    let (inputs, outputs) = (ours.model.input_names(), ours.model.output_names());
    for pin in ["se", "s0", "s1", "a"] {
        agree("tests", stimuli, inputs, pin, pin);
    }
    for pin in ["y", "z0", "z1"] {
        agree("responses", &responses, outputs, pin, pin);
    }
    for at in 0..CELLS {
        agree("tests", stimuli, inputs, &format!("q{at}"), &format!("f{at}"));
        agree("responses", &responses, outputs, &format!("q{at}.next"), &format!("f{at}"));
    }
}
