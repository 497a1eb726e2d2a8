//! Builds several cubes at once from one list of faults.
//!
//! Each cube goes down the list and claims the faults that it can take in. The list is cut into
//! locked stretches, and a cube lets go of one only when it holds the next. So cubes never
//! overtake, and the result is that of building them one after another.

use std::sync::{Mutex, MutexGuard};

use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use super::Stimulus;
use crate::atpg::prover::Answer;
use crate::atpg::search::{CubeBuilder, Outcome};
use crate::atpg::survey::{Survey, Witness};
use crate::kernel::{Lit, Target};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Candidate {
    pub(crate) target: Target,
    pub(crate) number: u32,
    pub(crate) is_claimed: bool,
}

impl Candidate {
    pub(crate) fn new(survey: &Survey<'_>, number: u32) -> Self {
        Self { target: survey.targets[number as usize], number, is_claimed: false }
    }
}

/// A pattern to start a cube from, and the targets that the cube must keep detecting.
pub(crate) struct Seed<'a> {
    pub(crate) stimulus: &'a Stimulus,
    pub(crate) duties: Vec<u32>,
}

/// How long a cube goes on looking for faults to take in.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Patience {
    /// The searches that may fail at first, and those that each success adds. A fixed number
    /// would stop too soon on a large circuit.
    pub(crate) failures: usize,
    pub(crate) failures_for_a_success: usize,
    /// For each search. `None` merges only cubes that are already known.
    pub(crate) backtracks: Option<u32>,
}

pub(crate) struct Lanes<'k> {
    survey: &'k Survey<'k>,
    workers: Vec<Worker<'k>>,
}

struct Worker<'k> {
    survey: &'k Survey<'k>,
    builder: CubeBuilder<'k>,
}

impl<'k> Lanes<'k> {
    pub(crate) fn new(survey: &'k Survey<'k>) -> Self {
        Self { survey, workers: Vec::new() }
    }

    /// A measure of the work so far.
    pub(crate) fn work(&self) -> u64 {
        self.workers.iter().map(|worker| worker.builder.work()).sum()
    }

    /// A cube for each entry of `seeds`.
    pub(crate) fn build(
        &mut self,
        seeds: &[Option<Seed<'_>>],
        candidates: &mut [Candidate],
        patience: Patience,
        rng: &mut ChaCha8Rng,
    ) -> Vec<Vec<Lit>> {
        let (survey, threads) = (self.survey, rayon::current_num_threads().min(seeds.len()));
        while self.workers.len() < threads {
            let builder = CubeBuilder::new(survey.kernel, survey.scoap);
            self.workers.push(Worker { survey, builder });
        }
        let variations: Vec<u64> = seeds.iter().map(|_| rng.random()).collect();
        let (stretches, turns) = (cut(candidates), Mutex::new(0..seeds.len()));
        let gates: Vec<Mutex<&mut [Candidate]>> = (0..=seeds.len()).map(|_| Mutex::default()).collect();
        let work = |worker: &mut Worker<'k>| {
            let mut cubes = Vec::new();
            loop {
                let mut turn = lock(&turns);
                let Some(lane) = turn.next() else { return cubes };
                let gate = lock(&gates[lane + 1]);
                drop(turn);
                seeds[lane].iter().for_each(|seed| worker.start_from(seed));
                worker.builder.vary(variations[lane]);
                let mut allowance = (patience.failures, worker.builder.work_limit());
                // The lane in front holds its gate until it is on the list.
                drop(lock(&gates[lane]));
                let mut held = gate;
                for stretch in &stretches {
                    held = lock(stretch);
                    if !worker.take_in(&mut held, patience, &mut allowance) {
                        break;
                    }
                }
                drop(held);
                cubes.push((lane, worker.builder.take()));
            }
        };
        let mut cubes: Vec<_> = self.workers[..threads].par_iter_mut().flat_map_iter(work).collect();
        cubes.sort_unstable_by_key(|&(lane, _)| lane);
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

/// Growing stretches, since searches thin out down the list.
fn cut(mut candidates: &mut [Candidate]) -> Vec<Mutex<&mut [Candidate]>> {
    let (mut stretches, mut length) = (Vec::new(), 8);
    while !candidates.is_empty() {
        let (stretch, rest) = candidates.split_at_mut(length.min(candidates.len()));
        stretches.push(Mutex::new(stretch));
        (candidates, length) = (rest, length + length / 8);
    }
    stretches
}

impl Worker<'_> {
    fn start_from(&mut self, seed: &Seed<'_>) {
        let duties = seed.duties.iter().map(|&number| self.survey.targets[number as usize]);
        self.builder.cut_down(seed.stimulus, duties);
    }

    /// False once the cube is out of patience, or has had all the work that it is worth.
    fn take_in(
        &mut self,
        candidates: &mut [Candidate],
        patience: Patience,
        (failures_left, work_limit): &mut (usize, u64),
    ) -> bool {
        for candidate in candidates {
            if candidate.is_claimed || !self.builder.may_admit(candidate.target) {
                continue;
            }
            candidate.is_claimed = self.admit(candidate, patience.backtracks);
            *failures_left = match candidate.is_claimed {
                true => *failures_left + patience.failures_for_a_success,
                false if *failures_left == 0 => return false,
                false => *failures_left - 1,
            };
            if self.builder.work() > *work_limit {
                return false;
            }
        }
        true
    }

    fn admit(&mut self, candidate: &Candidate, backtracks: Option<u32>) -> bool {
        let Answer::Test(witness) = &self.survey.answers[candidate.number as usize] else { return false };
        let outcome =
            backtracks.map_or(Outcome::GaveUp, |limit| self.builder.search(candidate.target, limit));
        match (outcome, witness) {
            (Outcome::Found, _) => true,
            (Outcome::Exhausted, _) => false,
            (Outcome::GaveUp, Witness::Cube(cube)) => self.builder.merge(cube),
            (Outcome::GaveUp, Witness::Random(_)) if !self.builder.is_empty() => false,
            (Outcome::GaveUp, &Witness::Random(index)) => {
                self.builder.cut_down(&self.survey.random_pattern(index), [candidate.target]);
                true
            }
        }
    }
}
