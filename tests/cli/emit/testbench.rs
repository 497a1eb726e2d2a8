use super::{HOSTILE, confirm_tests, simulate, verdict};
use crate::support::{Scratch, public_circuit, stuckat};

const C17: &str = "benchmarks/c17.bench";
const ADDER: &str = "benchmarks/adder4.v";

#[test]
fn only_a_verilog_netlist_is_instantiated_and_only_faults_need_a_copy() {
    let text = |arguments: &[&str]| stuckat(&[&["testbench", "--random", "2"], arguments].concat()).ok();
    let holds = |text: String| {
        ["adder4 dut", "module stuckat_tb_circuit", "force faulty."].map(|part| text.contains(part))
    };
    assert_eq!(holds(text(&[C17])), [false, true, false]);
    assert_eq!(holds(text(&[ADDER])), [true, false, false]);
    assert_eq!(holds(text(&[ADDER, "--fault", "cin/0"])), [true, true, true]);
}

#[test]
fn a_bad_request_leaves_the_file_untouched() {
    let scratch = Scratch::new();
    let file = scratch.file("tb.v", "earlier");
    assert_eq!(stuckat(&["testbench", C17, "-o", &file]).status, 2);
    assert_eq!(stuckat(&["testbench", C17, "-o", &file, "--exhaustive", "--fault", "99/0"]).status, 1);
    assert_eq!(std::fs::read_to_string(file).unwrap(), "earlier");
}

#[test]
#[ignore = "needs Icarus Verilog and the public circuits"]
fn icarus_confirms_complete_test_sets() {
    for name in [
        "iscas85/c17.bench",
        "iscas85/c432.bench",
        "iscas85/c880.bench",
        "iscas89/s27.bench",
        "course/t5_26a.ckt",
    ] {
        confirm_tests(&[&public_circuit(name)], &[]);
    }
    for name in ["c17", "c432", "c880", "s27", "epfl_ctrl"] {
        let file = public_circuit(&format!("verilog/{name}.v"));
        confirm_tests(&[&file], &[&file]);
    }
}

#[test]
#[ignore = "needs Icarus Verilog"]
fn a_changed_gate_in_the_users_verilog_fails() {
    let scratch = Scratch::new();
    let original = include_str!("../../../benchmarks/adder4.v");
    let changed = scratch.file("changed.v", original.replace("and a2", "or a2"));
    let arguments = [ADDER, "--exhaustive"];
    assert_eq!(verdict(&simulate(&arguments, &[ADDER])), "PASS: 512 patterns, 0 of 0 faults detected");
    let simulation = simulate(&arguments, &[&changed]);
    assert!(verdict(&simulation).contains("; wrong responses: "));
    assert!(
        simulation.stdout.starts_with("pattern 2: sum[3] of dut is 1, but should be 0\n"),
        "{simulation:?}"
    );
}

#[test]
#[ignore = "needs Icarus Verilog"]
fn a_named_fault_must_be_detected() {
    let found = simulate(&[C17, "--vector", "X1110", "--fault", "11->16/1"], &[]);
    assert_eq!(verdict(&found), "PASS: 1 patterns, 1 of 1 faults detected");
    assert!(
        found.stdout.starts_with("11->16/1: pattern 1 (x1110) gives x0 without the fault and 11 with it\n")
    );
    // With input 2 unknown, the faulty outputs are unknown too.
    let missed = simulate(&[C17, "--vector", "1X110", "--fault", "11->16/1", "--all-faults"], &[]);
    assert!(verdict(&missed).ends_with("faults detected; named faults not detected: 1"));
}

#[test]
#[ignore = "needs Icarus Verilog"]
fn a_verdict_that_the_simulator_does_not_share_fails() {
    let scratch = Scratch::new();
    let text = stuckat(&["testbench", C17, "--vector", "01110", "--all-faults"]).ok();
    for (right, wrong) in [(", DETECTED)", ", UNDETECTED)"), (", UNDETECTED)", ", DETECTED)")] {
        let simulation = super::run_icarus(
            &scratch.file("tb.v", text.replacen(&format!("\"{right}"), &format!("\"{wrong}"), 1)),
            &[],
        );
        assert!(verdict(&simulation).ends_with("; verdicts that differ from stuckat's: 1"));
    }
}

#[test]
#[ignore = "needs Icarus Verilog"]
fn flip_flops_are_scanned_through_hierarchy_buses_and_delays() {
    let scratch = Scratch::new();
    let text = r"`timescale 1us / 1ns
        module stage (input clk, rst, en, input [1:0] d, output reg [1:0] q);
          always @(posedge clk or posedge rst) if (rst) q <= 2'b01; else if (en) q <= d;
        endmodule
        module top (input clk, rst, en, input [0:1] a, output [1:0] y);
          wire [1:0] m, n;
          stage \s.0 (clk, rst, en, a, m);
          xor #3 (n[0], m[0], y[1]), (n[1], m[1], a[0]);
          stage s1 (.clk(clk), .rst(rst), .en(m[0]), .d(n), .q(y));
        endmodule";
    let file = scratch.file("top.v", text);
    confirm_tests(&[&file], &[&file]);
    let unknowns = [&file, "--vector", "X10X1X0", "--vector", "1X01XX1", "--all-faults"];
    assert!(verdict(&simulate(&unknowns, &[&file])).starts_with("PASS"));
    let changed = scratch.file("changed.v", text.replace("xor", "xnor"));
    assert!(verdict(&simulate(&[&file, "--random", "4"], &[&changed])).starts_with("FAIL"));
}

#[test]
#[ignore = "needs Icarus Verilog"]
fn odd_names_and_shapes_simulate() {
    let scratch = Scratch::new();
    let hostile = scratch.file("hostile.v", HOSTILE);
    confirm_tests(&[&hostile], &[&hostile]);
    let named = simulate(&[&hostile, "--exhaustive", "--fault", "a\"b/0"], &[&hostile]);
    assert!(named.stdout.starts_with("a\"b/0: pattern 2 "), "{named:?}");
    for text in [
        "INPUT(stimulus)\nINPUT(`a)\nINPUT(@)\nOUTPUT(response)\nOUTPUT(@)\nresponse = AND(stimulus, `a, @)",
        "OUTPUT(y)\ny = vdd",
    ] {
        let simulation = simulate(&[&scratch.file("odd.bench", text), "--exhaustive", "--all-faults"], &[]);
        assert!(verdict(&simulation).starts_with("PASS"));
    }
}
