//! Fault simulation.

pub(crate) mod deductive;
mod detection;
mod grade;
pub(crate) mod parallel;
pub(crate) mod serial;
pub(crate) mod signature;
#[cfg(test)]
mod tests;

pub(crate) use detection::{Detection, Detections};
pub use grade::Verdict;
pub(crate) use grade::{Grade, Tally};
