//! What Verilog means.

use super::{ask, compile_text, lines, truth_tables};
use crate::support::{Scratch, program, run, stuckat, stuckat_json};

/// The values of `y`, leftmost bit first, as `a` counts from 0 to 3.
#[track_caller]
fn values(width: usize, body: &str) -> String {
    let tables =
        truth_tables(&format!("module m (input [1:0] a, output [{width}:1] y); {body} endmodule"), &[]);
    let columns: Vec<&str> = tables.split(' ').map(|column| &column[column.len() - 4..]).collect();
    let row = |row: usize| columns.iter().map(|column| &column[row..=row]).collect::<String>();
    (0..4).map(row).collect::<Vec<_>>().join(" ")
}

#[test]
fn expressions_follow_the_rules_of_width_sign_and_precedence() {
    for (expression, expected) in [
        ("~a", "111 110 101 100"),
        ("{~a}", "011 010 001 000"),
        ("!a", "001 000 000 000"),
        ("{&a, |a, ^a}", "000 011 011 110"),
        ("{~&a, ~|a, ~^a}", "111 100 100 001"),
        ("a ~^ 2'b01", "110 111 100 101"),
        ("a[0] | a[1] & 1'b0", "000 001 000 001"),
        ("a[0] ^ a[1] | a[0]", "000 001 001 001"),
        ("a && a[1] || 0", "000 000 001 001"),
        ("a == 2", "000 000 001 000"),
        ("~a != 3'b110", "001 000 001 001"),
        ("a ? 3'd5 : 3'o2", "010 101 101 101"),
        ("a[1] ? a[0] ? 1 : 2 : 4", "100 100 010 001"),
        ("{a[0], {2{a[1]}}}", "000 100 011 111"),
        ("a << 1", "000 010 100 110"),
        ("4'b0110 >> a", "110 011 001 000"),
        ("2'sb10", "110 110 110 110"),
        ("2'sb10 | a", "010 011 010 011"),
        ("3'sb100 >>> a", "100 110 111 111"),
        ("-1", "111 111 111 111"),
        ("a[2 * 3 - 5 -: 2]", "000 001 010 011"),
        ("8'd3 ** -1", "000 000 000 000"),
        ("-1 ** -3", "111 111 111 111"),
        ("2 ** 2'b10", "100 100 100 100"),
        ("({a, 63'b0} & -1) >> 63", "000 001 010 011"),
        ("(65'd1 << 64) / (65'd1 << 62)", "100 100 100 100"),
        ("1'd1?a:7", "000 001 010 011"),
        ("$signed(a)", "000 001 110 111"),
        ("$signed(a) | 2'b0", "000 001 010 011"),
        ("$unsigned(2'sb10)", "010 010 010 010"),
        ("$clog2(17) - $clog2(1)", "101 101 101 101"),
        ("\"ab\" == 16'h6162", "001 001 001 001"),
        ("a & 1 / 0", "000 00X 0X0 0XX"),
    ] {
        assert_eq!(values(3, &format!("assign y = {expression};")), expected, "{expression}");
    }
}

#[test]
fn gates_buses_and_directives() {
    for (body, expected) in [
        ("wire [0:1] b = a; assign y = {b[1], b[0]};", "00 10 01 11"),
        ("wire [-1:-2] b; assign {b[-2], b[-1]} = a, y = b;", "00 10 01 11"),
        ("nor #1 (y[2], a[0], a[1]), g (y[1], a[0], 1'b0);", "11 00 01 00"),
        ("not (strong0, strong1) (y[2], y[1], a[0]);", "11 00 11 00"),
        ("xor g[1:0] (y, a, a[0]);", "00 10 10 00"),
        ("and (y[2], ~a[0], a[1]); buf (y[1], later); buf (later, a[0]);", "00 01 10 01"),
        ("supply0 low; supply1 high; assign y = {low, high & a[0]};", "00 01 00 01"),
        ("parameter P = 2, Q = P - 1; assign y = {a[Q], P[1]};", "01 01 11 11"),
        (
            "parameter integer I = 2'b11; parameter signed [1:0] S = 3; assign y = {I < 0, S < 0};",
            "01 01 01 01",
        ),
        ("`define F(x, z) {z, x}\n (* keep *) assign y = `F(a[1], a[0]);", "00 10 01 11"),
        ("`define D 1F\n wire [7:0] k = 8'h`D; assign y = k[5:4] ^ 2'd /* two */ 2;", "11 11 11 11"),
        ("parameter [2:0] N = 4; assign y = 2 ** N >> 3;", "10 10 10 10"),
        (
            "integer i; initial for (i = 0; i < 2; i = i + 1) #5 $display(\"up\"); assign y = a;",
            "00 01 10 11",
        ),
        (
            "initial if (a) begin case (a) 0: $stop; endcase end else fork #1; join assign y = ~a;",
            "11 10 01 00",
        ),
        ("`define B\n `ifdef A assign y = 0; `elsif B assign y = a; `else ? `endif", "00 01 10 11"),
    ] {
        assert_eq!(values(2, body), expected, "{body}");
    }
}

