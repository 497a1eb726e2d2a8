use super::*;
use crate::diagnostic::{Code, Error};
use crate::elaborate::{CompileOptions, compile, compile_text};
use crate::fault::{Classes, FaultModel};
use crate::logic::Value;
use crate::netlist::random;
use crate::pattern::Patterns;
use crate::source::Source;

fn bench(netlist: &Netlist) -> String {
    super::bench(netlist, Parity::AsItIs)
}

fn ckt(netlist: &Netlist) -> String {
    super::ckt(netlist, Parity::AsItIs)
}

type Writer = fn(&Netlist) -> String;
const READABLE: [Writer; 4] = [bench, ckt, verilog, json];

fn responses(netlist: &Netlist) -> Vec<Vec<Value>> {
    let (model, width) = (FaultModel::new(netlist), netlist.input_names().len());
    Patterns::exhaustive(width).unwrap().iter().map(|row| crate::sim::response(&model, &row, &[])).collect()
}

fn faults(netlist: &Netlist) -> (Vec<String>, usize) {
    let model = FaultModel::new(netlist);
    (model.fault_names(model.faults()), Classes::of_all(&model).len())
}

#[test]
fn every_form_reads_back_with_the_same_function() {
    for seed in 0..80 {
        let original = random::small(seed);
        let expected = responses(&original);
        for text in READABLE.map(|write| write(&original)) {
            let copy = compile_text(&text);
            assert_eq!(copy.input_names(), original.input_names(), "seed {seed}:\n{text}");
            assert_eq!(responses(&copy), expected, "seed {seed}:\n{text}");
        }
    }
}

#[test]
fn json_keeps_cells_and_their_faults() {
    for seed in 0..80 {
        let original = random::small(seed);
        let copy = compile_text(&json(&original));
        assert_eq!((copy.output_names(), faults(&copy)), (original.output_names(), faults(&original)));
    }
}

#[test]
fn primitive_gates_keep_their_faults_in_every_form() {
    for seed in 0..80 {
        let original = compile_text(&bench(&random::small(seed)));
        assert!(gate_list_losses(&original, Parity::TwoInputs).unwrap().is_empty());
        for text in READABLE.map(|write| write(&original)) {
            assert_eq!(faults(&compile_text(&text)), faults(&original), "seed {seed}:\n{text}");
        }
    }
}

#[test]
fn clocks_and_resets_survive_in_verilog_and_are_dropped_with_a_warning_elsewhere() {
    let original = compile_text(
        "module m (input c, r, s, e, d, output reg q); wire k; not (k, c);
           always @(negedge k or negedge r or posedge s) if (!r) q <= 0; else if (s) q <= 1; else if (e) q <= d;
         endmodule",
    );
    let text = verilog(&original);
    assert!(
        text.contains("always @(negedge k or negedge r or posedge s) if (!r) q <= 1'b0; else if (s)"),
        "{text}"
    );
    for copy in READABLE.map(|write| compile_text(&write(&original))) {
        assert_eq!(copy.input_names(), ["e", "d", "q"]);
        assert_eq!((copy.output_names(), responses(&copy)), (original.output_names(), responses(&original)));
    }
    assert_eq!(gate_list_losses(&original, Parity::AsItIs).unwrap().len(), 2);
}

#[test]
fn a_name_may_have_any_character_or_be_a_keyword_of_any_form() {
    let marks = (b'!'..=b'~').map(char::from).filter(|mark| !mark.is_ascii_alphanumeric());
    let marked = marks.flat_map(|mark| {
        [format!("{mark}"), format!("{mark}n"), format!("n{mark}"), format!("{mark}{mark}")]
    });
    let keywords =
        ["input", "OUTPUT", "i", "o", "and", "dff", "vdd", "gnd", "-1", "0", "module", "library", "/*", "(*"];
    for name in marked.chain(keywords.map(str::to_owned)) {
        let name = serde_json::Value::from(name);
        for (input, output) in
            [(name.to_string(), r#""y""#.to_owned()), (r#""a""#.to_owned(), name.to_string())]
        {
            let original = compile_text(&format!(
                r#"{{"format": "stuckat-netlist", "version": 1, "name": {name}, "inputs": [{input}, "b"],
                    "outputs": [{{"name": {output}, "net": {output}}}],
                    "elements": [{{"type": "NOR", "inputs": [{input}, "b"], "outputs": [{output}]}}]}}"#
            ));
            for text in READABLE.map(|write| write(&original)) {
                let copy = read(&text).unwrap_or_else(|error| panic!("{text}{error}"));
                assert_eq!(responses(&copy), responses(&original), "{text}");
            }
        }
    }
}

