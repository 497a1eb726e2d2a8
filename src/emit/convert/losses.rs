//! What each form cannot hold: an error where the function would change, and otherwise a warning.

use super::gate_list::Parity;
use crate::diagnostic::{Code, Diagnostic, counted, quoted};
use crate::logic::GateKind;
use crate::netlist::{CellType, ElementId, ElementKind, Netlist, Storage, Term};
use crate::view::{Reach, View};

const KEEPS_ALL: &str = "`--to json` keeps everything";

/// For a form that has only primitive gates and flip-flops without a clock.
pub(crate) fn gate_list_losses(netlist: &Netlist, parity: Parity) -> Result<Vec<Diagnostic>, Diagnostic> {
    let design = netlist.design();
    let view = View::ideal_scan(netlist);
    // The logic of clocks and resets is not written.
    let is_written = |&id: &ElementId| {
        design.is_black_box(id)
            || design.outputs_of(id).iter().any(|&net| view.reach(net) != Reach::Unmodelled)
    };
    let written = design.element_ids().filter(is_written);
    if let Some((id, what)) = written.clone().find_map(|id| Some((id, beyond_gates(netlist, id)?))) {
        return Err(refusal(netlist, id, what, "`--to verilog` and `--to json` can"));
    }
    let is_compound = |&id: &ElementId| {
        let gates = design
            .cell_of(id)
            .map_or(0, |cell| cell.terms.iter().filter(|term| matches!(term, Term::Gate(..))).count());
        gates > 1 && design.plain_data_net(id).is_none()
    };
    let is_asynchronous = |(_, _, storage): &(_, _, &Storage)| storage.clear.or(storage.preset).is_some();
    let losses = [
        (
            design.element_ids().filter(is_compound).count(),
            "cells are written as several gates each, which have more faults",
        ),
        (
            design.storage_cells().filter(is_asynchronous).count(),
            "flip-flops are written without their asynchronous set or clear",
        ),
    ];
    let is_odd_parity = |&id: &ElementId| {
        matches!(design.kind_of(id), ElementKind::Gate(GateKind::Xor | GateKind::Xnor))
            && design.inputs_of(id).len() != 2
    };
    let odd_parities = if parity == Parity::AsItIs { written.filter(is_odd_parity).count() } else { 0 };
    let note = (odd_parities > 0).then(|| {
        let message = format!(
            "ABC and some other tools cannot read {} without exactly two inputs",
            counted(odd_parities, "parity gate")
        );
        Diagnostic::new(Code::WideParity, message)
            .help("`--two-input-xor` writes only gates that they can, which have more faults")
    });
    Ok(warnings(losses).chain(note).chain(cut_loops(netlist)).collect())
}

pub(crate) fn verilog_losses(netlist: &Netlist) -> Result<Vec<Diagnostic>, Diagnostic> {
    let design = netlist.design();
    let is_switched_pull = |cell: &CellType| cell.is_weak && !cell.inputs.is_empty();
    if let Some(id) = design.element_ids().find(|&id| design.cell_of(id).is_some_and(is_switched_pull)) {
        return Err(refusal(netlist, id, "a pull that can be switched", KEEPS_ALL));
    }
    let own_complements =
        design.storage_cells().filter(|(.., storage)| storage.inverted_state.is_some()).count();
    let loss = "flip-flops are written with outputs that stay complements under both set and clear";
    Ok(warnings([(own_complements, loss)]).chain(cut_loops(netlist)).collect())
}

/// What an element is, if gates and flip-flops cannot stand for it.
fn beyond_gates(netlist: &Netlist, id: ElementId) -> Option<&'static str> {
    let design = netlist.design();
    Some(match design.cell_of(id) {
        Some(cell) if cell.is_black_box => "a black box",
        Some(cell) if cell.latch.is_some() => "a latch",
        Some(cell) if cell.is_weak => "a pull or a bus holder",
        Some(cell) if !cell.three_state.is_empty() => "a tri-state driver",
        _ if design.outputs_of(id).iter().any(|&net| design.is_bus(net)) => "a net with several drivers",
        Some(cell) if cell.has_unknown() => "an unknown value",
        None if design.kind_of(id) == ElementKind::Gate(GateKind::Unknown) => "an unknown value",
        _ => return None,
    })
}

fn refusal(netlist: &Netlist, id: ElementId, what: &str, help: &str) -> Diagnostic {
    let design = netlist.design();
    Diagnostic::new(
        Code::Unsupported,
        format!("this form cannot hold {what}, as at {}", quoted(design.element_label(id))),
    )
    .label(netlist.sources().place(design.element(id).span), "here")
    .help(help)
}

fn warnings<const N: usize>(losses: [(usize, &str); N]) -> impl Iterator<Item = Diagnostic> {
    let warning = |(count, loss)| {
        Diagnostic::new(Code::LossyConversion, format!("{loss} ({count} in all)")).help(KEEPS_ALL)
    };
    losses.into_iter().filter(|&(count, _)| count > 0).map(warning)
}

fn cut_loops(netlist: &Netlist) -> Option<Diagnostic> {
    let message = "loops of gates are written whole, and need `--cut-loops` to be read again";
    netlist.has_loops_of_gates().then(|| Diagnostic::new(Code::LossyConversion, message).help(KEEPS_ALL))
}
