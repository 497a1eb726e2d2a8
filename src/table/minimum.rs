//! The smallest set of a table's patterns that detects all that the whole table does.

use super::budget::Budget;
use super::exact::Search;
use super::fault_table::FaultTable;
use super::greedy::Selection;
use super::improve::Improver;
use super::prune::{Problem, Pruning, prune};
use crate::progress::Progress;

/// A few seconds of work.
pub(crate) const DEFAULT_BUDGET: usize = 1_000_000_000;
const FIRST_SLICE: usize = 100_000;

/// The result of a search for the fewest patterns of a table.
#[derive(Debug)]
#[non_exhaustive]
#[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the program uses it"))]
pub struct Minimum {
    /// The smallest set that was found, as indexes into the table's patterns, in order.
    pub patterns: Vec<usize>,
    /// No set is smaller than this.
    pub lower_bound: usize,
    pub(crate) prunings: Vec<Pruning>,
    /// The patterns and classes that pruning left to search.
    pub(crate) core: (usize, usize),
}

impl Minimum {
    /// Whether no smaller set exists.
    pub fn is_proved(&self) -> bool {
        self.patterns.len() == self.lower_bound
    }
}

impl FaultTable<'_> {
    /// Never larger than `greedy`, which it returns if that is as small as any.
    pub(crate) fn minimum(&self, greedy: &Selection, budget: usize, progress: &dyn Progress) -> Minimum {
        let mut budget = Budget::new(budget);
        let mut detected: Vec<usize> = greedy.choices().flat_map(|choice| &choice.removes).copied().collect();
        detected.sort_unstable();
        progress.update("pruning", 0, 1);
        let mut for_pruning = budget.slice(budget.left() / 2);
        let (problem, prunings) = prune(&self.tests, self.patterns.len(), detected, &mut for_pruning);
        let (tests, bound) = search(&problem, Budget::new(budget.left() + for_pruning.left()), progress);

        let taken = prunings.iter().filter_map(|step| match step {
            Pruning::Take { pattern, .. } => Some(*pattern),
            _ => None,
        });
        let lower_bound = taken.clone().count() + bound;
        let found: Vec<usize> = taken.chain(tests.into_iter().map(|test| problem.patterns[test])).collect();
        let greedy: Vec<usize> = greedy.choices().map(|choice| choice.pattern).collect();
        let mut patterns = if found.len() < greedy.len() { found } else { greedy };
        patterns.sort_unstable();
        Minimum { patterns, lower_bound, prunings, core: (problem.faults_of.rows(), problem.tests_of.rows()) }
    }
}

/// The best cover that was found, and a lower bound. Neither search knows in advance how hard
/// its job is, so they take turns with slices that double.
fn search(problem: &Problem, mut budget: Budget, progress: &dyn Progress) -> (Vec<usize>, usize) {
    let mut improver = Improver::new(problem);
    let mut best = improver.best().to_vec();
    let mut search = Search::new(problem);
    let total = budget.left();
    let mut slice = FIRST_SLICE;
    while search.bound() < best.len() && !budget.is_spent() && !progress.should_stop() {
        progress.update("minimum test set", total - budget.left(), total);
        slice = slice.min(budget.left().div_ceil(2));
        improver.run(search.bound(), &mut budget.slice(slice));
        best = improver.best().to_vec();
        if let Some(cover) = search.run(best.len(), &mut budget.slice(slice)) {
            best = cover;
        }
        slice = slice.saturating_mul(2);
    }
    (best, search.bound())
}