/// Braces change nothing, except that the expression goes through the full rules for widths.
#[test]
fn the_shortcut_for_single_bits_gives_the_same_elements() {
    let operands = ["a[0]", "~b", "(a[1] ^ b)", "~(b & c & a[0])", "(c ? b : ~a[1])", "(b | (c | b))"];
    let mut expressions = Vec::new();
    for (left, right) in operands.iter().flat_map(|left| operands.map(|right| (left, right))) {
        expressions.extend(
            ["&", "|", "^ c ^", "& c |", "? c :"].map(|operator| format!("{left} {operator} {right}")),
        );
    }
    let [short, full] = [("(", ")"), ("{", "}")].map(|(open, close)| {
        let assign = |(bit, value)| format!("assign y[{bit}] = {open}{value}{close};\n");
        let assigns: String = expressions.iter().enumerate().map(assign).collect();
        let text = format!(
            "module m (input [1:0] a, input b, c, output [{}:0] y);\n{assigns}endmodule",
            expressions.len() - 1
        );
        run(program().args(["convert", "-", "--to", "json"]), text).ok()
    });
    assert_eq!(short, full);
}

#[test]
fn an_assign_with_operators_is_one_element_and_one_without_is_a_name() {
    let text = "module m (input a, b, c, output y, z); assign n = a & b | ~a & c, y = n, z = y; endmodule";
    assert_eq!(lines(text, &[]), "a b c n n->(out) n->(out):2");
    assert_eq!(ask(text, "check", &[])["gates"], 1);
    assert_eq!(ask(text, "sim", &["--vector", "110", "--fault", "z/0"])["results"][0]["outputs"]["y"], "D");
}

#[test]
fn hierarchy_is_flattened_with_parameters_and_the_outermost_names() {
    let text =
        "module all #(parameter N = 1) (output y, input [N-1:0] a); assign n = ~&a; not (y, n); endmodule
        module top (input [2:0] a, output y, z); all #(3) wide (y, a); all narrow (.a(a[0]), .y(z)); endmodule
        module bench; top t (); initial $finish; endmodule
        `celldefine module spare (input a, output y); buf (y, a); endmodule `endcelldefine";
    assert_eq!(truth_tables(text, &[]), "y=00000001 z=01010101");
    assert_eq!(lines(text, &[]), "a[2] a[1] a[0] a[0]->wide.n a[0]->narrow.n wide.n y narrow.n z");
    assert_eq!(truth_tables(text, &["--top", "all"]), "y=01");
}

#[test]
fn a_design_may_be_in_several_files_and_include_others() {
    let scratch = Scratch::new();
    scratch.file("width.vh", "`define TOP 2");
    let top = scratch.file(
        "top.v",
        "`include \"width.vh\"\nmodule top (input [`TOP:0] a, output y); any u (a, y); endmodule",
    );
    let any = scratch.file("any.v", "module any (input [`TOP:0] a, output y); assign y = |a; endmodule");
    assert_eq!(stuckat_json(&["check", &top, &any])["inputs"], 3);
    assert!(stuckat(&["check", &top]).stderr.contains("unknown module or cell `any`"));
}

#[test]
fn an_escaped_name_is_kept_apart_from_the_bit_that_it_looks_like() {
    let text = r"module m (input [0:0] a, input \a[0] , output y); assign y = a & ~\a[0] ; endmodule";
    assert_eq!(truth_tables(text, &[]), "y=0010");
    let names = compile_text(text).unwrap().input_names().to_vec();
    assert_ne!(names[0], names[1]);
}

