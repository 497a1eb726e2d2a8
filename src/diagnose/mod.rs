//! Diagnosis: which faults account for what a failing chip answered.
//!
//! `log` reads the answers, and `failures` holds the wrong bits. `chains` looks for a broken scan
//! chain. If there is none, `suspects` compares each fault's signature with the failures, `cover`
//! finds the few suspects that together explain them best, and `ranking` orders the rest.

mod chains;
mod cost;
mod cover;
mod failures;
mod log;
mod ranking;
mod suspects;

pub use chains::BrokenChain;
pub use log::{ChipLog, LogKind};
pub(crate) use ranking::diagnose;
pub use ranking::{Candidate, Diagnosis};

#[cfg(test)]
mod tests;
