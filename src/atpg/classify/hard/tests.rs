//! Compares each search of the hard phase with exhaustive three-valued simulation, on graphs with
//! X sources, conditions and requirements. STUCKAT_SEEDS sets how many circuits each test tries.

use super::*;
use crate::atpg::answer::Answer;
use crate::atpg::classify::KnownTest;
use crate::atpg::options::AtpgOptions;
use crate::atpg::pattern::{Pattern, cube_values};
use crate::atpg::requirements::Requirements;
use crate::atpg::sat::{Batsat, Cadical, Solver, WindowMiter};
use crate::atpg::search::{Circuit, Scoap};
use crate::atpg::three_valued_tests::{Truth, circuit, model, seeds};
use crate::fault::{Fault, FaultModel};
use crate::kernel::Kernel;
use crate::logic::Value;
use crate::netlist::random;
use crate::pattern::Patterns;
use crate::progress::Silent;

/// Gives `search` a job for every fault of the model, and returns its answer for each.
fn answers(model: &FaultModel<'_>, search: impl FnOnce(Job<'_>, &mut Classification)) -> Vec<Answer> {
    let faults: Vec<Fault> = model.faults().collect();
    let (kernel, list) = Kernel::with_targets(model, &faults, Requirements::of(model.graph()).shape());
    let circuit = Circuit { kernel: &kernel, scoap: &Scoap::new(&kernel) };
    let options = &AtpgOptions::default();
    let job = Job { circuit, targets: &list.targets, options, progress: &Silent, accounts: None };
    let mut classification = Classification::new(job.targets.len(), Patterns::new(kernel.input_count()));
    search(job, &mut classification);
    let values = |test: KnownTest| match test {
        KnownTest::Cube(cube) => cube_values(&kernel, &cube, || Value::X),
        KnownTest::Random(index) => {
            let pattern = classification.random_pattern(index);
            (0..kernel.input_count()).map(|column| pattern.get(column).into()).collect()
        }
    };
    list.by_fault(classification.answers.iter().map(|answer| answer.clone().map(values)), Answer::Untestable)
}

/// Every answer must be right. Returns how many faults had none.
fn check(seed: u64, search: impl FnOnce(Job<'_>, &mut Classification)) -> usize {
    let netlist = circuit(seed);
    let model = &model(&netlist, seed);
    let truth = Truth::new(model);
    let (aborted, settled): (Vec<_>, Vec<_>) =
        model.faults().zip(answers(model, search)).partition(|(_, answer)| *answer == Answer::Aborted);
    for (fault, answer) in settled {
        truth.check_answer(fault, &answer, &format!("seed {seed}"));
    }
    aborted.len()
}

fn all_open<'a, 'k>(job: Job<'k>, classification: &'a mut Classification) -> Frontier<'a, 'k> {
    Frontier::new(job, classification, job.target_ids().collect())
}

/// All targets share one miter. Returns how many were proved untestable in a part of their cone.
fn ask(job: Job<'_>, mut miter: WindowMiter<'_, impl Solver>, classification: &mut Classification) -> usize {
    let mut local_proofs = 0;
    for target in job.target_ids() {
        let question = miter.detection(job.targets[target]);
        if !miter.solve(&question, u64::MAX).unwrap() {
            classification.record(target, Answer::Untestable);
            local_proofs += usize::from(!question.is_whole);
        } else if question.is_whole {
            let mut pattern = Pattern::from_fn(job.kernel().input_count(), |_| false);
            miter.solution().for_each(|input| pattern.assign(job.kernel(), input));
            classification.record_pattern(pattern, [target]);
        }
    }
    local_proofs
}

#[test]
fn a_window_of_any_size_is_never_wrong() {
    let mut local_proofs = 0;
    for seed in seeds(150) {
        let size = [1, 2, 4, 7, 12, 20, 35, 60, 100_000][seed as usize % 9];
        let aborted = check(seed, |job, known| {
            local_proofs += match seed % 4 {
                0 => ask(job, WindowMiter::new(job.kernel(), Cadical::new(&Silent), size), known),
                _ => ask(job, WindowMiter::new(job.kernel(), Batsat::new(&Silent), size), known),
            };
        });
        assert!(aborted == 0 || size < 100_000, "seed {seed}");
    }
    assert!(local_proofs > 200, "only {local_proofs} proofs were local");
}

#[test]
fn growing_windows_settle_every_fault() {
    for seed in seeds(30) {
        let search = |job: Job<'_>, known: &mut Classification| {
            let mut frontier = all_open(job, known);
            let mut windows = WindowSearch::new(&frontier);
            while windows.take_turn(&mut frontier, 100_000).is_some() {}
        };
        assert_eq!(check(seed, search), 0, "seed {seed}");
    }
}

#[test]
fn exhaustive_simulation_settles_every_fault() {
    for seed in seeds(40) {
        let aborted = check(seed, |job, known| exhaustive::simulate_every_vector(&mut all_open(job, known)));
        assert_eq!(aborted, 0, "seed {seed}");
    }
}

#[test]
fn the_genetic_search_finds_only_true_tests() {
    let mut found = 0;
    for seed in seeds(30) {
        check(seed, |job, known| {
            if !job.targets.is_empty() {
                let mut frontier = all_open(job, known);
                let grader = &mut BlockGrader::new(job.kernel(), job.targets);
                GeneticSearch::new(&frontier).take_turn(&mut frontier, grader, 1000);
                found += job.targets.len() - frontier.open.len();
            }
        });
    }
    assert!(found > 300, "only {found} tests were found");
}

/// It is wide enough for children to change only a support.
#[test]
fn the_whole_phase_is_complete_and_the_same_on_any_number_of_threads() {
    let netlist = random::circuit(5, 120, 20, 300);
    let model = &FaultModel::new(&netlist);
    let search = |job: Job<'_>, known: &mut Classification| {
        let provers = ProverPool::new(job.circuit, job.options, job.progress);
        let grader = &mut BlockGrader::new(job.kernel(), job.targets);
        hard_phase(job, known.open(), known.open(), provers, grader, known);
    };
    let [alone, shared] = [1, 3].map(|threads| {
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap()
            .install(|| answers(model, search))
    });
    assert!(!alone.contains(&Answer::Aborted));
    assert_eq!(alone, shared);
}
