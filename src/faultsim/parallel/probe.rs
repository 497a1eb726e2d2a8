//! One block on one thread, for a search that must know what each fault costs to simulate.

use super::detection::Detection;
use super::grader::Block;
use super::simulator::Simulator;
use super::values::Rails;
use super::width::WIDE;
use crate::kernel::{Kernel, Lit, Node, Target, TargetId};

/// Its words are wide on any machine, so that its counts are the same on all.
pub(crate) struct Probe<'k>(Simulator<'k, WIDE, false>);

impl<'k> Probe<'k> {
    pub(crate) fn new(kernel: &'k Kernel) -> Self {
        Self(Simulator::new(kernel))
    }

    /// Simulates the good circuit, with a block for each input column.
    pub(crate) fn load(&mut self, inputs: &[Block]) {
        self.0.load(Block::ALL, |column| Rails::known(inputs[column]));
    }

    /// The patterns that make `lit` true.
    pub(crate) fn value(&mut self, lit: Lit) -> Block {
        self.0.value(lit).one
    }

    /// After a [`Self::detect`] of one region that evaluated any gate: the last node that its faults
    /// changed, and in which patterns.
    pub(crate) fn furthest(&self) -> (Node, Block) {
        self.0.furthest()
    }

    /// Appends those of the `chosen` targets that are detected, and returns how many gates that evaluated.
    pub(crate) fn detect(
        &mut self,
        targets: &[Target],
        chosen: &[TargetId],
        found: &mut Vec<Detection>,
    ) -> u64 {
        let before = self.0.steps();
        self.0.detect(targets, chosen, found);
        self.0.steps() - before
    }
}
