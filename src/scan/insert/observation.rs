//! Shows a tester the logic that made the bypassed clocks and resets, which test mode would hide.
//!
//! Their parity goes to the first scan output while the chains do not shift. That takes no pin or
//! flip-flop, and adds no gate to a path between flip-flops.

use super::bypass::Bypassed;
use super::edit::Signal;
use super::gates::Function;
use super::paths::Paths;
use super::test_logic::{Place, TestLogic};
use crate::diagnostic::Diagnostic;
use crate::logic::GateKind;
use crate::netlist::{ElementId, ElementKind, NetId};

/// The parity in test mode, and otherwise 0. `None` if nothing is hidden.
pub(super) fn hidden_parity<'a>(
    paths: &Paths<'a>,
    bypassed: &[Bypassed<'a>],
    logic: &mut TestLogic<'a, '_>,
) -> Result<Option<Signal<'a>>, Diagnostic> {
    let design = paths.design();
    let mut is_seen =
        design.fanin_of(design.primary_outputs().iter().map(|output| output.net).chain(design.data_nets()));
    let is_known = known_nets(paths);
    let mut level: Vec<(Signal<'a>, ElementId)> = Vec::new();
    for &Bypassed { net, signal, beside } in bypassed {
        // One X would hide all the others.
        if is_known[net.index()]
            && paths.constant(net).is_none()
            && !std::mem::replace(&mut is_seen[net.index()], true)
        {
            level.push((signal, beside));
        }
    }
    let place = |beside| Place { purpose: "test_observe", beside };
    while level.len() > 1 {
        let parity = |pair: &[(Signal<'a>, ElementId)]| match *pair {
            [(one, beside), (other, _)] => (logic.gate(Function::Xor, &[one, other], place(beside)), beside),
            _ => pair[0],
        };
        level = level.chunks(2).map(parity).collect();
    }
    let Some((parity, beside)) = level.pop() else { return Ok(None) };
    let test_mode = logic.pin(&logic.pins.test_mode)?;
    Ok(Some(logic.gate(Function::And, &[test_mode, parity], place(beside))))
}

/// Whether each net is a function of inputs and flip-flops alone.
fn known_nets(paths: &Paths<'_>) -> Vec<bool> {
    let design = paths.design();
    let mut is_known = vec![false; design.net_count()];
    let is_plain = |net: NetId| !design.is_bus(net) && !paths.netlist.is_cut(net);
    for &net in
        design.primary_inputs().iter().chain(design.flip_flops().iter().flat_map(|&id| design.outputs_of(id)))
    {
        is_known[net.index()] = is_plain(net);
    }
    for &id in paths.netlist.evaluation_order() {
        let is_logic = match design.kind_of(id) {
            ElementKind::Gate(kind) => kind != GateKind::Unknown,
            ElementKind::Cell(cell) => {
                design.cell_type(cell).is_plain_logic() && !design.cell_type(cell).has_unknown()
            }
        };
        let reads_known = design.inputs_of(id).iter().all(|net| is_known[net.index()]);
        for &net in design.outputs_of(id) {
            is_known[net.index()] = is_logic && reads_known && is_plain(net);
        }
    }
    is_known
}
