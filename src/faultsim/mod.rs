//! Fault simulation.

pub(crate) mod deductive;
#[cfg(feature = "cli")]
mod detection;
mod grade;
mod histogram;
pub(crate) mod parallel;
pub(crate) mod serial;
pub(crate) mod signature;
#[cfg(test)]
mod tests;

#[cfg(feature = "cli")]
pub(crate) use detection::{Detection, Detections};
#[cfg(feature = "cli")]
pub(crate) use grade::share;
pub use grade::{Grade, Tally, Verdict};
pub use histogram::{Bin, Histogram};
