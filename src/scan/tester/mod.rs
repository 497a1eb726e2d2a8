//! A plain, slow tester, which plays a STIL file at the pins of a simulated chip.
//!
//! It shares nothing with the views, so it is what they are tested against.

mod chip;
mod circuits;
mod tests;

use std::collections::BTreeMap;

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::logic::Value;
use crate::netlist::Design;
use crate::stil::{Pin, StilFile, Waveform};
use chip::{Chip, Defect};

/// One tester cycle.
struct Cycle {
    period: u64,
    waveforms: Vec<Waveform>,
}

/// All the cycles of a file.
struct Program {
    pins: Vec<Pin>,
    cycles: Vec<Cycle>,
}

#[derive(Clone, Copy, Debug)]
enum Start {
    /// Every stored bit is X, as in a logic simulator.
    Unknown,
    Random,
}

/// A strobe that did not see what it expected.
#[derive(Clone, Debug, PartialEq)]
struct Failure {
    cycle: usize,
    pin: String,
    seen: Value,
}

#[derive(Clone, Copy)]
enum Event {
    Drive(Option<Value>),
    Edge(bool),
    Strobe(bool),
}

impl Program {
    fn new(file: &StilFile<'_>) -> Self {
        let mut cycles = Vec::new();
        let played = file.play(usize::MAX, |step| {
            for cycle in 0..step.cycles {
                let mut waveforms = step.waveforms.to_vec();
                for column in step.columns {
                    waveforms[column.signal.index()] = column.waveforms[cycle];
                }
                cycles.push(Cycle { period: step.period, waveforms });
            }
            Ok(())
        });
        assert_eq!(played.unwrap(), cycles.len() as u64);
        Self { pins: file.pins().cloned().collect(), cycles }
    }

    /// The failures, as they come. `seed` decides the order of events, and the skew between clock pins.
    fn run<'a>(
        &'a self,
        design: &'a Design,
        defect: Option<Defect>,
        start: Start,
        seed: u64,
    ) -> impl Iterator<Item = Failure> + 'a {
        let mut chip = Chip::new(design, defect, ChaCha8Rng::seed_from_u64(seed));
        let mut now = 0;
        self.cycles.iter().enumerate().flat_map(move |(number, cycle)| {
            let failures = self.apply(number, now, &mut chip);
            now += cycle.period;
            if let (0, Start::Random) = (number, start) {
                chip.decide_state();
            }
            failures
        })
    }

    fn apply(&self, cycle: usize, now: u64, chip: &mut Chip<'_>) -> Vec<Failure> {
        let mut schedule: BTreeMap<u64, Vec<(&Pin, Event)>> = BTreeMap::new();
        for (pin, &waveform) in self.pins.iter().zip(&self.cycles[cycle].waveforms) {
            let mut add = |time, event| schedule.entry(time).or_default().push((pin, event));
            match waveform {
                Waveform::Idle | Waveform::Strobe { level: None, .. } => add(0, Event::Drive(None)),
                Waveform::Drive { value, at } => add(at, Event::Drive(Some(value))),
                Waveform::Pulse { off, start, end } => {
                    add(0, Event::Drive(Some(off.into())));
                    add(start, Event::Edge(!off));
                    add(end, Event::Edge(off));
                }
                Waveform::Strobe { level: Some(level), start, .. } => {
                    add(0, Event::Drive(None));
                    add(start, Event::Strobe(level));
                }
            }
        }
        let mut failures = Vec::new();
        for (time, mut events) in schedule {
            chip.wait_until(now + time);
            events.shuffle(&mut chip.rng);
            let is_skewed = chip.rng.random_bool(0.75);
            for (pin, event) in events {
                match (event, pin.input, pin.output) {
                    (Event::Drive(value), Some(input), _) => chip.drive(input, value),
                    (Event::Edge(level), Some(input), _) => {
                        chip.drive(input, Some(level.into()));
                        if is_skewed {
                            chip.settle();
                        }
                    }
                    (Event::Strobe(level), _, Some(output)) if chip.output(output) != level.into() => {
                        failures.push(Failure { cycle, pin: pin.name.clone(), seen: chip.output(output) });
                    }
                    _ => {}
                }
            }
            chip.settle();
        }
        failures
    }
}
