//! Follows a change at one node to every output, event by event.

use multiversion::multiversion;

use super::wave::Wave;
use crate::faultsim::parallel::Block;
use crate::kernel::{EventQueue, Node};
use crate::view::{Graph, NodeId};

/// What a fault does to one output under one block of patterns.
#[derive(Clone, Copy, Debug)]
pub(crate) struct OutputChange {
    pub(crate) column: usize,
    /// The patterns in which the faulty value is the opposite of the good one.
    pub(crate) flipped: Block,
    /// Those in which the good value is known, and the faulty one is not.
    pub(crate) blurred: Block,
}

pub(super) struct Propagator<'a> {
    graph: &'a Graph,
    good: &'a [Wave],
    /// The good values, between two propagations.
    waves: Vec<Wave>,
    queue: EventQueue,
    changed: Vec<NodeId>,
}

impl<'a> Propagator<'a> {
    pub(super) fn new(graph: &'a Graph, good: &'a [Wave]) -> Self {
        Self {
            graph,
            good,
            waves: good.to_vec(),
            queue: EventQueue::new(graph.node_count()),
            changed: Vec::new(),
        }
    }

    /// The outputs that change when `stem` is inverted in `patterns`, in which it is known.
    pub(super) fn flip(&mut self, stem: NodeId, patterns: Block) -> Vec<OutputChange> {
        let good = self.good[stem.index()];
        propagate(self, stem, Wave { one: good.one ^ patterns, zero: good.zero ^ patterns })
    }

    /// The outputs that change when `stem` is unknown in `patterns`.
    pub(super) fn blur(&mut self, stem: NodeId, patterns: Block) -> Vec<OutputChange> {
        let good = self.good[stem.index()];
        propagate(self, stem, Wave { one: good.one & !patterns, zero: good.zero & !patterns })
    }
}

#[multiversion(targets("x86_64+avx512f+avx512vl+bmi1+bmi2", "x86_64+avx2+bmi1+bmi2"))]
fn propagate(propagator: &mut Propagator<'_>, stem: NodeId, forced: Wave) -> Vec<OutputChange> {
    let Propagator { graph, good, waves, queue, changed } = propagator;
    let mut changes = Vec::new();
    queue.push(Node::new(stem.index()));
    while let Some(next) = queue.pop() {
        let node = NodeId::new(next.index());
        let before = waves[node.index()];
        let faulty = match graph.kind(node) {
            Some(kind) if node != stem => Wave::of_gate(kind, graph.fanins(node), waves),
            _ => forced,
        };
        if !((before.one ^ faulty.one) | (before.zero ^ faulty.zero)).any() {
            continue;
        }
        waves[node.index()] = faulty;
        changed.push(node);
        for reader in graph.fanouts(node) {
            queue.push(Node::new(reader.index()));
        }
        if let Some(column) = graph.output_column(node) {
            let blurred = before.known() & !faulty.known();
            changes.push(OutputChange { column, flipped: before.contradicts(faulty), blurred });
        }
    }
    for node in changed.drain(..) {
        waves[node.index()] = good[node.index()];
    }
    changes
}
