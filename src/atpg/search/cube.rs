//! A test cube that grows by one fault after another.

use super::implication::{Implication, Mark};
use super::lift::Lifter;
use super::podem::{Outcome, Podem};
use super::required::all_necessary;
use super::scoap::Scoap;
use crate::kernel::{Kernel, Lit, Node, Target};

pub(crate) struct CubeBuilder<'k> {
    kernel: &'k Kernel,
    state: Implication<'k>,
    podem: Podem<'k>,
    lifter: Lifter<'k>,
    /// Whether the cube, as it was before the search in hand, decides each node.
    is_fixed: Vec<bool>,
    fixed: Vec<Node>,
    inputs: Vec<Lit>,
    /// The values under the last pattern that was cut down.
    pattern: Option<Implication<'k>>,
}

impl<'k> CubeBuilder<'k> {
    pub(crate) fn new(kernel: &'k Kernel, scoap: &'k Scoap) -> Self {
        let state = Implication::new(kernel);
        Self {
            is_fixed: (0..kernel.node_count()).map(|node| state.of(Node::new(node)).is_settled()).collect(),
            podem: Podem::new(kernel, scoap),
            lifter: Lifter::new(kernel, scoap),
            fixed: Vec::new(),
            inputs: Vec::new(),
            pattern: None,
            kernel,
            state,
        }
    }

    /// Returns the cube's input literals, and starts an empty one.
    pub(crate) fn take(&mut self) -> Vec<Lit> {
        self.state.undo(Mark::default());
        self.fixed.drain(..).for_each(|node| self.is_fixed[node.index()] = false);
        std::mem::take(&mut self.inputs)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.inputs.is_empty()
    }

    /// Makes later searches choose differently where the choice is free.
    pub(crate) fn vary(&mut self, variation: u64) {
        self.podem.variation = variation;
    }

    /// A measure of the work so far.
    pub(crate) fn work(&self) -> u64 {
        self.podem.work(&self.state) + self.lifter.work()
    }

    /// The work that one cube is worth. Only very deep circuits, where each fault costs a pass
    /// over much of the logic, come near it.
    pub(crate) fn work_limit(&self) -> u64 {
        self.work() + self.kernel.node_count() as u64 * 25 + 1_000_000
    }

    /// The values that the cube implies.
    pub(crate) fn implied(&self) -> &Implication<'k> {
        &self.state
    }

    /// A quick check that rules out most of the faults that cannot join.
    #[inline(always)]
    pub(crate) fn may_admit(&self, target: Target) -> bool {
        all_necessary(self.kernel, target, |lit| !self.state.holds(!lit))
    }

    /// Extends the cube to detect `target`, if PODEM finds how.
    pub(crate) fn search(&mut self, target: Target, backtrack_limit: u32) -> Outcome {
        let start = self.state.mark();
        let outcome = self.podem.search(&mut self.state, target, backtrack_limit, &mut ());
        if outcome != Outcome::Found {
            return outcome;
        }
        let is_new_input = |node: &Node| self.kernel.column(*node).is_some() && !self.is_fixed[node.index()];
        let assigned = self.state.changed_since(start).filter(is_new_input).count();
        if assigned == 0 {
            self.state.undo(start);
            return outcome;
        }
        let needed = self.lifter.lift_injected(&self.state, target, |node| self.is_fixed[node.index()]);
        let needed = needed.expect("the search found a test");
        let first_new = self.inputs.len();
        self.inputs.extend(needed);
        if needed.len() < assigned {
            self.state.undo(start);
            self.imply(first_new);
        } else {
            self.state.heal();
            self.fix(start);
        }
        outcome
    }

    /// Adds another cube's literals, unless one is contradicted.
    pub(crate) fn merge(&mut self, cube: &[Lit]) -> bool {
        if cube.iter().any(|&lit| self.state.holds(!lit)) {
            return false;
        }
        let first_new = self.inputs.len();
        self.inputs.extend(cube.iter().filter(|&&lit| !self.state.holds(lit)));
        self.imply(first_new);
        true
    }

    /// Makes an empty cube the part of `stimulus` that detects all of `targets`.
    pub(crate) fn cut_down(&mut self, stimulus: &[bool], targets: impl IntoIterator<Item = Target>) {
        let mut pattern = self.pattern.take().unwrap_or_else(|| Implication::new(self.kernel));
        pattern.load(stimulus);
        let work_limit = self.work_limit();
        for target in targets {
            if self.work() > work_limit {
                let inputs = stimulus.iter().enumerate();
                self.merge(
                    &inputs
                        .map(|(column, &bit)| Lit::new(self.kernel.input(column), bit))
                        .collect::<Vec<_>>(),
                );
                break;
            }
            let first_new = self.inputs.len();
            let needed = self.lifter.lift(&pattern, target, |node| self.is_fixed[node.index()]);
            self.inputs.extend(needed.expect("the stimulus detects the fault"));
            self.imply(first_new);
        }
        self.pattern = Some(pattern);
    }

    fn imply(&mut self, first_new: usize) {
        let start = self.state.mark();
        for &input in &self.inputs[first_new..] {
            self.state.assign(input).expect("nothing is required between searches");
        }
        self.fix(start);
    }

    fn fix(&mut self, start: Mark) {
        for node in self.state.changed_since(start) {
            if self.state.of(node).is_settled() && !std::mem::replace(&mut self.is_fixed[node.index()], true)
            {
                self.fixed.push(node);
            }
        }
    }
}
