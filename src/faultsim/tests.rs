//! The three engines, the deductive lists and the faulty responses, against plain simulation.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::deductive::{self, Deducer};
use super::{Detections, Grade, parallel, serial};
use crate::fault::{Classes, Fault, FaultModel};
use crate::logic::Value;
use crate::netlist::{random, random_chip};
use crate::pattern::Patterns;
use crate::progress::Silent;
use crate::sim::{self, Snapshot, samples};

/// Runs `check` on plain circuits in the default view, and on circuits with unknown values in any.
fn for_circuits(count: u64, check: impl Fn(&FaultModel<'_>, u64)) {
    for seed in 0..count {
        check(&FaultModel::new(&random::small(seed)), seed);
        check(&samples::model(&random_chip::chip(seed), seed / 2), seed);
    }
}

/// Random patterns, with X in them for odd seeds.
fn patterns(model: &FaultModel<'_>, count: usize, seed: u64) -> Patterns {
    let width = model.graph().input_count();
    let rng = &mut ChaCha8Rng::seed_from_u64(seed);
    let mut value =
        || if rng.random_ratio(seed as u32 % 2, 4) { Value::X } else { rng.random::<bool>().into() };
    Patterns::from_rows(width, (0..count).map(|_| (0..width).map(|_| value()).collect::<Vec<_>>()))
}

#[test]
fn the_engines_agree_with_plain_simulation() {
    for_circuits(100, |model, seed| {
        let patterns = &patterns(model, 20, seed);
        // Every third circuit gets a chosen list, in no helpful order.
        let mut faults: Vec<Fault> = model.faults().step_by(if seed % 3 == 0 { 3 } else { 1 }).collect();
        faults.reverse();
        let first =
            |&fault: &Fault| patterns.iter().position(|stimulus| sim::detects(model, &stimulus, fault));
        let expected: Vec<_> = faults.iter().map(first).collect();
        assert_eq!(serial::first_detections(model, &faults, patterns, &Silent), expected, "seed {seed}");
        assert_eq!(
            deductive::first_detections(model, &faults, patterns, &Silent).unwrap(),
            expected,
            "seed {seed}"
        );
        assert_eq!(parallel::first_detections(model, &faults, patterns, &Silent), expected, "seed {seed}");
    });
}

#[test]
fn a_list_holds_exactly_the_faults_that_flip_its_line() {
    for_circuits(80, |model, seed| {
        let faults: Vec<Fault> = model.faults().collect();
        let mut deducer = Deducer::new(model, &faults);
        for stimulus in patterns(model, 4, seed).iter() {
            deducer.deduce(&stimulus).unwrap();
            let snapshots: Vec<_> =
                faults.iter().map(|&fault| Snapshot::new(model, &stimulus, &[fault])).collect();
            for line in model.line_ids() {
                let flipping =
                    model.faults().filter(|fault| snapshots[fault.index()].line(line).shows_fault());
                assert_eq!(
                    deducer.line(line),
                    (snapshots[0].line(line).good, flipping.collect()),
                    "seed {seed}"
                );
            }
        }
    });
}

#[test]
fn each_detection_has_the_responses_of_plain_simulation() {
    for_circuits(60, |model, seed| {
        let patterns = &patterns(model, 10, seed);
        let classes = Classes::of_all(model);
        let first = serial::first_detections(model, &classes.representatives(), patterns, &Silent);
        let grade = Grade::from_detections(classes, &first, patterns);
        let detections = Detections::of(model, &grade, patterns);
        for (fault, class) in grade.classes.classified() {
            assert_eq!(detections.of_class(class).map(|found| found.witness.pattern), first[class]);
            let Some(detection) = detections.of_class(class) else { continue };
            let stimulus = patterns.stimulus(detection.witness.pattern);
            assert_eq!(detection.witness.good, sim::response(model, &stimulus, &[]));
            assert_eq!(detection.faulty(), sim::response(model, &stimulus, &[fault]), "seed {seed}");
        }
    });
}
