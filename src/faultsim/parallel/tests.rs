//! Compares the engine, in each word width, with plain simulation.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::bits::Bits;
use super::jobs::simulate_without_dropping;
use super::width::TARGETS_AT_ONCE;
use super::*;
use crate::fault::{Fault, FaultModel};
use crate::logic::Value;
use crate::netlist::random;
use crate::pattern::Patterns;
use crate::progress::Silent;
use crate::sim;

fn random_rows(seed: u64, width: usize, count: usize, with_unknowns: bool) -> Vec<Vec<Value>> {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let mut value =
        |_| if with_unknowns && rng.random_ratio(1, 5) { Value::X } else { rng.random::<bool>().into() };
    (0..count).map(|_| (0..width).map(&mut value).collect()).collect()
}

#[test]
fn every_detection_matches_plain_simulation() {
    for seed in 0..150 {
        let netlist = random::small(seed);
        let model = FaultModel::new(&netlist);
        let faults: Vec<Fault> = model.faults().collect();
        let width = netlist.input_names().len();
        let rows = random_rows(seed, width, [9, 70][seed as usize / 2 % 2], seed % 2 == 1);
        let patterns = Patterns::from_rows(width, &rows);
        let words = rows.len().div_ceil(64);
        let table = detection_rows(&model, &faults, &patterns, 0..words);
        let firsts = first_detections(&model, &faults, &patterns, &Silent);
        for (index, &fault) in faults.iter().enumerate() {
            let expected: Vec<bool> = rows.iter().map(|row| sim::detects(&model, row, fault)).collect();
            let bit = |pattern: usize| table[index * words + pattern / 64] >> (pattern % 64) & 1 == 1;
            let name = model.fault_name(fault);
            assert_eq!((0..rows.len()).map(bit).collect::<Vec<_>>(), expected, "seed {seed}, {name}");
            assert_eq!(firsts[index], expected.iter().position(|&seen| seen), "seed {seed}, {name}");
        }
        let responses: Vec<_> = rows.iter().map(|row| sim::response(&model, row, &[])).collect();
        assert_eq!(
            good_responses(model.view(), &patterns).iter().collect::<Vec<_>>(),
            responses,
            "seed {seed}"
        );
    }
}

#[test]
fn dropping_finds_the_first_detection_across_blocks_and_threads() {
    for seed in 0..4 {
        let netlist = random::circuit(seed, 40, 10, 1500);
        let model = FaultModel::new(&netlist);
        let faults: Vec<Fault> = model.faults().collect();
        let patterns = Patterns::random(netlist.input_names().len(), 1500, seed);
        let table = simulate_without_dropping::<1, true>(&model, &faults, &patterns, 0..24);
        let first = |row: &[u64]| Bits::<24>(row.try_into().unwrap()).first();
        let expected: Vec<_> = table.chunks(24).map(first).collect();
        assert!(faults.len() > TARGETS_AT_ONCE && expected.iter().any(|&first| first > Some(512)));
        assert_eq!(first_detections(&model, &faults, &patterns, &Silent), expected, "seed {seed}");
    }
}
