//! Parallel-pattern single-fault propagation (PPSFP): one pattern in each bit of a wide word.
//!
//! `simulator` is the algorithm, on one block of patterns. `jobs` runs it over a whole pattern set,
//! and `grader` over one block after another for test generation.

mod bits;
mod counting;
mod critical_path;
mod detection;
mod grader;
mod jobs;
mod probe;
mod simulator;
#[cfg(test)]
mod tests;
mod values;
mod width;

pub(crate) use counting::{detection_counts, first_detectors};
pub(crate) use detection::Detection;
pub(crate) use grader::{Block, BlockGrader};
pub(crate) use jobs::{
    detection_rows, detects_in_turn, first_detections, first_detections_of, good_responses,
};
pub(crate) use probe::Probe;
