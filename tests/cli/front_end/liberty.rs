//! Liberty as real libraries write it, and cells other than gates and flip-flops.

use super::{ask, truth_tables};
use crate::support::{Scratch, program, run};

/// The truth tables of one instance of the library's cell `C`, whose pins are the ports.
#[track_caller]
fn tables_of(library: &str, ports: &str) -> String {
    let scratch = Scratch::new();
    let library = scratch.file("cells.lib", format!("library (l) {{\n{library}\n}}\n"));
    truth_tables(&instance("C", ports), &["--liberty", &library])
}

fn instance(cell: &str, ports: &str) -> String {
    let pins: Vec<String> = ports
        .split(", ")
        .map(|port| port.rsplit(' ').next().unwrap())
        .map(|pin| format!(".{pin}({pin})"))
        .collect();
    format!("module m ({ports}); {cell} u ({}); endmodule", pins.join(", "))
}

#[test]
fn every_spelling_of_a_cell_reads_the_same() {
    let inputs = "pin (A, B) { direction : input; }";
    for library in [
        format!(
            "wire_load (a:b) {{ area : 1; }} slew = 0.5; cell (C) {{ {inputs} pin (Y) {{ function : \"A & !B\"; }} }}"
        ),
        format!(
            "cell (C) {{ {inputs} pin (Y) {{ direction : /* drives */ output; function : A /* but */ & !B // so\n }} }}"
        ),
        format!(
            "cell (C) {{ area : 2 {inputs} pin (Y) {{ direction : output function : A &\n !B capacitance : 0 }} }}"
        ),
        format!(
            "cell (C) {{ {inputs} pin (Y) {{ direction : output; function : A; }} pin (Y) {{ function : A B'; }} }}"
        ),
        format!(
            "cell (C) {{ {inputs} pin (Y) {{ function : \"A N\"; }} pin (N) {{ direction : internal; function : \"!B\"; }} }}"
        ),
        format!("CELL (C) {{ {inputs} PIN (Y) {{ DIRECTION : OUTPUT; FUNCTION : \"A & \\\n !B\"; }} }}"),
        format!(
            "v : (VDD + 1) * 2; k (a, (b + 1)); cell (C) {{ {inputs} pin (Y) {{ function : \"A !B\"; t () {{ function : 1; }} }} }}"
        ),
    ] {
        assert_eq!(tables_of(&library, "input A, B, output Y"), "Y=0010", "{library}");
    }
}

#[test]
fn included_files_are_read_and_protected() {
    let scratch = Scratch::new();
    let library = scratch.file("top.lib", "library (l) { include_file (cells.inc); }");
    let cells =
        scratch.file("cells.inc", "cell (C) { pin (A) { direction : input; } include_file (\"pin.inc\") }");
    scratch.file("pin.inc", "pin (Y) { function : \"!A\"; }");
    let design = instance("C", "input A, output Y");
    assert_eq!(truth_tables(&design, &["--liberty", &library]), "Y=10");
    let convert = |output: &str| {
        run(program().args(["convert", "-", "--to", "bench", "--liberty", &library, "-o", output]), &design)
    };
    assert!(convert(&cells).stderr.contains("is read by this run"));
    for (content, said) in [
        ("include_file (pin.inc);", "nest more than"),
        ("include_file (none.inc);", "cannot find `none.inc`"),
    ] {
        scratch.file("pin.inc", content);
        assert!(convert("-").stderr.contains(said), "{content}");
    }
}

