//! Connects the user's own module to the stimulus and the response, as if it had scan chains.

use super::ports;
use super::registers::{Clocking, Domains, reference};
use crate::emit::literal::quoted;
use crate::emit::statements::{Statements, wrapped};
use crate::logic::Value;
use crate::netlist::{CellType, Probe, TermId, VerilogOrigin};
use crate::view::View;

/// The instance `dut`, the drivers of `settled`, and the tasks `load_state` and `clock_registers`.
pub(super) fn instantiate(view: &View<'_>, origin: &VerilogOrigin) -> String {
    let netlist = view.netlist();
    let design = netlist.design();
    let mut body = Statements::new(netlist);
    let mut columns = ports::connect(&mut body, view, origin);

    // A loop that was left closed could oscillate without end.
    let cut_nets = netlist.cut_nets().iter().filter_map(|&net| netlist.net_reference(net));
    let mut loads: String = cut_nets.map(|path| format!("    force dut.{path} = 1'bx;\n")).collect();
    let mut domains = Domains::default();
    let flip_flops = design.storage_cells().zip(&origin.flip_flops);
    for (column, ((id, cell, storage), probes)) in (view.modelled_inputs().len()..).zip(flip_flops) {
        let state = format!("stimulus[{column}]");
        let load = force_outputs(cell, &probes.outputs, &state);
        let clocking = Clocking::of(view, id, probes);
        let is_always_clocked = clocking.as_ref().is_some_and(Clocking::suits_every_pattern);
        if probes.register.is_some() && !is_always_clocked {
            let name = quoted(&view.output_names()[columns.len()]);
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
