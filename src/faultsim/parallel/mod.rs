//! The parallel-pattern engine.

use std::ops::Range;

use crate::fault::{Fault, FaultModel};
use crate::logic::Value;
use crate::netlist::Netlist;
use crate::pattern::Patterns;
use crate::progress::Progress;

/// For each of `faults`, the first pattern that detects it. Exact with X in the patterns.
pub(crate) fn first_detections(
    model: &FaultModel<'_>,
    faults: &[Fault],
    patterns: &Patterns,
    progress: &dyn Progress,
) -> Vec<Option<usize>> {
    todo!()
}

/// For each of `faults`, a bit for each pattern of `words` (64 patterns each) that detects it.
/// Row `i` is `result[i * words.len()..][..words.len()]`. No fault is dropped.
pub(crate) fn detection_rows(
    model: &FaultModel<'_>,
    faults: &[Fault],
    patterns: &Patterns,
    words: Range<usize>,
) -> Vec<u64> {
    todo!()
}

/// The good response to each pattern, as a pattern set over the output columns.
pub(crate) fn good_responses(netlist: &Netlist, patterns: &Patterns) -> Patterns {
    todo!()
}
