//! Turns what the engines find in a graph into verdicts on the design.
//!
//! An engine only knows whether a fault has a test in its view. This layer tells blocked faults
//! from untestable ones, names what blocks them, and adds what a view needs beyond its graph.

mod blocked;
#[cfg(feature = "cli")]
mod causes;
mod complete;
#[cfg(test)]
mod tests;

pub(crate) use blocked::{Settled, classify, verdicts_without_test};
#[cfg(feature = "cli")]
pub(crate) use causes::{Blame, rank_causes};
pub(crate) use complete::{complete, complete_rest, kept_requirements};
