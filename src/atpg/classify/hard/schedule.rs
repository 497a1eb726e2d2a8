//! Which search of the portfolio goes next, and when all of them stop.
//!
//! It is stride scheduling: the search that has been charged least goes next, and one that settles
//! fewer targets for its work is charged more. So the best gets the most, and none is left out.

/// The work of a turn grows from the first to the longest, since a few targets may need no more.
const FIRST_TURN: u64 = 200_000;
const LONGEST_TURN: u64 = 2_000_000;
/// The best search gets at most this many times the work of any other.
const MOST_FAVOUR: f64 = 8.0;
/// The budget is extended by a quarter, up to this many times, while that would finish the run at its latest pace.
const MOST_EXTENSIONS: u64 = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Search {
    Windows,
    Genetic,
    Structural,
}

/// What one search has cost and gained.
struct Account {
    search: Search,
    /// The pass value of stride scheduling: its work so far, weighted by how little that settled.
    charged: f64,
    /// Over its recent turns, each of which counts for half of the next.
    work: f64,
    settled: f64,
}

impl Account {
    /// Targets settled for each unit of work. A search that settles nothing still has some hope.
    fn rate(&self) -> f64 {
        (self.settled + 0.25) / self.work
    }
}

pub(super) struct Schedule {
    /// The one whose turn it is comes first.
    accounts: Vec<Account>,
    budget: u64,
    quarter: u64,
    extensions: u64,
    spent: u64,
    /// The targets settled in the last quarter of the budget, or in its latest extension.
    settled_lately: usize,
}

impl Schedule {
    pub(super) fn new(budget: u64) -> Self {
        let account = |search| Account { search, charged: 0.0, work: 0.0, settled: 0.0 };
        let accounts = [Search::Windows, Search::Genetic, Search::Structural].map(account).into();
        Self { accounts, budget, quarter: budget / 4, extensions: 0, spent: 0, settled_lately: 0 }
    }

    /// A search and the work for its turn, unless the budget is spent.
    pub(super) fn next_turn(&mut self, open: usize) -> Option<(Search, u64)> {
        let extensions_left = (MOST_EXTENSIONS - self.extensions) as usize;
        let can_finish = extensions_left > 0 && open <= self.settled_lately * extensions_left.max(2) + 3;
        if self.spent >= self.budget && can_finish {
            self.extensions += 1;
            self.budget = self.spent + self.quarter;
            self.settled_lately = 0;
        }
        self.accounts.sort_by(|left, right| left.charged.total_cmp(&right.charged));
        let work = (self.spent / 4).clamp(FIRST_TURN, LONGEST_TURN);
        (self.spent < self.budget).then_some((self.accounts.first()?.search, work))
    }

    /// Charges for the last turn.
    pub(super) fn charge(&mut self, work: u64, settled: usize) {
        self.spent += work;
        if self.spent > self.budget - self.quarter {
            self.settled_lately += settled;
        }
        let Self { accounts, .. } = self;
        let work = work.max(1) as f64;
        accounts[0].work = accounts[0].work / 2.0 + work;
        accounts[0].settled = accounts[0].settled / 2.0 + settled as f64;
        let best =
            accounts.iter().filter(|account| account.work > 0.0).map(Account::rate).fold(0.0, f64::max);
        accounts[0].charged += work * (best / accounts[0].rate()).min(MOST_FAVOUR);
    }

    /// Gives no more turns to the search that had the last.
    pub(super) fn retire(&mut self) {
        self.accounts.remove(0);
    }

    /// Whether to spend `work` on a sure way to finish: only once the searches have spent half as much.
    pub(super) fn can_afford(&self, work: u64) -> bool {
        work <= self.spent * 2 && self.spent + work <= self.budget
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const BUDGET: u64 = 100 * LONGEST_TURN;

    /// The work of each search, if only the windows settle anything, so many in each turn.
    fn work_done(open: usize, settled_each: usize) -> [u64; 3] {
        let mut schedule = Schedule::new(BUDGET);
        let mut done = [0; 3];
        while let Some((search, work)) = schedule.next_turn(open) {
            schedule.charge(work, if search == Search::Windows { settled_each } else { 0 });
            done[search as usize] += work;
        }
        done
    }

    #[test]
    fn the_best_search_gets_most_of_the_budget_and_the_others_some() {
        let done = work_done(1_000_000, 10);
        assert!((BUDGET..BUDGET + LONGEST_TURN).contains(&done.iter().sum()));
        assert!(done[0] > BUDGET * 3 / 4 && done[1].min(done[2]) > BUDGET / 20, "{done:?}");
    }

    #[test]
    fn only_a_run_that_is_nearly_done_gets_extensions() {
        let extensions =
            |open, settled| (work_done(open, settled).iter().sum::<u64>() - BUDGET) / (BUDGET / 4);
        assert_eq!([extensions(30, 1), extensions(2, 0)], [MOST_EXTENSIONS; 2]);
        assert_eq!([extensions(500, 1), extensions(30, 0)], [0; 2]);
    }

    #[test]
    fn extensions_end_when_progress_does() {
        let mut schedule = Schedule::new(BUDGET);
        while let Some((_, work)) = schedule.next_turn(10) {
            schedule.charge(work, usize::from(schedule.spent + work < BUDGET));
        }
        assert_eq!(schedule.extensions, 1);
    }
}
