//! Iterative deepening of SAT: each open target is tried in ever larger windows, with ever more conflicts.
//!
//! A solution that is no test makes the target's next window larger. Running out of conflicts gives
//! it more. The attempts that promise to be cheapest go first, so no fault holds up the rest.
//! A target is given up only when its whole cone has had the limit on conflicts.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use super::frontier::{Frontier, NearMiss};
use crate::atpg::answer::Answer;
use crate::atpg::pattern::Pattern;
use crate::atpg::sat::{Batsat, Cadical, Solver, WindowMiter};
use crate::atpg::search::{FaultCone, Implication};
use crate::kernel::{Node, TargetId};

const FIRST_SIZE: usize = 64;
/// With fewer, more work goes into encoding the same window again than is saved.
const FIRST_CONFLICTS: u64 = 1000;
/// CaDiCaL makes the attempts that may take this many conflicts.
const LONG_SEARCH: u64 = 4000;
/// The solution of a window is simulated if the circuit is at most this many times as large.
const WORTH_SIMULATING: usize = 32;
/// A turn has at least this many attempts if it can, for the threads.
const FEWEST_ATTEMPTS: usize = 4;

/// The limits of one try at one target.
#[derive(Clone, Copy, Debug)]
struct Attempt {
    target: TargetId,
    size: usize,
    conflicts: u64,
    /// A guess at its work.
    cost: u64,
}

enum Outcome {
    Test(Pattern),
    Untestable,
    NearMiss(Pattern),
    OutOfConflicts { is_whole: bool },
}

struct Report {
    attempt: Attempt,
    outcome: Outcome,
    work: u64,
}

pub(super) struct WindowSearch {
    rng: ChaCha8Rng,
    /// The next for each target that is not given up, in ascending order of target.
    attempts: Vec<Attempt>,
}

impl Attempt {
    /// Each round costs four times the last.
    fn round(&self) -> u32 {
        self.cost.ilog(4)
    }
}

impl WindowSearch {
    pub(super) fn new(frontier: &Frontier<'_, '_>) -> Self {
        let options = frontier.job.options;
        let conflicts = options.conflict_limit().min(FIRST_CONFLICTS);
        let first = |&target: &TargetId| Attempt {
            target,
            size: FIRST_SIZE,
            conflicts,
            cost: FIRST_SIZE as u64 * 16,
        };
        Self {
            rng: ChaCha8Rng::seed_from_u64(options.seed),
            attempts: frontier.open.iter().map(first).collect(),
        }
    }

    /// Does about `work`, and returns what it did. `None` if it has given up every open target.
    pub(super) fn take_turn(&mut self, frontier: &mut Frontier<'_, '_>, work: u64) -> Option<u64> {
        self.attempts.retain(|attempt| frontier.classification.is_open(attempt.target));
        let round = self.attempts.iter().map(Attempt::round).min()?;
        let mut chosen = Vec::new();
        let mut cost = 0;
        for round in [round, round + 1] {
            self.attempts.retain(|&attempt| {
                let is_chosen = attempt.round() == round && (cost < work || chosen.len() < FEWEST_ATTEMPTS);
                if is_chosen {
                    cost += attempt.cost;
                    chosen.push(attempt);
                }
                !is_chosen
            });
        }
        let batches = chosen.chunks((chosen.len() / 8).clamp(1, 64));
        let batches: Vec<(&[Attempt], u64)> = batches.map(|batch| (batch, self.rng.random())).collect();
        let shared = &*frontier;
        let try_batch = |(batch, seed)| try_batch(shared, batch, ChaCha8Rng::seed_from_u64(seed));
        let reports: Vec<Report> = batches.into_par_iter().with_max_len(1).flat_map_iter(try_batch).collect();
        let work = reports.iter().map(|report| report.work).sum();
        self.attempts.extend(reports.into_iter().filter_map(|report| record(frontier, report)));
        self.attempts.sort_by_key(|attempt| attempt.target);
        Some(work)
    }
}

