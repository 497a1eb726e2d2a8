//! Compares every engine and effort with exhaustive plain simulation.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::elaborate::compile_text;
use crate::fault::{Classes, Fault, FaultModel};
use crate::faultsim::Verdict;
use crate::faultsim::parallel::first_detections;
use crate::logic::Value;
use crate::netlist::random;
use crate::pattern::Patterns;
use crate::progress::Silent;
use crate::table::FaultTable;
use crate::{Netlist, sim};

fn generate_tests(model: &FaultModel<'_>, options: &AtpgOptions) -> TestSet {
    generate(model, Classes::of_all(model), options, &Silent)
}

fn all_vectors(model: &FaultModel<'_>) -> Vec<Vec<Value>> {
    Patterns::exhaustive(model.view().input_names().len()).unwrap().iter().collect()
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
                &generate_each(&model, Classes::of_all(&model), &[], &options, &Silent),
                &case,
            );
        }
    }
}

/// Wide gates that decode 18 inputs, and random logic on those.
fn decoders(seed: u64) -> Netlist {
    let rng = &mut ChaCha8Rng::seed_from_u64(seed);
    let mut text: String = (0..18).map(|net| format!("INPUT(n{net})\nm{net} = NOT(n{net})\n")).collect();
    for net in 18..50 {
        let (kind, pins): (_, Vec<String>) = if net < 28 {
            let mut literal =
                |input| ["n", "m", "n"].get(rng.random_range(0..4)).map(|sign| format!("{sign}{input}"));
            ("AND", (1..18).filter_map(&mut literal).chain(["n0".to_owned()]).collect())
        } else {
            let kind = ["OR", "NOR", "XOR", "XNOR", "NAND"][rng.random_range(0..5)];
            (kind, (0..rng.random_range(2..4)).map(|_| format!("n{}", rng.random_range(14..net))).collect())
        };
        text += &format!("n{net} = {kind}({})\n", pins.join(", "));
    }
    compile_text(&(44..50).fold(text, |text, net| text + &format!("OUTPUT(n{net})\n")))
}

/// These have too many inputs for the random phase to try every vector, so the searches do the work.
#[test]
fn faults_that_resist_random_patterns_get_the_exhaustive_verdicts() {
    let mut resistant = 0;
    for seed in 0..90 {
        let netlist = if seed < 24 { decoders(seed) } else { random::circuit(seed, 12, 2, 45) };
        let model = FaultModel::new(&netlist);
        let faults: Vec<Fault> = model.faults().collect();
        let width = netlist.input_names().len();
        let detected_by = |patterns: &Patterns| -> Vec<bool> {
            first_detections(&model, &faults, patterns, &Silent).iter().map(Option::is_some).collect()
        };
        let is_testable = detected_by(&Patterns::exhaustive(width).unwrap());
        let is_easy = detected_by(&Patterns::random(width, 2048, seed));
        resistant += is_testable.iter().zip(is_easy).filter(|&(&testable, easy)| testable && !easy).count();
        let effort = [Effort::Fast, Effort::Default, Effort::Max][seed as usize % 3];
        // With no backtrack allowed, most of them reach the SAT solver and mutation.
        let backtracks = [None, Some(0)][seed as usize % 2];
        let options = AtpgOptions { effort, seed, backtracks, ..AtpgOptions::default() };
        check(&model, &is_testable, &generate_tests(&model, &options), &format!("{options:?}"));
    }
    assert!(resistant > 100, "only {resistant} faults were hard");
}

