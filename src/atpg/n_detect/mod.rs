//! N-detect: more patterns, until each target is detected by N different ones, or by all that exist.
//!
//! Round k makes a compact test set of its own for the targets with fewer than k detections. Where
//! that only repeats patterns, as it does when inputs are few, SAT finds a new one or proves that
//! there is none.

mod distinct;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::answer::Answer;
use super::classify::{Classification, offer_checkpoint};
use super::job::Job;
use super::options::AtpgOptions;
use super::pattern::{Pattern, pack};
use super::sat::Miter;
use crate::faultsim::parallel::first_detectors;
use crate::kernel::{Target, TargetId};
use crate::view::Fixed;
use distinct::DistinctPatterns;

pub(super) struct Extended {
    /// They differ in the free columns.
    pub(super) patterns: Vec<Pattern>,
    /// The targets with fewer than N detections, and no proof that they have no further test.
    pub(super) unproved: usize,
}

/// Extends a complete test set. `compact` gives such a set for any job.
pub(super) fn extend(
    job: Job<'_>,
    classification: &Classification,
    fixed_columns: &[(usize, Fixed)],
    complete: Vec<Pattern>,
    compact: impl Fn(Job<'_>, &Classification) -> Vec<Pattern>,
) -> Extended {
    if job.options.detect == 1 {
        return Extended { patterns: complete, unproved: 0 };
    }
    let extend_from = |start| run_rounds(job, classification, fixed_columns, start, &compact);
    if classification.earlier.is_empty() {
        return extend_from(complete);
    }
    // Going on from earlier runs loses none of their detections, but a fresh start is often shorter.
    let resumed = extend_from([&classification.earlier[..], &complete].concat());
    let fresh = extend_from(complete);
    let size = |set: &Extended| (set.unproved, set.patterns.len());
    if job.should_stop() || size(&resumed) <= size(&fresh) { resumed } else { fresh }
}

fn run_rounds(
    job: Job<'_>,
    classification: &Classification,
    fixed_columns: &[(usize, Fixed)],
    complete: Vec<Pattern>,
    compact: &impl Fn(Job<'_>, &Classification) -> Vec<Pattern>,
) -> Extended {
    let goal = job.options.detect;
    let mut rounds = Rounds {
        job,
        set: DistinctPatterns::new(job.kernel().input_count(), fixed_columns),
        counts: vec![0; job.targets.len()],
        live: job.target_ids().filter(|&target| classification.answers[target].test().is_some()).collect(),
        aborted: Vec::new(),
        miter: Miter::stoppable(job.kernel(), job.progress),
    };
    rounds.add(complete);
    let mut rng = ChaCha8Rng::seed_from_u64(job.options.seed);
    for round in (2..=goal).take_while(|_| !job.should_stop()) {
        let short = rounds.with_fewer_than(round);
        if short.is_empty() {
            continue;
        }
        offer_checkpoint(job, classification, rounds.set.patterns());
        let options = &AtpgOptions { seed: rng.random(), detect: 1, ..job.options.clone() };
        let part = Job { targets: &targets_of(job, &short), options, accounts: None, ..job };
        rounds.add(compact(part, &classification.of_some(&short)));
        rounds.complete_by_sat(round);
    }
    let Rounds { set, counts, live, aborted, .. } = rounds;
    let unproved = live.into_iter().chain(aborted).filter(|&target| counts[target] < goal).count();
    let mut patterns = set.into_patterns();
    // Reverse-order fault simulation, which keeps the last N patterns that detect each target.
    patterns.reverse();
    patterns = job.drop_useless(patterns);
    patterns.reverse();
    Extended { patterns, unproved }
}

fn targets_of(job: Job<'_>, chosen: &[TargetId]) -> Vec<Target> {
    chosen.iter().map(|&target| job.targets[target]).collect()
}

struct Rounds<'k> {
    job: Job<'k>,
    set: DistinctPatterns,
    /// For each target, the patterns that detect it. It stops soon after N.
    counts: Vec<usize>,
    /// The targets that lack detections and may have further tests, in ascending order.
    live: Vec<TargetId>,
    /// Those on which SAT gave up.
    aborted: Vec<TargetId>,
    miter: Miter<'k>,
}

impl Rounds<'_> {
    fn with_fewer_than(&self, detections: usize) -> Vec<TargetId> {
        self.live.iter().copied().filter(|&target| self.counts[target] < detections).collect()
    }

    /// Adds those of `patterns` that are new, and counts their detections.
    fn add(&mut self, patterns: Vec<Pattern>) {
        let Self { job, set, counts, live, .. } = self;
        let goal = job.options.detect;
        let new = pack(job.kernel().input_count(), set.extend(patterns));
        let detectors = first_detectors(job.kernel(), &targets_of(*job, live), &new, goal);
        for (&target, detectors) in live.iter().zip(detectors) {
            counts[target] += detectors.len();
        }
        live.retain(|&target| counts[target] < goal);
    }

    /// Gives one more test to each target that has fewer than `detections`.
    fn complete_by_sat(&mut self, detections: usize) {
        for target in self.with_fewer_than(detections) {
            if self.counts[target] >= detections || self.job.should_stop() {
                continue;
            }
            match self.set.find_another(self.job, &mut self.miter, target) {
                Answer::Test(pattern) => self.add(vec![pattern]),
                answer => {
                    self.live.retain(|&other| other != target);
                    self.aborted.extend((!answer.is_untestable()).then_some(target));
                }
            }
        }
    }
}
