//! Random designs with several clocks, both edges, gates and resets from logic: after insertion each
//! has all its flip-flops on sound chains, and with the new inputs at 0 does what it did.

use std::hash::BuildHasher;

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::*;
use crate::logic::Value;
use crate::netlist::{ElementId, ElementKind};

const LIBRARY: &str = include_str!("../../../tests/cli/scan_insert/cells.lib");

/// Each `@` is a clock, `%` a reset and `?` any net; `#` is the element's own net.
const LOGIC: [&str; 9] = [
    "BUF g# (.A(@), .Y(#));",
    "INV g# (.A(@), .Y(#));",
    "BUF g# (.A(%), .Y(#));",
    "GATE g# (.CK(@), .E(?), .TE(1'b0), .Y(#));",
    "NAND g# (.A(?), .B(?), .Y(#));",
    "NAND g# (.A(@), .B(1'b1), .Y(#));",
    "not (#, @);",
    "assign # = ? ^ ?;",
    "MUX g# (.S(?), .A(@), .B(@), .Y(#));",
];
const FLIP_FLOPS: [&str; 11] = [
    "DFF_1 f# (.D(?), .CK(@), .Q(#));",
    "DFF_1 f# (.D(?), .CK(@), .Q(), .QN(#));",
    "DFFN f# (.D(?), .CK(@), .Q(#));",
    "DFFE f# (.D(?), .E(?), .CK(@), .Q(#));",
    "DFFR f# (.D(?), .CK(@), .RN(%), .Q(#));",
    "DFFRS f# (.D(?), .CK(@), .RN(%), .SN(%), .Q(#));",
    "SDFF_1 f# (.D(?), .CK(@), .SE(1'b0), .SI(1'b0), .Q(#));",
    "SDFF_1 f# (.D(?), .CK(@), .SE(?), .SI(?), .Q(#));",
    "\\$_SDFFCE_NP1N_ f# (.D(?), .C(@), .R(?), .E(?), .Q(#));",
    "\\$_ALDFF_PP_ f# (.D(?), .C(@), .L(%), .AD(?), .Q(#));",
    "plain f# (@, ?, #);",
];
const ALWAYS: &str =
    "reg r#; always @(negedge @ or posedge s) if (s) r# <= 1; else if (?) r# <= ?; buf (#, r#);";

/// Elements on the module's inputs, and on the outputs of `inner` modules. Its outputs are `y`.
fn body(rng: &mut ChaCha8Rng, inner: usize, has_always: bool) -> String {
    let count = rng.random_range(1..5);
    let mut data: Vec<String> =
        ["a[0]", "a[1]"].map(String::from).into_iter().chain((0..count).map(|at| format!("q{at}"))).collect();
    let mut clocks = ["c", "c", "k"].map(String::from).to_vec();
    let mut resets = ["r", "r", "s"].map(String::from).to_vec();
    let gates = rng.random_range(0..7);
    let mut text = String::new();
    for at in 0..gates + inner + count {
        let (net, pattern) = match at.checked_sub(gates + inner) {
            Some(0) if has_always => ("q0".to_owned(), ALWAYS),
            Some(index) => (format!("q{index}"), *FLIP_FLOPS.choose(rng).unwrap()),
            None if at < gates => (format!("n{at}"), *LOGIC.choose(rng).unwrap()),
            None => (format!("n{at}"), "part u# (@, @, %, s, {?, ?}, {#, open#});"),
        };
        text.insert_str(0, &format!("wire {net};\n"));
        for character in pattern.replace("@(", "&(").chars() {
            let is_stray = rng.random_ratio(1, 8);
            match character {
                '#' => text += &net,
                '&' => text.push('@'),
                '@' if !is_stray => text += clocks.choose(rng).unwrap(),
                '%' if !is_stray => text += resets.choose(rng).unwrap(),
                '?' if is_stray && rng.random_ratio(1, 4) => text += ["c", "r"].choose(rng).unwrap(),
                '@' | '%' | '?' => text += data.choose(rng).unwrap(),
                _ => text.push(character),
            }
        }
        text.push('\n');
        match pattern {
            _ if at >= gates + inner => {}
            _ if at < gates && pattern.contains('@') => clocks.push(net),
            _ if at < gates && pattern.contains('%') => resets.push(net),
            _ => data.push(net),
        }
    }
    text + &format!("assign y = {{q0, {}}};\n", data.choose(rng).unwrap())
}

fn design(rng: &mut ChaCha8Rng, has_always: bool) -> String {
    let parts = rng.random_range(0..3);
    format!(
        "module plain (input C, D, output reg Q); always @(posedge C) Q <= D; endmodule
         module part (c, k, r, s, a, y); input c, k, r, s; input [1:0] a; output [0:1] y;\n{}endmodule
         module top (input c, k, r, s, input [1:0] a, input [2:0] spare, output [1:0] y);\n{}endmodule\n",
        body(rng, 0, false),
        body(rng, parts, has_always),
    )
}

