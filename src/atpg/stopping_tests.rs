//! Runs that are stopped, saved and resumed.

use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::*;
use crate::fault::{Classes, Fault, FaultModel};
use crate::faultsim::Verdict;
use crate::faultsim::parallel::first_detections;
use crate::netlist::random;
use crate::pattern::Patterns;
use crate::progress::{Progress, Silent};

/// Stops once it has been asked so many times.
struct Countdown {
    asked: AtomicUsize,
    limit: usize,
}

impl Countdown {
    fn new(limit: usize) -> Self {
        Self { asked: AtomicUsize::new(0), limit }
    }
}

impl Progress for Countdown {
    fn update(&self, _: &'static str, _: usize, _: usize) {}

    fn should_stop(&self) -> bool {
        self.asked.fetch_add(1, Relaxed) >= self.limit
    }
}

#[derive(Default)]
struct Saves(Mutex<Vec<Earlier>>);

impl Checkpoints for Saves {
    fn is_due(&self) -> bool {
        self.0.lock().unwrap().len() < 40
    }

    fn save(&self, known: Earlier) {
        self.0.lock().unwrap().push(known);
    }
}

fn detected_by(model: &FaultModel<'_>, patterns: &Patterns) -> Vec<bool> {
    let faults: Vec<Fault> = model.faults().collect();
    first_detections(model, &faults, patterns, &Silent).iter().map(Option::is_some).collect()
}

fn known_from(tests: &TestSet) -> Earlier {
    let no_test = tests.grade.faults_with(Verdict::Untestable).collect();
    Earlier { patterns: tests.patterns.clone(), no_test, aborted: Vec::new() }
}

/// Nothing in `known` is wrong, and no stop of a resumed run loses any of it.
#[track_caller]
fn check_resumes(
    model: &FaultModel<'_>,
    options: &AtpgOptions,
    known: &Earlier,
    whole: &TestSet,
    limit: usize,
) {
    let resume = |progress: &dyn Progress| {
        generate_from(model, Classes::of_all(model), options, known, None, progress)
    };
    let was_detected = detected_by(model, &known.patterns);
    for (fault, verdict) in resume(&Countdown::new(limit)).verdicts() {
        assert!(!was_detected[fault.index()] || verdict.pattern().is_some());
        assert!(!known.no_test.contains(&fault) || verdict == Verdict::Untestable);
    }
    let name = |(_, verdict): (Fault, Verdict)| verdict.name();
    assert!(resume(&Silent).verdicts().map(name).eq(whole.verdicts().map(name)));
}

#[test]
fn a_run_that_is_stopped_anywhere_is_right_and_can_be_resumed() {
    let mut aborted = 0;
    for seed in 0..6 {
        let netlist = random::circuit(seed, 18, 4, 90);
        let model = &FaultModel::new(&netlist);
        let fill = [Fill::Random, Fill::X][seed as usize % 2];
        let options =
            &AtpgOptions { effort: Effort::Fast, fill, backtracks: Some(0), ..AtpgOptions::default() };
        let options = &AtpgOptions {
            effort: if seed == 0 { Effort::Default } else { options.effort },
            ..options.clone()
        };
        let counter = Countdown::new(usize::MAX);
        let whole = generate(model, Classes::of_all(model), options, &counter);
        assert!(!whole.stopped);
        let asked = counter.asked.into_inner();
        for limit in [0, 3, asked / 8, asked / 3, asked * 2 / 3, asked - 4] {
            let tests = generate(model, Classes::of_all(model), options, &Countdown::new(limit));
            assert!(tests.stopped, "seed {seed}, limit {limit}");
            let is_detected = detected_by(model, &tests.patterns);
            for ((fault, verdict), (_, last)) in tests.verdicts().zip(whole.verdicts()) {
                assert_eq!(verdict.pattern().is_some(), is_detected[fault.index()]);
                assert!(verdict != Verdict::Untestable || last == Verdict::Untestable);
            }
            aborted += tests.grade.class_tally().aborted;
            check_resumes(model, options, &known_from(&tests), &whole, limit / 2);
        }
    }
    assert!(aborted > 0);
}

#[test]
fn checkpoints_change_nothing_and_can_be_resumed() {
    let netlist = random::circuit(3, 18, 4, 90);
    let model = &FaultModel::new(&netlist);
    let options = &AtpgOptions { effort: Effort::Fast, ..AtpgOptions::default() };
    let saves = Saves::default();
    let whole =
        generate_from(model, Classes::of_all(model), options, &Earlier::default(), Some(&saves), &Silent);
    assert!(
        whole.patterns.iter().eq(generate(model, Classes::of_all(model), options, &Silent).patterns.iter())
    );
    let saves = saves.0.into_inner().unwrap();
    assert_eq!(detected_by(model, &saves.last().unwrap().patterns), detected_by(model, &whole.patterns));
    for (limit, known) in saves.iter().enumerate().step_by(4) {
        check_resumes(model, options, known, &whole, limit);
    }
}

#[test]
fn a_resumed_run_keeps_a_shorter_set() {
    let netlist = random::circuit(4, 18, 4, 90);
    let model = &FaultModel::new(&netlist);
    let short = generate(model, Classes::of_all(model), &AtpgOptions::default(), &Silent);
    let fast = &AtpgOptions { effort: Effort::Fast, ..AtpgOptions::default() };
    let resumed = generate_from(model, Classes::of_all(model), fast, &known_from(&short), None, &Silent);
    assert!(resumed.patterns.len() <= short.patterns.len());
}
