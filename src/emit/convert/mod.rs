//! A netlist in another form. Every form but DOT reads back with the same function and columns.

mod dot;
mod gate_list;
mod json;
mod verilog;

use crate::diagnostic::{Code, Diagnostic};
use crate::netlist::{ElementKind, Netlist, Storage, Term};

pub(crate) use dot::dot;
pub(crate) use gate_list::{bench, ckt};
pub(crate) use json::json;
pub(crate) use verilog::verilog;

/// What is lost in a form that has only primitive gates and flip-flops without a clock.
pub(crate) fn gate_list_losses(netlist: &Netlist) -> Vec<Diagnostic> {
    let design = netlist.design();
    let is_compound = |&id: &_| match design.kind_of(id) {
        ElementKind::Gate(_) => false,
        ElementKind::Cell(cell) => {
            let terms = &design.cell_type(cell).terms;
            let gates = terms.iter().filter(|term| matches!(term, Term::Gate(..))).count();
            gates > 1 && design.plain_data_net(id).is_none()
        }
    };
    let compound = design.element_ids().filter(is_compound).count();
    let is_asynchronous = |(_, _, storage): &(_, _, &Storage)| storage.clear.or(storage.preset).is_some();
    let asynchronous = design.storage_cells().filter(is_asynchronous).count();
    let losses = [
        (compound, "cells are written as several gates each, which have more faults"),
        (asynchronous, "flip-flops are written without their asynchronous set or clear"),
    ];
    let warning = |(count, loss): (usize, &str)| {
        Diagnostic::new(Code::LossyConversion, format!("{loss} ({count} in all)"))
            .help("`--to json` keeps everything")
    };
    losses.into_iter().filter(|&(count, _)| count > 0).map(warning).collect()
}

#[cfg(test)]
mod tests;
