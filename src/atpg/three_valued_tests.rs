//! Compares the fast engines with exhaustive three-valued simulation, on graphs with X sources,
//! conditions and requirements. STUCKAT_SEEDS sets how many circuits each test tries.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::fault::{Classes, Fault, FaultModel};
use crate::faultsim::Verdict;
use crate::faultsim::parallel::{detection_rows, good_responses};
use crate::logic::Value;
use crate::netlist::{Netlist, random, random_chip};
use crate::pattern::Patterns;
use crate::progress::Silent;
use crate::sim::{self, samples};
use crate::view::{Hold, Model, NodeId, Settings, View};

pub(super) fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..std::env::var("STUCKAT_SEEDS").map_or(usual, |count| count.parse().unwrap())
}

pub(super) fn circuit(seed: u64) -> Netlist {
    if seed % 7 < 3 {
        return random_chip::chip(seed);
    }
    random::circuit(seed, 2 + seed as usize % 4, seed as usize % 3, 4 + seed as usize % 23)
}

/// Some inputs are X sources, some nodes are required, and a third of the models have transition faults.
pub(super) fn model(netlist: &Netlist, seed: u64) -> FaultModel<'_> {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let inputs = View::ideal_scan(netlist).modelled_inputs().to_vec();
    let unknown = inputs.into_iter().filter(|_| rng.random_ratio(1, 4));
    let holds = unknown.map(|net| Hold { net, flip_flop: None, value: Value::X }).collect();
    let model = if rng.random_ratio(1, 3) { Model::Transition } else { Model::StuckAt };
    let mut view = View::ideal_scan_with(
        netlist,
        Settings { holds, model, at_speed_pins: rng.random(), ..Settings::default() },
    );
    for _ in 0..rng.random_range(0..6u32).saturating_sub(2) {
        let inner = view.graph().node_count() - view.graph().outputs().len();
        let node = rng.random_range(0..inner);
        if view.fixed_columns().iter().all(|&(column, _)| column != node) {
            view.require(NodeId::new(node));
        }
    }
    FaultModel::of(view)
}

/// What trying every vector says.
pub(super) struct Truth<'a> {
    model: &'a FaultModel<'a>,
    requirements: Vec<NodeId>,
    dropped: Vec<usize>,
    vectors: Vec<Vec<Value>>,
    is_testable: Vec<bool>,
}

impl<'a> Truth<'a> {
    pub(super) fn new(model: &'a FaultModel<'a>) -> Self {
        let requirements = samples::kept_requirements(model.view());
        let mut kept = requirements.iter().peekable();
        let all = model.graph().requirements();
        let dropped = (0..all.len()).filter(|&place| kept.next_if_eq(&&all[place]).is_none()).collect();
        let vectors = samples::vectors(model.view());
        let mut truth = Self { model, requirements, dropped, vectors, is_testable: Vec::new() };
        let allowed: Vec<_> = truth.vectors.iter().filter(|vector| truth.allows(vector)).collect();
        let is_testable = |fault| allowed.iter().any(|vector| sim::detects(model, vector, fault));
        truth.is_testable = model.faults().map(is_testable).collect();
        truth
    }

    fn allows(&self, vector: &[Value]) -> bool {
        samples::meets(self.model.view(), vector, &self.requirements)
    }

    /// Whether every filling of `cube` meets the requirements.
    fn allows_all(&self, cube: &[Value]) -> bool {
        let is_filling =
            |vector: &&Vec<Value>| vector.iter().zip(cube).all(|(bit, set)| !bit.contradicts(*set));
        self.allows(cube)
            || (cube.contains(&Value::X)
                && self.vectors.iter().filter(is_filling).all(|vector| self.allows(vector)))
    }

    #[track_caller]
    pub(super) fn check_answer(&self, fault: Fault, answer: &Answer, case: &str) {
        let is_right = match answer {
            Answer::Test(cube) => sim::detects(self.model, cube, fault) && self.allows_all(cube),
            Answer::Untestable => !self.is_testable[fault.index()],
            Answer::Aborted => false,
        };
        assert!(is_right, "{case}: {} has {answer:?}", self.model.fault_name(fault));
    }

