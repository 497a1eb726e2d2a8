//! Necessary assignments: the good-circuit values that every test of a fault must have.
//!
//! The fault must be excited, and each dominator's side inputs must let it pass (FAN's unique
//! sensitisation). Backward implication carries these towards the inputs until it meets a choice.
//! Some may be missed, but each that is found is necessary.

use super::implication::{Conflict, Implication};
use super::scoap::Circuit;
use crate::kernel::{Kernel, Lit, Target};

/// Dominators further along than this are left to the search, to bound the work on long chains.
const MAX_DOMINATORS: usize = 64;

/// Calls `holds` on the excitation, each side input and the [conditions](Kernel::conditions), until it says no.
/// Those are what else the good circuit must do, such as launch a transition or keep a bus safe.
#[inline(always)]
pub(crate) fn all_necessary(kernel: &Kernel, target: Target, mut holds: impl FnMut(Lit) -> bool) -> bool {
    holds(target.excitation)
        && kernel.dominators(target).take(MAX_DOMINATORS).all(|(node, pins)| {
            let gate = kernel.gate(node);
            gate.is_xor() || gate.without(pins).into_iter().all(&mut holds)
        })
        && kernel.conditions(target).all(holds)
}

#[derive(Default)]
pub(crate) struct NecessaryAssignments {
    all: Vec<Lit>,
    pub(super) inputs: Vec<Lit>,
    /// The J-frontier: those that can be justified in more than one way, the hardest first.
    pub(super) unjustified: Vec<Lit>,
}

impl NecessaryAssignments {
    /// Marks in `state` what `target` requires and `state` lacks. With `most` found, it stops.
    pub(crate) fn collect(
        &mut self,
        Circuit { kernel, scoap }: Circuit<'_>,
        state: &mut Implication<'_>,
        target: Target,
        most: usize,
    ) -> Result<(), Conflict> {
        let mut outcome = Ok(());
        all_necessary(kernel, target, |lit| {
            outcome = self.add(state, lit);
            outcome.is_ok()
        });
        outcome?;
        let mut next = 0;
        loop {
            while let Some(&lit) = self.all.get(next) {
                if next == most {
                    return Ok(());
                }
                next += 1;
                if kernel.column(lit.node()).is_some() {
                    self.inputs.push(lit);
                } else if !self.imply_backwards(kernel, state, lit)? {
                    self.unjustified.push(lit);
                }
            }
            // What was added since may leave an earlier goal only one way.
            for place in (0..self.unjustified.len()).rev() {
                if self.imply_backwards(kernel, state, self.unjustified[place])? {
                    self.unjustified.swap_remove(place);
                }
            }
            if next == self.all.len() {
                break;
            }
        }
        self.unjustified.sort_by(|left, right| scoap.cost(*right).total_cmp(&scoap.cost(*left)));
        Ok(())
    }

    /// Requires a literal, and works nothing out from it.
    pub(super) fn require(&mut self, state: &mut Implication<'_>, lit: Lit) -> Result<(), Conflict> {
        self.unjustified.push(lit);
        self.add(state, lit)
    }

    pub(crate) fn all(&self) -> &[Lit] {
        &self.all
    }

    pub(crate) fn release(&mut self, state: &mut Implication<'_>) {
        for lit in self.all.drain(..) {
            state.set_required(lit, false);
        }
        self.inputs.clear();
        self.unjustified.clear();
    }

    #[inline(always)]
    fn add(&mut self, state: &mut Implication<'_>, lit: Lit) -> Result<(), Conflict> {
        if is_given(state, !lit) {
            return Err(Conflict);
        }
        if !is_given(state, lit) {
            state.set_required(lit, true);
            self.all.push(lit);
        }
        Ok(())
    }

    /// Requires the fanin values that `lit` needs. False if there is a choice.
    fn imply_backwards(
        &mut self,
        kernel: &Kernel,
        state: &mut Implication<'_>,
        lit: Lit,
    ) -> Result<bool, Conflict> {
        let gate = kernel.gate(lit.node());
        if gate.is_xor() {
            let a = gate.0[0];
            let b = gate.0[1].inverted_if(lit.is_inverted());
            let cases = [(a, !b), (!a, b), (b, !a), (!b, a)];
            let Some((_, other)) = cases.into_iter().find(|&(one, _)| is_given(state, one)) else {
                return Ok(false);
            };
            self.add(state, other)?;
        } else if lit.is_inverted() {
            if gate.fanins().any(|fanin| is_given(state, !fanin)) {
                return Ok(true);
            }
            let mut open = gate.fanins().filter(|&fanin| !is_given(state, fanin));
            match (open.next(), open.next()) {
                (None, _) => return Err(Conflict),
                (Some(only), None) => self.add(state, !only)?,
                _ => return Ok(false),
            }
        } else {
            gate.fanins().try_for_each(|fanin| self.add(state, fanin))?;
        }
        Ok(true)
    }
}

#[inline(always)]
pub(super) fn is_given(state: &Implication<'_>, lit: Lit) -> bool {
    state.holds(lit) | state.is_required(lit)
}
