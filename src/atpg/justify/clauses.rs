//! Unit propagation and conflict analysis over clauses that arrive during the search.
//!
//! A search touches a few hundred variables and is then thrown away, so nothing here allocates
//! once it is warm, and nothing is ever deleted. Watch lists are linked through the clauses.

use std::ops::Not;

/// A variable of one search, or its complement.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Term(u32);

impl Term {
    pub(super) const TRUE: Self = Self(0);
    pub(super) const FALSE: Self = Self(1);

    #[inline(always)]
    pub(super) fn variable(self) -> usize {
        self.index() >> 1
    }

    #[inline(always)]
    pub(super) fn is_inverted(self) -> bool {
        self.0 & 1 == 1
    }

    #[inline(always)]
    pub(super) fn inverted_if(self, invert: bool) -> Self {
        Self(self.0 ^ u32::from(invert))
    }

    #[inline(always)]
    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

impl Not for Term {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        self.inverted_if(true)
    }
}

/// A clause whose terms are all false. [`Clauses::learn`] deals with it.
pub(super) struct Clash;

#[derive(Clone, Copy, Default)]
enum Reason {
    #[default]
    Choice,
    /// The other term of a clause of two.
    Pair(Term),
    Clause(u32),
}

#[derive(Clone, Copy, Default)]
struct Variable {
    /// For the plain and the inverted term.
    is_true: [bool; 2],
    first_watch: [u32; 2],
    level: u32,
    reason: Reason,
    is_seen: bool,
    is_listed: [bool; 2],
    /// The term that was true when it last had a value.
    last: Term,
}

/// Its first two terms are watched. Clause 0 ends each list.
#[derive(Clone, Copy, Default)]
struct Clause {
    start: u32,
    end: u32,
    next_watch: [u32; 2],
}

#[derive(Default)]
pub(super) struct Clauses {
    variables: Vec<Variable>,
    clauses: Vec<Clause>,
    terms: Vec<Term>,
    trail: Vec<Term>,
    propagated: usize,
    /// Where on the trail each choice stands.
    choices: Vec<usize>,
    clash: Vec<Term>,
    learnt: Vec<Term>,
}

impl Clauses {
    pub(super) fn clear(&mut self) {
        self.variables.clear();
        self.variables.push(Variable { is_true: [true, false], ..Variable::default() });
        self.clauses.clear();
        self.clauses.push(Clause::default());
        self.terms.clear();
        self.trail.clear();
        self.choices.clear();
        self.propagated = 0;
    }

    #[inline(always)]
    pub(super) fn new_variable(&mut self) -> Term {
        self.variables.push(Variable::default());
        Term((self.variables.len() as u32 - 1) * 2)
    }

    #[inline(always)]
    pub(super) fn is_true(&self, term: Term) -> bool {
        self.variables[term.variable()].is_true[term.index() & 1]
    }

    /// Whether the term was true before a backjump took its value away.
    #[inline(always)]
    pub(super) fn was_true(&self, term: Term) -> bool {
        self.variables[term.variable()].last == term
    }

    /// The true terms, in the order in which they became so.
    #[inline(always)]
    pub(super) fn trail(&self) -> &[Term] {
        &self.trail
    }

    /// How many choices stand.
    pub(super) fn level(&self) -> usize {
        self.choices.len()
    }

    pub(super) fn choose(&mut self, term: Term) {
        self.choices.push(self.trail.len());
        self.assign(term, Reason::Choice);
    }

    #[inline(always)]
    fn assign(&mut self, term: Term, reason: Reason) {
        let variable = &mut self.variables[term.variable()];
        variable.is_true[term.index() & 1] = true;
        (variable.level, variable.reason, variable.last) = (self.choices.len() as u32, reason, term);
        self.trail.push(term);
    }

    /// Makes `term` true because `cause` is. `cause` became true since the last choice.
    #[inline(always)]
    pub(super) fn imply(&mut self, cause: Term, term: Term) -> Result<(), Clash> {
        if self.is_true(!term) {
            self.clash.clear();
            self.clash.extend([!cause, term]);
            return Err(Clash);
        }
        if !self.is_true(term) {
            self.assign(term, Reason::Pair(!cause));
        }
        Ok(())
    }

    /// Adds that `cause`, which became true since the last choice, needs one of `options`.
    #[inline(always)]
    pub(super) fn add(&mut self, cause: Term, options: &[Term]) -> Result<(), Clash> {
        if options.len() < 2 {
            return self.imply(cause, options.first().copied().unwrap_or(Term::FALSE));
        }
        let start = self.terms.len();
        self.terms.push(!cause);
        // A gate may read a net twice, but a clause must not watch a term twice.
        for &option in options {
            let variable = &mut self.variables[option.variable()];
            if !std::mem::replace(&mut variable.is_listed[option.index() & 1], true) {
                self.terms.push(option);
            }
        }
        options.iter().for_each(|option| self.variables[option.variable()].is_listed = [false; 2]);
        // Terms that are not false come first. `cause` is then the latest of the false ones.
        let mut open = 0;
        for place in start + 1..self.terms.len() {
            if open < 2 && !self.is_true(!self.terms[place]) {
                self.terms.swap(start + open, place);
                if open == 0 {
                    self.terms.swap(start + 1, place);
                }
                open += 1;
            }
        }
        // Watching the two latest of the false terms keeps the clause awake after a backjump.
        if open == 0 {
            let level = |&place: &usize| self.variables[self.terms[place].variable()].level;
            let latest = (start + 1..self.terms.len()).max_by_key(level).expect("it has options");
            self.terms.swap(start + 1, latest);
        }
        let clause = self.watch(start);
        match open {
            0 => return Err(self.clash_in(clause)),
            1 if !self.is_true(self.terms[start]) => self.assign(self.terms[start], Reason::Clause(clause)),
            _ => {}
        }
        Ok(())
    }

