//! A test cube that grows by one fault after another.
//!
//! Every fill of the cube detects each target that was added. Between calls the implied values are
//! exactly those of the cube, with no fault injected.

use super::implication::{Implication, Mark};
use super::necessary::all_necessary;
use super::podem::{Outcome, Podem};
use super::relax::Relaxer;
use super::scoap::Circuit;
use crate::atpg::pattern::{Cube, Pattern};
use crate::kernel::{Kernel, Lit, Node, Target};

pub(crate) struct CubeBuilder<'k> {
    kernel: &'k Kernel,
    state: Implication<'k>,
    podem: Podem<'k>,
    relaxer: Relaxer<'k>,
    /// Whether the cube, as it was before the search in hand, decides each node.
    is_fixed: Vec<bool>,
    fixed: Vec<Node>,
    inputs: Vec<Lit>,
    /// The values under the last pattern that was relaxed.
    simulated: Option<Implication<'k>>,
}

impl<'k> CubeBuilder<'k> {
    pub(crate) fn new(circuit: Circuit<'k>) -> Self {
        let kernel = circuit.kernel;
        let state = Implication::new(kernel);
        Self {
            is_fixed: (0..kernel.node_count()).map(|node| state.of(Node::new(node)).is_known()).collect(),
            podem: Podem::new(circuit),
            relaxer: Relaxer::new(circuit),
            fixed: Vec::new(),
            inputs: Vec::new(),
            simulated: None,
            kernel,
            state,
        }
    }

    /// Returns the cube's input literals, and starts an empty one.
    pub(crate) fn take(&mut self) -> Cube {
        self.state.undo(Mark::default());
        for node in self.fixed.drain(..) {
            self.is_fixed[node.index()] = false;
        }
        self.inputs.drain(..).collect()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.inputs.is_empty()
    }

    /// Makes later searches choose differently where the choice is free.
    pub(crate) fn set_tie_break(&mut self, tie_break: u64) {
        self.podem.tie_break = tie_break;
    }

    pub(crate) fn work(&self) -> u64 {
        self.podem.work(&self.state) + self.relaxer.work()
    }

    /// The work that one cube is worth. Only very deep machines, where each fault costs a pass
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
        let needed = self.relaxer.relax_injected(&self.state, target, |node| self.is_fixed[node.index()]);
        let needed = needed.expect("the search found a test");
        let first_new = self.inputs.len();
        self.inputs.extend(needed);
        if needed.len() < assigned {
            self.state.undo(start);
            self.imply(first_new);
        } else {
            self.state.remove_fault();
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

    /// Makes an empty cube the part of `pattern` that detects all of `targets`.
    pub(crate) fn relax(&mut self, pattern: &Pattern, targets: impl IntoIterator<Item = Target>) {
        let mut simulated = self.simulated.take().unwrap_or_else(|| Implication::new(self.kernel));
        simulated.load(pattern);
        let work_limit = self.work_limit();
        for target in targets {
            if self.work() > work_limit {
                self.merge(&pattern.literals(self.kernel).collect::<Cube>());
                break;
            }
            let first_new = self.inputs.len();
            let needed = self.relaxer.relax(&simulated, target, |node| self.is_fixed[node.index()]);
            self.inputs.extend(needed.expect("the pattern detects the fault"));
            self.imply(first_new);
        }
        self.simulated = Some(simulated);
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
            if self.state.of(node).is_known() && !std::mem::replace(&mut self.is_fixed[node.index()], true) {
                self.fixed.push(node);
            }
        }
    }
}
