//! The core of a CDCL solver, for clauses that arrive during the search: unit propagation with two
//! watched literals, first-UIP learning and backjumping.
//!
//! A search touches a few hundred variables and is then thrown away, so nothing here allocates
//! once it is warm, and nothing is ever deleted. Watch lists are linked through the clauses.
//! Every learnt clause follows from those that were added, so a conflict with no decision is a proof.

use super::literal::Literal;

/// A clause whose literals are all false. [`Clauses::learn`] deals with it.
pub(super) struct Conflict;

#[derive(Clone, Copy, Default)]
enum Reason {
    #[default]
    Decision,
    /// The other literal of a clause of two.
    Binary(Literal),
    Clause(u32),
}

#[derive(Clone, Copy, Default)]
struct Variable {
    /// For the plain and the inverted literal.
    is_true: [bool; 2],
    first_watch: [u32; 2],
    level: u32,
    reason: Reason,
    is_seen: bool,
    is_listed: [bool; 2],
    /// The literal that was true when it last had a value.
    last: Literal,
}

/// Its first two literals are watched. Clause 0 ends each list.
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
    literals: Vec<Literal>,
    trail: Vec<Literal>,
    propagated: usize,
    /// Where on the trail each decision stands.
    decisions: Vec<usize>,
    conflict: Vec<Literal>,
    learnt: Vec<Literal>,
}

impl Clauses {
    pub(super) fn clear(&mut self) {
        self.variables.clear();
        self.variables.push(Variable { is_true: [true, false], ..Variable::default() });
        self.clauses.clear();
        self.clauses.push(Clause::default());
        self.literals.clear();
        self.trail.clear();
        self.decisions.clear();
        self.propagated = 0;
    }

    #[inline(always)]
    pub(super) fn new_variable(&mut self) -> Literal {
        self.variables.push(Variable::default());
        Literal::plain(self.variables.len() - 1)
    }

    #[inline(always)]
    pub(super) fn is_true(&self, literal: Literal) -> bool {
        self.variables[literal.variable()].is_true[literal.index() & 1]
    }

    /// Whether the literal was true before a backjump took its value away.
    #[inline(always)]
    pub(super) fn was_true(&self, literal: Literal) -> bool {
        self.variables[literal.variable()].last == literal
    }

    /// The true literals, in the order in which they became so.
    #[inline(always)]
    pub(super) fn trail(&self) -> &[Literal] {
        &self.trail
    }

    /// How many decisions stand.
    pub(super) fn level(&self) -> usize {
        self.decisions.len()
    }

    pub(super) fn decide(&mut self, literal: Literal) {
        self.decisions.push(self.trail.len());
        self.assign(literal, Reason::Decision);
    }

    #[inline(always)]
    fn assign(&mut self, literal: Literal, reason: Reason) {
        let variable = &mut self.variables[literal.variable()];
        variable.is_true[literal.index() & 1] = true;
        variable.level = self.decisions.len() as u32;
        variable.reason = reason;
        variable.last = literal;
        self.trail.push(literal);
    }

    /// Makes `literal` true because `cause` is. `cause` became true since the last decision.
    #[inline(always)]
    pub(super) fn imply(&mut self, cause: Literal, literal: Literal) -> Result<(), Conflict> {
        if self.is_true(!literal) {
            self.conflict.clear();
            self.conflict.extend([!cause, literal]);
            return Err(Conflict);
        }
        if !self.is_true(literal) {
            self.assign(literal, Reason::Binary(!cause));
        }
        Ok(())
    }

    /// Adds that `cause`, which became true since the last decision, needs one of `options`.
    #[inline(always)]
    pub(super) fn add(&mut self, cause: Literal, options: &[Literal]) -> Result<(), Conflict> {
        if options.len() < 2 {
            return self.imply(cause, options.first().copied().unwrap_or(Literal::FALSE));
        }
        let start = self.literals.len();
        self.literals.push(!cause);
        // A gate may read a net twice, but a clause must not watch a literal twice.
        for &option in options {
            let variable = &mut self.variables[option.variable()];
            if !std::mem::replace(&mut variable.is_listed[option.index() & 1], true) {
                self.literals.push(option);
            }
        }
        for option in options {
            self.variables[option.variable()].is_listed = [false; 2];
        }
        // Literals that are not false come first. `cause` is then the latest of the false ones.
        let mut open = 0;
        for place in start + 1..self.literals.len() {
            if open < 2 && !self.is_true(!self.literals[place]) {
                self.literals.swap(start + open, place);
                if open == 0 {
                    self.literals.swap(start + 1, place);
                }
                open += 1;
            }
        }
        // Watching the two latest of the false literals keeps the clause awake after a backjump.
        if open == 0 {
            let level = |&place: &usize| self.variables[self.literals[place].variable()].level;
            let latest = (start + 1..self.literals.len()).max_by_key(level).expect("it has options");
            self.literals.swap(start + 1, latest);
        }
        let clause = self.watch(start);
        match open {
            0 => return Err(self.conflict_in(clause)),
            1 if !self.is_true(self.literals[start]) => {
                self.assign(self.literals[start], Reason::Clause(clause))
            }
            _ => {}
        }
        Ok(())
    }

