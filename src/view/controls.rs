//! How far ideal scan can be trusted: it takes every flip-flop to be clocked and reset at will.

use crate::diagnostic::{Code, Diagnostic, counted};
use crate::netlist::{Design, Driver, ElementId, Netlist, Storage, TermId};

/// A warning if any clock or reset is not a pin, or a pin behind buffers and inverters.
pub(super) fn from_logic(netlist: &Netlist) -> Option<Diagnostic> {
    let design = netlist.design();
    let mut follows_pin: Vec<bool> =
        design.nets().map(|net| design.driver(net) == Some(Driver::PrimaryInput)).collect();
    for &id in netlist.evaluation_order() {
        let follows = match design.inputs_of(id) {
            [] => true,
            [first, rest @ ..] => follows_pin[first.index()] && rest.iter().all(|net| net == first),
        };
        for net in design.outputs_of(id) {
            follows_pin[net.index()] = follows;
        }
    }
    let clocked = driven_by_logic(design, &follows_pin, |storage| [storage.clock, None]);
    let reset = driven_by_logic(design, &follows_pin, |storage| [storage.clear, storage.preset]);
    let first = *clocked.first().or(reset.first())?;
    let total = counted(design.flip_flops().len(), "flip-flop");
    let message = match (clocked.len(), reset.len()) {
        (clocked, 0) => format!("logic clocks {clocked} of {total}"),
        (0, reset) => format!("logic resets {reset} of {total}"),
        (clocked, reset) => format!("logic clocks {clocked} of {total}, and resets {reset}"),
    };
    let warning = Diagnostic::new(Code::ClockFromLogic, format!("{message}, so a tester cannot reach ideal scan's coverage"))
        .label(netlist.sources().place(design.element(first).span), "the first of them")
        .help("`stuckat scan insert` gives such clocks and resets to test pins, and `--scan` measures coverage at the pins");
    Some(warning)
}

fn driven_by_logic(
    design: &Design,
    follows_pin: &[bool],
    controls: fn(&Storage) -> [Option<TermId>; 2],
) -> Vec<ElementId> {
    let from_logic = design.storage_cells().filter(|&(id, cell, storage)| {
        let pins = cell.pins_under(controls(storage).into_iter().flatten());
        pins.into_iter().any(|pin| !follows_pin[design.inputs_of(id)[pin].index()])
    });
    from_logic.map(|(id, ..)| id).collect()
}