/// An `always` block's flip-flop becomes an instance that is named after its net.
fn label(netlist: &Netlist, id: ElementId) -> &str {
    netlist.design().element_label(id).trim_end_matches("_reg")
}

/// The outputs, and all that each flip-flop and clock gate would do next, by name. `chosen` gives
/// the inputs and the states.
fn behaviour(netlist: &Netlist, chosen: impl Fn(&str) -> bool) -> FxHashMap<String, Vec<Option<Value>>> {
    let design = netlist.design();
    let mut nets = vec![Value::X; design.net_count()];
    for &net in design.primary_inputs() {
        nets[net.index()] = chosen(design.net_name(net)).into();
    }
    let terms = |id: ElementId, nets: &[Value]| {
        let pin = |pin: u32| nets[design.inputs_of(id)[pin as usize].index()];
        design.cell_of(id).unwrap().term_values(pin, chosen(label(netlist, id)).into())
    };
    for &id in design.flip_flops().iter().chain(netlist.evaluation_order()) {
        let outputs = match design.kind_of(id) {
            ElementKind::Gate(kind) => {
                vec![kind.evaluate(design.inputs_of(id).iter().map(|net| nets[net.index()]))]
            }
            ElementKind::Cell(cell) => {
                let terms = terms(id, &nets);
                design.cell_type(cell).output_terms().map(|term| terms[term.index()]).collect()
            }
        };
        for (net, value) in design.outputs_of(id).iter().zip(outputs) {
            nets[net.index()] = value;
        }
    }
    let stored = design.element_ids().filter_map(|id| {
        let (_, storage) = design.stored_bit(id)?;
        let terms = terms(id, &nets);
        let roots = [Some(storage.next_state), storage.clock, storage.clear, storage.preset];
        Some((label(netlist, id).to_owned(), roots.map(|root| root.map(|term| terms[term.index()])).to_vec()))
    });
    let outputs =
        design.primary_outputs().iter().map(|port| (port.name.clone(), vec![Some(nets[port.net.index()])]));
    stored.chain(outputs).collect()
}

#[test]
fn random_designs_get_sound_chains_and_keep_their_function() {
    let seeds = std::env::var("STUCKAT_INSERTION_SEEDS").map_or(150, |count| count.parse().unwrap());
    let mut lock_ups = 0;
    for seed in 0..seeds {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let has_always = seed % 5 == 0;
        let text = design(rng, has_always);
        let sources = [Source::new("random.v", &*text)];
        let liberty = vec![Source::new("cells.lib", LIBRARY)];
        let compile_options =
            CompileOptions { liberty, top: Some("top".into()), ..CompileOptions::default() };
        let original =
            compile(sources.clone(), compile_options.clone()).unwrap_or_else(|error| panic!("{error}"));
        let flip_flops = original.design().flip_flops().len();
        let mut options = InsertOptions {
            chains: Some(rng.random_range(1..=flip_flops.min(3))),
            ..InsertOptions::default()
        };
        if seed % 3 == 0 {
            options.scan_enable = Some("spare[0]".into());
            options.test_mode = Some("spare[1]".into());
            options.test_clock = Some("c".into());
            options.scan_inputs = vec!["spare[2]".into()];
            options.scan_outputs = vec![format!("y[{}]", seed % 2)];
        }
        let scanned = insert_scan(&original, &sources, &compile_options, &options, "scanned.v")
            .unwrap_or_else(|error| panic!("seed {seed}\n{text}{error}"));
        let context = format!("seed {seed}\n{text}\n{}", scanned.text);

        let lengths: Vec<usize> = scanned.setup.chains.iter().map(|chain| chain.cells.len()).collect();
        assert_eq!(
            lengths.iter().sum::<usize>(),
            flip_flops,
            "{context}{:?}",
            scanned.warnings.iter().map(Diagnostic::message).collect::<Vec<_>>()
        );
        assert!(lengths.iter().all(|length| length.abs_diff(lengths[0]) <= 1), "{context}");
        // With no pin to spare, a clock that is also data stays as it is.
        let is_news =
            |warning: &&Diagnostic| warning.code() != Code::UnsafeOrder.id() || options.scan_enable.is_none();
        let codes: Vec<&str> = scanned.warnings.iter().filter(is_news).map(Diagnostic::code).collect();
        assert_eq!(codes, Vec::from_iter(has_always.then_some(Code::Flattened.id())), "{context}");
        lock_ups += scanned.counts.lock_ups;

        for round in 0..24u64 {
            let is_idle = |name: &str| ["scan_en", "test_mode", "spare[0]", "spare[1]"].contains(&name);
            let chosen = |name: &str| {
                !is_idle(name) && FxBuildHasher.hash_one((round, name, round)).count_ones() % 2 == 1
            };
            let after = behaviour(&scanned.netlist, chosen);
            for (name, before) in behaviour(&original, chosen) {
                assert_eq!(after.get(&name), Some(&before), "{name} in {context}");
            }
        }
    }
    assert!(lock_ups as u64 > seeds / 2);
}
