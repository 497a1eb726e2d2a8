//! The SAT solvers, behind the few calls that a miter needs.
//!
//! BatSat starts in microseconds, which suits the many small problems. CaDiCaL simplifies as it
//! goes, which pays on the few long ones.

use batsat::{ClauseKind, SolverInterface, SolverOpts, lbool};

use crate::kernel::Gate;
use crate::progress::Progress;

pub(crate) type SatLit = batsat::Lit;

/// Adding a variable with its clauses takes as long as this many propagations.
const WORK_PER_VARIABLE: u64 = 4;

pub(crate) trait Solver {
    fn new_variable(&mut self) -> SatLit;

    fn variable_count(&self) -> usize;

    fn add(&mut self, clause: impl IntoIterator<Item = SatLit>);

    /// Whether the clauses can be satisfied, or `None` if that takes more than `conflicts`.
    fn solve(&mut self, assumptions: &[SatLit], conflicts: u64) -> Option<bool>;

    /// The literal's value in the last solution.
    fn value(&self, lit: SatLit) -> bool;

    /// All work so far, in propagations.
    fn work(&self) -> u64;

    /// Tseitin's clauses for a gate with these `pins`.
    fn define(&mut self, output: SatLit, gate: Gate, pins: &[SatLit]) {
        if gate.is_xor() {
            for (a, b) in [(false, false), (false, true), (true, false), (true, true)] {
                self.add([pins[0] ^ a, pins[1] ^ b, output ^ (a == b)]);
            }
        } else {
            for &pin in pins {
                self.add([!output, pin]);
            }
            self.add(pins.iter().map(|&pin| !pin).chain([output]));
        }
    }
}

/// When a solver gives up.
struct Limit<'a> {
    conflicts_left: u64,
    progress: &'a dyn Progress,
}

impl batsat::Callbacks for Limit<'_> {
    fn on_new_clause(&mut self, _: &[SatLit], kind: ClauseKind) {
        if kind == ClauseKind::Learnt {
            self.conflicts_left =
                if self.progress.should_stop() { 0 } else { self.conflicts_left.saturating_sub(1) };
        }
    }

    fn stop(&self) -> bool {
        self.conflicts_left == 0
    }
}

pub(crate) struct Batsat<'a> {
    inner: batsat::Solver<Limit<'a>>,
    clause: Vec<SatLit>,
}

impl<'a> Batsat<'a> {
    pub(crate) fn new(progress: &'a dyn Progress) -> Self {
        let limit = Limit { conflicts_left: 0, progress };
        Self { inner: batsat::Solver::new(SolverOpts::default(), limit), clause: Vec::new() }
    }

    pub(super) fn clear(&mut self) {
        *self = Self::new(self.inner.cb().progress);
    }

    /// A variable that is always tried with the `preferred` value first, if there is one.
    pub(super) fn new_variable_preferring(&mut self, preferred: Option<bool>) -> SatLit {
        SatLit::new(self.inner.new_var(preferred.map_or(lbool::UNDEF, lbool::new), true), true)
    }

    pub(super) fn is_in_core(&self, assumption: SatLit) -> bool {
        self.inner.unsat_core_contains_var(assumption.var())
    }
}

impl Solver for Batsat<'_> {
    fn new_variable(&mut self) -> SatLit {
        self.new_variable_preferring(None)
    }

    fn variable_count(&self) -> usize {
        self.inner.num_vars() as usize
    }

    fn add(&mut self, clause: impl IntoIterator<Item = SatLit>) {
        self.clause.clear();
        self.clause.extend(clause);
        self.inner.add_clause_reuse(&mut self.clause);
    }

    fn solve(&mut self, assumptions: &[SatLit], conflicts: u64) -> Option<bool> {
        self.inner.cb_mut().conflicts_left = conflicts.saturating_add(1);
        let answer = self.inner.solve_limited(assumptions);
        (answer != lbool::UNDEF).then_some(answer == lbool::TRUE)
    }

    fn value(&self, lit: SatLit) -> bool {
        self.inner.value_lit(lit) == lbool::TRUE
    }

    fn work(&self) -> u64 {
        self.inner.num_propagations() + self.variable_count() as u64 * WORK_PER_VARIABLE
    }
}

/// CaDiCaL does not tell of its propagations, so its work is estimated from its conflicts.
struct ConflictCount<'a> {
    conflicts: u64,
    progress: &'a dyn Progress,
}

impl cadical::Callbacks for ConflictCount<'_> {
    fn terminate(&mut self) -> bool {
        self.progress.should_stop()
    }

    fn max_length(&self) -> i32 {
        i32::MAX
    }

    fn learn(&mut self, _: &[i32]) {
        self.conflicts += 1;
    }
}

pub(crate) struct Cadical<'a> {
    inner: cadical::Solver<ConflictCount<'a>>,
    variable_count: usize,
    work: u64,
}

impl<'a> Cadical<'a> {
    pub(crate) fn new(progress: &'a dyn Progress) -> Self {
        let mut inner = cadical::Solver::new();
        inner.set_callbacks(Some(ConflictCount { conflicts: 0, progress }));
        Self { inner, variable_count: 0, work: 0 }
    }
}

fn dimacs(lit: SatLit) -> i32 {
    let variable = lit.var().idx() as i32 + 1;
    if lit.sign() { variable } else { -variable }
}

impl Solver for Cadical<'_> {
    fn new_variable(&mut self) -> SatLit {
        self.variable_count += 1;
        self.work += WORK_PER_VARIABLE * 2;
        SatLit::new(batsat::Var::unsafe_from_idx(self.variable_count as u32 - 1), true)
    }

    fn variable_count(&self) -> usize {
        self.variable_count
    }

    fn add(&mut self, clause: impl IntoIterator<Item = SatLit>) {
        self.inner.add_clause(clause.into_iter().map(dimacs));
    }

    fn solve(&mut self, assumptions: &[SatLit], conflicts: u64) -> Option<bool> {
        // A negative limit is none.
        self.inner.set_limit("conflicts", conflicts.try_into().unwrap_or(-1)).expect("it has this limit");
        let answer = self.inner.solve_with(assumptions.iter().copied().map(dimacs));
        let conflicts = self.inner.get_callbacks().map_or(0, |count| std::mem::take(&mut count.conflicts));
        self.work += conflicts * (300 + self.variable_count as u64 / 32) + self.variable_count as u64;
        answer
    }

    fn value(&self, lit: SatLit) -> bool {
        self.inner.value(dimacs(lit)) == Some(true)
    }

    fn work(&self) -> u64 {
        self.work
    }
}
