//! N-detect fault simulation: a target is dropped only once N different patterns have detected it.

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::xxh3_128;

use super::detection::Detection;
use super::simulator::Simulator;
use super::width::{TARGETS_AT_ONCE, for_words_of};
use crate::fault::{Fault, FaultModel};
use crate::ids::members;
use crate::kernel::{Kernel, Shape, Target, TargetId};
use crate::pattern::Patterns;

/// For each of `faults`, how many different patterns detect it, up to `most`. Exact with X in the patterns.
pub(crate) fn detection_counts(
    model: &FaultModel<'_>,
    faults: &[Fault],
    patterns: &Patterns,
    most: usize,
) -> Vec<usize> {
    let (kernel, list) = Kernel::with_targets(model, faults, Shape::default());
    let counts = for_words_of!(
        patterns,
        fold::<usize>(&kernel, &list.targets, patterns, most, |count, _| *count += 1)
    );
    list.by_fault(counts, 0)
}

/// For each of `targets`, which are in ascending order, the first `most` different patterns that detect it.
pub(crate) fn first_detectors(
    kernel: &Kernel,
    targets: &[Target],
    patterns: &Patterns,
    most: usize,
) -> Vec<Vec<u32>> {
    let record = |detectors: &mut Vec<u32>, pattern| detectors.push(pattern as u32);
    for_words_of!(patterns, fold::<Vec<u32>>(kernel, targets, patterns, most, record))
}

/// Calls `record` on each target's entry with each pattern that counts for it. Each thread takes a
/// share of the targets through all the patterns.
fn fold<const N: usize, const X: bool, T: Clone + Default + Send>(
    kernel: &Kernel,
    targets: &[Target],
    patterns: &Patterns,
    most: usize,
    record: impl Fn(&mut T, usize) + Sync,
) -> Vec<T> {
    let share = targets.len().div_ceil(rayon::current_num_threads()).max(TARGETS_AT_ONCE);
    let mut entries = vec![T::default(); targets.len()];
    entries.par_chunks_mut(share).zip(targets.par_chunks(share)).for_each(|(entries, targets)| {
        let mut simulator = Simulator::<N, X>::new(kernel);
        let mut originals = Originals { patterns, first_with_hash: FxHashMap::default() };
        let mut missing = vec![most; targets.len()];
        let mut live: Vec<TargetId> = TargetId::all(targets.len()).collect();
        let mut found = Vec::new();
        for start in (0..patterns.len()).step_by(N * 64) {
            simulator.load_patterns(patterns, start / 64);
            let mut is_original = vec![None; N * 64];
            for part in live.chunks(TARGETS_AT_ONCE) {
                simulator.detect(targets, part, &mut found);
                for Detection { target, patterns } in found.drain(..) {
                    let counts =
                        |&bit: &usize| *is_original[bit].get_or_insert_with(|| originals.admit(start + bit));
                    for bit in members(patterns.0).filter(counts).take(missing[target]) {
                        missing[target] -= 1;
                        record(&mut entries[target], start + bit);
                    }
                }
            }
            live.retain(|&target| missing[target] > 0);
            if live.is_empty() {
                break;
            }
        }
    });
    entries
}

/// Tells patterns from their repeats. It needs to see only those that detect a live target, since
/// the original of such a repeat detected that target too.
struct Originals<'a> {
    patterns: &'a Patterns,
    first_with_hash: FxHashMap<u128, usize>,
}

impl Originals<'_> {
    fn admit(&mut self, pattern: usize) -> bool {
        let values: Vec<u8> = self.patterns.stimulus(pattern).into_iter().map(|value| value as u8).collect();
        *self.first_with_hash.entry(xxh3_128(&values)).or_insert(pattern) == pattern
    }
}