#[test]
fn a_port_may_be_an_expression() {
    let split = "module m (.a({a1, a0}), .y(n),); input a1, a0; output n; assign n = a1 & ~a0; endmodule";
    assert_eq!(compile_text(split).unwrap().input_names(), ["a[1]", "a[0]"]);
    assert_eq!(truth_tables(split, &[]), "y=0010");
    let escaped = r"module m (.a({\a[4] , \a[3] }), y); input \a[4] , \a[3] ; output y;
        and (y, \a[4] , \a[3] ); endmodule";
    assert_eq!(lines(escaped, &[]), "a[4] a[3] y");
    let inside = "module swap (.a({p, q}), {y[0], y[1]}, .spare()); input p, q; output [1:0] y;
        assign y = {p, ~q}; endmodule";
    assert_eq!(values(2, &format!("swap u (a, y, ); endmodule {inside} module rest;")), "10 00 11 01");
}

#[test]
fn a_port_of_another_width_is_extended_or_cut() {
    for (port, connections, expected) in [
        ("[3:0]", "a, y", "111 110 101 100"),
        ("[3:0]", "$signed(a), y", "111 110 001 000"),
        ("[0:0]", "a, y", "001 000 001 000"),
        ("signed [1:0]", "a, y", "111 110 001 000"),
    ] {
        let child = format!("module inv (input {port} a, output {port} y); assign y = ~a;");
        assert_eq!(values(3, &format!("inv u ({connections}); endmodule {child}")), expected, "{port}");
    }
}

#[test]
fn an_override_is_evaluated_at_the_width_of_its_parameter() {
    let child = "module k #(parameter W = 1, parameter [W:0] P = 0) (output [2:0] y); assign y = P;";
    assert_eq!(values(3, &format!("k #(2, 2'd3 + 2'd2) u (y); endmodule {child}")), "101 101 101 101");
}

#[test]
fn an_inout_is_what_the_circuit_uses_it_as() {
    let text = "module pad (inout p, q); not (q, p); endmodule
        module m (inout a, y, unused); pad u (a, y); endmodule";
    assert_eq!(truth_tables(text, &[]), "y=10");
}

#[test]
fn an_inout_that_is_only_passed_on_is_an_output() {
    assert_eq!(truth_tables("module m (inout y, inout a); assign y = a; endmodule", &[]), "y=01");
}

#[test]
fn enables_and_synchronous_resets_are_part_of_the_next_state() {
    // The columns are those of r, e and d that the next state reads, then q.
    for (block, expected) in [
        ("(posedge c) q <= r & e & d;", "q.next=0000000000000011"),
        ("(negedge c) if (r) q <= 1; else if (e) q <= d;", "q.next=0101001111111111"),
        (
            "(posedge c) begin q <= d; if (e) begin if (r) q <= 0; end else q <= q; end",
            "q.next=0101001101010000",
        ),
        ("(posedge c, negedge r) if (r == 0) q <= 0; else if (e) q <= d;", "q.next=01010011"),
        ("(posedge c) #1 q <= r & e & d;", "q.next=0000000000000011"),
        ("(posedge c, negedge r) if (r) begin if (e) q <= d; end else q <= 0;", "q.next=01010011"),
        ("(negedge c) begin q = 0; if (e) q <= d; end", "q.next=0000001100000011"),
        ("(posedge r or posedge c or posedge e) if (r) q = 1; else if (e) q = 0; else q = d;", "d=0011"),
    ] {
        let text = format!("module m (input c, r, e, d); reg q = 0; always @{block} endmodule");
        assert_eq!(truth_tables(&text, &[]), expected, "{block}");
    }
}

#[test]
fn a_module_that_is_one_flip_flop_is_a_cell() {
    let text = "module dff (CK, Q, D); input CK, D; output Q; reg Q; always @(posedge CK) Q <= D; endmodule
        module m (input c, a, output y); dff ff (c, q, a); and (y, a, q); endmodule";
    let answer = ask(text, "sim", &["--vector", "11", "--fault", "ff/D/0"]);
    assert_eq!(answer["results"][0]["outputs"], serde_json::json!({"y": "1", "a": "D"}));
}
