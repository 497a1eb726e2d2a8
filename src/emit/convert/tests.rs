use super::*;
use crate::diagnostic::{Code, Error};
use crate::elaborate::{CompileOptions, compile, compile_text};
use crate::fault::{Classes, FaultModel};
use crate::logic::Value;
use crate::netlist::{ElementKind, random, random_chip};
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

fn read_with_loops(text: &str) -> Result<Netlist, Error> {
    compile([Source::new("test", text)], CompileOptions { cut_loops: true, ..CompileOptions::default() })
}

#[test]
fn unknown_values_are_kept_or_refused() {
    let mut refusals = 0;
    for seed in 0..200 {
        let made = random_chip::chip(seed);
        // No reader takes primitives in parallel, and only a reader makes a port that is both ways.
        let design = made.design();
        let is_parallel = |id| {
            matches!(design.kind_of(id), ElementKind::Gate(_)) && design.is_bus(design.outputs_of(id)[0])
        };
        let from_verilog =
            read_with_loops(&verilog(&made)).unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        for original in
            [&from_verilog].into_iter().chain((!design.element_ids().any(is_parallel)).then_some(&made))
        {
            let copy = compile_text(&json(original));
            assert_eq!(
                (responses(&copy), faults(&copy)),
                (responses(original), faults(original)),
                "seed {seed}"
            );
        }
        let has_inout = design.primary_inputs().iter().any(|&net| design.is_bus(net));
        if made.cut_nets().is_empty() && !has_inout {
            // A chain of `if`s is X under an unknown clear or preset, even where both ways agree.
            let has_resets = |id| design.cell_of(id).and_then(|cell| cell.latch.as_ref()?.clear).is_some();
            let may_lose = design.element_ids().any(has_resets);
            for (copied, own) in responses(&from_verilog).concat().into_iter().zip(responses(&made).concat())
            {
                assert!(copied == own || may_lose && copied == Value::X, "seed {seed}:\n{}", verilog(&made));
            }
        }
        match gate_list_losses(&made, Parity::AsItIs) {
            Ok(_) => assert_eq!(
                responses(&read_with_loops(&bench(&made)).unwrap()),
                responses(&made),
                "seed {seed}"
            ),
            Err(_) => refusals += 1,
        }
    }
    assert!((100..200).contains(&refusals), "{refusals}");
}

#[test]
fn an_inout_stays_one_port() {
    let original =
        compile_text("module m (input a, e, inout p, output y); bufif1 (p, a, e); not (y, p); endmodule");
    for copy in [verilog(&original), json(&original)].map(|text| compile_text(&text)) {
        assert_eq!(
            [copy.input_names(), copy.output_names()],
            [original.input_names(), original.output_names()]
        );
        assert_eq!(responses(&copy), responses(&original));
    }
}

#[test]
fn parity_gates_are_split_on_request() {
    let original = compile_text(
        "INPUT(a)\nINPUT(b)\nINPUT(c)\nOUTPUT(y)\nOUTPUT(z)\ny = XNOR(a, b, c)\nz = XOR(a, b, c, y)\n",
    );
    let notes = |netlist: &Netlist| gate_list_losses(netlist, Parity::AsItIs).unwrap().len();
    let split = compile_text(&super::bench(&original, Parity::TwoInputs));
    assert_eq!([notes(&original), notes(&split)], [1, 0]);
    assert_eq!(responses(&split), responses(&original));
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

/// As [`VERSION_1`], with all that version 2 adds.
const VERSION_2: &str = r#"{
  "format": "stuckat-netlist",
  "version": 2,
  "name": "chip",
  "inputs": [
    "a",
    "b"
  ],
  "outputs": [
    {"name":"w","net":"w"},
    {"name":"qn","net":"qn"},
    {"name":"y","net":"y"}
  ],
  "aliases": [],
  "scopes": [],
  "cells": [
    {"name":"T","inputs":["A","E"],"outputs":[{"name":"Y","term":0,"enable":1}],"terms":[["PIN",[0]],["PIN",[1]]]},
    {"name":"UP","inputs":[],"outputs":[{"name":"Y","term":0}],"terms":[["CONST1",[]]],"weak":true},
    {"name":"SR","inputs":["R","S"],"outputs":[{"name":"QN","term":3}],"terms":[["PIN",[0]],["PIN",[1]],["STATE",[]],["NOT",[2]]],"latch":{"next_state":2,"clock":null,"clear":0,"preset":1,"both_active":[null,false],"inverted_state":3}},
    {"name":"RAM","inputs":["A"],"outputs":[],"terms":[],"black_box":true}
  ],
  "elements": [
    {"type":"T","cell":0,"inputs":["a","b"],"outputs":["w"]},
    {"type":"T","cell":0,"inputs":["b","a"],"outputs":["w"]},
    {"type":"UP","cell":1,"inputs":[],"outputs":["w"]},
    {"type":"SR","cell":2,"inputs":["a","b"],"outputs":["qn"]},
    {"type":"RAM","cell":3,"name":"ram","inputs":["a"],"outputs":[]},
    {"type":"UNKNOWN","inputs":[],"outputs":["x"]},
    {"type":"NAND","inputs":["x","n"],"outputs":["n"]},
    {"type":"AND","inputs":["a","n"],"outputs":["y"]}
  ],
  "wired_and": [
    "w"
  ],
  "cut_loops": true
}
"#;

#[test]
fn version_2_reads_and_is_written_unchanged() {
    let netlist = compile_text(VERSION_2);
    let rows: Vec<String> = responses(&netlist).iter().map(|row| crate::logic::spell(row)).collect();
    assert_eq!(rows, ["1X0", "000", "01X", "10X"]);
    assert_eq!(json(&netlist), VERSION_2);
}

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
    for (text, at) in
        [VERSION_1, VERSION_2].into_iter().flat_map(|text| (0..text.len()).map(move |at| (text, at)))
    {
        for replacement in ["", "9", "é", "\\n", "\"", "]"] {
            match read(&[&text[..at], replacement, &text[at + 1..]].concat()) {
                Ok(netlist) => accepted += usize::from(!responses(&netlist).is_empty()),
                Err(error) => assert!(!error.to_string().is_empty()),
            }
        }
    }
    assert!(accepted > 100);
}
