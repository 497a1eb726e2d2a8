//! ATPG constraints: which of a graph's requirements, such as no contention on a bus, generated patterns meet.
//!
//! They are taken in order, and each is kept if some pattern meets it together with those kept before.

use super::sat::{Miter, SatLit};
use crate::kernel::{Kernel, Lit, Shape};
use crate::view::{Graph, NodeId};

/// A requirement that is not shown to be satisfiable within this many conflicts is dropped.
const CONFLICTS_TO_KEEP: u64 = 1_000_000;
/// One that is not shown to hold always within this many is searched for like any other.
const CONFLICTS_TO_SKIP: u64 = 5000;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Requirements {
    /// The nodes that are 1 under every generated pattern.
    pub(crate) kept: Vec<NodeId>,
    /// The places of the others in the graph's list.
    pub(crate) dropped: Vec<usize>,
    /// Those of `kept` that a pattern could fail. A decoded bus, for one, is safe whatever the pattern.
    pub(super) binding: Vec<NodeId>,
}

impl Requirements {
    pub(crate) fn of(graph: &Graph) -> Self {
        let nodes = graph.requirements();
        let mut chosen = Self::default();
        if nodes.is_empty() {
            return chosen;
        }
        let kernel =
            Kernel::new(graph, Shape { outputs: Some(&[]), requirements: nodes, keep_buffers: false });
        let mut miter = Miter::new(&kernel);
        let can_fail = |&place: &usize| !always_holds(&mut miter, kernel.requirements()[place]);
        let binding: Vec<usize> = (0..nodes.len()).filter(can_fail).collect();
        miter.clear();
        let assumptions: Vec<SatLit> =
            binding.iter().map(|&place| miter.good_value(kernel.requirements()[place])).collect();
        let is_kept = keep_greedily(&mut miter, &assumptions);
        for (place, is_kept) in binding.into_iter().zip(is_kept) {
            if is_kept { chosen.binding.push(nodes[place]) } else { chosen.dropped.push(place) }
        }
        let kept = (0..nodes.len()).filter(|place| chosen.dropped.binary_search(place).is_err());
        chosen.kept = kept.map(|place| nodes[place]).collect();
        chosen
    }

    /// The shape of a kernel in which only patterns that meet the kept requirements detect anything.
    pub(super) fn shape(&self) -> Shape<'_> {
        Shape { requirements: &self.binding, ..Shape::default() }
    }
}

fn always_holds(miter: &mut Miter<'_>, requirement: Lit) -> bool {
    miter.clear();
    let fails = miter.good_value(!requirement);
    miter.solve(&[fails], CONFLICTS_TO_SKIP) == Some(false)
}

/// Most lists can be kept whole, so a range is halved only when it cannot.
fn keep_greedily(miter: &mut Miter<'_>, assumptions: &[SatLit]) -> Vec<bool> {
    let mut is_kept = Vec::new();
    let mut ranges = vec![assumptions];
    while let Some(range) = ranges.pop() {
        if miter.solve(range, CONFLICTS_TO_KEEP) == Some(true) {
            for &assumption in range {
                miter.require(assumption);
                is_kept.push(true);
            }
        } else if range.len() == 1 {
            is_kept.push(false);
        } else if !range.is_empty() {
            let (first, second) = range.split_at(range.len() / 2);
            ranges.extend([second, first]);
        }
    }
    is_kept
}
