//! Fault simulation.

pub(crate) mod deductive;
mod detection;
mod grade;
mod histogram;
pub(crate) mod parallel;
pub(crate) mod serial;
pub(crate) mod signature;
#[cfg(test)]
mod tests;

pub(crate) use detection::{Detection, Detections};
pub use grade::Verdict;
pub(crate) use grade::{Grade, Tally};
pub(crate) use histogram::{Bin, Histogram};
