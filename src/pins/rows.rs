//! Translates between the columns of the pins view and the values at the pins.
//!
//! A column has a cell's own state. The pins have it in the order of time, through the chain's inversions.

use crate::faultsim::parallel::good_responses;
use crate::logic::Value;
use crate::netlist::Design;
use crate::pattern::Patterns;
use crate::scan::{CaptureCycle, Cell, Chain, ScanPattern};
use crate::stil::{ReadPattern, ResponseBit, Strobe};
use crate::view::View;
use crate::view::{Pins, Role};

fn inverted_if(value: Value, invert: bool) -> Value {
    if invert { !value } else { value }
}

/// Each chain, with its cells in the order in which they are shifted, and their places among all cells.
fn in_time_order(pins: &Pins) -> impl Iterator<Item = (&Chain, impl Iterator<Item = (usize, &Cell)>)> {
    pins.setup.chains.iter().scan(0, |next, chain| {
        let first = std::mem::replace(next, *next + chain.cells.len());
        Some((chain, (first..*next).zip(&chain.cells).rev()))
    })
}

/// A stimulus and its response, at the pins.
pub(crate) fn scan_pattern(pins: &Pins, stimulus: &[Value], response: &[Value]) -> ScanPattern {
    let columns = &pins.columns;
    let (outputs, states) = response.split_at(response.len() - columns.cells.len());
    let loaded = &stimulus[columns.cell_columns.clone()];
    let mut pattern = ScanPattern::default();
    for (chain, cells) in in_time_order(pins) {
        let at_pins = |(place, cell): (usize, &Cell)| {
            (
                inverted_if(loaded[place], cell.inverted),
                inverted_if(states[place], cell.inverted ^ chain.inverts),
            )
        };
        let (load, unload) = cells.map(at_pins).unzip();
        pattern.loads.push(load);
        pattern.unloads.push(unload);
    }
    pattern.cycles =
        columns.cycles.iter().map(|&start| capture_cycle(pins, &stimulus[start..], outputs.len())).collect();
    // A first cycle that launches nothing need not be applied.
    if let [launch, capture] = &pattern.cycles[..]
        && !launch.pulses.contains(&true)
        && launch.inputs == capture.inputs
    {
        pattern.cycles.remove(0);
    }
    if let Some(last) = pattern.cycles.last_mut() {
        last.outputs = outputs.to_vec();
    }
    pattern
}

/// A pulse or a direction that is X may be either, so it is left out.
fn capture_cycle(pins: &Pins, values: &[Value], output_count: usize) -> CaptureCycle {
    let mut pulses = vec![false; pins.setup.protocol.clocks.len()];
    let input = |(role, &value): (&Role, &Value)| match *role {
        Role::Data | Role::Held(_) => value,
        Role::Bidirectional(drive) if values[drive] == Value::One => (value == Value::One).into(),
        Role::Bidirectional(_) => Value::X,
        Role::Clock { index, off, .. } => {
            pulses[index] = value == Value::One;
            off.into()
        }
    };
    let inputs = pins.columns.roles.iter().zip(values).map(input).collect();
    CaptureCycle { inputs, outputs: vec![Value::X; output_count], pulses }
}

/// The stimulus that applies `pattern`, which has whole loads and no more cycles than the view.
/// If the view lets patterns choose their strobes, it strobes what `pattern` does.
pub(crate) fn stimulus_of(pins: &Pins, pattern: &ScanPattern) -> Vec<Value> {
    let columns = &pins.columns;
    let mut stimulus = vec![Value::X; columns.width];
    let last = &pattern.cycles[pattern.cycles.len() - 1];
    let mut is_strobed: Vec<bool> = last.outputs.iter().map(|&value| value != Value::X).collect();
    is_strobed.resize(last.outputs.len() + columns.cells.len(), false);
    for ((_, cells), (load, unload)) in in_time_order(pins).zip(pattern.loads.iter().zip(&pattern.unloads)) {
        for ((place, cell), (&loaded, &expected)) in cells.zip(load.iter().zip(unload)) {
            stimulus[columns.cell_columns.start + place] = inverted_if(loaded, cell.inverted);
            is_strobed[last.outputs.len() + place] = expected != Value::X;
        }
    }
    for (column, is_strobed) in columns.strobe_columns.clone().zip(is_strobed) {
        stimulus[column] = if is_strobed { Value::Zero } else { Value::X };
    }
    for (from_end, &start) in columns.cycles.iter().rev().enumerate() {
        let cycle = pattern.cycles.iter().rev().nth(from_end);
        for (input, (role, &value)) in columns.roles.iter().zip(&cycle.unwrap_or(last).inputs).enumerate() {
            stimulus[start + input] = match *role {
                Role::Clock { index, .. } => cycle.is_some_and(|cycle| cycle.pulses[index]).into(),
                Role::Bidirectional(drive) => {
                    stimulus[start + drive] = (value != Value::X).into();
                    value
                }
                Role::Data | Role::Held(_) => value,
            };
        }
    }
    stimulus
}

