//! PODEM: a search over input values, led by objectives that are traced back to an input.
//!
//! It starts from whatever the [`Implication`] already holds, so the same search finds a first
//! test and fits a secondary target into a cube. Only inputs are decided, and each is tried both
//! ways, so a search that runs out of decisions is a proof.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::cone::GoodValues;
use super::implication::{Conflict, Implication, Mark};
use super::necessary::{NecessaryAssignments, is_given};
use super::scoap::{Circuit, Scoap};
use super::signal::Machines;
use super::x_path::XPathCheck;
use crate::kernel::{Kernel, Lit, Node, Role, Target};
use crate::progress::Progress;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Outcome {
    /// The state now detects the fault, which is still injected.
    Found,
    /// No extension of the starting state detects the fault.
    Exhausted,
    Aborted,
}

/// One step of a search.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the program uses it"))]
pub(crate) enum Step {
    /// The next objective is to excite the fault.
    Excite,
    /// The next objective is to pass the fault's effect through the gate.
    Propagate(Node),
    Backtrace(Lit),
    /// The input was assigned and implied.
    Decide(Lit),
    /// The input's other value was assigned and implied.
    Flip(Lit),
    /// Both values of the input failed, and it is unknown again.
    Retract(Lit),
    CannotExcite,
    NoPath,
}

/// Whoever wants to see a search's steps.
pub(crate) trait Observer {
    /// Whether to search as the textbooks do, with no necessary assignment but the excitation and the conditions.
    const IS_TEXTBOOK: bool;

    fn see(&mut self, step: Step, state: &Implication<'_>);

    /// It is asked at each backtrack.
    fn should_stop(&self) -> bool {
        false
    }
}

impl Observer for &dyn Progress {
    const IS_TEXTBOOK: bool = false;

    fn see(&mut self, _: Step, _: &Implication<'_>) {}

    fn should_stop(&self) -> bool {
        Progress::should_stop(*self)
    }
}

impl Observer for () {
    const IS_TEXTBOOK: bool = false;

    #[inline(always)]
    fn see(&mut self, _: Step, _: &Implication<'_>) {}
}

/// A value to aim for in one machine, and why.
struct Objective {
    reason: Step,
    lit: Lit,
    machine: Machines,
}

struct Decision {
    input: Lit,
    before: Mark,
    justified: usize,
    is_flipped: bool,
}

pub(crate) struct Podem<'k> {
    kernel: &'k Kernel,
    scoap: &'k Scoap,
    necessary: NecessaryAssignments,
    x_paths: XPathCheck,
    decisions: Vec<Decision>,
    /// Varies the values that are tried on XOR gates. Always trying 0 would give a parity tree a
    /// pattern for each input.
    pub(crate) tie_break: u64,
}

impl<'k> Podem<'k> {
    pub(crate) fn new(Circuit { kernel, scoap }: Circuit<'k>) -> Self {
        Self {
            kernel,
            scoap,
            necessary: NecessaryAssignments::default(),
            x_paths: XPathCheck::new(kernel),
            decisions: Vec::new(),
            tie_break: 0,
        }
    }

    fn circuit(&self) -> Circuit<'k> {
        Circuit { kernel: self.kernel, scoap: self.scoap }
    }

    /// Leaves `state` as it was, unless a test is found.
    pub(crate) fn search<O: Observer>(
        &mut self,
        state: &mut Implication<'_>,
        target: Target,
        backtrack_limit: u32,
        observer: &mut O,
    ) -> Outcome {
        let start = state.mark();
        let outcome = match self.prepare::<O>(state, target) {
            Ok(()) => self.branch(state, target, backtrack_limit, observer),
            Err(_) => {
                observer.see(Step::CannotExcite, state);
                Outcome::Exhausted
            }
        };
        self.necessary.release(state);
        if outcome != Outcome::Found {
            state.undo(start);
        }
        outcome
    }

    fn prepare<O: Observer>(&mut self, state: &mut Implication<'_>, target: Target) -> Result<(), Conflict> {
        self.decisions.clear();
        if O::IS_TEXTBOOK {
            let mut goals = std::iter::once(target.excitation).chain(self.kernel.conditions(target));
            return goals.try_for_each(|goal| self.necessary.require(state, goal));
        }
        self.necessary.collect(self.circuit(), state, target, usize::MAX)?;
        if !state.holds(target.excitation) && self.frontier_gate(state, target).is_none() {
            return Err(Conflict);
        }
        self.necessary.inputs.iter().try_for_each(|&input| state.assign(input))
    }

    /// The gate of the D-frontier that has the easiest X-path to an output, if any has one.
    fn frontier_gate(&mut self, state: &Implication<'_>, target: Target) -> Option<Node> {
        let mut path =
            self.x_paths.x_path(self.circuit(), target.node, |node| state.of(node).may_differ())?;
        path.find(|&node| !state.of(node).is_known())
    }

