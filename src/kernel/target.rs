//! A fault as the kernel sees it.

use std::ops::{Index, IndexMut};

use super::literal::{Lit, Node, Pins};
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

/// The targets of a list of faults. A fault that no output can show has none.
pub(crate) struct TargetList {
    /// In ascending order.
    pub(crate) targets: Vec<Target>,
    /// For each target, its fault's place in the list.
    places: Vec<u32>,
    fault_count: usize,
}

impl TargetList {
    /// From each fault's target, if it has one, in a kernel of `node_count` nodes.
    pub(super) fn new(node_count: usize, by_fault: impl ExactSizeIterator<Item = Option<Target>>) -> Self {
        let fault_count = by_fault.len();
        let found: Vec<(Target, u32)> =
            by_fault.zip(0..).filter_map(|(target, place)| Some((target?, place))).collect();
        let by_node = found.iter().map(|&entry| (entry.0.node.index(), entry));
        let (targets, places) = Rows::group(node_count, by_node).items().iter().copied().unzip();
        Self { targets, places, fault_count }
    }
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
    /// True in the good circuit when the fault acts, as a transition does only after its launch value.
    pub(crate) condition: Lit,
}
