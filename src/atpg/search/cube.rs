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

    pub(crate) fn events(&self) -> u64 {
        self.state.events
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
        let Some(output) = self.state.detection() else { return outcome };
        let is_new_input = |node: &Node| self.kernel.column(*node).is_some() && !self.is_fixed[node.index()];
        let assigned = self.state.changed_since(start).filter(is_new_input).count();
        if assigned == 0 {
            self.state.undo(start);
            return outcome;
        }
        let needed = self.lifter.lift(&self.state, target, output, |node| self.is_fixed[node.index()]);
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

    /// Takes from `model`, which detects `target` and agrees with this cube, the values that the
    /// detection needs.
    pub(crate) fn keep(&mut self, model: &mut Implication<'_>, target: Target) {
        let (start, first_new) = (model.mark(), self.inputs.len());
        assert!(model.holds(target.excitation), "the model excites the fault");
        model.inject(target);
        let output = model.detection().expect("the model detects the fault");
        self.inputs.extend(self.lifter.lift(model, target, output, |node| self.is_fixed[node.index()]));
        model.undo(start);
        self.imply(first_new);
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
