//! The chain test, which shifts both values through every chain and pulses nothing, and the faults
//! that it detects by implication.

use super::rows::{scan_pattern, scan_patterns, stimulus_of};
use crate::fault::{Fault, FaultModel};
use crate::faultsim::parallel::good_responses;
use crate::logic::Value;
use crate::pattern::Patterns;
use crate::scan::{CaptureCycle, ChainBreak, ScanPattern};
use crate::sim;
use crate::view::{NodeId, Pins, Role, Treatment, View};

/// More flushes than the shortest chain needs for the least certain break.
const MOST_FLUSHES: u64 = 64;

/// The chain tests to put before `patterns`: one, or a few if a chain is too short for one to show
/// all of `faults` that break it. They meet the `requirements` that `patterns` do.
pub(crate) fn chain_tests(
    model: &FaultModel<'_>,
    faults: &[Fault],
    patterns: &Patterns,
    requirements: &[NodeId],
) -> Patterns {
    let view = model.view();
    let mut tests = Patterns::new(patterns.width());
    let Some(pins) = view.pins().filter(|pins| !pins.setup.chains.is_empty()) else { return tests };
    let is_safe = |stimulus: &Vec<Value>| {
        let values = sim::evaluate(view.graph(), stimulus, &[]);
        requirements.iter().all(|node| values[node.index()] == Value::One)
    };
    let flushes = (0..MOST_FLUSHES).map(|number| flush(view, pins, number));
    // Where a flush would let drivers fight, a pattern that is known to be safe stands in.
    let spare = patterns.iter().map(|stimulus| unpulsed(pins, stimulus)).take(MOST_FLUSHES as usize);
    let mut progress = ChainProgress::new(pins, model, faults);
    if progress
        .chains
        .iter()
        .zip(&pins.setup.chains)
        .any(|(shifted, chain)| shifted.bits_needed > chain.cells.len())
    {
        progress.count_on(pins, view, patterns);
    }
    for stimulus in flushes.chain(spare).filter(is_safe) {
        let response = good_responses(view, &Patterns::from_rows(stimulus.len(), [&stimulus])).stimulus(0);
        if progress.advance(tests.len(), &scan_pattern(pins, &stimulus, &response)) {
            tests.push(&stimulus);
        }
        if progress.is_complete() {
            break;
        }
    }
    tests
}

/// Loads 0, 0, 1, 1 and then irregular values, so that a link which skips cells cannot pass either.
/// The second flush is the inverse of the first, and the later ones are random.
fn flush(view: &View<'_>, pins: &Pins, number: u64) -> Vec<Value> {
    let (design, protocol) = (view.netlist().design(), &pins.setup.protocol);
    let load = |(chain, length): (usize, usize)| {
        let start = match length {
            _ if number > 1 => &[][..],
            ..4 => &[false, true, true],
            _ => &[false, false, true, true],
        };
        let seed = number.max(1) + MOST_FLUSHES * chain as u64;
        let rest = Patterns::random(length, 1, seed).stimulus(0).into_iter().map(|value| value == Value::One);
        start
            .iter()
            .copied()
            .chain(rest)
            .take(length)
            .map(|bit| Value::from(bit ^ (number == 1)))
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
    let loads: Vec<Vec<Value>> =
        pins.setup.chains.iter().map(|chain| chain.cells.len()).enumerate().map(load).collect();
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

/// Gives each of `faults` that breaks a chain the pattern by which both values, and enough bits, have
/// been shifted into that chain and expected out of it.
pub(crate) fn credit_chain_tests(
    model: &FaultModel<'_>,
    patterns: &Patterns,
    faults: &[Fault],
    first: &mut [Option<usize>],
) {
    let Some(pins) = model.view().pins() else { return };
    let mut progress = ChainProgress::new(pins, model, faults);
    for (index, pattern) in scan_patterns(pins, model.view(), patterns).enumerate() {
        progress.advance(index, &pattern);
        if progress.is_complete() {
            break;
        }
    }
    for (&fault, first) in faults.iter().zip(first) {
        if let Treatment::Implied(ChainBreak { chain, bits }) = model.treatment(fault) {
            let chain = &progress.chains[chain as usize];
            *first = chain
                .both_values_by
                .zip(chain.bits_by.get(usize::from(bits)))
                .map(|(both, &bits)| both.max(bits));
        }
    }
}

/// What has been shifted through one chain.
#[derive(Clone, Default, PartialEq)]
struct Shifted {
    /// Whether 0 and 1 have been loaded, and whether they have been expected.
    seen: [bool; 4],
    both_values_by: Option<usize>,
    /// For each number of bits up to `bits_needed`, the pattern by which so many have passed.
    bits_by: Vec<usize>,
    bits_needed: usize,
    /// A chain whose cells may all lose their load cannot be tested.
    is_testable: bool,
}

struct ChainProgress {
    chains: Vec<Shifted>,
}

impl ChainProgress {
    fn new(pins: &Pins, model: &FaultModel<'_>, faults: &[Fault]) -> Self {
        let start = |chain| Shifted {
            is_testable: pins.setup.shows_load(chain),
            bits_by: vec![0],
            ..Shifted::default()
        };
        let mut chains: Vec<Shifted> = (0..pins.setup.chains.len()).map(start).collect();
        for &fault in faults {
            if let Treatment::Implied(ChainBreak { chain, bits }) = model.treatment(fault) {
                let needed = &mut chains[chain as usize].bits_needed;
                *needed = usize::from(bits).max(*needed);
            }
        }
        Self { chains }
    }

    /// Leaves to the `later` patterns the bits that they shift.
    fn count_on(&mut self, pins: &Pins, view: &View<'_>, later: &Patterns) {
        for pattern in scan_patterns(pins, view, later).take(MOST_FLUSHES as usize) {
            for (chain, shifted) in self.chains.iter_mut().enumerate() {
                shifted.bits_needed = shifted.bits_needed.saturating_sub(bits_seen(&pattern, chain));
            }
        }
    }

    /// Says whether the pattern brings the test of any chain further.
    fn advance(&mut self, index: usize, pattern: &ScanPattern) -> bool {
        let before = self.chains.clone();
        for (chain, shifted) in self.chains.iter_mut().enumerate() {
            for (offset, values) in [(0, &pattern.loads[chain]), (2, &pattern.unloads[chain])] {
                for bit in values.iter().filter_map(|value| value.known()) {
                    shifted.seen[offset + usize::from(bit)] = true;
                }
            }
            shifted.both_values_by = shifted.both_values_by.or((shifted.seen == [true; 4]).then_some(index));
            let length = (shifted.bits_by.len() + bits_seen(pattern, chain)).min(shifted.bits_needed + 1);
            shifted.bits_by.resize(length, index);
        }
        self.chains != before
    }

    fn is_complete(&self) -> bool {
        let is_done =
            |chain: &Shifted| chain.both_values_by.is_some() && chain.bits_by.len() > chain.bits_needed;
        self.chains.iter().all(|chain| !chain.is_testable || is_done(chain))
    }
}

/// The bits that a pattern is taken to see after they have passed any one cell. A pulse overwrites
/// those that passed it on the way in, so few are counted then.
fn bits_seen(pattern: &ScanPattern, chain: usize) -> usize {
    let expected = pattern.unloads[chain].iter().filter(|value| value.known().is_some()).count();
    let is_pulsed = pattern.cycles.iter().any(|cycle| cycle.pulses.contains(&true));
    if is_pulsed { expected.div_ceil(4) } else { expected }
}
