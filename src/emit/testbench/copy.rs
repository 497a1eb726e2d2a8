//! The scanned circuit as a module in which every line is a wire that can be forced.
//!
//! It is written from the design, not from the graph that the engines run on, so a simulator
//! that agrees with them also confirms how cells were expanded and where faults were put.

use rustc_hash::FxHashMap;

use crate::emit::identifier;
use crate::emit::statements::{Statements, wrapped};
use crate::fault::{Consumer, FaultModel};
use crate::netlist::{ElementId, NetId};
use crate::view::Reach;

pub(super) const MODULE: &str = "stuckat_tb_circuit";

pub(super) struct CircuitCopy {
    pub(super) text: String,
    /// The identifier of each line's wire.
    pub(super) line_wires: Vec<String>,
}

pub(super) fn write(model: &FaultModel<'_>) -> CircuitCopy {
    let (netlist, design) = (model.netlist(), model.netlist().design());
    let mut body = Statements::new(netlist);
    let (stimulus, response) = (body.namer.fresh("stimulus"), body.namer.fresh("response"));
    let stem = |net: NetId| identifier(design.net_name(net)).into_owned();
    design.nets().for_each(|net| put!(body.text, "  wire {};", stem(net)));
    for (column, &net) in model.view().modelled_inputs().iter().enumerate() {
        put!(body.text, "  buf ({}, {stimulus}[{column}]);", stem(net));
    }

    let mut line_wires = Vec::new();
    let mut branches: FxHashMap<Consumer, String> = FxHashMap::default();
    for line in model.line_ids().map(|id| model.line(id)) {
        let Some(branch) = line.branch else {
            line_wires.push(stem(line.net));
            continue;
        };
        let wire = identifier(&body.namer.fresh(&model.line_name(line))).into_owned();
        put!(body.text, "  wire {wire}; buf ({wire}, {});", stem(line.net));
        branches.insert(model.consumers(line.net)[branch as usize], wire.clone());
        line_wires.push(wire);
    }
    let wire_into =
        |consumer: Consumer, net: NetId| branches.get(&consumer).cloned().unwrap_or_else(|| stem(net));
    let pins_of = |id: ElementId| -> Vec<String> {
        (0..).zip(design.inputs_of(id)).map(|(pin, &net)| wire_into(Consumer::Pin(id, pin), net)).collect()
    };

    let is_modelled = |net: &NetId| model.view().reach(*net) != Reach::Unmodelled;
    for &id in netlist.evaluation_order().iter().filter(|&&id| design.outputs_of(id).iter().any(is_modelled))
    {
        body.drive_outputs(id, &pins_of(id), "");
    }
    let outputs = (0..).zip(design.primary_outputs());
    let mut columns: Vec<String> =
        outputs.map(|(index, port)| wire_into(Consumer::Output(index), port.net)).collect();
    for (column, (id, cell, storage)) in (model.view().modelled_inputs().len()..).zip(design.storage_cells())
    {
        let (pins, state) = (pins_of(id), format!("{stimulus}[{column}]"));
        body.drive_outputs(id, &pins, &state);
        columns.extend(body.expressions(cell, &[storage.next_state], &pins, &state));
    }

    let mut text = String::new();
    put!(text, "\n// The circuit with its flip-flops scanned, and a wire for every line.");
    put!(text, "module {MODULE} ({stimulus}, {response});");
    put!(text, "  input [0:{}] {stimulus};", netlist.input_names().len().saturating_sub(1));
    put!(text, "  output [0:{}] {response};", columns.len().saturating_sub(1));
    text.push_str(&body.text);
    if !columns.is_empty() {
        put!(text, "  assign {response} = {{{}}};", wrapped(columns));
    }
    put!(text, "endmodule");
    CircuitCopy { text, line_wires }
}
