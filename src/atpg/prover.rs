//! Settles one fault at a time: a cube that detects it, or a proof that none does.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rayon::prelude::*;

use super::justify::Justifier;
use super::options::{AtpgOptions, Engine};
use super::sat::Miter;
use super::search::{GoodValues, Implication, Lifter, Mark, Outcome, Podem, Scoap};
use crate::kernel::{Kernel, Lit, Node, Target};
use crate::logic::Value;

/// What the search for one fault's test found. A test has a value for some or all inputs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Answer<T = Vec<Value>> {
    Test(T),
    Untestable,
    Aborted,
}

/// The input literals of a test.
pub(super) type Cube = Box<[Lit]>;

pub(super) struct Proof {
    pub(super) answer: Answer<Cube>,
    /// Whether it took the SAT solver.
    pub(super) was_costly: bool,
}

pub(super) struct Prover<'k> {
    kernel: &'k Kernel,
    options: &'k AtpgOptions,
    /// It holds nothing between searches.
    state: Implication<'k>,
    podem: Podem<'k>,
    justifier: Justifier<'k>,
    lifter: Lifter<'k>,
    miter: Miter<'k>,
    /// The stem last given to the miter, and the miter's size after its first fault.
    last: Option<(Node, usize)>,
}

impl<'k> Prover<'k> {
    pub(super) fn new(kernel: &'k Kernel, scoap: &'k Scoap, options: &'k AtpgOptions) -> Self {
        Self {
            kernel,
            options,
            state: Implication::new(kernel),
            podem: Podem::new(kernel, scoap),
            justifier: Justifier::new(kernel, scoap),
            lifter: Lifter::new(kernel, scoap),
            miter: Miter::new(kernel),
            last: None,
        }
    }

    pub(super) fn prove(&mut self, target: Target) -> Proof {
        let limit = self.options.backtrack_limit();
        let mut inputs = Vec::new();
        let outcome = match self.options.engine {
            Engine::Sat => Outcome::GaveUp,
            Engine::Auto => self.justifier.search(&self.state, target, limit, &mut inputs),
            Engine::Podem => self.podem.search(&mut self.state, target, limit, &mut ()),
        };
        if let Some(needed) = self.lifter.lift_injected(&self.state, target, |_| false) {
            inputs.extend(needed);
            self.state.undo(Mark::default());
        }
        let answer = match outcome {
            Outcome::Found => Answer::Test(inputs.into()),
            Outcome::Exhausted => Answer::Untestable,
            Outcome::GaveUp if self.options.engine == Engine::Podem => Answer::Aborted,
            Outcome::GaveUp => self.prove_by_sat(target),
        };
        Proof { answer, was_costly: outcome == Outcome::GaveUp }
    }

    fn prove_by_sat(&mut self, target: Target) -> Answer<Cube> {
        let Self { kernel, miter, state, last, .. } = self;
        // Propagation runs through all that was ever encoded, so start afresh once much is stale.
        // A solution must assign it all too, so after one that point comes sooner.
        let stem = kernel.route(target.node).stem;
        last.take_if(|&mut (before, size)| before != stem && miter.size() > size * 2);
        if last.is_none() {
            miter.clear();
        }
        let conditions = miter.detection(target);
        *last = Some((stem, last.map_or(miter.size(), |(_, size)| size)));
        match miter.solve(&conditions, self.options.conflicts) {
            None => Answer::Aborted,
            Some(false) => Answer::Untestable,
            Some(true) => {
                miter.solution().for_each(|input| state.assign(input).expect("nothing is required"));
                let cube = self.lifter.lift(state, target, |_| false).expect("a solution is a test").into();
                state.undo(Mark::default());
                last.take_if(|&mut (_, size)| miter.size() > size * 3 / 2);
                Answer::Test(cube)
            }
        }
    }

    /// The part of a pattern that detects `target`, if it does.
    pub(super) fn cube_from(&mut self, pattern: &impl GoodValues, target: Target) -> Option<Cube> {
        self.lifter.lift(pattern, target, |_| false).map(Cube::from)
    }
}

/// A prover for each thread.
pub(super) struct Provers<'k> {
    circuit: (&'k Kernel, &'k Scoap),
    options: &'k AtpgOptions,
    provers: Vec<Prover<'k>>,
}

impl<'k> Provers<'k> {
    pub(super) fn new(circuit: (&'k Kernel, &'k Scoap), options: &'k AtpgOptions) -> Self {
        Self { circuit, options, provers: Vec::new() }
    }

    /// `report` hears how many targets are done.
    pub(super) fn prove_all(&mut self, targets: &[Target], report: impl Fn(usize) + Sync) -> Vec<Proof> {
        // Neighbouring faults share a solver. Runs of them are cut the same way for any number of
        // threads, so that the answers are the same.
        let runs: Vec<&[Target]> = targets.chunks((targets.len() / 8).clamp(4, 128)).collect();
        let done = AtomicUsize::new(0);
        let proofs = self.map(&runs, |prover, run| {
            report(done.fetch_add(run.len(), Relaxed));
            prover.last = None;
            run.iter().map(|&target| prover.prove(target)).collect::<Vec<_>>()
        });
        proofs.into_iter().flatten().collect()
    }

    /// Does `job` for each of `tasks` with all threads.
    pub(super) fn map<T: Sync, R: Send>(
        &mut self,
        tasks: &[T],
        job: impl Fn(&mut Prover<'k>, &T) -> R + Sync,
    ) -> Vec<R> {
        let threads = rayon::current_num_threads().min(tasks.len());
        let ((kernel, scoap), options) = (self.circuit, self.options);
        let missing = (self.provers.len()..threads).into_par_iter();
        self.provers.par_extend(missing.map(|_| Prover::new(kernel, scoap, options)));
        let taken = AtomicUsize::new(0);
        let work = |prover: &mut Prover<'k>| {
            let places = std::iter::repeat_with(|| taken.fetch_add(1, Relaxed));
            places.map_while(|place| Some((place, job(prover, tasks.get(place)?)))).collect::<Vec<_>>()
        };
        let mut results: Vec<_> = self.provers[..threads].par_iter_mut().flat_map_iter(work).collect();
        results.sort_unstable_by_key(|&(place, _)| place);
        results.into_iter().map(|(_, result)| result).collect()
    }
}
