use std::collections::BTreeMap;

use rand::{RngExt, SeedableRng};

use super::{OutputChange, fold_signatures};
use crate::fault::Fault;
use crate::faultsim::parallel::Block;
use crate::ids::members;
use crate::logic::Value;
use crate::netlist::{random, random_chip};
use crate::pattern::Patterns;
use crate::progress::Silent;
use crate::sim::{response, samples};

/// For each pattern and column that changes, whether it flips.
type Signature = BTreeMap<(usize, usize), bool>;

fn record(signature: &mut Signature, block: usize, changes: &[OutputChange]) {
    for change in changes {
        for bit in members((change.flipped | change.blurred).0) {
            signature.insert((block * Block::LEN + bit, change.column), change.flipped.get(bit));
        }
    }
}

#[test]
fn signatures_are_those_of_plain_simulation() {
    let mut blurred = 0;
    for seed in 0..24 {
        let netlist = if seed % 3 == 0 { random::small(seed) } else { random_chip::chip(seed) };
        let model = samples::model(&netlist, seed);
        let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(seed);
        let mut value = || if rng.random_bool(0.15) { Value::X } else { rng.random::<bool>().into() };
        let width = model.view().input_names().len();
        let rows: Vec<Vec<Value>> = (0..16).map(|_| (0..width).map(|_| value()).collect()).collect();
        // The rows that count straddle two blocks.
        let first = Block::LEN - rows.len() / 2;
        let idle = vec![vec![Value::X; width]; first];
        let patterns = Patterns::from_rows(width, idle.iter().chain(&rows));
        let faults: Vec<Fault> = model.faults().collect();
        let found = fold_signatures(&model, &faults, &patterns, &Silent, record);
        let good: Vec<Vec<Value>> = rows.iter().map(|row| response(&model, row, &[])).collect();
        for (&fault, mut found) in faults.iter().zip(found) {
            let mut expected = Signature::new();
            for (pattern, (row, good)) in rows.iter().zip(&good).enumerate() {
                for (column, (&good, faulty)) in good.iter().zip(response(&model, row, &[fault])).enumerate()
                {
                    if good != Value::X && good != faulty {
                        expected.insert((first + pattern, column), good.contradicts(faulty));
                    }
                }
            }
            blurred += expected.values().filter(|&&flips| !flips).count();
            assert_eq!(found.split_off(&(first, 0)), expected, "seed {seed}, {}", model.fault_name(fault));
        }
    }
    assert!(blurred > 0, "no fault made an output unknown");
}