    fn branch<O: Observer>(
        &mut self,
        state: &mut Implication<'_>,
        target: Target,
        backtrack_limit: u32,
        observer: &mut O,
    ) -> Outcome {
        // How many of the necessary assignments, from the first on, are known to hold.
        let mut justified = 0;
        let mut backtracks = 0;
        let mut implied = Ok(());
        let mut last_step = None;
        // The gate that the effect is being pushed through, kept until it settles.
        let mut gate: Option<Node> = None;
        // On a very deep circuit even a search with no backtrack can take quadratic time.
        let visits = self.kernel.node_count() as u64 * 8 + 10_000;
        let work_limit = self.work(state) + visits * (u64::from(backtrack_limit) + 4);
        loop {
            if self.work(state) > work_limit {
                return Outcome::Aborted;
            }
            let unjustified = &self.necessary.unjustified;
            if implied.is_ok() {
                justified += unjustified[justified..].iter().take_while(|&&goal| state.holds(goal)).count();
                if justified == unjustified.len() && !state.is_injected() {
                    state.inject(target);
                }
            }
            if let Some(step) = last_step.take() {
                observer.see(step, state);
            }
            let objective = match (implied, unjustified.get(justified)) {
                (Err(_), _) => Err(Step::CannotExcite),
                _ if state.detection().is_some() => return Outcome::Found,
                (Ok(()), Some(&goal)) => {
                    Ok(Objective { reason: Step::Excite, lit: goal, machine: Machines::GOOD })
                }
                (Ok(()), None) => {
                    gate = gate
                        .filter(|&gate| !O::IS_TEXTBOOK && !state.of(gate).is_known())
                        .or_else(|| self.frontier_gate(state, target));
                    gate.map(|gate| self.side_objective(state, gate)).ok_or(Step::NoPath)
                }
            };
            let input = match objective {
                Ok(Objective { reason, lit, machine }) => {
                    observer.see(reason, state);
                    let input = self.backtrace(state, lit, machine, observer);
                    self.decisions.push(Decision {
                        input,
                        before: state.mark(),
                        justified,
                        is_flipped: false,
                    });
                    last_step = Some(Step::Decide(input));
                    input
                }
                Err(failure) => {
                    observer.see(failure, state);
                    while let Some(spent) = self.decisions.pop_if(|decision| decision.is_flipped) {
                        observer.see(Step::Retract(spent.input), state);
                    }
                    let Some(decision) = self.decisions.last_mut() else { return Outcome::Exhausted };
                    if backtracks == backtrack_limit || observer.should_stop() {
                        return Outcome::Aborted;
                    }
                    backtracks += 1;
                    state.undo(decision.before);
                    decision.input = !decision.input;
                    decision.is_flipped = true;
                    justified = decision.justified;
                    gate = None;
                    last_step = Some(Step::Flip(decision.input));
                    decision.input
                }
            };
            implied = state.assign(input);
        }
    }

    fn side_objective(&self, state: &Implication<'_>, gate: Node) -> Objective {
        let is_good_unknown = state.of(gate).unknown_in().includes(Machines::GOOD);
        let machine = if is_good_unknown { Machines::GOOD } else { Machines::FAULTY };
        let mut side = self.choose_fanin(state, Lit::new(gate, true), machine);
        if self.kernel.gate(gate).is_xor()
            && self.prefers_second(side, [self.scoap.cost(side), self.scoap.cost(!side)])
        {
            side = !side;
        }
        Objective { reason: Step::Propagate(gate), lit: side, machine }
    }

    /// Which of the two values of `lit` to try: the cheaper, or either if they cost about the same.
    #[inline(always)]
    fn prefers_second(&self, lit: Lit, [first, second]: [f32; 2]) -> bool {
        let toss = FxBuildHasher.hash_one((lit, self.tie_break)).count_ones() % 2 == 1;
        let bias = if self.tie_break == 0 {
            1.0
        } else if toss {
            1.5
        } else {
            1.0 / 1.5
        };
        second < first * bias
    }

    pub(crate) fn work(&self, state: &Implication<'_>) -> u64 {
        state.events + self.x_paths.steps
    }

    /// Follows lines that are unknown in `machine` down to an input.
    fn backtrace(
        &self,
        state: &Implication<'_>,
        mut lit: Lit,
        mut machine: Machines,
        observer: &mut impl Observer,
    ) -> Lit {
        loop {
            observer.see(Step::Backtrace(lit), state);
            if self.kernel.column(lit.node()).is_some() {
                return lit;
            }
            if machine == Machines::FAULTY && self.kernel.role(lit.node()) == Role::GoodOnly {
                machine = Machines::GOOD;
            }
            lit = self.choose_fanin(state, lit, machine);
        }
    }

    /// The unknown fanin to work on for `lit`: the easiest if one is enough, else the hardest.
    #[inline(always)]
    fn choose_fanin(&self, state: &Implication<'_>, lit: Lit, machine: Machines) -> Lit {
        let gate = self.kernel.gate(lit.node());
        let is_unknown = |fanin: Lit| state.get(fanin).unknown_in().includes(machine);
        let cost = |lit: Lit| match (is_given(state, lit), is_given(state, !lit)) {
            (true, _) => 0.0,
            (_, true) => f32::MAX,
            _ => self.scoap.cost(lit),
        };
        if gate.is_xor() {
            let [left, right, ..] = state.pin_signals(lit.node(), gate).map(|signal| signal.value(machine));
            let a = gate.0[0].inverted_if(lit.is_inverted());
            let b = gate.0[1].inverted_if(lit.is_inverted());
            return match (left.known(), right.known()) {
                (Some(known), _) => b.inverted_if(known),
                (_, Some(known)) => a.inverted_if(known),
                _ => a.inverted_if(
                    self.prefers_second(a, [cost(a) + cost(!gate.0[1]), cost(!a) + cost(gate.0[1])]),
                ),
            };
        }
        let mut best = (f32::NEG_INFINITY, lit);
        for fanin in gate.0 {
            let wanted = fanin.inverted_if(lit.is_inverted());
            let merit = if lit.is_inverted() { -cost(wanted) } else { cost(wanted) };
            if is_unknown(fanin) && merit > best.0 {
                best = (merit, wanted);
            }
        }
        best.1
    }
}
