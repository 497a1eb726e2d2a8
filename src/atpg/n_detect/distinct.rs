//! A list of patterns of which no two agree on all the free columns, and the search for one more.

use rustc_hash::FxHashSet;

use crate::atpg::answer::Answer;
use crate::atpg::job::Job;
use crate::atpg::pattern::Pattern;
use crate::atpg::sat::Miter;
use crate::kernel::{Lit, TargetId};
use crate::view::Fixed;

pub(super) struct DistinctPatterns {
    /// For each column. No gate reads the others, which are kept at 0.
    is_free: Vec<bool>,
    list: Vec<Pattern>,
    members: FxHashSet<Pattern>,
}

impl DistinctPatterns {
    pub(super) fn new(width: usize, fixed_columns: &[(usize, Fixed)]) -> Self {
        let mut is_free = vec![true; width];
        for &(column, _) in fixed_columns {
            is_free[column] = false;
        }
        Self { is_free, list: Vec::new(), members: FxHashSet::default() }
    }

    pub(super) fn patterns(&self) -> &[Pattern] {
        &self.list
    }

    pub(super) fn into_patterns(self) -> Vec<Pattern> {
        self.list
    }

    /// Returns those of `patterns` that were new.
    pub(super) fn extend(&mut self, patterns: Vec<Pattern>) -> &[Pattern] {
        let before = self.list.len();
        for pattern in patterns {
            let pattern =
                Pattern::from_fn(self.is_free.len(), |column| self.is_free[column] && pattern.get(column));
            if self.members.insert(pattern.clone()) {
                self.list.push(pattern);
            }
        }
        &self.list[before..]
    }

    /// A test of `target` that is not in the list. Each solution that is in it gets a blocking clause.
    pub(super) fn find_another(
        &self,
        job: Job<'_>,
        miter: &mut Miter<'_>,
        target: TargetId,
    ) -> Answer<Pattern> {
        let kernel = job.kernel();
        let width = self.is_free.len();
        miter.clear();
        let assumptions = miter.detection(job.targets[target]);
        // The columns outside the fault's cone make patterns differ too.
        for column in (0..width).filter(|&column| self.is_free[column]) {
            miter.good_value(Lit::new(kernel.input(column), true));
        }
        loop {
            match miter.solve(&assumptions, job.options.conflict_limit()) {
                None => return Answer::Aborted,
                Some(false) => return Answer::Untestable,
                Some(true) => {}
            }
            let solution: Vec<Lit> =
                miter.solution().filter(|&input| self.is_free[kernel.column_of_input(input)]).collect();
            let mut pattern = Pattern::from_fn(width, |_| false);
            for &input in &solution {
                pattern.assign(kernel, input);
            }
            if !self.members.contains(&pattern) {
                return Answer::Test(pattern);
            }
            miter.forbid(&solution);
        }
    }
}