/// Users have stored files like this one, so it must read the same for ever.
const VERSION_1: &str = r#"{
  "format": "stuckat-netlist",
  "version": 1,
  "name": "toggle",
  "inputs": [
    "clk",
    "t"
  ],
  "outputs": [
    {"name":"y","net":"q"}
  ],
  "aliases": [
    {"name":"y","net":"q"}
  ],
  "scopes": [
    {"path":"u","module":"core"}
  ],
  "cells": [
    {"name":"FF","inputs":["C","D"],"outputs":[{"name":"Q","term":2}],"terms":[["PIN",[0]],["PIN",[1]],["STATE",[]]],"flip_flop":{"next_state":1,"clock":0,"clear":null,"preset":null}}
  ],
  "elements": [
    {"type":"XOR","inputs":["t","q"],"outputs":["d"]},
    {"type":"FF","cell":0,"name":"u.ff","scope":0,"inputs":["clk","d"],"outputs":["q"]}
  ]
}
"#;

fn read(text: &str) -> Result<Netlist, Error> {
    compile([Source::new("test", text)], CompileOptions::default())
}

#[test]
fn version_1_reads_and_is_written_unchanged() {
    let netlist = compile_text(VERSION_1);
    assert_eq!([netlist.input_names(), netlist.output_names()], [["t", "q"], ["y", "d"]]);
    assert_eq!(json(&netlist), VERSION_1);
}

#[test]
fn wrong_json_gets_one_error_at_its_line() {
    for (right, wrong, code, line) in [
        (r#""stuckat-netlist""#, r#""yosys""#, Code::UnknownFormat, 1),
        (r#""version": 1"#, r#""version": 3"#, Code::UnknownFormat, 1),
        (r#""scopes""#, r#""scope""#, Code::Syntax, 15),
        (r#""XOR""#, r#""XR""#, Code::UnknownGate, 22),
        (r#""XOR""#, r#""NOT""#, Code::PinCount, 22),
        (r#"["t","q"]"#, r#"["t","z"]"#, Code::NoDriver, 22),
        (r#"["t","q"]"#, r#"["t","d"]"#, Code::Loop, 22),
        (r#"["PIN",[1]]"#, r#"["PIN",[2]]"#, Code::UnknownPin, 19),
        (r#"["PIN",[1]]"#, r#"["NOT",[1]]"#, Code::Syntax, 19),
        (r#""term":2"#, r#""term":1"#, Code::BadFlipFlop, 19),
        (r#""clock":0"#, r#""clock":3"#, Code::Syntax, 19),
        (r#""cell":0"#, r#""cell":1"#, Code::UnknownGate, 23),
        (r#""scope":0"#, r#""scope":1"#, Code::Syntax, 23),
        (r#"["clk","d"]"#, r#"["d"]"#, Code::PinCount, 23),
        (r#""name":"y""#, r#""name":"t""#, Code::Redefined, 10),
        ("  ]\n}", "", Code::Truncated, 23),
    ] {
        let error = read(&VERSION_1.replacen(right, wrong, 1)).unwrap_err();
        let found: Vec<_> =
            error.diagnostics().iter().map(|each| (each.code(), each.place().unwrap().line())).collect();
        assert_eq!(found, [(code.id(), line)], "{error}");
    }
}

#[test]
fn no_small_change_to_json_panics() {
    let mut accepted = 0;
    for at in 0..VERSION_1.len() {
        for replacement in ["", "9", "é", "\\n", "\"", "]"] {
            match read(&[&VERSION_1[..at], replacement, &VERSION_1[at + 1..]].concat()) {
                Ok(netlist) => accepted += usize::from(!responses(&netlist).is_empty()),
                Err(error) => assert!(!error.to_string().is_empty()),
            }
        }
    }
    assert!(accepted > 100);
}