#[test]
fn no_complete_set_is_shorter_than_the_lower_bound() {
    let mut tight = 0;
    for seed in 330..400 {
        let netlist = random::small(seed);
        let model = FaultModel::new(&netlist);
        let tests = generate_tests(&model, &AtpgOptions { effort: Effort::Max, ..AtpgOptions::default() });
        let classes = Classes::of_all(&model);
        let vectors = Patterns::exhaustive(netlist.input_names().len()).unwrap();
        let table = FaultTable::new(&model, &classes, &vectors, &Silent);
        let minimum = table.minimum(&table.select_greedily(|_| 1), 10_000_000, &Silent);
        assert!(tests.lower_bound().unwrap() <= minimum.patterns.len(), "seed {seed}");
        tight += usize::from(tests.lower_bound == Some(tests.patterns.len()));
    }
    assert!(tight > 35, "only {tight} bounds were met");
}

/// A stem that cancels itself out makes the search meet a conflict as it first defines an XOR.
#[test]
fn a_fault_that_cancels_itself_is_untestable() {
    let text = "INPUT(a)\nINPUT(b)\nOUTPUT(y)\nn = XNOR(a, b)\ny = XNOR(a, n)\n";
    let netlist = compile_text(text);
    let model = FaultModel::new(&netlist);
    for fault in model.faults().filter(|&fault| model.fault_name(fault).starts_with("a/")) {
        assert_eq!(find_test(&model, fault, None), Answer::Untestable);
    }
}

#[test]
fn the_search_before_sat_is_right_on_its_own() {
    for seed in 1000..2000 {
        let netlist = random::circuit(seed, 2 + seed as usize % 9, 0, 5 + seed as usize % 70);
        let model = FaultModel::new(&netlist);
        let faults: Vec<Fault> = model.faults().collect();
        let vectors = Patterns::exhaustive(netlist.input_names().len()).unwrap();
        let firsts = first_detections(&model, &faults, &vectors, &Silent);
        let options = AtpgOptions { backtracks: Some(u32::MAX), fill: Fill::X, ..AtpgOptions::default() };
        let tests = generate_each(&model, Classes::of_all(&model), &[], &options, &Silent);
        for (fault, verdict) in tests.verdicts() {
            assert_eq!(verdict == Verdict::Untestable, firsts[fault.index()].is_none(), "seed {seed}");
        }
    }
}

#[test]
fn a_long_list_is_complete_and_the_same_on_any_number_of_threads() {
    let netlist = wide_gate("AND");
    let model = FaultModel::new(&netlist);
    let [alone, shared] = [1, 3].map(|threads| on_threads(threads, &model));
    assert_eq!(alone.0.len(), 301);
    assert_eq!(alone, shared);
}

fn wide_gate(kind: &str) -> Netlist {
    let inputs: Vec<String> = (0..300).map(|input| format!("i{input}")).collect();
    let declared: String = inputs.iter().map(|name| format!("INPUT({name})\n")).collect();
    let text = format!("{declared}OUTPUT(y)\ny = {kind}({})\n", inputs.join(", "));
    compile_text(&text)
}

#[test]
fn a_wide_parity_needs_few_patterns() {
    let netlist = wide_gate("XOR");
    let options = AtpgOptions { effort: Effort::Fast, ..AtpgOptions::default() };
    assert!(generate_tests(&FaultModel::new(&netlist), &options).patterns.len() < 20);
}

#[test]
fn every_filling_of_a_cube_detects_its_fault() {
    for seed in 200..240 {
        let netlist = random::small(seed);
        let model = FaultModel::new(&netlist);
        let options = AtpgOptions { fill: Fill::X, ..AtpgOptions::default() };
        let tests = generate_each(&model, Classes::of_all(&model), &[], &options, &Silent);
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

fn on_threads(threads: usize, model: &FaultModel<'_>) -> (Vec<Vec<Value>>, Vec<Verdict>) {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
    let tests = pool.install(|| generate_tests(model, &AtpgOptions::default()));
    (tests.patterns.iter().collect(), tests.grade.verdicts)
}

#[test]
fn patterns_do_not_depend_on_the_number_of_threads() {
    let netlist = random::circuit(5, 60, 20, 900);
    let model = FaultModel::new(&netlist);
    assert_eq!(on_threads(1, &model), on_threads(5, &model));
}
