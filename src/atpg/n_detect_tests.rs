//! Compares N-detect generation and counting with exhaustive simulation.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::three_valued_tests::{circuit, model, seeds};
use super::*;
use crate::fault::{Classes, Fault};
use crate::faultsim::parallel::detection_counts;
use crate::logic::Value;
use crate::pattern::Patterns;
use crate::progress::Silent;
use crate::sim::{self, samples};

#[test]
fn each_fault_gets_n_different_tests_or_all_that_exist() {
    let mut with_too_few = 0;
    for seed in seeds(60) {
        let netlist = circuit(seed);
        let model = &model(&netlist, seed);
        let view = model.view();
        let options = AtpgOptions {
            detect: [2, 3, 5, 9, 40][seed as usize % 5],
            effort: [Effort::Fast, Effort::Default][seed as usize % 2],
            engine: [Engine::Auto, Engine::Sat, Engine::Podem][seed as usize % 3],
            fill: [Fill::Random, Fill::Zero, Fill::One, Fill::X][seed as usize / 5 % 4],
            seed,
            ..AtpgOptions::default()
        };
        let mut tests = generate(model, Classes::of_all(model), &options, &Silent);
        tests.patterns.fix_columns(view.fixed_columns());
        assert_eq!(tests.unproved_classes, 0, "{options:?}");
        let rows: Vec<Vec<Value>> = tests.patterns.iter().collect();
        for (index, row) in rows.iter().enumerate() {
            let differs = |other: &Vec<Value>| row.iter().zip(other).any(|(a, b)| a.contradicts(*b));
            assert!(rows[..index].iter().all(differs), "{options:?}: pattern {index} may be a repeat");
        }
        let requirements = samples::kept_requirements(view);
        let mut vectors = samples::vectors(view);
        vectors.retain(|vector| samples::meets(view, vector, &requirements));
        for fault in tests.grade.classes.representatives() {
            let count = |rows: &[Vec<Value>]| {
                rows.iter().filter(|row| sim::detects(model, row, fault)).take(options.detect).count()
            };
            let possible = count(&vectors);
            with_too_few += usize::from((1..options.detect).contains(&possible));
            assert_eq!(count(&rows), possible, "{options:?}: {}", model.fault_name(fault));
        }
    }
    assert!(with_too_few > 50, "only {with_too_few} faults had fewer tests than were asked for");
}

#[test]
fn counting_passes_over_repeated_patterns() {
    for seed in seeds(40) {
        let netlist = circuit(seed);
        let model = &model(&netlist, seed);
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let width = model.graph().input_count();
        let mut value =
            |_| if rng.random_ratio(seed as u32 % 2, 6) { Value::X } else { rng.random::<bool>().into() };
        let mut different: Vec<Vec<Value>> = Vec::new();
        for _ in 0..20 {
            let row = (0..width).map(&mut value).collect();
            if !different.contains(&row) {
                different.push(row);
            }
        }
        // Some are first seen after a whole block of repeats.
        let early = different[..different.len().div_ceil(2)].iter().cycle().take(seed as usize % 3 * 300);
        let patterns = Patterns::from_rows(width, early.chain(&different).chain(&different));
        let faults: Vec<Fault> = model.faults().collect();
        let most = 1 + seed as usize % 12;
        let expected = faults
            .iter()
            .map(|&fault| different.iter().filter(|row| sim::detects(model, row, fault)).take(most).count());
        assert_eq!(
            detection_counts(model, &faults, &patterns, most),
            expected.collect::<Vec<_>>(),
            "seed {seed}"
        );
    }
}
