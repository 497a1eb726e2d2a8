//! Circuit-based SAT with a justification frontier: the D-algorithm's search, with clause learning.
//!
//! It sensitises a path and justifies it backwards. PODEM assigns inputs, and each assignment runs
//! through everything that the input feeds. This search only ever looks below the values that it
//! needs, so its work follows the size of the test and not of the circuit. It has a test once
//! every true [`Claim`] is justified by its [`Rule`].

mod clauses;
mod literal;
mod rules;

use super::search::{Circuit, Implication, Outcome, all_necessary};
use crate::kernel::{Kernel, Lit, Target};
use clauses::{Clauses, Conflict};
use literal::Literal;
use rules::{Claim, Rule, Rules};

/// Where to look for the next choice.
#[derive(Clone, Copy, Default)]
struct Cursor {
    /// The claims to carry the fault before this place on the trail have their choices made.
    path: usize,
    /// The top of the stack of values to justify.
    value: Option<u32>,
}

pub(super) struct Justifier<'k> {
    kernel: &'k Kernel,
    clauses: Clauses,
    rules: Rules<'k>,
    /// The cursor before each choice.
    cursors: Vec<Cursor>,
    /// The J-frontier: each value that has a choice, with the entry below it. Old tops stay valid for a backjump.
    stack: Vec<(Literal, Option<u32>)>,
    is_needed: Vec<bool>,
    needed: Vec<Literal>,

    propagations: u64,
    work: u64,
}

impl<'k> Justifier<'k> {
    pub(super) fn new(circuit: Circuit<'k>) -> Self {
        Self {
            kernel: circuit.kernel,
            clauses: Clauses::default(),
            rules: Rules::new(circuit),
            cursors: Vec::new(),
            is_needed: Vec::new(),
            needed: Vec::new(),
            propagations: 0,
            work: 0,
            stack: Vec::new(),
        }
    }

    /// Each search adds the same amount, whatever was searched before.
    pub(super) fn work(&self) -> u64 {
        self.work
    }

    fn quarters_of_work(&self) -> u64 {
        self.propagations * 8 + self.rules.work()
    }

    /// Looks for input values that, with `cube`, detect `target`, and appends them to `inputs`.
    pub(super) fn search(
        &mut self,
        cube: &Implication<'_>,
        target: Target,
        conflict_limit: u32,
        inputs: &mut Vec<Lit>,
    ) -> Outcome {
        let before = self.quarters_of_work();
        self.clauses.clear();
        self.cursors.clear();
        self.stack.clear();
        let outcome = match self.rules.start(cube, target) {
            true => self.solve(cube, target, conflict_limit),
            false => Outcome::Exhausted,
        };
        if outcome == Outcome::Found {
            self.collect_inputs(cube, target, inputs);
        }
        self.work += (self.quarters_of_work() - before) / 4;
        outcome
    }

    fn solve(&mut self, cube: &Implication<'_>, target: Target, conflict_limit: u32) -> Outcome {
        let Self { clauses, rules, .. } = self;
        let is_possible = all_necessary(self.kernel, target, |lit| {
            let literal = rules.value(clauses, cube, Claim::Good, lit);
            clauses.imply(Literal::TRUE, literal).is_ok()
        });
        let roots = rules.roots(clauses, cube);
        if !is_possible || clauses.add(Literal::TRUE, rules.operands(roots).1).is_err() {
            return Outcome::Exhausted;
        }
        // With no restarts and no forgetting, a long search is better left to the SAT solver.
        let work_limit = self.quarters_of_work() + 4 * (self.kernel.node_count() as u64 * 8 + 50_000);
        let mut cursor = Cursor::default();
        let mut conflicts = 0;
        loop {
            if self.propagate(cube, &mut cursor).is_ok() {
                let Some(choice) = self.open_choice(roots).or_else(|| self.next_choice(&mut cursor)) else {
                    return Outcome::Found;
                };
                self.cursors.push(cursor);
                self.clauses.decide(choice);
            } else if self.clauses.level() == 0 {
                return Outcome::Exhausted;
            } else if conflicts == conflict_limit || self.quarters_of_work() > work_limit {
                return Outcome::Aborted;
            } else {
                conflicts += 1;
                self.clauses.learn();
                cursor = self.cursors[self.clauses.level()];
                self.cursors.truncate(self.clauses.level());
            }
        }
    }

