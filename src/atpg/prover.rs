//! Deterministic test generation for one fault: a cube that detects it, or a proof that none does.
//!
//! A structural search goes first, since it settles most faults in microseconds. What it gives up
//! on goes to the SAT solver. An answer depends only on the target and on those before it in its
//! batch, never on which thread finds it.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rayon::prelude::*;

use super::answer::Answer;
use super::justify::Justifier;
use super::options::{AtpgOptions, Engine};
use super::pattern::Cube;
use super::sat::Miter;
use super::search::{Circuit, GoodValues, Implication, Mark, Outcome, Podem, Relaxer};
use crate::kernel::{Kernel, Node, Target};
use crate::progress::Progress;

pub(super) struct SearchResult {
    pub(super) answer: Answer<Cube>,
    pub(super) needed_sat: bool,
    /// In propagations of the SAT solver.
    pub(super) work: u64,
}

/// How long the SAT solver may stay on one target.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Patience {
    /// For about this many propagations, within the limit on conflicts.
    Work(u64),
    /// Up to the limit on conflicts.
    Full,
}

/// What the miter has served since it was last cleared.
#[derive(Clone, Copy)]
struct MiterUse {
    last_stem: Node,
    /// Its size after the first target.
    first_size: usize,
}

pub(super) struct Prover<'k> {
    kernel: &'k Kernel,
    options: &'k AtpgOptions,
    progress: &'k dyn Progress,
    /// It holds nothing between searches.
    state: Implication<'k>,
    podem: Podem<'k>,
    justifier: Justifier<'k>,
    relaxer: Relaxer<'k>,
    miter: Miter<'k>,
    /// `None` if the next target is to start with an empty miter.
    miter_use: Option<MiterUse>,
    sat_work: u64,
}

impl<'k> Prover<'k> {
    pub(super) fn new(circuit: Circuit<'k>, options: &'k AtpgOptions, progress: &'k dyn Progress) -> Self {
        Self {
            kernel: circuit.kernel,
            options,
            progress,
            state: Implication::new(circuit.kernel),
            podem: Podem::new(circuit),
            justifier: Justifier::new(circuit),
            relaxer: Relaxer::new(circuit),
            miter: Miter::stoppable(circuit.kernel, progress),
            miter_use: None,
            sat_work: 0,
        }
    }

    pub(super) fn prove(&mut self, target: Target, patience: Patience) -> SearchResult {
        if self.progress.should_stop() {
            return SearchResult { answer: Answer::Aborted, needed_sat: false, work: 0 };
        }
        let limit = self.options.backtrack_limit();
        let before = self.eighths_of_work();
        let mut inputs = Vec::new();
        let outcome = match self.options.engine {
            Engine::Sat => Outcome::Aborted,
            Engine::Auto => self.justifier.search(&self.state, target, limit, &mut inputs),
            Engine::Podem => self.podem.search(&mut self.state, target, limit, &mut self.progress),
        };
        // PODEM leaves its test in the state.
        if let Some(needed) = self.relaxer.relax_injected(&self.state, target, |_| false) {
            inputs.extend(needed);
            self.state.undo(Mark::default());
        }
        let answer = match outcome {
            Outcome::Found => Answer::Test(inputs.into()),
            Outcome::Exhausted => Answer::Untestable,
            Outcome::Aborted if self.options.engine == Engine::Podem => Answer::Aborted,
            Outcome::Aborted => self.prove_by_sat(target, patience),
        };
        SearchResult {
            answer,
            needed_sat: outcome == Outcome::Aborted,
            work: (self.eighths_of_work() - before) / 8,
        }
    }

    /// Only a difference is rounded, or a target's work would depend on what its thread did before.
    fn eighths_of_work(&self) -> u64 {
        self.sat_work * 8 + self.justifier.work() * 4 + self.relaxer.work()
    }