#[test]
fn latches_and_clock_gates_are_known_only_while_open() {
    let pins = "pin (G, D, R) { direction : input; } pin (S) { direction : internal; internal_node : IQ; }";
    for (logic, function, expected) in [
        ("latch (IQ, IQN) { enable : G; data_in : D; clear : R; }", "IQN", "X1X11101"),
        (
            "statetable (\"G D R\", IQ) { table : \"- - H : - : L, H L/H L : - : L/H, L - L : - : N\"; }",
            "S",
            "X0X00010",
        ),
        (
            "statetable (\"G D R\", \"IQ IQN\") { table : \"L L L : - - : L H, L - - : - - : H L, H - - : - - : N N\"; }",
            "!IQN | G",
            "01111111",
        ),
    ] {
        let cell = format!(
            "cell (C) {{ {logic} {pins} pin (Q) {{ direction : output; state_function : \"{function}\"; }} }}"
        );
        assert_eq!(tables_of(&cell, "input G, D, R, output Q"), format!("Q={expected}"), "{logic}");
    }
}

#[test]
fn clear_and_preset_together_act_as_the_library_says() {
    for (first, second, expected) in
        [("L", "L", "Q=X100 QN=X010"), ("H", "L", "Q=X101 QN=X010"), ("T", "H", "Q=X10X QN=X011")]
    {
        let cell = format!(
            "cell (C) {{ latch (IQ, IQN) {{ clear : R; preset : S; clear_preset_var1 : {first}; clear_preset_var2 : {second}; }}
               pin (R, S) {{ direction : input; }} pin (Q) {{ function : IQ; }} pin (QN) {{ function : IQN; }} }}"
        );
        assert_eq!(tables_of(&cell, "input R, S, output Q, QN"), expected);
    }
}

#[test]
fn the_pins_view_shows_a_flip_flop_under_both_clear_and_preset() {
    let scratch = Scratch::new();
    let design = "module m (input c, se, si, d, e, output so, y, z);
        F scanned (.C(c), .D(se ? si : d), .R(1'b0), .P(1'b0), .Q(so));
        F forced (.C(c), .D(d & si & !se), .R(e), .P(e), .Q(y), .QN(z)); endmodule";
    for (first, second, expected) in [("L", "L", "00"), ("H", "H", "11"), ("H", "L", "10"), ("N", "H", "X1")]
    {
        let library = format!(
            "library (l) {{ cell (F) {{ pin (C, D, R, P) {{ direction : input; }} pin (Q) {{ function : S; }} pin (QN) {{ function : SN; }}
               ff (S, SN) {{ next_state : D; clocked_on : C; clear : R; preset : P; clear_preset_var1 : {first}; clear_preset_var2 : {second}; }} }} }}"
        );
        let options =
            ["--liberty", &scratch.file("cells.lib", library), "--scan", "--hold", "e=1", "--random", "1"];
        let outputs = ask(design, "sim", &options)["results"][0]["outputs"].take();
        assert_eq!(["y", "z"].map(|name| outputs[name].as_str().unwrap()).concat(), expected);
    }
}

#[test]
fn what_cannot_be_modelled_exactly_is_a_black_box() {
    for logic in [
        "pin (Q) { direction : output; }",
        "statetable (\"A B\", IQ) { table : \"R L/H : - : L/H, ~R - : - : N\"; } pin (Q) { direction : output; internal_node : IQ; }",
        "statetable (\"A B\", IQ) { table : \"H - : L/H : H/L, L - : - : N\"; } pin (Q) { direction : output; internal_node : IQ; }",
        "statetable (\"A B\", IQ) { table : \"H H : - : H\"; } pin (Q) { direction : output; internal_node : IQ; }",
        "ff (IQ, IQN) { next_state : A; clocked_on : B; } pin (Q) { function : \"IQ & A\"; }",
        "pin (Q) { function : \"A | N\"; } pin (N) { direction : internal; function : \"B & Q\"; }",
        "pin (P) { direction : inout; function : A; three_state : B; } pin (Q) { function : P; }",
    ] {
        let cell = format!("cell (C) {{ pin (A, B) {{ direction : input; }} {logic} }}");
        assert_eq!(tables_of(&cell, "input A, B, output Q"), "Q=XXXX", "{logic}");
    }
}

