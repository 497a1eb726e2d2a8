//! A lower bound on a cover from prices on its faults: Lagrangian relaxation.
//!
//! Give each fault any price that is not negative, let a test cost 1, and call what it costs
//! beyond the prices of its faults its margin. A cover pays every price at least once, so its
//! size is at least the sum of the prices plus its margins, and hence at least the sum of the
//! prices plus all negative margins. The prices are tuned to raise that bound. They are
//! integers, so rounding can make the bound weaker but never wrong.

use super::bits::{self, common, members};
use super::budget::Budget;
use super::prune::Problem;
use crate::ids::Rows;

/// The cost of one test.
const ONE: i64 = 1 << 20;
/// Rounds without a better bound before the step is halved.
const PATIENCE: usize = 6;

#[derive(Clone)]
pub(super) struct Prices(Vec<i64>);

impl Prices {
    pub(super) fn zero(problem: &Problem) -> Self {
        Self(vec![0; problem.tests_of.rows()])
    }

    pub(super) fn of(&self, faults: impl Iterator<Item = usize>) -> i64 {
        faults.map(|fault| self.0[fault]).sum()
    }

    /// Tunes the prices, and takes out of `allowed` the tests that no cover of `missed` with
    /// `spare` tests can use. Returns false if there is no such cover at all.
    pub(super) fn rule_out(&mut self, goal: &Goal<'_>, allowed: &mut [u64], budget: &mut Budget) -> bool {
        let faults: Vec<usize> = members(goal.missed.iter().copied()).collect();
        let tests: Vec<usize> = members(allowed.iter().copied()).collect();
        let mut detected = Rows::default();
        for &test in &tests {
            detected.push(
                members(common(goal.problem.faults_of.row(test), goal.missed)).map(|fault| fault as u32),
            );
        }
        let faults_of = |row: usize| detected.row(row).iter().map(|&fault| fault as usize);
        let most = goal.spare as i64 * ONE;
        let mut trial = self.clone();
        let mut best = i64::MIN;
        let mut step = 1.0;
        let mut stalled = 0;
        // For each fault, 1 less the tests with a negative margin that detect it.
        let mut shortfall = vec![0i64; self.0.len()];
        for _ in 0..goal.rounds {
            for &fault in &faults {
                shortfall[fault] = 1;
            }
            let mut bound = trial.of(faults.iter().copied());
            for row in 0..tests.len() {
                let margin = ONE - trial.of(faults_of(row));
                if margin < 0 {
                    bound += margin;
                    for fault in faults_of(row) {
                        shortfall[fault] -= 1;
                    }
                }
            }
            if bound > best {
                (best, stalled) = (bound, 0);
                self.0.clone_from(&trial.0);
            } else if stalled == PATIENCE {
                (step, stalled) = (step / 2.0, 0);
            }
            stalled += 1;
            if !budget.spend(detected.items().len() + 4 * (tests.len() + faults.len())) || best > most {
                break;
            }
            let can_move = |&&fault: &&usize| trial.0[fault] > 0 || shortfall[fault] > 0;
            let norm: i64 = faults.iter().filter(can_move).map(|&fault| shortfall[fault].pow(2)).sum();
            let scale = step * (most + ONE / 2 - bound) as f64 / norm.max(1) as f64;
            for &fault in &faults {
                trial.0[fault] = (trial.0[fault] + (scale * shortfall[fault] as f64) as i64).clamp(0, ONE);
            }
        }
        for (row, &test) in tests.iter().enumerate() {
            if best + (ONE - self.of(faults_of(row))).max(0) > most {
                bits::flip(allowed, test);
            }
        }
        best <= most
    }
}

/// What is to be covered, with how many tests, and how long to tune the prices for it.
pub(super) struct Goal<'a> {
    pub(super) problem: &'a Problem,
    pub(super) missed: &'a [u64],
    pub(super) spare: usize,
    pub(super) rounds: usize,
}
