//! A fault as the kernel sees it.

use super::{Kernel, Lit, Node, Pins};
use crate::fault::{Fault, FaultModel};

/// Targets sort by node, and so by region.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Target {
    /// The first node whose value the fault can change.
    pub(crate) node: Node,
    /// The stuck pin of that node, or none if its output is stuck.
    pub(crate) pin: Pins,
    /// True in the good circuit when the line has the opposite of its stuck value.
    pub(crate) excitation: Lit,
}

impl Kernel {
    /// `None` for a fault with no path to an output.
    pub(crate) fn target(&self, model: &FaultModel<'_>, fault: Fault) -> Option<Target> {
        let (graph, site) =
            (model.graph(), model.injection(fault).expect("ideal scan shows every fault").site);
        let (mut node, mut pin) = self.places[graph.site_index(site)]?;
        // An input with one reader is that reader's pin, which saves it a region of its own.
        if self.column(node).is_some() && self.fanouts(node).len() == 1 {
            (node, pin) = self.route(node).dominator()?;
        }
        Some(Target {
            node,
            pin,
            excitation: self.literal(graph.source(site))?.inverted_if(fault.stuck_at()),
        })
    }

    /// The targets of `faults` in ascending order, and the place in `faults` of each.
    pub(crate) fn targets(&self, model: &FaultModel<'_>, faults: &[Fault]) -> (Vec<Target>, Vec<u32>) {
        let numbered = faults.iter().zip(0..);
        let found: Vec<(Target, u32)> =
            numbered.filter_map(|(&fault, place)| Some((self.target(model, fault)?, place))).collect();
        let by_node = found.iter().map(|&entry| (entry.0.node.index(), entry));
        crate::ids::Rows::group(self.node_count(), by_node).items().iter().copied().unzip()
    }

    /// The gates that every effect of `target` passes, each with the pins that it can arrive on.
    #[inline(always)]
    pub(crate) fn dominators(&self, target: Target) -> impl Iterator<Item = (Node, Pins)> {
        let first = match target.pin {
            Pins::NONE => self.route(target.node).dominator(),
            pin => Some((target.node, pin)),
        };
        std::iter::successors(first, |&(node, _)| self.route(node).dominator())
    }
}
