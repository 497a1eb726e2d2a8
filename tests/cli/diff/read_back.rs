//! The module of a test condition, compiled again, is true exactly where simulation sees the fault.

use serde_json::Value as Json;

use super::{C17, diff};
use crate::support::{Scratch, public_circuit, stuckat_json};

/// Checks every `stride`th fault on the given patterns, and returns how many tests they held.
fn check(netlist: &str, stride: usize, patterns: &[&str]) -> usize {
    let scratch = Scratch::new();
    let module = scratch.path("condition.v");
    let simulate = |arguments: &[&str], is_test: fn(&Json) -> bool| -> Vec<bool> {
        let answer = stuckat_json(&[&["sim"], arguments, patterns].concat());
        answer["results"].as_array().unwrap().iter().map(is_test).collect()
    };
    let count_tests = |fault: &Json| {
        let fault = fault.as_str().unwrap();
        diff(netlist, fault, &["--verilog", &module]);
        let detected = simulate(&[netlist, "--fault", fault], |result| result["detected"] == true);
        let holds = simulate(&[&module], |result| result["outputs"].as_object().unwrap().values().eq(["1"]));
        assert_eq!(holds, detected, "{fault}");
        detected.into_iter().filter(|&is_test| is_test).count()
    };
    stuckat_json(&["faults", netlist])["faults"]
        .as_array()
        .unwrap()
        .iter()
        .step_by(stride)
        .map(count_tests)
        .sum()
}

#[test]
fn small_conditions() {
    assert!(check(C17, 3, &["--exhaustive"]) > 50);
    assert!(check("benchmarks/adder4.v", 13, &["--exhaustive"]) > 500);
}

#[test]
fn buses_keep_their_names_and_ranges() {
    let scratch = Scratch::new();
    let netlist = scratch.file(
        "buses.v",
        "module buses (input [1:2] value, input \\b[0] , input [4:3] \\c.d , input [1:0] e, output y);
           reg q;
           always @(posedge e[0]) q <= e[1];
           assign y = value[1] & value[2] & \\b[0]  & \\c.d [4] & \\c.d [3] & q;
         endmodule",
    );
    let module = scratch.path("condition.v");
    let answer = diff(&netlist, "y/0", &["--verilog", &module]);
    let mut operands: Vec<&str> = answer["condition"].as_str().unwrap().split('&').map(str::trim).collect();
    operands.sort_unstable();
    assert_eq!(operands, [r"\b[0]", r"\c.d [3]", r"\c.d [4]", "q", "value[1]", "value[2]"]);
    let module = std::fs::read_to_string(module).unwrap();
    for port in ["input [1:2] value,", r"input [4:3] \c.d ,", r"input \e[1] ,", "output value_"] {
        assert!(module.contains(port), "{module}");
    }
    assert!(check(&netlist, 1, &["--exhaustive"]) > 100);
}

#[test]
fn a_register_whose_bits_are_out_of_order_is_no_bus() {
    let scratch = Scratch::new();
    let netlist = scratch.file(
        "register.v",
        "module register (input clk, d, output reg [2:0] r);
           always @(posedge clk) r[1] <= r[0] & d;
           always @(posedge clk) r[0] <= ~r[2];
           always @(posedge clk) r[2] <= r[1] | r[0];
         endmodule",
    );
    assert!(check(&netlist, 1, &["--exhaustive"]) > 50);
}

#[test]
#[ignore = "needs the public circuits"]
fn conditions_with_named_subterms() {
    assert!(check(&public_circuit("iscas85/c432.bench"), 61, &["--random", "500"]) > 100);
}
