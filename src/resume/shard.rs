//! Shares the faults out among several runs.
//!
//! Faults that lie together share tests and proofs, so a shard gets stretches of a depth-first walk from
//! the outputs. Hard faults lie together too, so it gets several stretches, dealt in turn.

use std::fmt;
use std::str::FromStr;

use crate::fault::{Classes, FaultModel};
use crate::view::Graph;

const STRETCHES_FOR_EACH_SHARD: usize = 16;

/// One of several shares of the faults, written `K/N`. Neighbours stay together.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Shard {
    pub(crate) count: usize,
    /// From 1.
    pub(crate) number: usize,
}

impl Shard {
    pub(crate) const MOST: usize = 100_000;

    /// The `count` shards that together have every fault.
    pub fn all(count: usize) -> impl Iterator<Item = Self> {
        (1..=count).map(move |number| Self { count, number })
    }

    /// This shard's share of `classes`. The shares of all shards hold each class once.
    pub(crate) fn share(self, model: &FaultModel<'_>, classes: &Classes) -> Classes {
        let positions = depth_first_positions(model.graph());
        let position = |class: usize| {
            model
                .injection(classes.members(class)[0])
                .map(|injection| positions[injection.site.node().index()])
        };
        let mut order: Vec<usize> = (0..classes.len()).collect();
        order.sort_by_cached_key(|&class| position(class));
        let stretches = (self.count * STRETCHES_FOR_EACH_SHARD).min(order.len());
        let is_ours = |rank: usize| rank * stretches / classes.len() % self.count + 1 == self.number;
        let ours = order.into_iter().enumerate().filter(|&(rank, _)| is_ours(rank));
        Classes::of(model, ours.flat_map(|(_, class)| classes.members(class)).copied().collect())
    }
}

/// When a walk from each output in turn first meets each node. It never meets those that reach no output.
fn depth_first_positions(graph: &Graph) -> Vec<Option<usize>> {
    let mut positions = vec![None; graph.node_count()];
    let mut waiting: Vec<_> = graph.outputs().collect();
    let mut met = 0;
    while let Some(node) = waiting.pop() {
        if positions[node.index()].is_none() {
            positions[node.index()] = Some(met);
            met += 1;
            waiting.extend(graph.fanins(node));
        }
    }
    positions
}

impl fmt::Display for Shard {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}/{}", self.number, self.count)
    }
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let parse = || {
            let (number, count) = text.split_once('/')?;
            Some(Self { count: count.trim().parse().ok()?, number: number.trim().parse().ok()? })
        };
        parse()
            .filter(|shard| (1..=shard.count).contains(&shard.number) && shard.count <= Self::MOST)
            .ok_or_else(|| {
                format!("expected K/N such as 2/5, with K from 1 to N, and N up to {}", Self::MOST)
            })
    }
}
