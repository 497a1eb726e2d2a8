//! Dynamic compaction of several cubes at once, as a pipeline over one list of targets.
//!
//! Each cube goes down the list, and PODEM fits into it the secondary targets that it can. The list
//! is cut into locked segments, and a cube lets go of one only when it holds the next. So cubes
//! never overtake, and the result is that of building them one after another.

use std::sync::{Mutex, MutexGuard};

use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use crate::atpg::classify::{Classification, KnownTest};
use crate::atpg::effort::AbortLimits;
use crate::atpg::job::Job;
use crate::atpg::pattern::{Cube, Pattern};
use crate::atpg::search::{CubeBuilder, NecessaryCache, NecessaryFinder, Outcome, all_necessary};
use crate::kernel::{Kernel, Lit, Target, TargetId};

/// A target that waits for a cube. It is copied here, so that going down the list reads memory in order.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Candidate {
    target: Target,
    pub(super) id: TargetId,
    pub(super) is_taken: bool,
    /// Whether a search for it has failed, so that all its necessary assignments are worth knowing.
    has_failed: bool,
    /// The necessary assignment that a cube last contradicted, as the next is likely to.
    blocker: Lit,
}

impl Candidate {
    pub(crate) fn new(job: Job<'_>, id: TargetId) -> Self {
        Self { target: job.targets[id], id, is_taken: false, has_failed: false, blocker: Lit::TRUE }
    }
}

/// A pattern to start a cube from, and the targets that the cube must keep detecting.
pub(crate) struct Base<'a> {
    pub(crate) pattern: &'a Pattern,
    pub(crate) essential: Vec<TargetId>,
}

pub(crate) struct CubePipeline<'k> {
    job: Job<'k>,
    classification: &'k Classification,
    /// One for each thread.
    builders: Vec<(CubeBuilder<'k>, NecessaryFinder<'k>)>,
    necessary: NecessaryCache,
}

/// One cube on its way down the list.
struct GrowingCube<'a, 'k> {
    kernel: &'k Kernel,
    builder: &'a mut CubeBuilder<'k>,
    finder: &'a mut NecessaryFinder<'k>,
    necessary: &'a NecessaryCache,
    classification: &'k Classification,
    limits: AbortLimits,
    failures_left: usize,
    work_limit: u64,
}

impl<'k> CubePipeline<'k> {
    pub(super) fn new(job: Job<'k>, classification: &'k Classification) -> Self {
        Self { job, classification, builders: Vec::new(), necessary: NecessaryCache::new(job.targets.len()) }
    }

    pub(crate) fn work(&self) -> u64 {
        self.builders.iter().map(|(builder, _)| builder.work()).sum()
    }

