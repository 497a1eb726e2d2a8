use super::*;
use crate::elaborate::compile_text;
use crate::fault::{Fault, FaultModel};
use crate::logic::Value;
use crate::netlist::random;
use crate::pattern::Patterns;
use crate::progress::Silent;
use crate::sim::response;
use crate::view::{Model, Settings, View};

fn answers(model: &FaultModel<'_>, patterns: &Patterns, faults: &[Fault]) -> Vec<Vec<Value>> {
    patterns.iter().map(|stimulus| response(model, &stimulus, faults)).collect()
}

fn diagnosed(model: &FaultModel<'_>, patterns: &Patterns, answers: &[Vec<Value>]) -> Diagnosis {
    let observed = Patterns::from_rows(model.view().output_names().len(), answers);
    diagnose(model, &ChipLog::new(model.view(), patterns.clone(), observed), &Silent)
}

#[test]
fn one_fault_ranks_first_with_exactly_those_that_answer_alike() {
    let mut tried = 0;
    for seed in 0..8 {
        let netlist = random::small(seed);
        let kind = if seed % 2 == 0 { Model::StuckAt } else { Model::Transition };
        let settings = Settings { model: kind, at_speed_pins: true, ..Settings::default() };
        let model = FaultModel::of(View::ideal_scan_with(&netlist, settings));
        let patterns = Patterns::random(model.view().input_names().len(), 12, seed);
        let good = answers(&model, &patterns, &[]);
        let all: Vec<_> = model.faults().map(|fault| (fault, answers(&model, &patterns, &[fault]))).collect();
        for (_, chip) in all.iter().filter(|(_, chip)| *chip != good).step_by(7) {
            let diagnosis = diagnosed(&model, &patterns, chip);
            let alike: Vec<Fault> =
                all.iter().filter(|(_, other)| other == chip).map(|&(fault, _)| fault).collect();
            assert_eq!(diagnosis.candidates[0].faults, alike, "seed {seed}");
            assert_eq!((diagnosis.cover_size, diagnosis.uncovered), (1, 0));
            for candidate in &diagnosis.candidates {
                let predicted = all[candidate.faults[0].index()].1.concat();
                let bits = good.concat().into_iter().zip(chip.concat()).zip(predicted);
                let count = |kind| {
                    bits.clone().filter(|&((good, seen), own)| (seen != good, own != good) == kind).count()
                };
                let counts = [candidate.explained, candidate.unexplained, candidate.mispredicted];
                assert_eq!(counts, [(true, true), (true, false), (false, true)].map(count));
            }
            tried += 1;
        }
    }
    assert!(tried > 20, "{tried}");
}

const TWO_CONES: &str =
    "INPUT(a)\nINPUT(b)\nINPUT(c)\nINPUT(d)\nOUTPUT(y)\nOUTPUT(z)\ny = AND(a, b)\nz = XOR(c, d)\n";

#[test]
fn two_faults_that_fail_in_the_same_patterns_are_both_in_the_cover() {
    let netlist = compile_text(TWO_CONES);
    let model = FaultModel::new(&netlist);
    let patterns = Patterns::exhaustive(4).unwrap();
    let faults = ["c/0", "a/1"].map(|name| model.find_fault(name).unwrap());
    let diagnosis = diagnosed(&model, &patterns, &answers(&model, &patterns, &faults));
    assert_eq!((diagnosis.cover_size, diagnosis.uncovered), (2, 0));
    assert_eq!(
        [&diagnosis.candidates[0].faults[..], &diagnosis.candidates[1].faults],
        [&faults[..1], &faults[1..]]
    );
}

#[test]
fn a_failure_where_the_fault_lets_an_unknown_value_through_needs_no_second_site() {
    let netlist = compile_text(TWO_CONES);
    let model = FaultModel::new(&netlist);
    let row = |text: &str| text.chars().filter_map(Value::from_char).collect::<Vec<_>>();
    let patterns = Patterns::from_rows(4, ["0100", "0X00", "0X00", "0000", "1000"].map(row));
    let diagnosis = diagnosed(&model, &patterns, &["10", "10", "00", "00", "0X"].map(row));
    let best = &diagnosis.candidates[0];
    assert_eq!(best.faults, [model.find_fault("a/1").unwrap()]);
    assert_eq!([best.explained, best.unexplained, best.mispredicted], [1, 1, 0]);
    assert_eq!((diagnosis.cover_size, diagnosis.uncovered), (1, 0));
}
