//! Shrinks a covering problem without changing the size of its minimum.
//!
//! Three rules are applied in turn until none helps: the only test of a fault is taken; a fault
//! is dropped if every test of another detects it; a test is dropped if another detects all
//! that it does. Missing a chance to prune is harmless, so each rule stops at the budget.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;

use super::bits::{self, BitMatrix};
use super::budget::Budget;

/// How many dropped tests a step records by name.
const MOST_EXAMPLES: usize = 64;

/// One step, in the patterns and classes of the whole table.
#[derive(Debug)]
#[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the program uses it"))]
pub(crate) enum Pruning {
    /// `pattern` is the only test that is left for `class`.
    Take { pattern: usize, class: usize },
    /// Each class, and a kept one whose every test detects it.
    DropClasses(Vec<(usize, usize)>),
    /// The first few patterns, each with a kept one that detects at least as much of what is left.
    DropPatterns { count: usize, examples: Vec<(usize, usize)> },
}

/// What is left to cover, stored both ways round. Faults with fewer tests come first.
pub(super) struct Problem {
    pub(super) tests_of: BitMatrix,
    pub(super) faults_of: BitMatrix,
    /// The pattern of each test, and the class of each fault.
    pub(super) patterns: Vec<usize>,
    classes: Vec<usize>,
}

/// Prunes `table` for the classes in `wanted`, which all have a test.
pub(super) fn prune(
    table: &BitMatrix,
    pattern_count: usize,
    wanted: Vec<usize>,
    budget: &mut Budget,
) -> (Problem, Vec<Pruning>) {
    let mut pruner = Pruner { steps: Vec::new(), budget };
    let (patterns, classes): (Vec<_>, Vec<_>) = ((0..pattern_count).collect(), (0..table.rows()).collect());
    let mut problem = pruner.round(table, wanted, &patterns, &classes);
    while !pruner.budget.is_spent() {
        let before = pruner.steps.len();
        let all = (0..problem.classes.len()).collect();
        problem = pruner.round(&problem.tests_of, all, &problem.patterns, &problem.classes);
        if pruner.steps.len() == before {
            break;
        }
    }
    (problem, pruner.steps)
}

struct Pruner<'a> {
    steps: Vec<Pruning>,
    budget: &'a mut Budget,
}

impl Pruner<'_> {
    fn round(
        &mut self,
        tests_of: &BitMatrix,
        mut faults: Vec<usize>,
        patterns: &[usize],
        classes: &[usize],
    ) -> Problem {
        self.budget.spend(4 * faults.len() * tests_of.row_words());
        faults.sort_by_cached_key(|&fault| tests_of.count(fault));
        while let Some(&fault) = faults.first().filter(|&&fault| tests_of.count(fault) == 1) {
            let test = tests_of.members(fault).sum();
            self.steps.push(Pruning::Take { pattern: patterns[test], class: classes[fault] });
            faults.retain(|&other| !bits::contains(tests_of.row(other), test));
        }
        let faults = self.hardest_faults(tests_of, faults, classes);
        let faults_of = tests_of.transposed(&faults);
        let tests = self.best_tests(&faults_of, faults.len(), patterns);
        let tests_of = faults_of.transposed(&tests);
        drop(faults_of);
        Problem {
            faults_of: tests_of.transposed(&(0..faults.len()).collect::<Vec<_>>()),
            tests_of,
            patterns: tests.into_iter().map(|test| patterns[test]).collect(),
            classes: faults.into_iter().map(|fault| classes[fault]).collect(),
        }
    }

    /// Keeps the faults that no other implies. Only an earlier one, with no more tests, can.
    fn hardest_faults(&mut self, tests_of: &BitMatrix, faults: Vec<usize>, classes: &[usize]) -> Vec<usize> {
        let mut kept: Vec<(usize, [usize; 4])> = Vec::new();
        let mut dropped = Vec::new();
        for fault in faults {
            let tests = tests_of.row(fault);
            let rivals = if self.budget.spend(kept.len()) { &kept[..] } else { &[] };
            // A few of the other's tests rule most pairs out without reading whole rows.
            let implies = |(other, samples): &&(usize, [usize; 4])| {
                samples.iter().all(|&test| bits::contains(tests, test))
                    && self.budget.spend(tests.len() / 8)
                    && bits::is_subset(tests_of.row(*other), tests)
            };
            match rivals.iter().find(implies) {
                Some(&(other, _)) => dropped.push((classes[fault], classes[other])),
                None => kept.push((fault, samples(tests))),
            }
        }
        if !dropped.is_empty() {
            dropped.sort_unstable();
            self.steps.push(Pruning::DropClasses(dropped));
        }
        kept.into_iter().map(|(fault, _)| fault).collect()
    }

    /// Keeps the tests that no other includes, those that detect most first.
    fn best_tests(&mut self, faults_of: &BitMatrix, fault_count: usize, patterns: &[usize]) -> Vec<usize> {
        if fault_count == 0 {
            return Vec::new();
        }
        let mut tests: Vec<usize> = (0..faults_of.rows()).collect();
        tests.sort_by_cached_key(|&test| (Reverse(faults_of.count(test)), patterns[test]));
        // A round may use half of what is left, by comparing only with the tests that detect most.
        let most_blocks = (self.budget.left() / (8 * tests.len())).max(1);
        let mut kept = Vec::new();
        let mut seen = FxHashSet::default();
        // Growing would read every row again.
        seen.reserve(tests.len());
        // For each 64 kept tests and each fault, those of them that detect it.
        let mut blocks: Vec<Vec<u64>> = Vec::new();
        let mut faults = Vec::new();
        let mut examples = Vec::new();
        for &test in &tests {
            let row = faults_of.row(test);
            let is_new = seen.insert(row);
            if !is_new && examples.len() == MOST_EXAMPLES {
                continue;
            }
            faults.clear();
            faults.extend(faults_of.members(test));
            let including = blocks.iter().enumerate().find_map(|(index, block)| {
                let narrow =
                    |tests: u64, &fault: &usize| Some(tests & block[fault]).filter(|&tests| tests != 0);
                faults
                    .iter()
                    .try_fold(u64::MAX, narrow)
                    .map(|tests| index * 64 + tests.trailing_zeros() as usize)
            });
            self.budget.spend(faults.len() + 4 * including.map_or(blocks.len(), |at| at / 64));
            match including {
                Some(at) if examples.len() < MOST_EXAMPLES => {
                    examples.push((patterns[test], patterns[kept[at]]))
                }
                None if is_new => {
                    let block = kept.len() / 64;
                    let bit = kept.len() % 64;
                    if block < most_blocks {
                        blocks.resize_with(block + 1, || vec![0; fault_count]);
                        for &fault in &faults {
                            blocks[block][fault] |= 1 << bit;
                        }
                    }
                    kept.push(test);
                }
                _ => {}
            }
        }
        if kept.len() < tests.len() {
            examples.sort_unstable();
            self.steps.push(Pruning::DropPatterns { count: tests.len() - kept.len(), examples });
        }
        kept
    }
}

/// Four members of a set that is not empty, from far apart.
fn samples(set: &[u64]) -> [usize; 4] {
    std::array::from_fn(|quarter| {
        let start = set.len() * quarter / 4;
        let word = (start..set.len()).chain(0..start).find(|&word| set[word] != 0).unwrap_or(0);
        word * 64 + if quarter % 2 == 0 { set[word].trailing_zeros() } else { set[word].ilog2() } as usize
    })
}