    /// A cube for each entry of `bases`. For `None`, the first candidate that is left is the primary target.
    pub(crate) fn build(
        &mut self,
        bases: &[Option<Base<'_>>],
        candidates: &mut [Candidate],
        limits: AbortLimits,
        rng: &mut ChaCha8Rng,
    ) -> Vec<Cube> {
        let Self { job, classification, .. } = *self;
        let threads = rayon::current_num_threads().min(bases.len());
        self.builders.resize_with(threads.max(self.builders.len()), || {
            (CubeBuilder::new(job.circuit), NecessaryFinder::new(job.circuit))
        });
        let necessary = &self.necessary;
        let tie_breaks: Vec<u64> = bases.iter().map(|_| rng.random()).collect();
        let segments = cut(candidates);
        let unstarted = Mutex::new(0..bases.len());
        // Empty segments before the list, which make the cubes enter it in order.
        let entrances: Vec<Mutex<&mut [Candidate]>> = (0..=bases.len()).map(|_| Mutex::default()).collect();
        let work = |(builder, finder): &mut (CubeBuilder<'k>, NecessaryFinder<'k>)| {
            let mut cubes = Vec::new();
            loop {
                let mut turn = lock(&unstarted);
                let Some(index) = turn.next() else { return cubes };
                let mut held = lock(&entrances[index + 1]);
                drop(turn);
                if let Some(base) = &bases[index] {
                    builder.relax(base.pattern, base.essential.iter().map(|&target| job.targets[target]));
                }
                builder.set_tie_break(tie_breaks[index]);
                let work_limit = builder.work_limit();
                let mut cube = GrowingCube {
                    kernel: job.kernel(),
                    builder,
                    finder,
                    necessary,
                    classification,
                    limits,
                    failures_left: limits.failures_among(job.targets.len()),
                    work_limit,
                };
                // The cube in front holds its entrance until it is on the list.
                drop(lock(&entrances[index]));
                for segment in &segments {
                    held = lock(segment);
                    if !cube.take_in(&mut held) {
                        break;
                    }
                }
                drop(held);
                cubes.push((index, builder.take()));
            }
        };
        let mut cubes: Vec<_> = self.builders[..threads].par_iter_mut().flat_map_iter(work).collect();
        cubes.sort_unstable_by_key(|&(index, _)| index);
        cubes.into_iter().map(|(_, cube)| cube).collect()
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    // Most waits are shorter than the time that a thread takes to wake.
    for _ in 0..200 {
        if let Ok(guard) = mutex.try_lock() {
            return guard;
        }
        std::thread::yield_now();
    }
    mutex.lock().expect("no holder panics")
}

/// Growing segments, since searches thin out down the list.
fn cut(mut candidates: &mut [Candidate]) -> Vec<Mutex<&mut [Candidate]>> {
    let mut segments = Vec::new();
    let mut length = 8;
    while !candidates.is_empty() {
        let (segment, rest) = candidates.split_at_mut(length.min(candidates.len()));
        segments.push(Mutex::new(segment));
        candidates = rest;
        length += length / 8;
    }
    segments
}

impl GrowingCube<'_, '_> {
    /// False once the cube has reached a limit.
    fn take_in(&mut self, candidates: &mut [Candidate]) -> bool {
        for candidate in candidates {
            if candidate.is_taken || !self.may_admit(candidate) {
                continue;
            }
            candidate.is_taken = self.admit(candidate);
            candidate.has_failed |= !candidate.is_taken;
            if candidate.is_taken {
                self.failures_left += self.limits.failures_per_success;
            } else if self.failures_left == 0 {
                return false;
            } else {
                self.failures_left -= 1;
            }
            if self.builder.work() > self.work_limit {
                return false;
            }
        }
        true
    }

    /// Whether the cube contradicts none of the necessary assignments. Most targets that cannot join fail here.
    #[inline(always)]
    fn may_admit(&mut self, candidate: &mut Candidate) -> bool {
        let Candidate { target, id, has_failed, blocker, .. } = candidate;
        let implied = self.builder.implied();
        if implied.holds(!*blocker) {
            return false;
        }
        let mut is_possible = |lit: Lit| {
            *blocker = lit;
            !implied.holds(!lit)
        };
        match has_failed {
            true => self.finder.assignments(self.necessary, *id, *target).iter().all(|&lit| is_possible(lit)),
            false => all_necessary(self.kernel, *target, is_possible),
        }
    }

    /// A primary target brings its known test, whose values vary more than PODEM's would.
    /// Where PODEM aborts, the known test may still fit.
    fn admit(&mut self, candidate: &Candidate) -> bool {
        let Some(known) = self.classification.answers[candidate.id].test() else { return false };
        let shrinks = self.limits.shrinks_primary && matches!(known, KnownTest::Cube(_));
        let backtracks = self.limits.backtracks.filter(|_| shrinks || !self.builder.is_empty());
        let outcome =
            backtracks.map_or(Outcome::Aborted, |limit| self.builder.search(candidate.target, limit));
        match (outcome, known) {
            (Outcome::Found, _) => true,
            (Outcome::Exhausted, _) => false,
            (Outcome::Aborted, KnownTest::Cube(cube)) => self.builder.merge(cube),
            (Outcome::Aborted, KnownTest::Random(_)) if !self.builder.is_empty() => false,
            (Outcome::Aborted, &KnownTest::Random(index)) => {
                self.builder.relax(&self.classification.random_pattern(index), [candidate.target]);
                true
            }
        }
    }
}
