//! A testbench passes the flip-flops it was written for, and fails when they are changed.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{confirm_tests, simulate, verdict};
use crate::support::{Scratch, public_circuit, stuckat};

const DFF: &str = "module dff (input CK, D, output reg Q); always @(posedge CK) Q <= D; endmodule\n";

/// Icarus passes `text`, with and without X, and fails each change. Returns what it noted.
#[track_caller]
fn check(text: &str, options: &[&str], changes: &[(&str, &str)]) -> Vec<String> {
    let scratch = Scratch::new();
    let file = scratch.file("design.v", text);
    let design = [&[&*file], options].concat();
    confirm_tests(&design, &[&file]);

    let random = [&design[..], &["--random", "200"]].concat();
    let testbench = stuckat(&[&["testbench"], &random[..]].concat()).ok();
    let width: usize =
        testbench.split_once("INPUTS = ").unwrap().1.split(';').next().unwrap().parse().unwrap();
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let mut value = || ['0', '1', '0', '1', 'X'][rng.random_range(0..5)];
    let rows: Vec<String> = (0..100).map(|_| (0..width).map(|_| value()).collect()).collect();
    let vectors = rows.iter().flat_map(|row| ["--vector", row]);
    let unknowns = simulate(&design.iter().copied().chain(vectors).collect::<Vec<_>>(), &[&file]);
    assert!(verdict(&unknowns).starts_with("PASS"), "{unknowns:?}");

    let unchanged = simulate(&random, &[&file]);
    assert!(verdict(&unchanged).starts_with("PASS"), "{unchanged:?}");
    for (right, wrong) in changes {
        assert!(text.contains(right), "{right}");
        let changed = scratch.file("changed.v", text.replacen(right, wrong, 1));
        assert!(verdict(&simulate(&random, &[&changed])).contains("; wrong responses: "), "{wrong}");
    }
    unchanged.stdout.lines().filter(|line| line.starts_with("note: ")).map(str::to_owned).collect()
}

#[test]
#[ignore = "needs Icarus Verilog"]
fn changed_next_state_logic_fails() {
    let text = "module t(input clk,a,b,output reg q); always @(posedge clk) q <= a & b; endmodule";
    assert!(
        check(text, &[], &[("a & b", "a | b"), ("posedge", "negedge"), ("q <= a & b", "q <= q")]).is_empty()
    );
}

#[test]
#[ignore = "needs Icarus Verilog and the public circuits"]
fn a_rewired_or_changed_flip_flop_module_fails() {
    let text = std::fs::read_to_string(public_circuit("verilog/s27.v")).unwrap();
    let rewired = ("DFF_0(CK,G5,G10)", "DFF_0(CK,G5,G11)");
    check(&text, &[], &[rewired, ("Q <= D", "Q <= ~D")]);
    check(&text, &["--flip-flop", "dff:d=D,q=Q,clock=CK"], &[rewired]);
}

#[test]
#[ignore = "needs Icarus Verilog"]
fn instances_are_probed_in_arrays_and_wrappers() {
    let text = DFF.to_owned()
        + r"module wrap (input c, d, output q); dff inner (c, d, q); endmodule
        module top (input clk, input [1:0] a, output [1:0] y, output z, w);
          dff row [1:0] (clk, a, y);
          wrap \w.0 (clk, y[0] ^ a[1], z);
          dff tied (clk, 1'b1, w);
        endmodule";
    let changes = [
        ("(clk, a, y)", "(clk, {a[0], a[1]}, y)"),
        ("(clk, a, y)", "(clk, a, {y[0], y[1]})"),
        ("(c, d, q)", "(c, ~d, q)"),
        ("1'b1", "1'b0"),
    ];
    check(&text, &[], &changes);
    check(&text, &["--flip-flop", "dff:d=D,q=Q,clock=CK"], &changes);
}

#[test]
#[ignore = "needs Icarus Verilog"]
fn gated_inverted_and_divided_clocks() {
    let text = DFF.to_owned()
        + "module top (input clk, en, a, b, input [1:0] clocks, output reg [5:0] q, output [1:0] y, output reg half);
          wire gated = clk & en, inverted = ~clk;
          always @(posedge gated) q[0] <= a ^ en;
          always @(posedge inverted) q[1] <= q[0] & b;
          always @(negedge clk) q[2] <= #2 q[1] | a;
          always @(posedge q[2]) q[3] <= ~q[3];
          always @(negedge clocks[1]) if (a) q[4] <= q[3];
          always @(posedge clk) half <= ~half;
          always @(posedge en) q[5] <= q[2] ^ half;
          dff slow (half, q[4], y[0]), falling (~clk, y[0], y[1]);
        endmodule";
    let changes = [
        ("a ^ en", "a | en"),
        ("q[0] & b", "q[0] | b"),
        ("q[1] | a", "q[1] & a"),
        ("~q[3]", "q[3]"),
        ("if (a)", "if (b)"),
        ("~half", "half"),
        ("q[2] ^ half", "q[2]"),
        ("(half, q[4]", "(half, q[3]"),
    ];
    assert!(check(&text, &[], &changes).is_empty());
}

#[test]
#[ignore = "needs Icarus Verilog"]
fn asynchronous_controls_are_held_inactive() {
    let text = "module stage (input clk, rst_n, set, input [1:0] d, output reg [0:1] q, output reg kept);
          always @(posedge clk or negedge rst_n or posedge set)
            if (!rst_n) q <= 2'b01; else if (set) q <= 2'b11; else begin q <= d ^ q; kept <= d[0]; end
        endmodule
        module top (input clk, rst_n, set, load, input [1:0] a, output [3:0] y, output [1:0] k, output reg synced, r);
          always @(posedge clk or negedge rst_n) if (!rst_n) synced <= 0; else synced <= 1;
          always @(posedge clk or posedge load) if (load) r <= a[0]; else r <= a[1];
          stage first (clk, rst_n, set, a, y[1:0], k[0]), second (clk, synced, 1'b0, y[1:0], y[3:2], k[1]);
        endmodule";
    let changes = [
        ("d ^ q", "d | q"),
        ("kept <= d[0]", "kept <= d[1]"),
        ("synced <= 1", "synced <= 0"),
        ("r <= a[1]", "r <= a[0]"),
    ];
    assert!(check(text, &[], &changes).is_empty());
}

#[test]
#[ignore = "needs Icarus Verilog"]
fn blocking_assignments_do_not_race() {
    let text = "module top (input clk, a, output reg p, q, r);
          always @(posedge clk) q = p;
          always @(posedge clk) p = a;
          always @(posedge clk) r = q;
        endmodule";
    assert!(check(text, &[], &[("r = q", "r = p")]).is_empty());
}

#[test]
#[ignore = "needs Icarus Verilog"]
fn a_register_that_cannot_always_be_clocked_is_named() {
    let text = "module top (input clk, rst, a, b, output reg p, q, r);
          wire d = a ^ rst, e = a ^ clk;
          always @(posedge clk or posedge rst) if (rst) p <= 0; else p <= d & b;
          always @(posedge clk) q <= e;
          always @(posedge b or posedge r) if (r) r <= 0; else r <= a;
        endmodule";
    let notes = check(text, &[], &[("d & b", "d | b"), ("a ^ rst", "a | rst"), ("a ^ clk", "a | clk")]);
    let is_partly: Vec<bool> = notes.iter().map(|note| note.contains("while a reset is active")).collect();
    assert_eq!(is_partly, [true, false, false], "{notes:?}");
}
