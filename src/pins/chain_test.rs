//! The chain test, which shifts both values through every chain and pulses nothing, and the faults
//! that it detects by implication.

use super::rows::{scan_pattern, stimulus_of};
use crate::fault::{Fault, FaultModel};
use crate::faultsim::parallel::good_responses;
use crate::logic::Value;
use crate::pattern::Patterns;
use crate::scan::{CaptureCycle, ScanPattern};
use crate::sim;
use crate::view::{NodeId, Pins, Role, Treatment, View};

/// The chain tests to put before `patterns`: one, or two if a chain shows only one cell. They meet
/// the `requirements` that `patterns` do.
pub(crate) fn chain_tests(view: &View<'_>, patterns: &Patterns, requirements: &[NodeId]) -> Patterns {
    let mut tests = Patterns::new(patterns.width());
    let Some(pins) = view.pins().filter(|pins| !pins.setup.chains.is_empty()) else { return tests };
    let is_safe = |stimulus: &Vec<Value>| {
        let values = sim::evaluate(view.graph(), stimulus, &[]);
        requirements.iter().all(|node| values[node.index()] == Value::One)
    };
    let flushes = [false, true].map(|inverted| flush(view, pins, inverted));
    // Where a flush would let drivers fight, a pattern that is known to be safe stands in.
    let spare = patterns.iter().map(|stimulus| unpulsed(pins, stimulus));
    let mut progress = ChainProgress::new(pins);
    for stimulus in flushes.into_iter().chain(spare.take(64)).filter(is_safe) {
        let response = good_responses(view, &Patterns::from_rows(stimulus.len(), [&stimulus])).stimulus(0);
        if progress.advance(tests.len(), &scan_pattern(pins, &stimulus, &response)) {
            tests.push(&stimulus);
        }
        if progress.is_complete(pins) {
            break;
        }
    }
    tests
}

/// Loads 0, 0, 1, 1 and then irregular values, so that a link which skips cells cannot pass either.
fn flush(view: &View<'_>, pins: &Pins, inverted: bool) -> Vec<Value> {
    let (design, protocol) = (view.netlist().design(), &pins.setup.protocol);
    let load = |length: usize| {
        let start = if length < 4 { &[false, true, true][..] } else { &[false, false, true, true] };
        let rest = Patterns::random(length, 1, 0).stimulus(0).into_iter().map(|value| value == Value::One);
        start
            .iter()
            .copied()
            .chain(rest)
            .take(length)
            .map(|bit| Value::from(bit ^ inverted))
            .collect::<Vec<_>>()
    };
    let input = |(&pin, role): (_, &Role)| match (protocol.shift_value(pin), role) {
        (None, Role::Bidirectional(_)) => Value::X,
        (value, _) => value.unwrap_or(false).into(),
    };
    let cycle = CaptureCycle {
        inputs: design.primary_inputs().iter().zip(&pins.columns.roles).map(input).collect(),
        outputs: vec![Value::X; design.primary_outputs().len()],
        pulses: vec![false; protocol.clocks.len()],
    };
    let loads: Vec<Vec<Value>> = pins.setup.chains.iter().map(|chain| load(chain.cells.len())).collect();
    let stimulus = stimulus_of(pins, &ScanPattern { unloads: loads.clone(), loads, cycles: vec![cycle] });
    let mut flush = Patterns::from_rows(stimulus.len(), [stimulus]);
    flush.fix_columns(view.fixed_columns());
    flush.stimulus(0)
}

fn unpulsed(pins: &Pins, mut stimulus: Vec<Value>) -> Vec<Value> {
    for (input, _) in
        pins.columns.roles.iter().enumerate().filter(|(_, role)| matches!(role, Role::Clock { .. }))
    {
        for start in &pins.columns.cycles {
            stimulus[start + input] = Value::Zero;
        }
    }
    stimulus
}

/// Gives each of `faults` that breaks a chain the pattern by which both values have been shifted
/// into that chain and expected out of it.
pub(crate) fn credit_chain_tests(
    model: &FaultModel<'_>,
    patterns: &Patterns,
    faults: &[Fault],
    first: &mut [Option<usize>],
) {
    let Some(pins) = model.view().pins() else { return };
    let mut progress = ChainProgress::new(pins);
    for (word, batch) in patterns.batches(1).enumerate() {
        let responses = good_responses(model.view(), &batch);
        for (row, (stimulus, response)) in batch.iter().zip(responses.iter()).enumerate() {
            progress.advance(word * 64 + row, &scan_pattern(pins, &stimulus, &response));
        }
        if progress.is_complete(pins) {
            break;
        }
    }
    for (&fault, first) in faults.iter().zip(first) {
        if let Treatment::Implied { chain } = model.treatment(fault) {
            *first = progress.tested_by[chain as usize];
        }
    }
}

struct ChainProgress {
    /// For each chain, whether 0 and 1 have been loaded, and whether they have been expected.
    seen: Vec<[bool; 4]>,
    tested_by: Vec<Option<usize>>,
}

impl ChainProgress {
    fn new(pins: &Pins) -> Self {
        let chains = pins.setup.chains.len();
        Self { seen: vec![[false; 4]; chains], tested_by: vec![None; chains] }
    }

    /// Says whether the pattern shifts any value that none before it did.
    fn advance(&mut self, index: usize, pattern: &ScanPattern) -> bool {
        let before = self.seen.clone();
        for (chain, seen) in self.seen.iter_mut().enumerate() {
            for (offset, values) in [(0, &pattern.loads[chain]), (2, &pattern.unloads[chain])] {
                for bit in values.iter().filter_map(|value| value.known()) {
                    seen[offset + usize::from(bit)] = true;
                }
            }
            self.tested_by[chain] = self.tested_by[chain].or((*seen == [true; 4]).then_some(index));
        }
        self.seen != before
    }

    fn is_complete(&self, pins: &Pins) -> bool {
        self.tested_by
            .iter()
            .enumerate()
            .all(|(chain, tested)| tested.is_some() || !pins.setup.shows_load(chain))
    }
}
