//! Selection for the genetic search: which patterns to breed from, and which of their inputs to change.
//!
//! Most inputs of a chip have nothing to do with a given fault. So children differ from their parent
//! only in the support of one node: the fault's own, or one on its way to an output.
//! Breeding only proposes patterns: a verdict comes from simulating them.

use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;

use super::frontier::Frontier;
use super::offspring::children;
use crate::atpg::pattern::Pattern;
use crate::faultsim::parallel::Block;
use crate::kernel::{Node, TargetId};

/// With no more inputs than this, finding a support costs more than it gains.
const NARROW: usize = 128;

pub(super) struct Breeder<'a, 'k> {
    frontier: &'a Frontier<'a, 'k>,
    /// A block for each input column.
    pub(super) inputs: Vec<Block>,
    /// Its work, in the time of a gate's evaluation.
    pub(super) steps: u64,
    is_met: Vec<bool>,
}

impl<'a, 'k> Breeder<'a, 'k> {
    pub(super) fn new(frontier: &'a Frontier<'a, 'k>) -> Self {
        let kernel = frontier.job.kernel();
        let inputs = vec![Block::NONE; kernel.input_count()];
        Self { frontier, inputs, steps: 0, is_met: vec![false; kernel.node_count()] }
    }

    /// Fills a word with the children of `parent`, or else of a pattern near any open target.
    /// Returns the target that they are aimed at.
    pub(super) fn breed(
        &mut self,
        word: usize,
        parent: Option<(TargetId, Pattern)>,
        rng: &mut ChaCha8Rng,
    ) -> TargetId {
        let frontier = self.frontier;
        let (aim, parent) = parent.unwrap_or_else(|| {
            let aim = *frontier.open.choose(rng).expect("a target is open");
            (
                aim,
                if rng.random_ratio(1, 3) {
                    frontier.neighbours_test(aim, rng)
                } else {
                    frontier.nearest(aim, rng)
                },
            )
        });
        let mate = frontier.neighbours_test(aim, rng);
        let columns = self.columns_to_change(aim, rng);
        // A neighbour's test may open the rest of the way.
        let rest = if rng.random_ratio(1, 4) { &mate } else { &parent };
        for (column, input) in self.inputs.iter_mut().enumerate() {
            input.0[word] = u64::from(rest.get(column)).wrapping_neg();
        }
        let part = |pattern: &Pattern| columns.iter().map(|&column| pattern.get(column)).collect::<Vec<_>>();
        for (&column, bits) in columns.iter().zip(children(&part(&parent), &part(&mate), rng)) {
            self.inputs[column].0[word] = bits;
        }
        self.steps += (self.inputs.len() / 4 + columns.len() + 100) as u64;
        aim
    }

    /// At least one, in ascending order.
    fn columns_to_change(&mut self, aim: TargetId, rng: &mut ChaCha8Rng) -> Vec<usize> {
        let job = self.frontier.job;
        let mut columns = Vec::new();
        if self.inputs.len() > NARROW && rng.random_ratio(7, 8) {
            let mut node = job.targets[aim].node;
            for _ in 0..(1 << (2 * rng.random_range(0..6))) - 1 {
                let Some(&reader) = job.kernel().fanouts(node).choose(rng) else { break };
                node = reader;
            }
            columns = self.support(node);
        }
        if columns.is_empty() { (0..self.inputs.len()).collect() } else { columns }
    }

    fn support(&mut self, root: Node) -> Vec<usize> {
        let kernel = self.frontier.job.kernel();
        let mut cone = vec![root];
        let mut next = 0;
        while let Some(&node) = cone.get(next) {
            next += 1;
            let fanins = kernel.gate(node).fanins().map(|fanin| fanin.node());
            cone.extend(fanins.filter(|fanin| !std::mem::replace(&mut self.is_met[fanin.index()], true)));
        }
        for node in &cone {
            self.is_met[node.index()] = false;
        }
        self.steps += cone.len() as u64 / 2;
        let mut columns: Vec<usize> = cone.into_iter().filter_map(|node| kernel.column(node)).collect();
        columns.sort_unstable();
        columns
    }
}