    fn prove_by_sat(&mut self, target: Target, patience: Patience) -> Answer<Cube> {
        let Self { kernel, miter, state, miter_use, .. } = self;
        // Propagation runs through all that was ever encoded, so start afresh once much is stale.
        // A solution must assign it all too, so after one that point comes sooner.
        let stem = kernel.route(target.node).stem;
        miter_use.take_if(|used| used.last_stem != stem && miter.size() > used.first_size * 2);
        if miter_use.is_none() {
            miter.clear();
        }
        let before = miter.work();
        let assumptions = miter.detection(target);
        let first_size = miter_use.map_or(miter.size(), |used| used.first_size);
        *miter_use = Some(MiterUse { last_stem: stem, first_size });
        let conflicts = match patience {
            // A conflict takes about one propagation for each eight variables.
            Patience::Work(work) => self.options.conflict_limit().min(work / (100 + miter.size() as u64 / 8)),
            Patience::Full => self.options.conflict_limit(),
        };
        let is_testable = miter.solve(&assumptions, conflicts);
        self.sat_work += miter.work() - before;
        match is_testable {
            None => Answer::Aborted,
            Some(false) => Answer::Untestable,
            Some(true) => {
                for input in miter.solution() {
                    state.assign(input).expect("nothing is required");
                }
                let cube = self.relaxer.relax(state, target, |_| false).expect("a solution is a test").into();
                state.undo(Mark::default());
                miter_use.take_if(|used| miter.size() > used.first_size * 3 / 2);
                Answer::Test(cube)
            }
        }
    }

    /// The part of a pattern that detects `target`, if it does.
    pub(super) fn cube_from(&mut self, pattern: &impl GoodValues, target: Target) -> Option<Cube> {
        self.relaxer.relax(pattern, target, |_| false).map(Cube::from)
    }
}

/// A prover for each thread.
pub(super) struct ProverPool<'k> {
    circuit: Circuit<'k>,
    options: &'k AtpgOptions,
    progress: &'k dyn Progress,
    provers: Vec<Prover<'k>>,
}

impl<'k> ProverPool<'k> {
    pub(super) fn new(circuit: Circuit<'k>, options: &'k AtpgOptions, progress: &'k dyn Progress) -> Self {
        Self { circuit, options, progress, provers: Vec::new() }
    }

    /// `report` hears how many targets are done.
    pub(super) fn prove_all(
        &mut self,
        targets: &[Target],
        patience: Patience,
        report: impl Fn(usize) + Sync,
    ) -> Vec<SearchResult> {
        // Neighbouring faults share a solver. Batches are cut the same way for any number of
        // threads, so that the answers are the same.
        let batches: Vec<&[Target]> = targets.chunks((targets.len() / 8).clamp(4, 128)).collect();
        let done = AtomicUsize::new(0);
        let results = self.map(&batches, |prover, batch| {
            report(done.fetch_add(batch.len(), Relaxed));
            prover.miter_use = None;
            batch.iter().map(|&target| prover.prove(target, patience)).collect::<Vec<_>>()
        });
        results.into_iter().flatten().collect()
    }

    /// Does `job` for each of `tasks` with all threads.
    pub(super) fn map<T: Sync, R: Send>(
        &mut self,
        tasks: &[T],
        job: impl Fn(&mut Prover<'k>, &T) -> R + Sync,
    ) -> Vec<R> {
        let Self { circuit, options, progress, provers } = self;
        let threads = rayon::current_num_threads().min(tasks.len());
        let missing = (provers.len()..threads).into_par_iter();
        provers.par_extend(missing.map(|_| Prover::new(*circuit, options, *progress)));
        let taken = AtomicUsize::new(0);
        let work = |prover: &mut Prover<'k>| {
            let places = std::iter::repeat_with(|| taken.fetch_add(1, Relaxed));
            places.map_while(|place| Some((place, job(prover, tasks.get(place)?)))).collect::<Vec<_>>()
        };
        let mut results: Vec<_> = provers[..threads].par_iter_mut().flat_map_iter(work).collect();
        results.sort_unstable_by_key(|&(place, _)| place);
        results.into_iter().map(|(_, result)| result).collect()
    }
}
