//! Test generation in several runs: saving, resuming, shards and Slurm.

#[cfg(unix)]
mod cluster;
#[cfg(unix)]
mod killed;
mod saves;
#[cfg(unix)]
mod slurm;

use std::fmt::Write;

use serde_json::Value as Json;

use crate::support::stuckat_json;

/// Two copies of an array multiplier whose outputs are compared. Most of its faults have tests, but the
/// proof that the comparison is constant takes exponential time in `width`.
fn compared_multipliers(width: usize) -> String {
    let mut text = String::new();
    for bit in 0..width {
        writeln!(text, "INPUT(a{bit})\nINPUT(b{bit})").unwrap();
    }
    for (copy, left, right) in [("p", "a", "b"), ("q", "b", "a")] {
        let mut sums: Vec<String> = Vec::new();
        for row in 0..width {
            let mut carry = None;
            for column in row..width {
                let at = format!("{copy}{row}_{column}");
                writeln!(text, "{at} = AND({left}{row}, {right}{})", column - row).unwrap();
                if row == 0 {
                    sums.push(at);
                    continue;
                }
                let (carry_gate, inputs) = match carry.replace(format!("{at}c")) {
                    Some(carry) => ("MAJ", format!("{at}, {}, {carry}", sums[column])),
                    None => ("AND", format!("{at}, {}", sums[column])),
                };
                writeln!(text, "{at}s = XOR({inputs})\n{at}c = {carry_gate}({inputs})").unwrap();
                sums[column] = format!("{at}s");
            }
        }
        for (bit, sum) in sums.iter().enumerate() {
            writeln!(text, "{copy}{bit} = BUF({sum})").unwrap();
        }
    }
    for bit in 0..width {
        writeln!(text, "OUTPUT(same{bit})\nsame{bit} = XNOR(p{bit}, q{bit})").unwrap();
    }
    text
}

/// Checks that `answer` has the verdicts of `expected`, and that the patterns in `file` bear them out.
#[track_caller]
fn assert_complete(answer: &Json, expected: &Json, netlist: &str, file: &str) {
    for key in ["faults", "classes", "untestable"] {
        assert_eq!(answer[key], expected[key], "{key}");
    }
    let graded = stuckat_json(&["fsim", netlist, "--patterns", file]);
    assert_eq!(graded["faults"]["detected"], expected["faults"]["detected"]);
}

/// The messages of the diagnostics with this code.
fn messages<'a>(answer: &'a Json, code: &str) -> Vec<&'a str> {
    let diagnostics = answer["diagnostics"].as_array().unwrap().iter();
    diagnostics.filter(|each| each["code"] == code).map(|each| each["message"].as_str().unwrap()).collect()
}
