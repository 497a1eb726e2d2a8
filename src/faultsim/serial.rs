//! Serial fault simulation: one pattern and one fault at a time, with fault dropping.
//!
//! The faults that are still live are exactly those that no earlier pattern detects.

use crate::fault::{Fault, FaultModel};
use crate::pattern::Patterns;
use crate::progress::Progress;
use crate::sim::Injector;

/// For each of `faults`, the first pattern that detects it. Exact with X in the patterns.
pub(crate) fn first_detections(
    model: &FaultModel<'_>,
    faults: &[Fault],
    patterns: &Patterns,
    progress: &dyn Progress,
) -> Vec<Option<usize>> {
    let mut first = vec![None; faults.len()];
    let mut live: Vec<usize> = (0..faults.len()).collect();
    for (pattern, stimulus) in patterns.iter().enumerate() {
        if live.is_empty() || progress.should_stop() {
            break;
        }
        progress.update("serial simulation", pattern, patterns.len());
        let mut injector = Injector::new(model, &stimulus);
        live.retain(|&index| {
            let is_detected = injector.inject(faults[index]).any(|(_, pair)| pair.shows_fault());
            first[index] = is_detected.then_some(pattern);
            !is_detected
        });
    }
    first
}
