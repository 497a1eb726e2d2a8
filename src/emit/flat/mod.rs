//! A netlist as one flat Verilog module.

mod boxes;
mod ports;
mod storage;

use rustc_hash::FxHashSet;

pub(super) use ports::bit_reference;

use super::statements::{Statements, wrapped};
use crate::netlist::{CellType, ElementId, NetId, Netlist, Wiring};
use crate::text::identifier;
use ports::Ports;
use storage::StorageWriter;

#[derive(Clone, Copy)]
pub(super) enum Style<'a> {
    /// Needs no other file. It has a scalar port for every bit, and an `always` block for each flip-flop.
    Plain,
    /// Keeps buses as ports, second names, and as instances the cells whose names the function
    /// accepts. Every other flip-flop is an instance of a small module.
    Editable(&'a dyn Fn(&str) -> bool),
}

pub(super) fn module(netlist: &Netlist, style: Style<'_>) -> String {
    let design = netlist.design();
    let mut body = Statements::new(netlist);
    let is_editable = matches!(style, Style::Editable(_));
    let mut ports = match &netlist.verilog_origin {
        Some(origin) if is_editable => Ports::as_declared(design, origin, &mut body),
        _ => Ports::scalar(design, &mut body),
    };
    let is_kept = |cell: &CellType| matches!(style, Style::Editable(is_defined_elsewhere) if is_defined_elsewhere(&cell.name));
    let mut storage = StorageWriter::new(netlist, is_editable);
    for id in design.element_ids() {
        let pins: Vec<String> = design.inputs_of(id).iter().map(|&net| body.net(net)).collect();
        match design.cell_of(id) {
            Some(cell) if cell.is_black_box || (is_kept(cell) && has_scalar_pins(cell)) => {
                boxes::instance(&mut body, id, cell, &pins, is_editable)
            }
            _ if design.stored_bit(id).is_some() => storage.write(&mut body, id, &pins, &ports),
            _ => body.drive_outputs(id, &pins, ""),
        }
    }
    if let Some(clock) = &storage.clock {
        ports.add_clock(clock, is_editable);
    }

    let mut text = String::new();
    put!(text, "module {} ({});", identifier(design.name()), wrapped(&ports.listed));
    text.push_str(&ports.declarations());
    declare_nets(&mut text, &body, &ports, &storage.registers);
    if is_editable {
        for (alias, net) in design.aliases().filter(|(alias, _)| !ports.has_bit(alias)) {
            let value = body.net(net);
            put!(body.text, "  wire {} = {value};", identifier(alias));
        }
    }
    put!(text, "\n{}{}endmodule", body.text, ports.second_names);
    let boxes = design
        .element_ids()
        .filter_map(|id: ElementId| design.cell_of(id))
        .filter(|cell| cell.is_black_box && !is_kept(cell));
    text + &boxes::empty_modules(boxes, is_editable) + &storage.modules()
}

fn has_scalar_pins(cell: &CellType) -> bool {
    cell.inputs.iter().chain(cell.outputs.iter().map(|(name, _)| name)).all(|pin| !pin.ends_with(']'))
}

fn declare_nets(text: &mut String, body: &Statements<'_>, ports: &Ports, registers: &FxHashSet<NetId>) {
    let design = body.netlist.design();
    let keyword = |net: NetId| match design.wiring(net) {
        _ if registers.contains(&net) => Some("reg"),
        _ if ports.is_bit_of_bus(net) => None,
        Wiring::And => Some("wand"),
        Wiring::Or => Some("wor"),
        Wiring::Wire => (!ports.has_bit(design.net_name(net))).then_some("wire"),
    };
    for wanted in ["reg", "wire", "wand", "wor"] {
        let names =
            wrapped(design.nets().filter(|&net| keyword(net) == Some(wanted)).map(|net| body.net(net)));
        if !names.is_empty() {
            put!(*text, "  {wanted} {names};");
        }
    }
}
