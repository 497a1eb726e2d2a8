//! Simulation of whole pattern sets, with a block of patterns for each thread.

use std::ops::Range;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rayon::prelude::*;

use super::bits::Bits;
use super::detection::Detection;
use super::simulator::Simulator;
use super::values::Rails;
use super::width::{TARGETS_AT_ONCE, for_words_of};
use crate::fault::{Fault, FaultModel};
use crate::kernel::{Kernel, Shape, Target, TargetId};
use crate::pattern::{PackedValues, Patterns};
use crate::progress::{Progress, Unstoppable};
use crate::view::View;

/// For each of `faults`, the first pattern that detects it. Exact with X in the patterns.
/// If `progress` stops it, the result is incomplete.
pub(crate) fn first_detections(
    model: &FaultModel<'_>,
    faults: &[Fault],
    patterns: &Patterns,
    progress: &dyn Progress,
) -> Vec<Option<usize>> {
    let (kernel, list) = Kernel::with_targets(model, faults, Shape::default());
    let (kernel, targets) = (&kernel, &list.targets[..]);
    list.by_fault(for_words_of!(patterns, simulate_with_dropping(kernel, targets, patterns, progress)), None)
}

/// [`first_detections`] of targets in ascending order. It is never stopped.
pub(crate) fn first_detections_of(
    kernel: &Kernel,
    targets: &[Target],
    patterns: &Patterns,
    progress: &dyn Progress,
) -> Vec<Option<usize>> {
    for_words_of!(patterns, simulate_with_dropping(kernel, targets, patterns, &Unstoppable(progress)))
}

/// For each of `faults`, a bit for each pattern of `words` (64 patterns each) that detects it.
/// Row `i` is `result[i * words.len()..][..words.len()]`. No fault is dropped.
pub(crate) fn detection_rows(
    model: &FaultModel<'_>,
    faults: &[Fault],
    patterns: &Patterns,
    words: Range<usize>,
) -> Vec<u64> {
    for_words_of!(patterns, simulate_without_dropping(model, faults, patterns, words))
}

/// Whether the first pattern detects the first target, the second the second, and so on.
pub(crate) fn detects_in_turn(kernel: &Kernel, targets: &[Target], patterns: &Patterns) -> bool {
    let start = || (Simulator::<1, true>::new(kernel), Vec::new());
    let check = |(simulator, found): &mut (Simulator<'_, 1, true>, Vec<_>),
                 (word, targets): (usize, &[Target])| {
        simulator.load_patterns(patterns, word);
        (0..targets.len()).all(|bit| {
            simulator.detect(targets, &[TargetId::new(bit)], found);
            found.pop().is_some_and(|detection: Detection<1>| detection.patterns.get(bit))
        })
    };
    targets.par_chunks(64).enumerate().map_init(start, check).all(|is_confirmed| is_confirmed)
}

/// The good response to each pattern, as a pattern set over the output columns.
pub(crate) fn good_responses(view: &View<'_>, patterns: &Patterns) -> Patterns {
    for_words_of!(patterns, simulate_good(view, patterns))
}

impl<const N: usize, const X: bool> Simulator<'_, N, X> {
    pub(super) fn load_patterns(&mut self, patterns: &Patterns, first_word: usize) {
        let valid = Bits::from_fn(|word| patterns.valid_bits(first_word + word));
        self.load(valid, |column| {
            let words: [_; N] = std::array::from_fn(|word| patterns.word(first_word + word, column));
            Rails {
                one: Bits(words.map(|word| word.ones)),
                zero: !Bits(words.map(|word| word.ones | word.unknown)),
            }
        });
    }
}

