//! Connects the user's own module to the stimulus and the response, as if it had scan chains.

use rustc_hash::FxHashMap;

use super::quoted;
use super::registers::{Clocking, Domains};
use crate::emit::identifier;
use crate::emit::statements::{Statements, constant, wrapped};
use crate::logic::Value;
use crate::netlist::{CellType, NetId, Port, PortBit, Probe, TermId, VerilogOrigin};
use crate::view::View;

/// The instance `dut`, the drivers of `settled`, and the tasks `load_state` and `clock_registers`.
pub(super) fn instantiate(view: &View<'_>, origin: &VerilogOrigin) -> String {
    let netlist = view.netlist();
    let design = netlist.design();
    let input_columns: FxHashMap<NetId, usize> = view.modelled_inputs().iter().copied().zip(0..).collect();
    let mut body = Statements::new(netlist);
    let mut columns = vec![String::new(); design.primary_outputs().len()];
    let mut connections = Vec::new();
    // A wire for each port suits inputs, outputs and inouts alike.
    for (index, Port { name, bits }) in origin.ports.iter().enumerate() {
        put!(body.text, "  wire [0:{}] port{index};", bits.len().saturating_sub(1));
        connections.push(format!(".{}(port{index})", identifier(name)));
        for (position, bit) in bits.iter().enumerate() {
            let wire = format!("port{index}[{position}]");
            match *bit {
                PortBit::Input(net) => match input_columns.get(&net) {
                    Some(column) => put!(body.text, "  assign {wire} = stimulus[{column}];"),
                    // Clocks and resets are forced where they reach a register.
                    None => put!(body.text, "  assign {wire} = 1'b0;"),
                },
                // The circuit's own drivers override the tester.
                PortBit::InputOutput(net, output) => {
                    if let Some(column) = input_columns.get(&net) {
                        put!(body.text, "  assign (pull0, pull1) {wire} = stimulus[{column}];");
                    }
                    columns[output] = wire;
                }
                PortBit::Supply(value) => put!(body.text, "  assign {wire} = {};", constant(value)),
                PortBit::Output(column) => columns[column] = wire,
                PortBit::Open => {}
            }
        }
    }
    put!(body.text, "  {} dut ({});", identifier(&origin.module), wrapped(connections));

    let (mut loads, mut domains) = (String::new(), Domains::default());
    let flip_flops = design.storage_cells().zip(&origin.flip_flops);
    for (column, ((id, cell, storage), probes)) in (input_columns.len()..).zip(flip_flops) {
        let state = format!("stimulus[{column}]");
        let (load, clocking) = (force_outputs(cell, &probes.outputs, &state), Clocking::of(view, id, probes));
        let is_always_clocked = clocking.as_ref().is_some_and(Clocking::suits_every_pattern);
        if probes.register.is_some() && !is_always_clocked {
            let name = quoted(&netlist.output_names()[columns.len()]);
            let when = if clocking.is_some() { " while a reset is active" } else { "" };
            let note = format!("note: %0s is not clocked{when}, so it rests on how stuckat read its block");
            put!(body.text, "  initial $display(\"{note}\", {name});");
        }
        match clocking {
            Some(clocking) => domains.add(clocking, probes, columns.len(), &load),
            None => loads.push_str(&load),
        }
        if is_always_clocked {
            columns.push("1'bx".to_owned());
        } else {
            let pins: Vec<String> = probes.inputs.iter().map(reference).collect();
            columns.extend(body.expressions(cell, &[storage.next_state], &pins, &state));
        }
    }
    if !columns.is_empty() {
        put!(body.text, "  assign settled = {{{}}};", wrapped(columns));
    }
    domains.write_tasks(netlist, &loads, &mut body.text);
    body.text
}

pub(super) fn reference(probe: &Probe) -> String {
    match probe {
        Probe::Constant(value) => constant(*value).to_owned(),
        Probe::Path(path) => format!("dut.{path}"),
    }
}

/// Forces only constants, because Icarus evaluates any other expression in a `force` just once.
fn force_outputs(cell: &CellType, outputs: &[Probe], state: &str) -> String {
    let mut text = format!("    case ({state})\n");
    for (label, stored) in [("1'b0", Value::Zero), ("1'b1", Value::One), ("default", Value::X)] {
        // Outputs depend on the state alone.
        let values = cell.term_values(|_| Value::X, stored);
        let force = |((_, term), probe): (&(String, TermId), &Probe)| match probe {
            Probe::Path(path) => format!("force dut.{path} = 1'b{}; ", values[term.index()]),
            Probe::Constant(_) => String::new(),
        };
        put!(
            text,
            "      {label}: begin {}end",
            cell.outputs.iter().zip(outputs).map(force).collect::<String>()
        );
    }
    text + "    endcase\n"
}
