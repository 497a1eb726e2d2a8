//! Compares every engine and effort with exhaustive plain simulation.

use super::*;
use crate::fault::{Classes, Fault, FaultModel};
use crate::faultsim::Verdict;
use crate::logic::Value;
use crate::netlist::random;
use crate::pattern::Patterns;
use crate::progress::Silent;
use crate::sim;

fn all_vectors(model: &FaultModel<'_>) -> Vec<Vec<Value>> {
    Patterns::exhaustive(model.netlist().input_names().len()).unwrap().iter().collect()
}

fn testability(model: &FaultModel<'_>) -> Vec<bool> {
    let vectors = all_vectors(model);
    model.faults().map(|fault| vectors.iter().any(|vector| sim::detects(model, vector, fault))).collect()
}

#[track_caller]
fn check(model: &FaultModel<'_>, is_testable: &[bool], tests: &TestSet, case: &str) {
    assert_eq!(tests.verdicts().len(), is_testable.len());
    for (fault, verdict) in tests.verdicts() {
        let is_right = match verdict {
            Verdict::Detected { pattern } => sim::detects(model, &tests.patterns.stimulus(pattern), fault),
            Verdict::Untestable => !is_testable[fault.index()],
            _ => false,
        };
        assert!(is_right, "{case}: {} is not {verdict:?}", model.fault_name(fault));
    }
}

#[test]
fn every_engine_effort_and_fill_gives_the_exhaustive_verdicts() {
    for seed in 0..200 {
        let netlist = random::small(seed);
        let model = FaultModel::new(&netlist);
        let is_testable = testability(&model);
        for engine in [Engine::Auto, Engine::Podem, Engine::Sat] {
            let effort = [Effort::Fast, Effort::Default, Effort::Max][seed as usize % 3];
            let fill = [Fill::Random, Fill::Zero, Fill::One, Fill::X][seed as usize % 4];
            let options = AtpgOptions { engine, effort, fill, seed, ..AtpgOptions::default() };
            let case = format!("{options:?}");
            let tests = generate_tests(&model, &options);
            check(&model, &is_testable, &tests, &case);
            assert!(tests.lower_bound.is_none_or(|bound| bound <= tests.patterns.len()), "{case}");
            let options = AtpgOptions { fill: Fill::X, ..options };
            check(
                &model,
                &is_testable,
                &generate_each(&model, Classes::of_all(&model), &options, &Silent),
                &case,
            );
        }
    }
}

#[test]
fn every_filling_of_a_cube_detects_its_fault() {
    for seed in 200..240 {
        let netlist = random::small(seed);
        let model = FaultModel::new(&netlist);
        let options = AtpgOptions { fill: Fill::X, ..AtpgOptions::default() };
        let tests = generate_each(&model, Classes::of_all(&model), &options, &Silent);
        let vectors = all_vectors(&model);
        for (fault, verdict) in tests.verdicts() {
            let Some(cube) = verdict.pattern().map(|pattern| tests.patterns.stimulus(pattern)) else {
                continue;
            };
            let fills =
                |vector: &&Vec<Value>| vector.iter().zip(&cube).all(|(bit, set)| !bit.contradicts(*set));
            assert!(
                vectors.iter().filter(fills).all(|vector| sim::detects(&model, vector, fault)),
                "seed {seed}"
            );
        }
    }
}

#[test]
fn a_traced_search_is_right() {
    for seed in 240..300 {
        let netlist = random::small(seed);
        let model = FaultModel::new(&netlist);
        for (fault, is_testable) in model.faults().zip(testability(&model)) {
            match trace::trace(&model, fault, &AtpgOptions::default()).answer {
                Answer::Test(cube) => assert!(sim::detects(&model, &cube, fault), "seed {seed}"),
                answer => assert!(answer == Answer::Untestable && !is_testable, "seed {seed}"),
            }
        }
    }
}

#[test]
fn a_test_for_one_output_shows_the_fault_there() {
    for seed in 300..330 {
        let netlist = random::small(seed);
        let model = FaultModel::new(&netlist);
        let column = seed as usize % netlist.output_names().len();
        let shows = |vector: &[Value], fault: Fault| {
            sim::response(&model, vector, &[])[column]
                .contradicts(sim::response(&model, vector, &[fault])[column])
        };
        let vectors = all_vectors(&model);
        for fault in model.faults() {
            match find_test(&model, fault, Some(&[column])) {
                Answer::Test(cube) => assert!(shows(&cube, fault), "seed {seed}"),
                Answer::Untestable => {
                    assert!(!vectors.iter().any(|vector| shows(vector, fault)), "seed {seed}")
                }
                Answer::Aborted => panic!("seed {seed} aborted"),
            }
        }
    }
}

#[test]
fn patterns_do_not_depend_on_the_number_of_threads() {
    let netlist = random::circuit(5, 60, 20, 900);
    let model = FaultModel::new(&netlist);
    let with_threads = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let tests = pool.install(|| generate_tests(&model, &AtpgOptions::default()));
        (tests.patterns.iter().collect::<Vec<_>>(), tests.grade.verdicts)
    };
    assert_eq!(with_threads(1), with_threads(5));
}