/// Threads take blocks in turn. One drops a target only for a detection before its own block,
/// so the first detection does not depend on their timing.
fn simulate_with_dropping<const N: usize, const X: bool>(
    kernel: &Kernel,
    targets: &[Target],
    patterns: &Patterns,
    progress: &dyn Progress,
) -> Vec<Option<usize>> {
    let firsts: Vec<AtomicUsize> = targets.iter().map(|_| AtomicUsize::new(usize::MAX)).collect();
    let blocks = patterns.len().div_ceil(N * 64);
    let taken = AtomicUsize::new(0);
    let threads = rayon::current_num_threads().min(blocks.max(targets.len() / TARGETS_AT_ONCE));
    // The first block meets every target, so the threads share it.
    let all: Vec<TargetId> = TargetId::all(targets.len()).collect();
    let first_parts = all.chunks(TARGETS_AT_ONCE).len();
    (0..threads).into_par_iter().for_each(|_| {
        let mut simulator = Simulator::<N, X>::new(kernel);
        let mut loaded = None;
        let mut live = all.clone();
        let mut found = Vec::new();
        loop {
            let task = taken.fetch_add(1, Relaxed);
            let block = (task + 1).saturating_sub(first_parts);
            let start = block * N * 64;
            if block > 0 {
                live.retain(|&id| firsts[id].load(Relaxed) > start);
            }
            let chosen = all.chunks(TARGETS_AT_ONCE).nth(task).unwrap_or(&live);
            if block >= blocks || chosen.is_empty() || progress.should_stop() {
                return;
            }
            if loaded.replace(block) != Some(block) {
                progress.update("simulating patterns", start, patterns.len());
                simulator.load_patterns(patterns, block * N);
            }
            for part in chosen.chunks(TARGETS_AT_ONCE) {
                simulator.detect(targets, part, &mut found);
                for Detection { target, patterns } in found.drain(..) {
                    firsts[target].fetch_min(patterns.first().map_or(usize::MAX, |bit| start + bit), Relaxed);
                }
            }
        }
    });
    firsts.into_iter().map(|first| Some(first.into_inner()).filter(|&first| first != usize::MAX)).collect()
}

pub(super) fn simulate_without_dropping<const N: usize, const X: bool>(
    model: &FaultModel<'_>,
    faults: &[Fault],
    patterns: &Patterns,
    words: Range<usize>,
) -> Vec<u64> {
    let (kernel, list) = Kernel::with_targets(model, faults, Shape::default());
    let all: Vec<TargetId> = TargetId::all(list.targets.len()).collect();
    let rows = Mutex::new(vec![0; faults.len() * words.len()]);
    let start = || (Simulator::<N, X>::new(&kernel), Vec::new());
    (0..words.len()).into_par_iter().step_by(N).for_each_init(start, |(simulator, found), offset| {
        simulator.load_patterns(patterns, words.start + offset);
        let width = N.min(words.len() - offset);
        for part in all.chunks(TARGETS_AT_ONCE) {
            simulator.detect(&list.targets, part, found);
            let mut rows = rows.lock().expect("no holder panics");
            for Detection { target, patterns } in found.drain(..) {
                let row = list.fault_place(target) * words.len();
                rows[row + offset..][..width].copy_from_slice(&patterns.0[..width]);
            }
        }
    });
    rows.into_inner().expect("no holder panics")
}

fn simulate_good<const N: usize, const X: bool>(view: &View<'_>, patterns: &Patterns) -> Patterns {
    let kernel = Kernel::new(view.graph(), Shape::default());
    let outputs = view.graph().outputs();
    let mut simulator = Simulator::<N, X>::new(&kernel);
    let word_count = patterns.len().div_ceil(64);
    let mut words = Vec::with_capacity(word_count * outputs.len());
    for first_word in (0..word_count).step_by(N) {
        simulator.load_patterns(patterns, first_word);
        let value = |output| {
            let Some(lit) = kernel.literal(output) else {
                return Rails { one: Bits::NONE, zero: Bits::NONE };
            };
            let known = simulator.value(kernel.known(output)).one;
            let Rails { one, zero } = simulator.value(lit);
            Rails { one: one & known, zero: zero & known }
        };
        let values: Vec<Rails<N>> = outputs.clone().map(value).collect();
        for word in 0..N.min(word_count - first_word) {
            let valid = patterns.valid_bits(first_word + word);
            words.extend(values.iter().map(|value| PackedValues {
                ones: value.one.0[word] & valid,
                unknown: !(value.one.0[word] | value.zero.0[word]) & valid,
            }));
        }
    }
    Patterns::from_words(outputs.len(), patterns.len(), words)
}
