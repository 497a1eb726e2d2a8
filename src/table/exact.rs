//! Raises the lower bound on a cover by branch and bound.
//!
//! The search asks whether there is a cover as small as the bound. If there is none, the bound
//! rises by one. It branches on the fault with the fewest tests, and gives up a branch when more
//! faults than it has tests to spare have no test in common, or when [`Prices`] rule it out.

use std::cmp::Reverse;

use super::bits::{self, common, count, members};
use super::budget::Budget;
use super::prices::{Goal, Prices};
use super::prune::Problem;

/// With more tests than this, one round of tuning the prices is too much of the budget.
const MOST_TESTS_PRICED: usize = 30_000;
/// Each branch starts from its parent's prices, so only the root needs many rounds.
const ROOT_ROUNDS: usize = 200;
const BRANCH_ROUNDS: usize = 20;

/// A choice among the tests of one fault.
struct Branch {
    missed: Vec<u64>,
    /// The tests that may still be used: none whose every cover has been tried.
    allowed: Vec<u64>,
    prices: Prices,
    /// The best is last.
    untried: Vec<usize>,
    current: usize,
}

pub(super) struct Search<'a> {
    problem: &'a Problem,
    bound: usize,
    /// The search for a cover of `bound` tests, where the last slice of the budget left it.
    path: Vec<Branch>,
}

impl<'a> Search<'a> {
    pub(super) fn new(problem: &'a Problem) -> Self {
        let mut search = Self { problem, bound: 0, path: Vec::new() };
        let faults: Vec<usize> = (0..problem.tests_of.rows()).collect();
        search.bound = search.independent(&faults, &bits::full(problem.faults_of.rows())).0;
        search
    }

    pub(super) fn bound(&self) -> usize {
        self.bound
    }

    /// Goes on until the bound is `best`, the budget is spent, or a cover meets the bound, which is returned.
    pub(super) fn run(&mut self, best: usize, budget: &mut Budget) -> Option<Vec<usize>> {
        let Problem { tests_of, faults_of, .. } = self.problem;
        while self.bound < best && !budget.is_spent() {
            let (missed, allowed) = match self.path.last_mut() {
                None => (bits::full(tests_of.rows()), bits::full(faults_of.rows())),
                Some(branch) => {
                    branch.current = branch.untried.pop().expect("finished branches are removed");
                    bits::flip(&mut branch.allowed, branch.current);
                    let mut missed = branch.missed.clone();
                    bits::subtract(&mut missed, faults_of.row(branch.current));
                    (missed, branch.allowed.clone())
                }
            };
            if missed.iter().all(|&word| word == 0) {
                return Some(self.path.iter().map(|branch| branch.current).collect());
            }
            let branch = self.branch(missed, allowed, budget);
            self.path.extend(branch);
            while self.path.pop_if(|branch| branch.untried.is_empty()).is_some() {}
            self.bound += usize::from(self.path.is_empty());
        }
        None
    }

    /// `None` if the tests that are left to choose cannot cover `missed`.
    fn branch(&self, missed: Vec<u64>, mut allowed: Vec<u64>, budget: &mut Budget) -> Option<Branch> {
        let spare = self.bound - self.path.len();
        let mut hardest = self.narrow(&missed, &mut allowed, spare, budget)?;
        let (mut prices, rounds) = match self.path.last() {
            Some(parent) => (parent.prices.clone(), BRANCH_ROUNDS),
            None => (Prices::zero(self.problem), ROOT_ROUNDS),
        };
        if count(allowed.iter().copied()) <= MOST_TESTS_PRICED {
            if !prices.rule_out(
                &Goal { problem: self.problem, missed: &missed, spare, rounds },
                &mut allowed,
                budget,
            ) {
                return None;
            }
            hardest = self.narrow(&missed, &mut allowed, spare, budget)?;
        }
        let tests = members(common(self.problem.tests_of.row(hardest), &allowed)).collect();
        let untried = self.worth_trying(tests, &missed, &prices, budget);
        Some(Branch { missed, allowed, prices, untried, current: 0 })
    }

    /// Narrows `allowed` by independent faults, and returns the fault with the fewest tests.
    /// `None` if more than `spare` faults are independent.
    fn narrow(
        &self,
        missed: &[u64],
        allowed: &mut Vec<u64>,
        spare: usize,
        budget: &mut Budget,
    ) -> Option<usize> {
        let mut faults: Vec<usize> = members(missed.iter().copied()).collect();
        loop {
            budget.spend(faults.len() * (3 * allowed.len() + 16));
            faults.sort_by_cached_key(|&fault| count(common(self.problem.tests_of.row(fault), allowed)));
            let (independent, their_tests) = self.independent(&faults, allowed);
            if independent != spare || their_tests == *allowed {
                return (independent <= spare).then_some(faults[0]);
            }
            // Each test that is left to choose must detect one of the independent faults.
            *allowed = their_tests;
        }
    }

    /// How many of `faults` were found that share no allowed test, and all the tests of those.
    fn independent(&self, faults: &[usize], allowed: &[u64]) -> (usize, Vec<u64>) {
        let mut found = 0;
        let mut their_tests = vec![0; allowed.len()];
        for tests in faults.iter().map(|&fault| self.problem.tests_of.row(fault)) {
            if common(tests, &their_tests).all(|word| word == 0) {
                for (all, word) in their_tests.iter_mut().zip(common(tests, allowed)) {
                    *all |= word;
                }
                found += 1;
            }
        }
        (found, their_tests)
    }

    /// Drops a test where one of the most useful detects all that it does of `missed`.
    fn worth_trying(
        &self,
        mut tests: Vec<usize>,
        missed: &[u64],
        prices: &Prices,
        budget: &mut Budget,
    ) -> Vec<usize> {
        const MOST_RIVALS: usize = 256;
        let faults_of = &self.problem.faults_of;
        tests.sort_by_cached_key(|&test| {
            let gain = common(faults_of.row(test), missed);
            Reverse((prices.of(members(gain.clone())), count(gain)))
        });
        let mut kept: Vec<usize> = Vec::new();
        for test in tests {
            budget.spend(missed.len() + 16 + 2 * kept.len().min(MOST_RIVALS));
            let gain = common(faults_of.row(test), missed);
            let includes = |&rival: &usize| {
                gain.clone().zip(faults_of.row(rival)).all(|(gain, other)| gain & !other == 0)
            };
            if !kept.iter().take(MOST_RIVALS).any(includes) {
                kept.push(test);
            }
        }
        kept.reverse();
        kept
    }
}