/// Returns the next attempt at the target, if there is to be one.
fn record(frontier: &mut Frontier<'_, '_>, Report { attempt, outcome, work }: Report) -> Option<Attempt> {
    let Attempt { target, size, conflicts, cost } = attempt;
    let limit = frontier.job.options.conflict_limit();
    let (size, conflicts, growth) = match outcome {
        Outcome::Test(pattern) => {
            frontier.record_test(pattern, [target]);
            return None;
        }
        Outcome::Untestable => {
            frontier.classification.record(target, Answer::Untestable);
            return None;
        }
        Outcome::NearMiss(pattern) => {
            frontier.record_near_miss(target, NearMiss { reach: Node::default(), pattern });
            (size * 4, conflicts.max(size as u64 / 2), 8)
        }
        Outcome::OutOfConflicts { is_whole: true } if conflicts == limit => return None,
        Outcome::OutOfConflicts { .. } if conflicts == limit => (size * 4, conflicts, 4),
        // What makes the proof short may lie just outside.
        Outcome::OutOfConflicts { .. } => (size * 3 / 2, conflicts.saturating_mul(4), 4),
    };
    Some(Attempt { target, size, conflicts: conflicts.min(limit), cost: (work * growth).max(cost * 2) })
}

fn try_batch(frontier: &Frontier<'_, '_>, batch: &[Attempt], rng: ChaCha8Rng) -> Vec<Report> {
    let job = frontier.job;
    let mut trials = Trials { frontier, rng, simulator: None, reports: Vec::new() };
    while let rest @ [Attempt { size, conflicts, .. }, ..] = &batch[trials.reports.len()..]
        && !job.should_stop()
    {
        if *conflicts >= LONG_SEARCH {
            trials.solve_with_one_miter(
                WindowMiter::new(job.kernel(), Cadical::new(job.progress), *size),
                rest,
            );
        } else {
            trials
                .solve_with_one_miter(WindowMiter::new(job.kernel(), Batsat::new(job.progress), *size), rest);
        }
    }
    trials.reports
}

/// The attempts of one batch, on one thread.
struct Trials<'a, 'k> {
    frontier: &'a Frontier<'a, 'k>,
    rng: ChaCha8Rng,
    simulator: Option<(Implication<'k>, FaultCone<'k>)>,
    reports: Vec<Report>,
}

impl Trials<'_, '_> {
    /// Makes the first of `attempts`, and those after it until the miter has doubled in size.
    fn solve_with_one_miter(&mut self, mut miter: WindowMiter<'_, impl Solver>, attempts: &[Attempt]) {
        let job = self.frontier.job;
        let kernel = job.kernel();
        let limits = |attempt: &Attempt| (attempt.size, attempt.conflicts);
        let mut first_size = None;
        for &attempt in attempts.iter().take_while(|attempt| limits(attempt) == limits(&attempts[0])) {
            let target = job.targets[attempt.target];
            let is_stale =
                first_size.is_some_and(|first| miter.size() >= first * 2) && !miter.has_window_of(target);
            if is_stale || job.should_stop() {
                return;
            }
            let before = miter.work();
            let question = miter.detection(target);
            first_size.get_or_insert(miter.size());
            let mut work = attempt.size.min(miter.size()) as u64;
            let outcome = match miter.solve(&question, attempt.conflicts) {
                None => Outcome::OutOfConflicts { is_whole: question.is_whole },
                Some(false) => Outcome::Untestable,
                Some(true) => {
                    let mut pattern = self.frontier.nearest(attempt.target, &mut self.rng);
                    miter.solution().for_each(|input| pattern.assign(kernel, input));
                    work += kernel.input_count() as u64 / 16;
                    let mut is_test = question.is_whole;
                    if !is_test && attempt.size * WORTH_SIMULATING >= kernel.node_count() {
                        let (good, cone) = self
                            .simulator
                            .get_or_insert_with(|| (Implication::new(kernel), FaultCone::new(kernel)));
                        good.load(&pattern);
                        is_test = cone.detection(good, target).is_some();
                        work += kernel.node_count() as u64 / 8;
                    }
                    if is_test { Outcome::Test(pattern) } else { Outcome::NearMiss(pattern) }
                }
            };
            self.reports.push(Report { attempt, outcome, work: work + miter.work() - before });
        }
    }
}
