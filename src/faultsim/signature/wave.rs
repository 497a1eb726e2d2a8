//! A node's three-valued value under one block of patterns.

use crate::faultsim::parallel::Block;
use crate::logic::GateKind;
use crate::pattern::Patterns;
use crate::view::{Graph, NodeId};

/// The patterns in which a node is 1, and those in which it is 0. In the rest it is unknown.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(super) struct Wave {
    pub(super) one: Block,
    pub(super) zero: Block,
}

impl Wave {
    const UNKNOWN: Self = Self { one: Block::NONE, zero: Block::NONE };

    #[inline(always)]
    fn constant(value: bool) -> Self {
        Self { one: Block::splat(value), zero: Block::splat(!value) }
    }

    #[inline(always)]
    pub(super) fn known(self) -> Block {
        self.one | self.zero
    }

    pub(super) fn having(self, value: bool) -> Block {
        if value { self.one } else { self.zero }
    }

    #[inline(always)]
    pub(super) fn contradicts(self, other: Self) -> Block {
        (self.one & other.zero) | (self.zero & other.one)
    }

    /// The value of a gate, from the `waves` of all nodes before it.
    #[inline(always)]
    pub(super) fn of_gate(kind: GateKind, fanins: &[NodeId], waves: &[Self]) -> Self {
        let controlling = kind.controlling_value();
        let mut result = Self::constant(controlling == Some(false));
        for fanin in fanins {
            let input = waves[fanin.index()];
            result = match controlling {
                Some(false) => Self { one: result.one & input.one, zero: result.zero | input.zero },
                Some(true) => Self { one: result.one | input.one, zero: result.zero & input.zero },
                None => Self {
                    one: result.contradicts(input),
                    zero: (result.one & input.one) | (result.zero & input.zero),
                },
            };
        }
        match kind {
            GateKind::Unknown => Self::UNKNOWN,
            _ if kind.inverts() => Self { one: result.zero, zero: result.one },
            _ => result,
        }
    }
}

/// Every node of the good circuit, under one block of `patterns`.
pub(super) fn good_waves(graph: &Graph, patterns: &Patterns, block: usize) -> Vec<Wave> {
    let mut waves = Vec::with_capacity(graph.node_count());
    for node in graph.nodes() {
        let word = |word| patterns.word(block * Block::WORDS + word, node.index());
        waves.push(match graph.kind(node) {
            Some(kind) => Wave::of_gate(kind, graph.fanins(node), &waves),
            None => Wave {
                one: Block::from_fn(|at| word(at).ones),
                zero: Block::from_fn(|at| !(word(at).ones | word(at).unknown)),
            },
        });
    }
    waves
}