    #[track_caller]
    fn check_set(&self, tests: &TestSet, case: &str) {
        assert_eq!(tests.dropped_requirements, self.dropped, "{case}");
        assert!(tests.patterns.iter().all(|pattern| self.allows_all(&pattern)), "{case}");
        for (fault, verdict) in tests.verdicts() {
            let answer = match verdict {
                Verdict::Detected { pattern } => Answer::Test(tests.patterns.stimulus(pattern)),
                Verdict::Untestable => Answer::Untestable,
                _ => Answer::Aborted,
            };
            self.check_answer(fault, &answer, case);
        }
    }
}

#[test]
fn every_job_gives_the_exhaustive_verdicts() {
    let mut dropped = 0;
    for seed in seeds(120) {
        let netlist = circuit(seed);
        let model = &model(&netlist, seed);
        let truth = Truth::new(model);
        let faults: Vec<Fault> = model.faults().collect();
        dropped += truth.dropped.len();
        assert_eq!(Requirements::of(model.graph()).kept, truth.requirements, "seed {seed}");
        for engine in [Engine::Auto, Engine::Podem, Engine::Sat] {
            let effort = [Effort::Fast, Effort::Default, Effort::Fast, Effort::Default, Effort::Max]
                [seed as usize % 5];
            let fill = [Fill::Random, Fill::Zero, Fill::One, Fill::X][seed as usize / 5 % 4];
            let options = AtpgOptions {
                engine,
                effort,
                fill,
                seed,
                backtracks: Some(100_000),
                ..AtpgOptions::default()
            };
            let case = &format!("{options:?}");
            truth.check_set(&generate(model, Classes::of_all(model), &options, &Silent), case);
            let settled = settle(model, &faults, &options, &Silent);
            let expected =
                truth.is_testable.iter().map(|&is| if is { Answer::Test(()) } else { Answer::Untestable });
            assert_eq!(settled, expected.collect::<Vec<_>>(), "{case}");
            let options = AtpgOptions { fill: Fill::X, ..options };
            truth.check_set(&generate_each(model, Classes::of_all(model), &[], &options, &Silent), case);
        }
        let options = AtpgOptions { backtracks: Some(100_000), ..AtpgOptions::default() };
        for &fault in faults.iter().step_by(3) {
            truth.check_answer(
                fault,
                &trace::trace(model, fault, &options).answer,
                &format!("trace, seed {seed}"),
            );
            truth.check_answer(fault, &find_test(model, fault, None), &format!("seed {seed}"));
        }
    }
    assert!(dropped > 5, "only {dropped} requirements were dropped");
}

#[test]
fn parallel_simulation_matches_plain_simulation_and_ignores_requirements() {
    for seed in seeds(200) {
        let netlist = circuit(seed);
        let model = &model(&netlist, seed);
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let mut value =
            |_| if rng.random_ratio(seed as u32 % 2, 6) { Value::X } else { rng.random::<bool>().into() };
        let width = model.graph().input_count();
        let rows: Vec<Vec<Value>> = (0..12).map(|_| (0..width).map(&mut value).collect()).collect();
        let patterns = Patterns::from_rows(width, &rows);
        let faults: Vec<Fault> = model.faults().collect();
        for (&fault, word) in faults.iter().zip(detection_rows(model, &faults, &patterns, 0..1)) {
            let expected =
                rows.iter().rev().fold(0, |word, row| word << 1 | u64::from(sim::detects(model, row, fault)));
            assert_eq!(word, expected, "seed {seed}, {}", model.fault_name(fault));
        }
        let responses: Vec<_> = rows.iter().map(|row| sim::response(model, row, &[])).collect();
        assert_eq!(
            good_responses(model.view(), &patterns).iter().collect::<Vec<_>>(),
            responses,
            "seed {seed}"
        );
    }
}
