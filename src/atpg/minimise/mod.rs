//! Shortens a complete test set by local search, and finds how short one could be.
//!
//! Work is counted here in steps of about one propagation of the SAT solver.

mod incompatible;
mod independent;
mod local_search;
mod matrix;
mod repair;

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::compact::Compactor;
use super::effort::{Allowance, LocalSearchLength};
use super::job::Job;
use super::pattern::Pattern;
use super::search::NecessaryCache;
use independent::IndependentSet;
use local_search::LocalSearch;

const PHASE: &str = "shortening the test set";
/// The long search ends after this many rounds, or when the later half of them gained nothing.
const MOST_ROUNDS: usize = 40;
const FEWEST_ROUNDS: usize = 8;

pub(super) struct Shortened {
    pub(super) patterns: Vec<Pattern>,
    pub(super) lower_bound: Option<usize>,
}

pub(super) fn shorten(compactor: &mut Compactor<'_>, patterns: Vec<Pattern>) -> Shortened {
    match compactor.settings.local_search {
        _ if compactor.job.should_stop() => Shortened { patterns, lower_bound: None },
        LocalSearchLength::None => Shortened { patterns, lower_bound: None },
        LocalSearchLength::Short(allowance) => short_search(compactor, patterns, allowance),
        LocalSearchLength::Long => long_search(compactor, patterns),
    }
}

/// The work of a round. A small circuit has few sets to try.
fn round_work(job: Job<'_>) -> u64 {
    (job.targets.len() as u64 * job.kernel().node_count() as u64 * 20).min(25_000_000)
}

fn short_search(compactor: &mut Compactor<'_>, patterns: Vec<Pattern>, allowance: Allowance) -> Shortened {
    let job = compactor.job;
    job.progress.update(PHASE, 0, 1);
    let necessary = NecessaryCache::new(job.targets.len());
    let target_count = job.targets.len() as u64;
    let mut work = round_work(job)
        .min(target_count * allowance.per_target + patterns.len() as u64 * allowance.per_pattern);
    let mut search = LocalSearch::new(compactor, &necessary, patterns);
    while work > 0 {
        let before = search.best.len();
        search.run(work, 1);
        work = (before - search.best.len()) as u64 * target_count * allowance.earned_per_target;
    }
    Shortened { patterns: search.best, lower_bound: None }
}

/// Stops early if the set meets the lower bound.
fn long_search(compactor: &mut Compactor<'_>, patterns: Vec<Pattern>) -> Shortened {
    let job = compactor.job;
    let necessary = NecessaryCache::new(job.targets.len());
    let rng = ChaCha8Rng::from_rng(&mut compactor.rng);
    let mut independent = IndependentSet::new(job, compactor.classification, &necessary, rng);
    let mut search = LocalSearch::new(compactor, &necessary, patterns);
    let work = round_work(job);
    let mut last_gain = 0;
    for round in 1..=MOST_ROUNDS {
        job.progress.update(PHASE, round - 1, MOST_ROUNDS);
        let hardest = search.hardest();
        let length = search.best.len();
        let bound = independent.largest_size();
        rayon::join(|| search.run(work, bound), || independent.grow(&hardest, work / 3, length));
        let gap = search.best.len() - independent.largest_size();
        if gap < length - bound {
            last_gain = round;
        }
        if gap == 0 || job.should_stop() || round >= FEWEST_ROUNDS.max(last_gain * 2) {
            break;
        }
    }
    Shortened { patterns: search.best, lower_bound: Some(independent.largest_size()) }
}
