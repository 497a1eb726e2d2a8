//! The SAT solver, behind the few calls that the miter needs.

use batsat::{Callbacks, ClauseKind, SolverInterface, SolverOpts, lbool};

pub(crate) type SatLit = batsat::Lit;

#[derive(Default)]
struct ConflictBudget(u64);

impl Callbacks for ConflictBudget {
    fn on_new_clause(&mut self, _: &[SatLit], kind: ClauseKind) {
        self.0 = self.0.saturating_sub(u64::from(kind == ClauseKind::Learnt));
    }

    fn stop(&self) -> bool {
        self.0 == 0
    }
}

pub(super) struct Solver {
    inner: batsat::Solver<ConflictBudget>,
    clause: Vec<SatLit>,
}

impl Solver {
    pub(super) fn new() -> Self {
        Self {
            inner: batsat::Solver::new(SolverOpts::default(), ConflictBudget::default()),
            clause: Vec::new(),
        }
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
        self.inner.cb_mut().0 = conflicts.saturating_add(1);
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
