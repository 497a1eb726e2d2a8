//! A search that sensitises a path and justifies it backwards, learning from each conflict.
//!
//! PODEM assigns inputs, and each assignment runs through everything that the input feeds. This
//! search only ever looks below the values that it needs, so its work follows the size of the
//! test and not of the circuit. It has a test once every true claim has what its rule asks for.

mod clauses;
mod rules;

use super::search::{Implication, Outcome, Scoap, all_necessary};
use crate::kernel::{Kernel, Lit, Target};
use clauses::{Clash, Clauses, Term};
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
    /// Each value that has a choice, with the entry below it. Old tops stay valid for a backjump.
    stack: Vec<(Term, Option<u32>)>,
    is_needed: Vec<bool>,
    needed: Vec<Term>,

    propagations: u64,
}

impl<'k> Justifier<'k> {
    pub(super) fn new(kernel: &'k Kernel, scoap: &'k Scoap) -> Self {
        Self {
            kernel,
            clauses: Clauses::default(),
            rules: Rules::new(kernel, scoap),
            cursors: Vec::new(),
            is_needed: Vec::new(),
            needed: Vec::new(),
            propagations: 0,
            stack: Vec::new(),
        }
    }

    /// A measure of the work so far.
    pub(super) fn work(&self) -> u64 {
        self.propagations * 2 + self.rules.work() / 4
    }

    /// Looks for input values that, with `cube`, detect `target`, and appends them to `inputs`.
    pub(super) fn search(
        &mut self,
        cube: &Implication<'_>,
        target: Target,
        conflict_limit: u32,
        inputs: &mut Vec<Lit>,
    ) -> Outcome {
        self.clauses.clear();
        self.cursors.clear();
        self.stack.clear();
        let outcome = match self.rules.start(cube, target) {
            true => self.solve(cube, target, conflict_limit),
            false => Outcome::Exhausted,
        };
        if outcome == Outcome::Found {
            self.collect_inputs(inputs);
        }
        outcome
    }

    fn solve(&mut self, cube: &Implication<'_>, target: Target, conflict_limit: u32) -> Outcome {
        let Self { clauses, rules, .. } = self;
        let is_possible = all_necessary(self.kernel, target, |lit| {
            let term = rules.value(clauses, cube, Claim::Good, lit);
            clauses.imply(Term::TRUE, term).is_ok()
        });
        let roots = rules.roots(clauses, cube);
        if !is_possible || clauses.add(Term::TRUE, rules.operands(roots).1).is_err() {
            return Outcome::Exhausted;
        }
        // With no restarts and no forgetting, a long search is better left to the SAT solver.
        let work_limit = self.work() + self.kernel.node_count() as u64 * 8 + 50_000;
        let (mut cursor, mut conflicts) = (Cursor::default(), 0);
        loop {
            if self.propagate(cube, &mut cursor).is_ok() {
                let Some(choice) = self.open_choice(roots).or_else(|| self.next_choice(&mut cursor)) else {
                    return Outcome::Found;
                };
                self.cursors.push(cursor);
                self.clauses.choose(choice);
            } else if self.clauses.level() == 0 {
                return Outcome::Exhausted;
            } else if conflicts == conflict_limit || self.work() > work_limit {
                return Outcome::GaveUp;
            } else {
                conflicts += 1;
                self.clauses.learn();
                cursor = self.cursors[self.clauses.level()];
                self.cursors.truncate(self.clauses.level());
            }
        }
    }

    fn propagate(&mut self, cube: &Implication<'_>, cursor: &mut Cursor) -> Result<(), Clash> {
        let Self { clauses, rules, propagations, stack, .. } = self;
        while let Some(term) = clauses.propagate_next()? {
            *propagations += 1;
            let known = rules.rule(term);
            let rule = known.unwrap_or_else(|| rules.define(clauses, cube, term));
            let (needs, options) = rules.operands(rule);
            match options {
                // Clauses last for the whole search, so both of a pair must be added.
                &[a, b] if rule.is_equality && known.is_none() => {
                    let first = clauses.add(term, &[a, !b]);
                    first.and(clauses.add(term, &[!a, b]))?;
                }
                _ if rule.has_choice && (known.is_none() || options.len() < 2) => {
                    clauses.add(term, options)?
                }
                _ => {}
            }
            needs.iter().try_for_each(|&need| clauses.imply(term, need))?;
            if rule.has_choice && rules.meaning(term).0 != Claim::Carries {
                stack.push((term, cursor.value));
                cursor.value = Some(stack.len() as u32 - 1);
            }
        }
        Ok(())
    }

    /// The whole path comes before any justification, so that all it needs is known by then.
    fn next_choice(&self, cursor: &mut Cursor) -> Option<Term> {
        let choice_for = |term: Term| self.open_choice(self.rules.rule(term)?);
        while let Some(&term) = self.clauses.trail().get(cursor.path) {
            if self.rules.meaning(term).0 == Claim::Carries
                && let Some(choice) = choice_for(term)
            {
                return Some(choice);
            }
            cursor.path += 1;
        }
        loop {
            let (term, below) = self.stack[cursor.value? as usize];
            if let Some(choice) = choice_for(term) {
                return Some(choice);
            }
            cursor.value = below;
        }
    }

    /// The option to try, if the rule has a choice that is still to be made.
    #[inline(always)]
    fn open_choice(&self, rule: Rule) -> Option<Term> {
        let (clauses, options) = (&self.clauses, self.rules.operands(rule).1);
        if rule.is_equality {
            // A clause that came late may have been unit before its claim was made, and not fired.
            let is_open = |term: Term| !clauses.is_true(term) && !clauses.is_true(!term);
            let first = options.iter().copied().find(|&option| is_open(option))?;
            return Some(first.inverted_if(clauses.was_true(!first)));
        }
        if !rule.has_choice || options.iter().any(|&option| clauses.is_true(option)) {
            return None;
        }
        let open = options.iter().copied().filter(|&option| !clauses.is_true(!option));
        let merit =
            |&option: &Term| u8::from(!clauses.was_true(option)) + u8::from(clauses.was_true(!option));
        open.min_by_key(merit)
    }

    /// Follows the rules down from the output. Learnt clauses make more true than the test needs.
    fn collect_inputs(&mut self, inputs: &mut Vec<Lit>) {
        let Self { kernel, clauses, rules, is_needed, needed, .. } = self;
        is_needed.clear();
        is_needed.resize(rules.variable_count(), false);
        is_needed[Term::TRUE.variable()] = true;
        let ends_path = |&term: &Term| {
            let (claim, lit) = rules.meaning(term);
            claim == Claim::Carries && !term.is_inverted() && kernel.route(lit.node()).is_exposed
        };
        needed.clear();
        needed.extend(clauses.trail().iter().copied().find(ends_path));
        let mut next = 0;
        while let Some(&term) = needed.get(next) {
            next += 1;
            let (rule, (claim, lit)) = (rules.rule(term).expect("it was propagated"), rules.meaning(term));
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