    /// Makes a clause of the terms from `start` on.
    #[inline(always)]
    fn watch(&mut self, start: usize) -> u32 {
        let clause = self.clauses.len() as u32;
        let next_watch =
            [0, 1].map(|slot| std::mem::replace(self.first_watch(self.terms[start + slot]), clause));
        self.clauses.push(Clause { start: start as u32, end: self.terms.len() as u32, next_watch });
        clause
    }

    #[inline(always)]
    fn first_watch(&mut self, term: Term) -> &mut u32 {
        &mut self.variables[term.variable()].first_watch[term.index() & 1]
    }

    fn clash_in(&mut self, clause: u32) -> Clash {
        let Clause { start, end, .. } = self.clauses[clause as usize];
        self.clash.clear();
        self.clash.extend(&self.terms[start as usize..end as usize]);
        Clash
    }

    /// Propagates one more true term through the clauses, and returns it.
    #[inline(always)]
    pub(super) fn propagate_next(&mut self) -> Result<Option<Term>, Clash> {
        let Some(&term) = self.trail.get(self.propagated) else { return Ok(None) };
        self.propagated += 1;
        let (mut next, mut outcome) = (std::mem::take(self.first_watch(!term)), Ok(Some(term)));
        while next != 0 {
            let clause = next;
            let Clause { start, end, mut next_watch } = self.clauses[clause as usize];
            let start = start as usize;
            if self.terms[start] == !term {
                self.terms.swap(start, start + 1);
                next_watch.swap(0, 1);
            }
            next = next_watch[1];
            let other = self.terms[start];
            if outcome.is_ok() && !self.is_true(other) {
                match (start + 2..end as usize).find(|&place| !self.is_true(!self.terms[place])) {
                    Some(place) => self.terms.swap(start + 1, place),
                    None if self.is_true(!other) => outcome = Err(self.clash_in(clause)),
                    None => self.assign(other, Reason::Clause(clause)),
                }
            }
            next_watch[1] = std::mem::replace(self.first_watch(self.terms[start + 1]), clause);
            self.clauses[clause as usize].next_watch = next_watch;
        }
        outcome
    }

    /// Learns from the last clash the clause at its first unique implication point, jumps back to
    /// where that clause forces a term, and forces it. At least one choice must stand.
    pub(super) fn learn(&mut self) {
        let level = self.choices.len() as u32;
        self.learnt.clear();
        self.learnt.push(Term::FALSE);
        let (mut open, mut place) = (0, self.trail.len());
        loop {
            for &term in &self.clash {
                let variable = &mut self.variables[term.variable()];
                if variable.level > 0 && !std::mem::replace(&mut variable.is_seen, true) {
                    if variable.level == level { open += 1 } else { self.learnt.push(term) }
                }
            }
            place -= 1;
            while !std::mem::take(&mut self.variables[self.trail[place].variable()].is_seen) {
                place -= 1;
            }
            open -= 1;
            let term = self.trail[place];
            if open == 0 {
                self.learnt[0] = !term;
                break;
            }
            self.clash.clear();
            self.clash.extend(causes(&self.variables[term.variable()].reason, &self.clauses, &self.terms));
        }

        // A term is redundant if the rest of the clause already holds all its causes.
        let start = self.terms.len();
        self.terms.push(self.learnt[0]);
        let mut back_to = 0;
        for &term in &self.learnt[1..] {
            let variable = &self.variables[term.variable()];
            let is_covered = |cause: &Term| {
                self.variables[cause.variable()].is_seen || self.variables[cause.variable()].level == 0
            };
            let causes = causes(&variable.reason, &self.clauses, &self.terms);
            if causes.is_empty() || !causes.iter().all(is_covered) {
                self.terms.push(term);
                if variable.level > back_to {
                    let last = self.terms.len() - 1;
                    self.terms.swap(start + 1, last);
                    back_to = variable.level;
                }
            }
        }
        self.learnt.iter().for_each(|term| self.variables[term.variable()].is_seen = false);
        self.jump_back(back_to as usize);
        let reason = if back_to == 0 { Reason::Choice } else { Reason::Clause(self.watch(start)) };
        self.assign(self.learnt[0], reason);
    }

    fn jump_back(&mut self, level: usize) {
        self.propagated = self.choices[level];
        self.choices.truncate(level);
        for term in self.trail.drain(self.propagated..) {
            self.variables[term.variable()].is_true = [false; 2];
        }
    }
}

/// The false terms that forced a term. A clause keeps the term that it forced first.
fn causes<'a>(reason: &'a Reason, clauses: &[Clause], terms: &'a [Term]) -> &'a [Term] {
    match reason {
        Reason::Choice => &[],
        Reason::Pair(other) => std::slice::from_ref(other),
        &Reason::Clause(clause) => {
            let Clause { start, end, .. } = clauses[clause as usize];
            &terms[start as usize + 1..end as usize]
        }
    }
}
