//! Icarus Verilog confirms the cubes, and reads the test condition as we do.

use std::process::Command;

use super::{ADDER, diff};
use crate::support::{Scratch, public_circuit, run, stuckat};

/// The last line that a testbench prints.
fn simulate(scratch: &Scratch, files: &[&str]) -> String {
    let compiled = scratch.path("a.out");
    run(Command::new("iverilog").args(["-o", &compiled]).args(files), "").ok();
    run(Command::new("vvp").args(["-n", &compiled]), "").stdout.lines().last().unwrap().to_owned()
}

#[test]
#[ignore = "needs Icarus Verilog and the public circuits"]
fn each_listed_cube_is_a_test() {
    let scratch = Scratch::new();
    let (patterns, bench) = (scratch.path("t.pat"), scratch.path("tb.v"));
    for (netlist, fault) in [(ADDER, "G1/0"), (&public_circuit("iscas85/c432.bench"), "282/0")] {
        let answer = diff(netlist, fault, &["--limit", "4", "-o", &patterns]);
        let confirm = |patterns: &[&str]| {
            stuckat(&[&["testbench", netlist, "--fault", fault, "-o", &bench], patterns].concat()).ok();
            simulate(&scratch, &[&bench])
        };
        assert_eq!(confirm(&["--patterns", &patterns]), "PASS: 4 patterns, 1 of 1 faults detected");
        for cube in answer["cubes"].as_array().unwrap() {
            assert!(confirm(&["--vector", cube.as_str().unwrap()]).starts_with("PASS"), "{cube}");
        }
    }
}

#[test]
#[ignore = "needs Icarus Verilog and the public circuits"]
fn the_module_of_a_test_condition_is_plain_verilog() {
    let scratch = Scratch::new();
    let (module, bench) = (scratch.path("condition.v"), scratch.path("tb.v"));
    for (netlist, fault) in
        [("benchmarks/adder4.v", "c2/0"), (&public_circuit("iscas85/c432.bench"), "282/0")]
    {
        diff(netlist, fault, &["--verilog", &module]);
        stuckat(&["testbench", &module, "--random", "200", "-o", &bench]).ok();
        assert!(simulate(&scratch, &[&bench, &module]).starts_with("PASS: 200 patterns"), "{netlist}");
    }
}
