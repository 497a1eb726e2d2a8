//! `scan insert`: the text that it writes, the pins that it takes, and what it refuses.

mod chips;
mod equivalence;

use serde_json::{Value as Json, json};

use crate::support::{Scratch, program, run, stuckat, stuckat_json};

const CELLS: &str = "tests/cli/scan_insert/cells.lib";
const DIVIDER: &str = "tests/cli/scan_insert/divider.v";

/// The JSON answer for a netlist of the small library. Its `text` is the new netlist.
#[track_caller]
fn inserted(netlist: &str, options: &[&str]) -> Json {
    let run =
        run(program().args(["scan", "insert", "-", "--json", "--liberty", CELLS]).args(options), netlist);
    assert_eq!(run.status, 0, "{run:?}");
    run.json()
}

fn codes(answer: &Json) -> Vec<&str> {
    let codes = answer["diagnostics"].as_array().unwrap().iter().map(|each| each["code"].as_str().unwrap());
    codes.filter(|code| !code.starts_with("W030")).collect()
}

#[test]
fn a_hierarchy_keeps_its_text_and_is_tested_from_its_protocol() {
    let scratch = Scratch::new();
    let [scanned, protocol] = ["scanned.v", "chip.spf"].map(|name| scratch.path(name));
    let report = stuckat(&[
        "scan",
        "insert",
        DIVIDER,
        "--liberty",
        CELLS,
        "-o",
        &scanned,
        "--write-protocol",
        &protocol,
    ])
    .ok();
    let report = report.replace(&scanned, "scanned.v").replace(&protocol, "chip.spf");
    insta::assert_snapshot!(report + "\n" + &std::fs::read_to_string(&scanned).unwrap());
    let checked = stuckat_json(&["scan", "check", &scanned, "--liberty", CELLS, "--protocol", &protocol]);
    assert_eq!(checked["chains"][0]["cells"], json!(["late", "first.state[0]", "sample", "second.state[0]"]));
    assert!(codes(&checked).is_empty(), "{checked}");
}

#[test]
fn shared_pins_add_no_port() {
    let divider = std::fs::read_to_string(DIVIDER).unwrap();
    let pins = "--scan-enable in[3] --test-mode in[2] --test-clock clk --scan-in in[0],in[1] --scan-out out[2],out[0]";
    let answer = inserted(&divider, &pins.split(' ').collect::<Vec<_>>());
    assert_eq!(answer["new_pins"], json!([]));
    assert_eq!(
        answer["chains"],
        json!([
            {"scan_in": "in[0]", "scan_out": "out[2]", "cells": ["late", "first.state[0]"]},
            {"scan_in": "in[1]", "scan_out": "out[0]", "cells": ["sample", "second.state[0]"]},
        ])
    );
    let header = divider.lines().find(|line| line.starts_with("module divider")).unwrap();
    assert!(answer["text"].as_str().unwrap().contains(header));
    assert!(codes(&answer).is_empty(), "{answer}");
}

#[test]
fn a_reset_that_is_also_data_is_bypassed_unless_pins_are_short() {
    let design = "module m (input c, r, spare, output q); DFFR u (.D(r), .CK(c), .RN(r), .Q(q)); endmodule";
    let new_pins = |options: &[&str]| inserted(design, options)["new_pins"].clone();
    assert_eq!(new_pins(&[]), json!(["scan_en", "test_mode", "test_rst", "scan_in0", "scan_out0"]));
    assert_eq!(new_pins(&["--scan-enable", "spare"]), json!(["scan_in0", "scan_out0"]));
}

#[test]
fn the_logic_behind_a_bypassed_clock_is_still_tested() {
    let design = "module m (input a, b, d, output q); NAND g (.A(a), .B(b), .Y(c)); DFF_1 u (.D(d), .CK(c), .Q(q)); endmodule";
    let scratch = Scratch::new();
    let [scanned, protocol] = ["scanned.v", "chip.spf"].map(|name| scratch.path(name));
    inserted(design, &["-o", &scanned, "--write-protocol", &protocol]);
    let answer = stuckat_json(&[
        "atpg",
        &scanned,
        "--liberty",
        CELLS,
        "--protocol",
        &protocol,
        "--fault",
        "a/0,a/1,b/0,b/1",
    ]);
    assert_eq!(answer["faults"]["detected"], 4, "{answer}");
}

