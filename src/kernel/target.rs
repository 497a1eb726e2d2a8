//! A fault as the kernel sees it.

use std::ops::{Index, IndexMut};

use super::{Kernel, Lit, Node, Pins};
use crate::fault::{Fault, FaultModel};
use crate::ids::{Rows, id_type};

id_type!(
    /// A target's place in a [`TargetList`]. It indexes any slice that has an entry for each target.
    TargetId
);

impl TargetId {
    pub(crate) fn all(count: usize) -> impl Iterator<Item = Self> + Clone + use<> {
        (0..count).map(Self::new)
    }
}

macro_rules! index_by_target {
    ($table:ty) => {
        impl<T> Index<TargetId> for $table {
            type Output = T;

            #[inline(always)]
            fn index(&self, target: TargetId) -> &T {
                &self[target.index()]
            }
        }

        impl<T> IndexMut<TargetId> for $table {
            #[inline(always)]
            fn index_mut(&mut self, target: TargetId) -> &mut T {
                &mut self[target.index()]
            }
        }
    };
}
index_by_target!([T]);
index_by_target!(Vec<T>);

/// The targets of a list of faults.
pub(crate) struct TargetList {
    /// In ascending order.
    pub(crate) targets: Vec<Target>,
    /// For each target, its fault's place in the list.
    places: Vec<u32>,
    fault_count: usize,
}

impl TargetList {
    pub(crate) fn fault_place(&self, target: TargetId) -> usize {
        self.places[target] as usize
    }

    /// Turns a value for each target into one for each fault. Faults with no target get `absent`.
    pub(crate) fn by_fault<T: Clone>(&self, values: impl IntoIterator<Item = T>, absent: T) -> Vec<T> {
        let mut by_fault = vec![absent; self.fault_count];
        for (&place, value) in self.places.iter().zip(values) {
            by_fault[place as usize] = value;
        }
        by_fault
    }
}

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

    pub(crate) fn targets(&self, model: &FaultModel<'_>, faults: &[Fault]) -> TargetList {
        let numbered = faults.iter().zip(0..);
        let found: Vec<(Target, u32)> =
            numbered.filter_map(|(&fault, place)| Some((self.target(model, fault)?, place))).collect();
        let by_node = found.iter().map(|&entry| (entry.0.node.index(), entry));
        let (targets, places) = Rows::group(self.node_count(), by_node).items().iter().copied().unzip();
        TargetList { targets, places, fault_count: faults.len() }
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
