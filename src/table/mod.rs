//! Fault tables and minimum test sets.
//!
//! The table has a bit for each pattern and class of faults. [`greedy`] is the method of the
//! textbooks. [`minimum`] prunes the table by dominance, and then searches what is left from
//! above ([`improve`]) and from below ([`exact`]) until the two meet or the budget is spent.

mod bits;
mod budget;
mod exact;
mod fault_table;
mod greedy;
mod improve;
mod minimum;
mod prices;
mod prune;
#[cfg(test)]
mod tests;

pub use fault_table::FaultTable;
#[cfg(feature = "cli")]
pub(crate) use greedy::Choice;
#[cfg(feature = "cli")]
pub(crate) use greedy::Selection;
pub(crate) use minimum::DEFAULT_BUDGET;
pub use minimum::Minimum;
#[cfg(feature = "cli")]
pub(crate) use prune::Pruning;
