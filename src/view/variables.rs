//! The input columns as the variables of a formula.

use rustc_hash::FxHashSet;

use super::base::View;

/// What follows the name of an input or a line in the second cycle.
pub(crate) const SECOND_CYCLE: &str = "@2";

impl View<'_> {
    /// The number of input columns that a pattern can choose.
    pub(crate) fn free_column_count(&self) -> usize {
        self.input_names().len() - self.fixed_columns().len()
    }

    /// A distinct name for each input column.
    pub(crate) fn variable_names(&self) -> Vec<String> {
        let mut names = self.input_names().to_vec();
        let mut taken: FxHashSet<String> = names.iter().cloned().collect();
        for name in &mut names[self.second_cycle_columns()] {
            name.push_str(SECOND_CYCLE);
            while !taken.insert(name.clone()) {
                name.push('_');
            }
        }
        names
    }
}