    fn propagate(&mut self, cube: &Implication<'_>, cursor: &mut Cursor) -> Result<(), Conflict> {
        let Self { clauses, rules, propagations, stack, .. } = self;
        while let Some(literal) = clauses.propagate_next()? {
            *propagations += 1;
            let known = rules.rule(literal);
            let rule = known.unwrap_or_else(|| rules.define(clauses, cube, literal));
            let (needs, options) = rules.operands(rule);
            match options {
                // Clauses last for the whole search, so both of a pair must be added.
                &[a, b] if rule.is_equality && known.is_none() => {
                    let first = clauses.add(literal, &[a, !b]);
                    first.and(clauses.add(literal, &[!a, b]))?;
                }
                _ if rule.has_choice && (known.is_none() || options.len() < 2) => {
                    clauses.add(literal, options)?
                }
                _ => {}
            }
            needs.iter().try_for_each(|&need| clauses.imply(literal, need))?;
            if rule.has_choice && rules.meaning(literal).0 != Claim::Carries {
                stack.push((literal, cursor.value));
                cursor.value = Some(stack.len() as u32 - 1);
            }
        }
        Ok(())
    }

    /// The whole path comes before any justification, so that all it needs is known by then.
    fn next_choice(&self, cursor: &mut Cursor) -> Option<Literal> {
        let choice_for = |literal: Literal| self.open_choice(self.rules.rule(literal)?);
        while let Some(&literal) = self.clauses.trail().get(cursor.path) {
            if self.rules.meaning(literal).0 == Claim::Carries
                && let Some(choice) = choice_for(literal)
            {
                return Some(choice);
            }
            cursor.path += 1;
        }
        loop {
            let (literal, below) = self.stack[cursor.value? as usize];
            if let Some(choice) = choice_for(literal) {
                return Some(choice);
            }
            cursor.value = below;
        }
    }

    /// The option to try, if the rule has a choice that is still to be made.
    #[inline(always)]
    fn open_choice(&self, rule: Rule) -> Option<Literal> {
        let clauses = &self.clauses;
        let (_, options) = self.rules.operands(rule);
        if rule.is_equality {
            // A clause that came late may have been unit before its claim was made, and not fired.
            let is_open = |literal: Literal| !clauses.is_true(literal) && !clauses.is_true(!literal);
            let first = options.iter().copied().find(|&option| is_open(option))?;
            return Some(first.inverted_if(clauses.was_true(!first)));
        }
        if !rule.has_choice || options.iter().any(|&option| clauses.is_true(option)) {
            return None;
        }
        let open = options.iter().copied().filter(|&option| !clauses.is_true(!option));
        let merit =
            |&option: &Literal| u8::from(!clauses.was_true(option)) + u8::from(clauses.was_true(!option));
        open.min_by_key(merit)
    }

    /// Follows the rules down from the output and the conditions. Learnt clauses make more true than the test needs.
    fn collect_inputs(&mut self, cube: &Implication<'_>, target: Target, inputs: &mut Vec<Lit>) {
        let Self { kernel, clauses, rules, is_needed, needed, .. } = self;
        needed.clear();
        needed.extend(kernel.conditions(target).map(|lit| rules.value(clauses, cube, Claim::Good, lit)));
        is_needed.clear();
        is_needed.resize(rules.variable_count(), false);
        is_needed[Literal::TRUE.variable()] = true;
        needed.retain(|condition| !std::mem::replace(&mut is_needed[condition.variable()], true));
        let ends_path = |&literal: &Literal| {
            let (claim, lit) = rules.meaning(literal);
            claim == Claim::Carries && !literal.is_inverted() && kernel.route(lit.node()).is_observed
        };
        needed.extend(clauses.trail().iter().copied().find(ends_path));
        let mut next = 0;
        while let Some(&literal) = needed.get(next) {
            next += 1;
            let rule = rules.rule(literal).expect("it was propagated");
            let (claim, lit) = rules.meaning(literal);
            if claim == Claim::Good && kernel.column(lit.node()).is_some() {
                inputs.push(lit);
            }
            let (needs, options) = rules.operands(rule);
            let true_options = options.iter().filter(|&&option| clauses.is_true(option));
            let options = match true_options.min_by_key(|option| !is_needed[option.variable()]) {
                Some(option) if !rule.is_equality => std::slice::from_ref(option),
                _ => options,
            };
            for &operand in needs.iter().chain(options) {
                if !std::mem::replace(&mut is_needed[operand.variable()], true) {
                    needed.push(operand.inverted_if(!clauses.is_true(operand)));
                }
            }
        }
    }
}