    /// Makes a clause of the literals from `start` on.
    #[inline(always)]
    fn watch(&mut self, start: usize) -> u32 {
        let clause = self.clauses.len() as u32;
        let next_watch =
            [0, 1].map(|slot| std::mem::replace(self.first_watch(self.literals[start + slot]), clause));
        self.clauses.push(Clause { start: start as u32, end: self.literals.len() as u32, next_watch });
        clause
    }

    #[inline(always)]
    fn first_watch(&mut self, literal: Literal) -> &mut u32 {
        &mut self.variables[literal.variable()].first_watch[literal.index() & 1]
    }

    fn conflict_in(&mut self, clause: u32) -> Conflict {
        let Clause { start, end, .. } = self.clauses[clause as usize];
        self.conflict.clear();
        self.conflict.extend(&self.literals[start as usize..end as usize]);
        Conflict
    }

    /// Propagates one more true literal through the clauses, and returns it.
    #[inline(always)]
    pub(super) fn propagate_next(&mut self) -> Result<Option<Literal>, Conflict> {
        let Some(&literal) = self.trail.get(self.propagated) else { return Ok(None) };
        self.propagated += 1;
        let mut next = std::mem::take(self.first_watch(!literal));
        let mut outcome = Ok(Some(literal));
        while next != 0 {
            let clause = next;
            let Clause { start, end, mut next_watch } = self.clauses[clause as usize];
            let start = start as usize;
            if self.literals[start] == !literal {
                self.literals.swap(start, start + 1);
                next_watch.swap(0, 1);
            }
            next = next_watch[1];
            let other = self.literals[start];
            if outcome.is_ok() && !self.is_true(other) {
                match (start + 2..end as usize).find(|&place| !self.is_true(!self.literals[place])) {
                    Some(place) => self.literals.swap(start + 1, place),
                    None if self.is_true(!other) => outcome = Err(self.conflict_in(clause)),
                    None => self.assign(other, Reason::Clause(clause)),
                }
            }
            next_watch[1] = std::mem::replace(self.first_watch(self.literals[start + 1]), clause);
            self.clauses[clause as usize].next_watch = next_watch;
        }
        outcome
    }

    /// Learns from the last conflict the clause at its first unique implication point, jumps back to
    /// where that clause forces a literal, and forces it. At least one decision must stand.
    pub(super) fn learn(&mut self) {
        let level = self.decisions.len() as u32;
        self.learnt.clear();
        self.learnt.push(Literal::FALSE);
        let mut open = 0;
        let mut place = self.trail.len();
        loop {
            for &literal in &self.conflict {
                let variable = &mut self.variables[literal.variable()];
                if variable.level > 0 && !std::mem::replace(&mut variable.is_seen, true) {
                    if variable.level == level { open += 1 } else { self.learnt.push(literal) }
                }
            }
            place -= 1;
            while !std::mem::take(&mut self.variables[self.trail[place].variable()].is_seen) {
                place -= 1;
            }
            open -= 1;
            let literal = self.trail[place];
            if open == 0 {
                self.learnt[0] = !literal;
                break;
            }
            self.conflict.clear();
            self.conflict.extend(causes(
                &self.variables[literal.variable()].reason,
                &self.clauses,
                &self.literals,
            ));
        }

        // A literal is redundant if the rest of the clause already holds all its causes.
        let start = self.literals.len();
        self.literals.push(self.learnt[0]);
        let mut back_to = 0;
        for &literal in &self.learnt[1..] {
            let variable = &self.variables[literal.variable()];
            let is_covered = |cause: &Literal| {
                self.variables[cause.variable()].is_seen || self.variables[cause.variable()].level == 0
            };
            let causes = causes(&variable.reason, &self.clauses, &self.literals);
            if causes.is_empty() || !causes.iter().all(is_covered) {
                self.literals.push(literal);
                if variable.level > back_to {
                    let last = self.literals.len() - 1;
                    self.literals.swap(start + 1, last);
                    back_to = variable.level;
                }
            }
        }
        for literal in &self.learnt {
            self.variables[literal.variable()].is_seen = false;
        }
        self.backjump(back_to as usize);
        let reason = if back_to == 0 { Reason::Decision } else { Reason::Clause(self.watch(start)) };
        self.assign(self.learnt[0], reason);
    }

    fn backjump(&mut self, level: usize) {
        self.propagated = self.decisions[level];
        self.decisions.truncate(level);
        for literal in self.trail.drain(self.propagated..) {
            self.variables[literal.variable()].is_true = [false; 2];
        }
    }
}

/// The false literals that forced a literal. A clause keeps the literal that it forced first.
fn causes<'a>(reason: &'a Reason, clauses: &[Clause], literals: &'a [Literal]) -> &'a [Literal] {
    match reason {
        Reason::Decision => &[],
        Reason::Binary(other) => std::slice::from_ref(other),
        &Reason::Clause(clause) => {
            let Clause { start, end, .. } = clauses[clause as usize];
            &literals[start as usize + 1..end as usize]
        }
    }
}
