//! Random defects in the public circuits. `STUCKAT_TRIALS` sets how many of each kind each gets.

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::chip::{Chip, Force, Wave};
use crate::support::{Scratch, public_circuit, stuckat, stuckat_json};

const CIRCUITS: [&str; 3] = ["iscas85/c3540.bench", "iscas89/s5378.bench", "iscas89/s9234.bench"];

/// The sites of a defect, each with the fault that should be named for it.
type Defect = Vec<(String, Force)>;

struct Subject {
    chip: Chip,
    faults: Vec<String>,
    rng: ChaCha8Rng,
}

impl Subject {
    fn stuck_line(&mut self) -> (String, Force) {
        loop {
            let fault = self.faults.choose(&mut self.rng).unwrap();
            if let Some(force) = self.chip.stuck(fault) {
                return (fault.clone(), force);
            }
        }
    }

    fn two_stuck_lines(&mut self) -> Option<Defect> {
        let [one, other] = [self.stuck_line(), self.stuck_line()];
        ((one.1.net, one.1.reader) != (other.1.net, other.1.reader)).then(|| vec![one, other])
    }

    /// A wired AND of two nets, neither of which feeds the other.
    fn bridge(&mut self) -> Option<Defect> {
        let [one, other] = [(); 2].map(|()| self.rng.random_range(0..self.chip.names.len()));
        let good = self.chip.waves(&[]);
        let wave: Wave = good[one].iter().zip(&good[other]).map(|(one, other)| one & other).collect();
        let site = |net: usize| {
            (format!("{}/0", self.chip.names[net]), Force { net, reader: None, wave: wave.clone() })
        };
        (!self.chip.feeds(one, other) && !self.chip.feeds(other, one)).then(|| vec![site(one), site(other)])
    }

    /// The faults of the sites without which the chip would answer otherwise.
    fn telling_faults(&self, defect: &Defect, answers: &str) -> Vec<String> {
        let without = |fault: &String| -> Vec<Force> {
            defect.iter().filter(|(other, _)| other != fault).map(|(_, force)| force.clone()).collect()
        };
        defect
            .iter()
            .map(|(fault, _)| fault.clone())
            .filter(|fault| self.chip.answers(&without(fault)) != answers)
            .collect()
    }
}

/// The share of trials in which every site that affects the answers is among the first `most` candidates.
fn success_rate(most: usize, mut draw: impl FnMut(&mut Subject) -> Option<Defect>) -> f64 {
    let trials: usize = std::env::var("STUCKAT_TRIALS").map_or(12, |count| count.parse().unwrap());
    let scratch = Scratch::new();
    let mut successes = 0;
    for name in CIRCUITS {
        let (circuit, patterns) = (public_circuit(name), scratch.path("good.pat"));
        stuckat(&["atpg", &circuit, "--effort", "fast", "-o", &patterns]).ok();
        let [bench, text] = [&circuit, &patterns].map(|path| std::fs::read_to_string(path).unwrap());
        let faults = serde_json::from_value(stuckat_json(&["faults", &circuit])["faults"].take()).unwrap();
        let mut subject =
            Subject { chip: Chip::new(&bench, &text), faults, rng: ChaCha8Rng::seed_from_u64(1) };
        assert_eq!(subject.chip.answers(&[]), text, "the two simulators disagree on the good circuit");
        let (mut tried, mut missed) = (0, Vec::new());
        while tried < trials {
            let Some(defect) = draw(&mut subject) else { continue };
            let answers =
                subject.chip.answers(&defect.iter().map(|(_, force)| force.clone()).collect::<Vec<_>>());
            let wanted = subject.telling_faults(&defect, &answers);
            if answers == text || wanted.is_empty() {
                continue;
            }
            let log = scratch.file("chip.pat", answers);
            let answer = stuckat_json(&["diagnose", &circuit, "--patterns", &patterns, "--responses", &log]);
            let first = answer["candidates"].as_array().unwrap().iter().take(most);
            let named: Vec<_> = first.flat_map(|candidate| candidate["faults"].as_array().unwrap()).collect();
            if !wanted.iter().all(|fault| named.iter().any(|name| *name == fault)) {
                missed.push(wanted);
            }
            tried += 1;
        }
        println!("{name}: {} of {trials}; missed {missed:?}", trials - missed.len());
        successes += trials - missed.len();
    }
    successes as f64 / (trials * CIRCUITS.len()) as f64
}

#[test]
#[ignore = "needs the public circuits"]
fn one_stuck_line_always_ranks_first() {
    assert_eq!(success_rate(1, |subject| Some(vec![subject.stuck_line()])), 1.0);
}

#[test]
#[ignore = "needs the public circuits"]
fn two_stuck_lines_are_among_the_first_ten() {
    assert!(success_rate(10, Subject::two_stuck_lines) >= 0.9);
}

#[test]
#[ignore = "needs the public circuits"]
fn both_ends_of_a_bridge_are_among_the_first_ten() {
    assert!(success_rate(10, Subject::bridge) >= 0.9);
}
