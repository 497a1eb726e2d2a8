//! The patterns in which a fault changes the stem of its fanout-free region.

use super::wave::Wave;
use crate::faultsim::parallel::Block;
use crate::view::{Graph, Injection, NodeId, Site};

/// The patterns in which a change gets somewhere.
#[derive(Clone, Copy)]
pub(super) struct Passage {
    /// As a flip.
    pub(super) surely: Block,
    /// As a flip, or as an unknown value.
    possibly: Block,
}

impl Passage {
    fn exactly(patterns: Block) -> Self {
        Self { surely: patterns, possibly: patterns }
    }

    fn where_it_is(wave: Wave, value: bool) -> Self {
        Self { surely: wave.having(value), possibly: !wave.having(!value) }
    }

    fn and(self, other: Self) -> Self {
        Self { surely: self.surely & other.surely, possibly: self.possibly & other.possibly }
    }

    pub(super) fn as_unknown(self) -> Block {
        self.possibly & !self.surely
    }
}

/// For each node, the last node of its fanout-free region.
pub(super) fn stems(graph: &Graph) -> Vec<NodeId> {
    let mut stems: Vec<NodeId> = graph.nodes().collect();
    for node in graph.nodes().rev() {
        if let [reader] = graph.fanouts(node) {
            stems[node.index()] = stems[reader.index()];
        }
    }
    stems
}

/// The way from every node to its stem, under one block of patterns.
pub(super) struct Passages<'a> {
    graph: &'a Graph,
    good: &'a [Wave],
    to_stem: Vec<Passage>,
}

impl<'a> Passages<'a> {
    /// A stem that is unknown in the good circuit can change no known output, so nothing gets there.
    pub(super) fn new(graph: &'a Graph, good: &'a [Wave], valid: Block) -> Self {
        let to_stem = good.iter().map(|wave| Passage::exactly(wave.known() & valid)).collect();
        let mut passages = Self { graph, good, to_stem };
        for node in graph.nodes().rev() {
            for (pin, &fanin) in graph.fanins(node).iter().enumerate() {
                if graph.fanouts(fanin).len() == 1 {
                    passages.to_stem[fanin.index()] = passages.beyond_pin(node, pin);
                }
            }
        }
        passages
    }

    fn beyond_pin(&self, node: NodeId, pin: usize) -> Passage {
        let onwards = self.to_stem[node.index()];
        // A parity gate passes every change, and one that is unknown is stopped further on.
        let Some(controlling) = self.graph.kind(node).and_then(|kind| kind.controlling_value()) else {
            return onwards;
        };
        let sides = self.graph.fanins(node).iter().enumerate().filter(|&(other, _)| other != pin);
        sides.fold(onwards, |open, (_, side)| {
            open.and(Passage::where_it_is(self.good[side.index()], !controlling))
        })
    }

    pub(super) fn of(&self, Injection { site, stuck_at, condition }: Injection) -> Passage {
        let mut acts = Passage::exactly(self.good[self.graph.source(site).index()].having(!stuck_at));
        if let Some(condition) = condition {
            acts = acts.and(Passage::where_it_is(self.good[condition.node.index()], condition.value));
        }
        acts.and(match site {
            Site::Node(node) => self.to_stem[node.index()],
            Site::Pin(node, pin) => self.beyond_pin(node, pin as usize),
        })
    }
}
