//! SCOAP testability measures: estimates of how hard each line is to set and to observe.
//!
//! They only order the choices of a search, so no verdict depends on them.

use crate::ids::Rows;
use crate::kernel::{Kernel, Lit, Node, Role};

/// A kernel with its testability measures, which is what every search runs on.
#[derive(Clone, Copy)]
pub(crate) struct Circuit<'k> {
    pub(crate) kernel: &'k Kernel,
    pub(crate) scoap: &'k Scoap,
}

pub(crate) struct Scoap {
    /// For each literal, the cost of making it true.
    controllability: Vec<f32>,
    /// The readers that can carry a fault's effect on from each node, the easiest way to an output first.
    readers: Rows<Node>,
}

/// Costs double at each reconvergence, so on deep machines they must be held below infinity.
const CEILING: f32 = 1e36;

impl Scoap {
    pub(crate) fn new(kernel: &Kernel) -> Self {
        let mut costs = vec![1.0; kernel.node_count() * 2];
        for node in kernel.gate_nodes() {
            let gate = kernel.gate(node);
            let cost = |lit: Lit| -> f32 { costs[lit.index()] };
            let (one, zero) = if gate.is_xor() {
                let [a, b, ..] = gate.0;
                let either = |a: Lit| (cost(a) + cost(b)).min(cost(!a) + cost(!b));
                (either(!a), either(a))
            } else {
                (gate.fanins().map(cost).sum(), gate.fanins().map(|lit| cost(!lit)).fold(CEILING, f32::min))
            };
            costs[Lit::new(node, true).index()] = (one + 1.0).min(CEILING);
            costs[Lit::new(node, false).index()] = (zero + 1.0).min(CEILING);
        }

        let mut readers = Rows::default();
        for node in (0..kernel.node_count()).map(Node::new) {
            // The other nodes only say whether a line is X, or keep their good value in the faulty circuit.
            let can_show_fault = |reader: &Node| kernel.role(*reader) == Role::Value;
            readers.push(kernel.fanouts(node).iter().copied().filter(can_show_fault));
        }
        let mut observability = vec![0.0; kernel.node_count()];
        for node in (0..kernel.node_count()).rev().map(Node::new) {
            let through = |reader: &Node| {
                let gate = kernel.gate(*reader);
                let sides = gate.fanins().filter(|fanin| fanin.node() != node);
                let side_cost = |side: Lit| match gate.is_xor() {
                    true => costs[side.index()].min(costs[(!side).index()]),
                    false => costs[side.index()],
                };
                (observability[reader.index()] + sides.map(side_cost).sum::<f32>() + 1.0).min(CEILING)
            };
            let row = readers.row_mut(node.index());
            row.sort_by(|left, right| through(left).total_cmp(&through(right)));
            observability[node.index()] =
                row.first().map_or(if kernel.route(node).is_observed { 0.0 } else { CEILING }, through);
        }
        Self { controllability: costs, readers }
    }

    #[inline(always)]
    pub(crate) fn cost(&self, lit: Lit) -> f32 {
        self.controllability[lit.index()]
    }

    #[inline(always)]
    pub(crate) fn readers(&self, node: Node) -> &[Node] {
        self.readers.row(node.index())
    }
}
