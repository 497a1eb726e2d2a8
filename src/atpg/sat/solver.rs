//! The SAT solver, behind the few calls that the miter needs.

use batsat::{Callbacks, ClauseKind, SolverInterface, SolverOpts, lbool};

use crate::progress::Progress;

pub(crate) type SatLit = batsat::Lit;

/// When the solver gives up.
struct Limit<'a> {
    conflicts_left: u64,
    progress: &'a dyn Progress,
}

impl Callbacks for Limit<'_> {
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

pub(super) struct Solver<'a> {
    inner: batsat::Solver<Limit<'a>>,
    clause: Vec<SatLit>,
}

impl<'a> Solver<'a> {
    pub(super) fn new(progress: &'a dyn Progress) -> Self {
        let limit = Limit { conflicts_left: 0, progress };
        Self { inner: batsat::Solver::new(SolverOpts::default(), limit), clause: Vec::new() }
    }

    pub(super) fn clear(&mut self) {
        *self = Self::new(self.inner.cb().progress);
    }

    pub(super) fn variable_count(&self) -> usize {
        self.inner.num_vars() as usize
    }

    /// Propagations so far, as a measure of work.
    pub(super) fn work(&self) -> u64 {
        self.inner.num_propagations()
    }

    pub(super) fn new_variable(&mut self, preferred: Option<bool>) -> SatLit {
        SatLit::new(self.inner.new_var(preferred.map_or(lbool::UNDEF, lbool::new), true), true)
    }

    pub(super) fn add(&mut self, clause: impl IntoIterator<Item = SatLit>) {
        self.clause.clear();
        self.clause.extend(clause);
        self.inner.add_clause_reuse(&mut self.clause);
    }

    /// Whether the clauses can be satisfied, or `None` if that takes more than `conflicts`.
    pub(super) fn solve(&mut self, assumptions: &[SatLit], conflicts: u64) -> Option<bool> {
        self.inner.cb_mut().conflicts_left = conflicts.saturating_add(1);
        let answer = self.inner.solve_limited(assumptions);
        (answer != lbool::UNDEF).then_some(answer == lbool::TRUE)
    }

    /// The literal's value in the last solution.
    pub(super) fn value(&self, lit: SatLit) -> bool {
        self.inner.value_lit(lit) == lbool::TRUE
    }

    pub(super) fn is_in_core(&self, assumption: SatLit) -> bool {
        self.inner.unsat_core_contains_var(assumption.var())
    }
}
