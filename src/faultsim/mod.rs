//! Fault simulation.

pub(crate) mod deductive;
mod grade;
pub(crate) mod parallel;
pub(crate) mod serial;

pub use grade::Verdict;
pub(crate) use grade::{Grade, Tally};
