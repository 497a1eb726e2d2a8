//! Partitioning: each independent part of a circuit gets a list of patterns, and the lists are laid side by side.
//!
//! A cube and a fill that are chosen for one part serve it better than those chosen for all at once.
//! The joined list is as long as the longest, and detects all that any of them does.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use super::compactor::Compactor;
use crate::atpg::classify::Classification;
use crate::atpg::job::Job;
use crate::atpg::pattern::Pattern;
use crate::faultsim::parallel::BlockGrader;
use crate::kernel::Parts;

/// Joins what `generate` gives for each of `parts`. If the run is stopped, the list is incomplete.
pub(super) fn side_by_side(
    job: Job<'_>,
    classification: &Classification,
    parts: &Parts<'_>,
    generate: impl Fn(&mut Compactor<'_>) -> Vec<Pattern> + Sync,
) -> Vec<Pattern> {
    let done = AtomicUsize::new(0);
    job.progress.update("generating patterns", 0, parts.len());
    let list_for = |index: usize| {
        let part = parts.get(index);
        let patterns = job.on_part(&part, |job| {
            let grader = BlockGrader::new(job.kernel(), job.targets);
            generate(&mut Compactor::new(job, &classification.of_part(&part), grader))
        });
        job.progress.update("generating patterns", done.fetch_add(1, Relaxed) + 1, parts.len());
        (part.columns, patterns)
    };
    let wanted = (0..parts.len()).into_par_iter().filter(|_| !job.should_stop());
    let lists: Vec<(Vec<usize>, Vec<Pattern>)> = wanted.map(list_for).collect();

    let mut rng = ChaCha8Rng::seed_from_u64(job.options.seed);
    let joined = |row: usize| {
        let mut pattern = Pattern::from_fn(job.kernel().input_count(), |_| false);
        for (columns, patterns) in &lists {
            for (own, &column) in columns.iter().enumerate() {
                let value = patterns.get(row).map_or_else(|| rng.random(), |pattern| pattern.get(own));
                pattern.set(column, value);
            }
        }
        pattern
    };
    (0..lists.iter().map(|(_, patterns)| patterns.len()).max().unwrap_or(0)).map(joined).collect()
}
