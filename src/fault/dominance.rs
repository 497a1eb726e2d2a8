//! Dominance collapsing, and checkpoints.
//!
//! Every test for an AND gate's input stuck at 1 also detects its output stuck at 1, so the
//! output fault need not be a target; likewise for NAND, OR and NOR. The input fault may have no
//! test at all, which is why dominance never feeds a coverage figure.

use super::equivalence::{roots, slot, slot_of};
use super::{Classes, Fault, FaultModel};
use crate::view::{Model, Site};

/// For each class of all faults: `None` if it is kept, or else a kept class whose every test detects it.
pub(crate) fn covering_classes(model: &FaultModel<'_>, classes: &Classes) -> Vec<Option<usize>> {
    let graph = model.graph();
    let roots = roots(model);
    let root = |site: Site, value: bool| roots[slot(graph, site, value)] as usize;
    let root_of_class =
        |class: usize| slot_of(model, classes.members(class)[0]).map(|slot| roots[slot] as usize);
    // Roots inside a cell have no class, but pass on the cover of the pins behind them.
    let mut own = vec![None; roots.len()];
    for class in 0..classes.len() {
        if let Some(root) = root_of_class(class) {
            own[root] = Some(class);
        }
    }
    let mut cover: Vec<Option<usize>> = vec![None; roots.len()];
    // A transition at an input of a gate need not be one at its output.
    for node in graph.nodes().filter(|_| model.view().model() == Model::StuckAt) {
        let Some(kind) = graph.kind(node) else { continue };
        let Some(controlling) = kind.controlling_value() else { continue };
        let pins =
            || (0..graph.fanins(node).len() as u32).map(|pin| root(Site::Pin(node, pin), !controlling));
        // An input fault that is itself kept is the easiest to check by hand.
        let direct = pins().filter(|&pin| cover[pin].is_none()).find_map(|pin| own[pin]);
        let output = root(Site::Node(node), !controlling ^ kind.inverts());
        cover[output] = cover[output].or(direct).or_else(|| pins().find_map(|pin| cover[pin]));
    }
    (0..classes.len()).map(|class| cover[root_of_class(class)?]).collect()
}

/// The faults on the primary inputs, the flip-flops' outputs and the fanout branches.
pub(crate) fn checkpoints(model: &FaultModel<'_>) -> Vec<Fault> {
    let design = model.netlist().design();
    let is_checkpoint = |fault: &Fault| {
        let line = model.line(fault.line());
        line.branch.is_some() || design.combinational_driver(line.net).is_none()
    };
    model.faults().filter(is_checkpoint).collect()
}
