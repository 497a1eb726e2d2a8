//! The table against plain simulation, and its minimum against brute force.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::bits::{BitMatrix, contains, flip};
use super::{DEFAULT_BUDGET, FaultTable, Minimum};
use crate::fault::{Classes, FaultModel};
use crate::netlist::random;
use crate::pattern::Patterns;
use crate::progress::Silent;
use crate::sim;

fn covers(table: &FaultTable<'_>, patterns: &[usize]) -> bool {
    let is_detected = |class| patterns.iter().any(|&pattern| table.detects(pattern, class));
    (0..table.tests.rows()).all(|class| is_detected(class) || table.first_test(class).is_none())
}

/// Whether `spare` more patterns can complete `chosen`, trying every test of the first missed class.
fn can_cover(table: &FaultTable<'_>, chosen: &mut Vec<usize>, spare: usize) -> bool {
    let is_missed = |&class: &usize| {
        table.test_count(class) > 0 && !chosen.iter().any(|&pattern| table.detects(pattern, class))
    };
    let Some(class) = (0..table.tests.rows()).find(is_missed) else { return true };
    spare > 0
        && table.tests.members(class).any(|pattern| {
            chosen.push(pattern);
            let is_possible = can_cover(table, chosen, spare - 1);
            chosen.pop();
            is_possible
        })
}

fn check_minimum(table: &FaultTable<'_>) -> Minimum {
    let greedy = table.select_greedily(|_| 1);
    let fewest = (0..).find(|&size| can_cover(table, &mut Vec::new(), size)).unwrap();
    for budget in [0, 3_000] {
        let hurried = table.minimum(&greedy, budget, &Silent);
        assert!(covers(table, &hurried.patterns) && hurried.lower_bound <= fewest);
    }
    let minimum = table.minimum(&greedy, DEFAULT_BUDGET, &Silent);
    assert!(covers(table, &minimum.patterns) && minimum.is_proved());
    assert_eq!(minimum.patterns.len(), fewest);
    minimum
}

#[test]
fn equivalent_faults_have_the_column_that_simulation_gives_each() {
    for seed in 0..40 {
        let netlist = random::small(seed);
        let model = FaultModel::new(&netlist);
        let (classes, patterns) =
            (Classes::of_all(&model), Patterns::random(netlist.input_names().len(), 70, seed));
        let table = FaultTable::new(&model, &classes, &patterns, &Silent);
        for (pattern, stimulus) in patterns.iter().enumerate() {
            for (fault, class) in classes.classified() {
                assert_eq!(
                    table.detects(pattern, class),
                    sim::detects(&model, &stimulus, fault),
                    "seed {seed}"
                );
            }
        }
    }
}

#[test]
fn greedy_choice_takes_the_first_row_that_detects_most() {
    for seed in 0..60 {
        let netlist = random::small(seed);
        let model = FaultModel::new(&netlist);
        let (classes, patterns) =
            (Classes::of_all(&model), Patterns::exhaustive(netlist.input_names().len()).unwrap());
        let table = FaultTable::new(&model, &classes, &patterns, &Silent);
        let selection = table.select_greedily(|class| classes.members(class).len());
        let mut chosen: Vec<usize> = selection.essential.iter().map(|choice| choice.pattern).collect();
        let is_essential = |&pattern: &usize| {
            (0..classes.len()).any(|class| table.test_count(class) == 1 && table.detects(pattern, class))
        };
        assert_eq!(chosen, (0..patterns.len()).filter(is_essential).collect::<Vec<_>>());
        for choice in &selection.needed {
            let left = classes
                .classified()
                .filter(|&(_, class)| !chosen.iter().any(|&pattern| table.detects(pattern, class)));
            let gain =
                |&pattern: &usize| left.clone().filter(|&(_, class)| table.detects(pattern, class)).count();
            assert_eq!(Some(choice.pattern), (0..patterns.len()).rev().max_by_key(gain), "seed {seed}");
            chosen.push(choice.pattern);
        }
        assert!(covers(&table, &chosen));
    }
}

#[test]
fn the_minimum_of_a_circuit_equals_brute_force() {
    for seed in 0..150 {
        let netlist = random::circuit(seed, 4, 0, 4 + seed as usize % 12);
        let model = FaultModel::new(&netlist);
        let classes = Classes::of_all(&model);
        let patterns = Patterns::exhaustive(4).unwrap();
        check_minimum(&FaultTable::new(&model, &classes, &patterns, &Silent));
    }
}

/// Pruning alone solves most small circuits. Random bits leave the search something to do.
#[test]
fn the_minimum_of_a_random_table_equals_brute_force() {
    let netlist = random::circuit(0, 8, 0, 40);
    let model = FaultModel::new(&netlist);
    let classes = Classes::of_all(&model);
    let mut searched = 0;
    for seed in 0..150 {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let patterns =
            Patterns::from_rows(8, Patterns::exhaustive(8).unwrap().iter().take(rng.random_range(8..90)));
        let mut tests = BitMatrix::zeros(classes.len(), patterns.len());
        for class in 0..rng.random_range(8..24) {
            for _ in 0..6 {
                flip(tests.row_mut(class), rng.random_range(0..patterns.len()));
            }
        }
        let minimum =
            check_minimum(&FaultTable { classes: &classes, patterns: &patterns, tests, unsafe_count: 0 });
        searched += usize::from(minimum.core.1 > 0);
    }
    assert!(searched > 75, "{searched}");
}

#[test]
fn transposing_swaps_rows_and_columns() {
    let mut matrix = BitMatrix::zeros(70, 131);
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    for _ in 0..4000 {
        flip(matrix.row_mut(rng.random_range(0..70)), rng.random_range(0..131));
    }
    let transposed = matrix.transposed(&(0..70).rev().collect::<Vec<_>>());
    for (row, column) in (0..70).flat_map(|row| (0..131).map(move |column| (row, column))) {
        assert_eq!(contains(matrix.row(row), column), contains(transposed.row(column), 69 - row));
    }
}