/// The response column that a strobe of `pattern` sees, and whether the pin has its complement.
/// `None` for an output in a launch cycle.
pub(crate) fn response_column(
    design: &Design,
    pins: &Pins,
    pattern: &ScanPattern,
    strobe: &Strobe,
) -> Option<(usize, bool)> {
    match strobe.bit {
        ResponseBit::Output { cycle } => {
            (cycle + 1 == pattern.cycles.len()).then_some((strobe.output, false))
        }
        ResponseBit::Unload { chain, position } => {
            let (before, rest) = pins.setup.chains.split_at(chain);
            let first =
                design.primary_outputs().len() + before.iter().map(|chain| chain.cells.len()).sum::<usize>();
            let place = rest[0].cells.len().checked_sub(position + 1)?;
            Some((first + place, rest[0].cells[place].inverted ^ rest[0].inverts))
        }
    }
}

/// What a pattern of a STIL file expects in each response column, or X.
pub(crate) fn expected_response(design: &Design, pins: &Pins, read: &ReadPattern) -> Vec<Value> {
    let mut response = vec![Value::X; design.primary_outputs().len() + pins.columns.cells.len()];
    for strobe in &read.strobes {
        if let Some((column, inverts)) = response_column(design, pins, &read.pattern, strobe) {
            response[column] = inverted_if(strobe.expected_in(&read.pattern), inverts);
        }
    }
    response
}

/// The columns of the pulses in `stimulus` that could race with that of an earlier pin.
pub(super) fn racing_pulses(pins: &Pins, stimulus: &[Value]) -> Vec<usize> {
    let mut pulsed: Vec<usize> = Vec::new();
    let mut racing = Vec::new();
    for (input, role) in pins.columns.roles.iter().enumerate() {
        let Role::Clock { index, may_pulse: true, .. } = *role else { continue };
        let columns = pins.columns.cycles.iter().map(|start| start + input);
        if columns.clone().all(|column| stimulus[column] == Value::Zero) {
            continue;
        }
        if pulsed.iter().any(|&other| pins.setup.clocking.race(index, other)) {
            racing.extend(columns);
        } else {
            pulsed.push(index);
        }
    }
    racing
}

pub(crate) fn can_race(pins: &Pins) -> bool {
    !racing_pulses(pins, &vec![Value::One; pins.columns.width]).is_empty()
}

/// `stimulus` without the pulses that could race with that of an earlier pin.
pub(crate) fn without_races(pins: &Pins, mut stimulus: Vec<Value>) -> Vec<Value> {
    for column in racing_pulses(pins, &stimulus) {
        stimulus[column] = Value::Zero;
    }
    stimulus
}

/// Each pattern with its good response, simulated a batch at a time.
pub(super) fn scan_patterns(
    pins: &Pins,
    view: &View<'_>,
    patterns: &Patterns,
) -> impl Iterator<Item = ScanPattern> {
    /// In words of 64 patterns.
    const BATCH_WORDS: usize = 4;
    patterns.batches(BATCH_WORDS).flat_map(move |batch| {
        let responses = good_responses(view, &batch);
        (0..batch.len()).map(move |row| scan_pattern(pins, &batch.stimulus(row), &responses.stimulus(row)))
    })
}
