//! The fault table: a bit for each pattern and class of faults, set where the pattern is a test.

use super::bits::{self, BitMatrix};
use crate::coverage::{kept_requirements, verdicts_without_test};
use crate::diagnostic::{Code, Diagnostic};
use crate::fault::{Classes, FaultModel};
use crate::faultsim::Verdict;
use crate::faultsim::parallel::detection_rows;
use crate::logic::Value;
use crate::pattern::Patterns;
use crate::progress::Progress;
use crate::sim;
#[cfg(feature = "cli")]
use crate::view::View;

/// The table then takes 512 MB.
const MOST_CELLS: usize = 1 << 32;
const MOST_PATTERNS: usize = 1 << 24;
/// The words of each row that are simulated at once.
const BATCH_WORDS: usize = 1024;

/// Which patterns detect which classes of faults.
#[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the program uses it"))]
pub struct FaultTable<'a> {
    pub(crate) classes: &'a Classes,
    pub(crate) patterns: &'a Patterns,
    /// For each class, the patterns that detect it.
    pub(super) tests: BitMatrix,
    /// How many patterns may let drivers fight. They are no tests, so their rows are empty.
    pub(crate) unsafe_count: usize,
}

impl<'a> FaultTable<'a> {
    /// The rows of a table: the `given` patterns, or else every vector. Refuses too many.
    #[cfg(feature = "cli")]
    pub(crate) fn rows(
        given: Option<Patterns>,
        view: &View<'_>,
        classes: usize,
    ) -> Result<Patterns, Diagnostic> {
        let patterns = given.or_else(|| Patterns::exhaustive_in(view));
        let patterns =
            patterns.ok_or_else(|| too_large(&format!("2^{}", view.free_column_count()), classes))?;
        Self::check_size(&patterns, classes).map(|()| patterns)
    }

    pub(crate) fn check_size(rows: &Patterns, classes: usize) -> Result<(), Diagnostic> {
        match rows.len() {
            count if count <= MOST_PATTERNS && count.saturating_mul(classes) <= MOST_CELLS => Ok(()),
            count if rows.is_exhaustive() => Err(too_large(&format!("2^{}", count.ilog2()), classes)),
            count => Err(too_large(&count.to_string(), classes)),
        }
    }

    pub(crate) fn new(
        model: &FaultModel<'_>,
        classes: &'a Classes,
        patterns: &'a Patterns,
        progress: &dyn Progress,
    ) -> Self {
        let faults = classes.representatives();
        let mut tests = BitMatrix::zeros(faults.len(), patterns.len());
        for first in (0..tests.row_words()).step_by(BATCH_WORDS).take_while(|_| !progress.should_stop()) {
            progress.update("fault table", first * 64, patterns.len());
            let words = first..tests.row_words().min(first + BATCH_WORDS);
            let batch = detection_rows(model, &faults, patterns, words.clone());
            for (class, row) in batch.chunks(words.len()).enumerate() {
                tests.row_mut(class)[words.clone()].copy_from_slice(row);
            }
        }
        let safe = safe_patterns(model, patterns);
        for class in 0..tests.rows() {
            for (word, safe) in tests.row_mut(class).iter_mut().zip(&safe) {
                *word &= safe;
            }
        }
        let unsafe_count = safe.iter().map(|word| word.count_zeros() as usize).sum();
        Self { classes, patterns, tests, unsafe_count }
    }

    /// The verdict on each class. What every vector misses is blocked or untestable.
    pub fn verdicts(&self, model: &FaultModel<'_>, progress: &dyn Progress) -> Vec<Verdict> {
        let verdict = |class| {
            self.first_test(class).map_or(Verdict::Undetected, |pattern| Verdict::Detected { pattern })
        };
        let mut verdicts: Vec<Verdict> = (0..self.classes.len()).map(verdict).collect();
        if self.patterns.is_exhaustive() {
            let missed: Vec<usize> =
                (0..verdicts.len()).filter(|&class| verdicts[class] == Verdict::Undetected).collect();
            let faults: Vec<_> = missed.iter().map(|&class| self.classes.members(class)[0]).collect();
            for (class, verdict) in missed.into_iter().zip(verdicts_without_test(model, &faults, progress)) {
                verdicts[class] = verdict;
            }
        }
        verdicts
    }

    /// Whether the pattern with this index is a test for the class with that one.
    pub fn detects(&self, pattern: usize, class: usize) -> bool {
        bits::contains(self.tests.row(class), pattern)
    }

    #[cfg(feature = "cli")]
    pub(crate) fn test_count(&self, class: usize) -> usize {
        self.tests.count(class)
    }

    pub(crate) fn first_test(&self, class: usize) -> Option<usize> {
        self.tests.members(class).next()
    }

    /// The test of a class that has only one. A vector that is listed twice is still one test.
    pub(crate) fn only_test(&self, class: usize) -> Option<usize> {
        let mut tests = self.tests.members(class);
        let first = tests.next()?;
        tests.all(|other| self.patterns.are_same(first, other)).then_some(first)
    }
}

fn too_large(rows: &str, classes: usize) -> Diagnostic {
    let message = format!(
        "a table of {rows} patterns by {classes} fault classes is too large; the limits are 2^{} patterns and 2^{} cells",
        MOST_PATTERNS.ilog2(),
        MOST_CELLS.ilog2(),
    );
    Diagnostic::new(Code::TooLarge, message).help(
        "`stuckat atpg` finds a small test set without a table; or give fewer rows, with `--patterns FILE` or `--random N`",
    )
}

/// A bit for each pattern, which is clear if the pattern breaks one of the view's kept requirements.
fn safe_patterns(model: &FaultModel<'_>, patterns: &Patterns) -> Vec<u64> {
    let requirements = kept_requirements(model);
    let mut safe = vec![u64::MAX; patterns.len().div_ceil(64)];
    if !requirements.is_empty() {
        for (pattern, stimulus) in patterns.iter().enumerate() {
            let good = sim::evaluate(model.graph(), &stimulus, &[]);
            if requirements.iter().any(|node| good[node.index()] != Value::One) {
                bits::flip(&mut safe, pattern);
            }
        }
    }
    safe
}
