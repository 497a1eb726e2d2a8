//! Finds the scan chains that do not shift. They spoil every load, so no fault in the logic can be told.

use super::log::ChipLog;
use crate::logic::Value;
use crate::pins::scan_pattern;
use crate::view::Pins;

/// A scan chain that does not shift.
#[derive(Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BrokenChain {
    /// An index into the sound chains, as [`check_scan`](crate::check_scan) lists them.
    pub chain: usize,
    /// Whether it fails a chain test. If not, the patterns have none for it.
    pub fails_chain_test: bool,
    /// The value that its scan output keeps instead of the load, if it keeps one.
    pub stuck_at: Option<bool>,
    /// For a stuck chain, the first cell from the input on that sent out the other value after a capture,
    /// or else the chain's length. The chain shifts from there on, so the break is likely just before.
    pub sound_from: Option<usize>,
}

/// What came out of a chain under some patterns.
#[derive(Clone, Copy, Default)]
struct Unloads {
    was_expected: [bool; 2],
    /// For 0 and for 1, the first cell from the input on that sent it out.
    first_source: [Option<usize>; 2],
    has_failure: bool,
}

impl Unloads {
    /// Both are in the order of time, so the last cell comes first.
    fn add(&mut self, good: &[Value], observed: &[Value]) {
        for (cell, (good, observed)) in good.iter().zip(observed).rev().enumerate() {
            let (Some(good), Some(observed)) = (good.known(), observed.known()) else { continue };
            self.was_expected[usize::from(good)] = true;
            self.has_failure |= good != observed;
            let first = &mut self.first_source[usize::from(observed)];
            *first = Some(first.map_or(cell, |first| first.min(cell)));
        }
    }

    fn is_telling(&self) -> bool {
        self.was_expected == [true; 2]
    }

    fn only_value(&self) -> Option<bool> {
        let [zero, one] = self.first_source.map(|source| source.is_some());
        (self.is_telling() && zero != one).then_some(one)
    }
}

/// The chains that fail a chain test, which is any pattern that pulses nothing, and those that have no
/// such test and give one value throughout.
pub(super) fn find_broken(pins: &Pins, log: &ChipLog) -> Vec<BrokenChain> {
    let chains = &pins.setup.chains;
    let mut in_tests = vec![Unloads::default(); chains.len()];
    let mut in_all = in_tests.clone();
    for ((stimulus, good), observed) in log.stimuli.iter().zip(log.good.iter()).zip(log.observed.iter()) {
        let [good, observed] = [good, observed].map(|response| scan_pattern(pins, &stimulus, &response));
        let is_chain_test = good.cycles.iter().all(|cycle| !cycle.pulses.contains(&true));
        for (chain, (good, observed)) in good.unloads.iter().zip(&observed.unloads).enumerate() {
            in_all[chain].add(good, observed);
            if is_chain_test {
                in_tests[chain].add(good, observed);
            }
        }
    }
    let judge = |(chain, (tests, all)): (usize, (Unloads, Unloads))| {
        let stuck_at = if tests.is_telling() { tests.only_value() } else { all.only_value() };
        let source_of_other = |value: bool| all.first_source[usize::from(!value)];
        let sound_from = stuck_at.map(|value| source_of_other(value).unwrap_or(chains[chain].cells.len()));
        (tests.has_failure || stuck_at.is_some()).then_some(BrokenChain {
            chain,
            fails_chain_test: tests.has_failure,
            stuck_at,
            sound_from,
        })
    };
    in_tests.into_iter().zip(in_all).enumerate().filter_map(judge).collect()
}