#[test]
fn a_written_file_detects_just_what_was_reported() {
    // Out of test mode, the cell's clock is a pin that the protocol leaves free and the patterns hold at 0.
    let design = "module m (input c, output q); DFF_1 u (.D(c), .CK(c), .Q(q)); endmodule";
    let scratch = Scratch::new();
    let [scanned, protocol, patterns] = ["scanned.v", "chip.spf", "chip.stil"].map(|name| scratch.path(name));
    inserted(design, &["-o", &scanned, "--write-protocol", &protocol]);
    let made =
        stuckat_json(&["atpg", &scanned, "--liberty", CELLS, "--protocol", &protocol, "-o", &patterns]);
    let graded = stuckat_json(&["fsim", &scanned, "--liberty", CELLS, "--patterns", &patterns]);
    assert_eq!(made["faults"]["detected"], graded["faults"]["detected"]);
    assert!(!made["blocked"].as_array().unwrap().contains(&"test_mode/0".into()), "{made}");
}

#[test]
fn drivers_are_kept_apart_while_shifting_only_where_they_could_fight() {
    let design = |second_enable: &str| {
        format!(
            "module m (input c, a, b, output y);
               DFF_1 u (.D(a), .CK(c), .Q(p), .QN(pn)); DFF_1 v (.D(b), .CK(c), .Q(q));
               TBUF s (.A(a), .EN(p), .Y(y)); TBUF t (.A(pn), .EN({second_enable}), .Y(y));
             endmodule"
        )
    };
    for (enable, is_gated) in [("q", true), ("pn", false)] {
        let answer = inserted(&design(enable), &[]);
        assert_eq!(answer["text"].as_str().unwrap().contains("scan_bus"), is_gated, "{answer}");
        assert!(codes(&answer).is_empty(), "{answer}");
    }
}

#[test]
fn other_forms_are_written_flat() {
    let bench = inserted("INPUT(t)\nOUTPUT(q)\nd = XOR(t, q)\nq = DFF(d)\n", &[]);
    assert_eq!((&bench["chains"][0]["cells"], codes(&bench)), (&json!(["q_reg"]), vec![]));
    for (design, cells) in [
        ("module m (input c, input [1:0] d, output reg [1:0] q); always @(posedge c) q <= d; endmodule", 2),
        (
            "module m (input c, input [2:0] d, output [2:0] q); DFF_1 u [2:0] (.D(d), .CK(c), .Q(q)); endmodule",
            3,
        ),
        (
            "module m (input c, d, output q); DFF_1 u (.D(d), .CK(c), .Q(n)), v (.D(n), .CK(c), .Q(q)); endmodule",
            2,
        ),
        ("`define N d\nmodule m (input c, d, output q); DFFN u (.D(`N), .CK(c), .Q(q)); endmodule", 1),
    ] {
        let answer = inserted(design, &[]);
        assert_eq!(
            (answer["chains"][0]["cells"].as_array().unwrap().len(), codes(&answer)),
            (cells, vec!["W0473"]),
            "{answer}"
        );
    }
}

#[test]
fn unfit_pins_and_counts_are_refused_and_nothing_is_written() {
    let scratch = Scratch::new();
    let output = scratch.path("scanned.v");
    for (options, status, said) in [
        ("--scan-enable in[0]", 1, "the design reads `in[0]`"),
        ("--scan-in clk", 1, "`clk` is a clock of the design"),
        ("--scan-in rst_n", 1, "`rst_n` is a reset of the design"),
        ("--test-reset clk", 1, "`clk` is a clock of the design"),
        ("--scan-in in", 1, "not as one bit of a plain input"),
        ("--scan-out in[1]", 1, "not as one bit of a plain output"),
        ("--scan-in in[9]", 1, "no name for a new one"),
        ("--scan-out wire", 1, "no name for a new one"),
        ("--test-mode first", 1, "`first` is in the design"),
        ("--scan-enable x --test-mode x", 1, "named for both"),
        ("--chains 5", 2, "4 flip-flops cannot fill 5 chains"),
        ("--chains 1 --scan-in a,b", 2, "pins are named for 2 chains"),
        ("--chains 0", 2, "--chains"),
    ] {
        let run = run(
            program()
                .args(["scan", "insert", DIVIDER, "--liberty", CELLS, "-o", &output])
                .args(options.split(' ')),
            "",
        );
        assert!(run.status == status && run.stderr.contains(said), "{options}: {run:?}");
    }
    assert!(!std::path::Path::new(&output).exists());
}
