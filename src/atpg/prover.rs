//! Settles one fault at a time: a cube that detects it, or a proof that none does.

use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rayon::prelude::*;

use super::options::{AtpgOptions, Engine};
use super::sat::Miter;
use super::search::{CubeBuilder, Implication, Mark, Outcome, Scoap};
use crate::kernel::{Kernel, Lit, Node, Target};
use crate::logic::Value;
use crate::progress::Progress;

/// What the search for one fault's test found. A test has a value for some or all inputs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Answer<T = Vec<Value>> {
    Test(T),
    Untestable,
    Aborted,
}

/// The input literals of a test.
pub(super) type Cube = Box<[Lit]>;

/// Neighbouring faults share a solver. Runs of them are cut the same way for any number of
/// threads, so that the answers are the same.
const FAULTS_IN_A_RUN: usize = 128;

pub(super) struct Prover<'k> {
    kernel: &'k Kernel,
    options: &'k AtpgOptions,
    builder: CubeBuilder<'k>,
    sat: Option<SatSearch<'k>>,
}

struct SatSearch<'k> {
    miter: Miter<'k>,
    model: Implication<'k>,
    /// The stem last worked on, and the size of the miter after its first fault.
    last: Option<(Node, usize)>,
}

impl<'k> Prover<'k> {
    pub(super) fn new(kernel: &'k Kernel, scoap: &'k Scoap, options: &'k AtpgOptions) -> Self {
        Self { kernel, options, builder: CubeBuilder::new(kernel, scoap), sat: None }
    }

    pub(super) fn prove(&mut self, target: Target) -> Answer<Cube> {
        let outcome = match self.options.engine {
            Engine::Sat => Outcome::GaveUp,
            _ => self.builder.search(target, self.options.backtrack_limit()),
        };
        match outcome {
            Outcome::Found => Answer::Test(self.builder.take().into()),
            Outcome::Exhausted => Answer::Untestable,
            Outcome::GaveUp if self.options.engine == Engine::Podem => Answer::Aborted,
            Outcome::GaveUp => self.prove_by_sat(target),
        }
    }

    fn prove_by_sat(&mut self, target: Target) -> Answer<Cube> {
        let kernel = self.kernel;
        let t0 = std::time::Instant::now();
        let SatSearch { miter, model, last } = self.sat.get_or_insert_with(|| SatSearch {
            miter: Miter::new(kernel),
            model: Implication::new(kernel),
            last: None,
        });
        // Every solution must assign all that was ever encoded, so start afresh once much is stale.
        let stem = kernel.route(target.node).stem;
        last.take_if(|&mut (before, size)| before != stem && miter.size() > size + size / 2);
        if last.is_none() {
            miter.clear();
        }
        let conditions = miter.detection(target);
        *last = Some((stem, last.map_or(miter.size(), |(_, size)| size)));
        let t1 = t0.elapsed();
        let r = miter.solve(&conditions, self.options.conflicts);
        super::stat(0, t1.as_micros() as u64);
        super::stat(if r == Some(true) { 1 } else { 2 }, (t0.elapsed() - t1).as_micros() as u64);
        super::stat(if r == Some(true) { 3 } else { 4 }, 1);
        match r {
            None => Answer::Aborted,
            Some(false) => Answer::Untestable,
            Some(true) => {
                miter.solution().for_each(|input| model.assign(input).expect("nothing is required"));
                self.builder.keep(model, target);
                model.undo(Mark::default());
                Answer::Test(self.builder.take().into())
            }
        }
    }
}

/// An answer for each of `targets`, found with all threads.
pub(super) fn prove_all(
    (kernel, scoap): (&Kernel, &Scoap),
    options: &AtpgOptions,
    targets: &[Target],
    progress: &dyn Progress,
) -> Vec<Answer<Cube>> {
    let mut answers = vec![Answer::Aborted; targets.len()];
    let runs = targets.chunks(FAULTS_IN_A_RUN).zip(answers.chunks_mut(FAULTS_IN_A_RUN));
    let threads = rayon::current_num_threads().min(runs.len());
    let (runs, done) = (Mutex::new(runs), AtomicUsize::new(0));
    let next_run = || runs.lock().expect("no holder panics").next();
    (0..threads).into_par_iter().for_each(|_| {
        let mut prover = Prover::new(kernel, scoap, options);
        while let Some((run, answers)) = next_run() {
            prover.sat.iter_mut().for_each(|sat| sat.last = None);
            run.iter().zip(answers).for_each(|(&target, answer)| *answer = prover.prove(target));
            progress.update("solving hard faults", done.fetch_add(run.len(), Relaxed), targets.len());
        }
    });
    answers
}