#[test]
fn a_scan_flip_flop_with_a_state_table_is_read_from_its_test_cell() {
    let cell = "cell (C) { statetable (\"CK D SE SI\", IQ) { table : \"R L/H L - : - : L/H, R - H L/H : - : L/H, ~R - - - : - : N\"; }
        pin (CK, SE, SI, D) { direction : input; } pin (Q) { direction : output; internal_node : IQ; }
        test_cell () { ff (S, SN) { next_state : D; clocked_on : CK; } pin (Q) { function : S; }
          pin (SE) { signal_type : test_scan_enable; } pin (SI) { signal_type : test_scan_in; } } }";
    assert_eq!(
        tables_of(cell, "input CK, SE, SI, D, output Q"),
        "Q=0101010101010101 Q.next=0011001100001111"
    );
}

#[test]
fn buses_and_bundles_are_read_bit_by_bit() {
    let cell = "type (up) { bit_from : 0; bit_to : 1; } type (down) { bit_width : 2; downto : true; }
        cell (C) { bus (A) { bus_type : up; direction : input; }
          bus (Y) { bus_type : down; direction : output; function : \"!A\"; pin (Y[0]) { function : \"A[0] ^ A[1]\"; } }
          bundle (Z) { members (Z0, Z1); direction : output; function : \"A[0:1]\"; } }";
    assert_eq!(
        tables_of(cell, "input [1:0] A, output [1:0] Y, output Z0, Z1"),
        "Y[1]=1100 Y[0]=0110 Z0=0011 Z1=0101"
    );
}

#[test]
fn tri_states_pulls_and_holders_share_a_net() {
    let scratch = Scratch::new();
    let library = scratch.file(
        "cells.lib",
        "library (l) {
           cell (T) { pin (A, E) { direction : input; } pin (Y) { direction : output; function : A; three_state : \"!E\"; } }
           cell (DRAIN) { pin (A) { direction : input; } pin (Y) { direction : output; function : A; driver_type : open_drain; } }
           cell (UP) { pin (Y) { direction : output; driver_type : pull_up; } }
           cell (HOLD) { pin (Y) { direction : inout; driver_type : bus_hold; function : Y; three_state : 1; } } }",
    );
    for (others, expected) in [
        ("", "XX01"),
        ("UP p (.Y(y));", "1101"),
        ("HOLD h (.Y(y));", "XX01"),
        ("UP p (.Y(y)); HOLD h (.Y(y));", "XX01"),
        ("DRAIN d (.A(e), .Y(y));", "0001"),
        ("\\$_TBUF_ t (.A(1'b1), .E(1'b1), .Y(y));", "11X1"),
    ] {
        let design =
            format!("module m (input e, a, output y); T u (.A(a), .E(e), .Y(y)); {others} endmodule");
        assert_eq!(truth_tables(&design, &["--liberty", &library]), format!("y={expected}"), "{others}");
    }
}

#[test]
fn the_latches_of_yosys_need_no_library() {
    for (cell, inputs, expected) in [
        ("DLATCH_N", "E, D", "01XX"),
        ("DLATCH_PN1", "R, E, D", "1111XX01"),
        ("SR_PN", "S, R", "0X01"),
        ("DLATCHSR_PPP", "R, S, E, D", "XX01111100000000"),
    ] {
        assert_eq!(
            truth_tables(&instance(&format!("\\$_{cell}_"), &format!("input {inputs}, output Q")), &[]),
            format!("Q={expected}"),
            "{cell}"
        );
    }
}

#[test]
fn options_turn_missing_drivers_and_loops_into_x() {
    for (gates, option, code) in [
        ("y = AND(a, n)", "--allow-undriven", "W0311"),
        ("n = NAND(a, n)\ny = AND(a, n)", "--cut-loops", "W0312"),
    ] {
        let design = format!("INPUT(a)\nOUTPUT(y)\n{gates}\n");
        let refused = run(program().args(["check", "-"]), &design);
        assert!(refused.status == 1 && refused.stderr.contains(option), "{refused:?}");
        assert_eq!(truth_tables(&design, &[option]), "y=0X");
        assert_eq!(ask(&design, "check", &[option])["diagnostics"][0]["code"], code);
    }
}
