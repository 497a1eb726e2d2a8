//! Folds tester cycles into scan patterns.
//!
//! Vectors that hold the same inputs, with no pulse between them, are one capture cycle. So it does
//! not matter whether a file sets, strobes and pulses in one vector or in three, nor whether it waits
//! before a launch.

use super::file::Definitions;
use super::order::Order;
use super::pins::input_indexes;
use super::player::{Phase, Step};
use super::signals::SignalId;
use super::timing::Waveform;
use crate::diagnostic::Error;
use crate::logic::Value;
use crate::netlist::Design;
use crate::scan::{CaptureCycle, Protocol, ScanPattern};
use crate::source::Place;

/// A pattern, with where and when the file applies it.
#[derive(Debug)]
pub(crate) struct ReadPattern {
    pub(crate) pattern: ScanPattern,
    /// One for each 0 or 1 that the file expects, in the order of time.
    pub(crate) strobes: Vec<Strobe>,
    /// Its first capture vector, or else its load.
    pub(crate) place: Place,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Strobe {
    /// Counted from 0, one for each vector.
    pub(crate) tester_cycle: u64,
    /// An index into the primary outputs.
    pub(crate) output: usize,
    pub(crate) bit: ResponseBit,
}

impl Strobe {
    pub(crate) fn expected_in(&self, pattern: &ScanPattern) -> Value {
        match self.bit {
            ResponseBit::Output { cycle } => pattern.cycles[cycle].outputs[self.output],
            ResponseBit::Unload { chain, position } => pattern.unloads[chain][position],
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ResponseBit {
    /// `cycles[cycle].outputs[output]`
    Output { cycle: usize },
    /// `unloads[chain][position]`
    Unload { chain: usize, position: usize },
}

/// What the protocol says of a signal.
#[derive(Clone, Copy, Debug, Default)]
struct Role {
    clock: Option<usize>,
    loads: Option<usize>,
    unloads: Option<usize>,
    shift_value: Option<bool>,
    held: Option<bool>,
}

/// One strobe of a vector.
struct Expectation {
    signal: SignalId,
    value: bool,
    is_late: bool,
    tester_cycle: u64,
}

pub(super) struct Folder<'a> {
    file: &'a Definitions,
    design: &'a Design,
    protocol: &'a Protocol,
    roles: Vec<Role>,
    deliver: &'a mut dyn FnMut(ReadPattern) -> Result<(), Error>,
    loads: usize,
    /// How often the latest load has shifted.
    shifts: usize,
    /// The pattern that the latest load shifts out.
    unloading: Option<ReadPattern>,
    /// The pattern that it shifts in.
    current: Option<ReadPattern>,
}

impl<'a> Folder<'a> {
    pub(super) fn new(
        file: &'a Definitions,
        design: &'a Design,
        protocol: &'a Protocol,
        deliver: &'a mut dyn FnMut(ReadPattern) -> Result<(), Error>,
    ) -> Self {
        let indexes = input_indexes(design);
        let mut inputs = vec![Role::default(); design.primary_inputs().len()];
        let mut unloads = vec![None; design.primary_outputs().len()];
        for (index, clock) in protocol.clocks.iter().enumerate() {
            inputs[indexes[&clock.pin]].clock = Some(index);
        }
        for (index, chain) in protocol.chains.iter().enumerate() {
            inputs[indexes[&chain.scan_in]].loads = Some(index);
            unloads[chain.scan_out] = Some(index);
        }
        for (pin, value) in &protocol.shift_values {
            inputs[indexes[pin]].shift_value = Some(*value);
        }
        for (pin, value) in &protocol.held {
            inputs[indexes[pin]].held = Some(*value);
        }
        let roles = file.signals.all().iter().map(|signal| Role {
            unloads: signal.pin.output.and_then(|output| unloads[output]),
            ..signal.pin.input.map(|input| inputs[input]).unwrap_or_default()
        });
        let roles = roles.collect();
        Self { file, design, protocol, roles, deliver, loads: 0, shifts: 0, unloading: None, current: None }
    }

    pub(super) fn step(&mut self, step: &Step<'_>) -> Result<(), Error> {
        if step.loads > self.loads {
            self.loads = step.loads;
            self.begin_load(step.text.place(step.span))?;
        }
        if self.loads == 0 {
            // Whatever the setup does to the chip, the views take its state as unknown.
            return match step.waveforms.iter().any(|each| matches!(each, Waveform::Strobe { .. })) {
                true => Err(step.text.not_followed(step.span, "a strobe before the first load")),
                false => Ok(()),
            };
        }
        let expectations = self.check(step)?;
        match step.phase {
            Phase::Outside => self.capture(step, &expectations),
            Phase::Load | Phase::Shift => self.load(step, &expectations),
        }
    }

    pub(super) fn finish(mut self) -> Result<(), Error> {
        // A last load that nothing looks at is there for its unload alone.
        let last = self.current.take().filter(|last| !last.strobes.is_empty());
        for pattern in self.unloading.take().into_iter().chain(last) {
            self.complete(pattern)?;
        }
        Ok(())
    }

    fn begin_load(&mut self, place: Place) -> Result<(), Error> {
        if let Some(done) = self.unloading.take() {
            self.complete(done)?;
        }
        let empty = vec![Vec::new(); self.protocol.chains.len()];
        let pattern = ScanPattern { loads: empty.clone(), cycles: Vec::new(), unloads: empty };
        let next = ReadPattern { pattern, strobes: Vec::new(), place };
        self.unloading = self.current.replace(next);
        self.shifts = 0;
        Ok(())
    }

    fn complete(&mut self, mut read: ReadPattern) -> Result<(), Error> {
        let ScanPattern { loads, cycles, unloads } = &mut read.pattern;
        for ((chain, load), unload) in self.protocol.chains.iter().zip(loads).zip(unloads) {
            let length = chain.length.unwrap_or(load.len().max(unload.len()));
            // What went in first has fallen out again; cells that a short load never reached are unknown.
            load.reverse();
            load.resize(length, Value::X);
            load.reverse();
            unload.resize(length, Value::X);
        }
        if let [.., before, last] = cycles.as_slice()
            && *last == (CaptureCycle { inputs: before.inputs.clone(), ..self.idle_cycle() })
        {
            cycles.pop();
        }
        if cycles.is_empty() {
            cycles.push(self.idle_cycle());
        }
        (self.deliver)(read)
    }

    fn idle_cycle(&self) -> CaptureCycle {
        let mut inputs = vec![Value::X; self.design.primary_inputs().len()];
        for (signal, role) in self.file.signals.all().iter().zip(&self.roles) {
            let off = role.clock.map(|clock| self.protocol.clocks[clock].off);
            if let (Some(input), Some(value)) = (signal.pin.input, off.or(role.held)) {
                inputs[input] = value.into();
            }
        }
        let outputs = vec![Value::X; self.design.primary_outputs().len()];
        CaptureCycle { inputs, outputs, pulses: vec![false; self.protocol.clocks.len()] }
    }

    fn refuse(&self, step: &Step<'_>, signal: SignalId, before: &str, after: &str) -> Error {
        step.text.not_followed(step.span, format!("{before} {} {after}", self.file.signals.quoted(signal)))
    }

    /// Checks what holds for every vector, and lists the strobes in the order of time.
    fn check(&self, step: &Step<'_>) -> Result<Vec<Expectation>, Error> {
        let order = Order::of(step)?;
        let mut expectations = Vec::new();
        for (signal, cycle, waveform) in step.waveforms_by_cycle() {
            let pin = &self.file.signals.get(signal).pin;
            let role = self.roles[signal.index()];
            let off = role.clock.map(|clock| Value::from(self.protocol.clocks[clock].off));
            match waveform {
                _ if off.is_some_and(|off| waveform.resting_value() != off) => {
                    return Err(self.refuse(
                        step,
                        signal,
                        "a vector in which clock",
                        "is neither off nor pulsed",
                    ));
                }
                Waveform::Pulse { .. } if off.is_none() && pin.input.is_some() => {
                    return Err(self.refuse(step, signal, "a pulse on", "while it is not a clock"));
                }
                Waveform::Drive { .. } | Waveform::Pulse { .. }
                    if pin.input.is_none() && pin.output.is_some() =>
                {
                    return Err(self.refuse(step, signal, "a vector that drives", "against the chip"));
                }
                Waveform::Strobe { level: Some(value), start, end } => {
                    if pin.output.is_none() {
                        return Err(self.refuse(
                            step,
                            signal,
                            "a strobe of",
                            "while the chip does not drive it",
                        ));
                    }
                    if step.phase == Phase::Shift && cycle.is_none() {
                        return Err(self.refuse(step, signal, "the same strobe of", "in every shift"));
                    }
                    let is_late = order.is_late(start, end);
                    let is_late = is_late.ok_or_else(|| {
                        self.refuse(step, signal, "a strobe of", "while inputs or clocks change")
                    })?;
                    let tester_cycle = step.first_cycle + cycle.unwrap_or(0) as u64;
                    expectations.push(Expectation { signal, value, is_late, tester_cycle });
                }
                _ => {}
            }
        }
        expectations.sort_by_key(|each| (each.tester_cycle, each.is_late));
        Ok(expectations)
    }

    fn load(&mut self, step: &Step<'_>, expectations: &[Expectation]) -> Result<(), Error> {
        let is_pulse = |waveform: &Waveform| matches!(waveform, Waveform::Pulse { .. });
        let shifts = step.phase == Phase::Shift || step.waveforms.iter().any(is_pulse);
        for (signal, cycle, waveform) in
            step.waveforms_by_cycle().filter(|_| shifts || !expectations.is_empty())
        {
            let role = self.roles[signal.index()];
            let is_off_beat =
                |clock: usize| shifts && self.protocol.clocks[clock].shifts != is_pulse(&waveform);
            if role.clock.is_some_and(is_off_beat)
                || role.shift_value.is_some_and(|value| waveform.resting_value() != value.into())
            {
                return Err(self.refuse(step, signal, "a load in which", "differs from the first shift"));
            }
            if let (Some(chain), Some(current), true) = (role.loads, &mut self.current, shifts) {
                let repeats = if cycle.is_some() { 1 } else { step.cycles };
                current.pattern.loads[chain].extend(std::iter::repeat_n(waveform.resting_value(), repeats));
            }
        }
        for each in expectations {
            let position =
                self.shifts + (each.tester_cycle - step.first_cycle) as usize + usize::from(each.is_late);
            let fits =
                |chain: &usize| self.protocol.chains[*chain].length.is_none_or(|length| position < length);
            let chain = self.roles[each.signal.index()].unloads.filter(fits);
            let (Some(chain), Some(read)) = (chain, &mut self.unloading) else {
                return Err(self.refuse(
                    step,
                    each.signal,
                    "a strobe of",
                    "in a load, where no captured bit comes out",
                ));
            };
            let unload = &mut read.pattern.unloads[chain];
            unload.resize(unload.len().max(position + 1), Value::X);
            expect(&mut unload[position], each, step, self.file)?;
            let output = self.protocol.chains[chain].scan_out;
            read.strobes.push(Strobe {
                tester_cycle: each.tester_cycle,
                output,
                bit: ResponseBit::Unload { chain, position },
            });
        }
        self.shifts += if shifts { step.cycles } else { 0 };
        Ok(())
    }

    fn capture(&mut self, step: &Step<'_>, expectations: &[Expectation]) -> Result<(), Error> {
        let mut vector = self.idle_cycle();
        for (signal, _, waveform) in step.waveforms_by_cycle() {
            let role = self.roles[signal.index()];
            let is_pulse = matches!(waveform, Waveform::Pulse { .. });
            if role.held.is_some_and(|value| is_pulse || waveform.resting_value() != value.into()) {
                return Err(self.refuse(
                    step,
                    signal,
                    "a capture in which",
                    "leaves the value that is fixed for it",
                ));
            }
            if let Some(input) = self.file.signals.get(signal).pin.input {
                vector.inputs[input] = waveform.resting_value();
            }
            if let Some(clock) = role.clock {
                vector.pulses[clock] = is_pulse;
            }
        }
        let after = CaptureCycle { inputs: vector.inputs.clone(), ..self.idle_cycle() };
        let (early, late) = expectations.split_at(expectations.partition_point(|each| !each.is_late));
        self.add_cycle(vector, early, step)?;
        if late.is_empty() { Ok(()) } else { self.add_cycle(after, late, step) }
    }

    fn add_cycle(
        &mut self,
        vector: CaptureCycle,
        expectations: &[Expectation],
        step: &Step<'_>,
    ) -> Result<(), Error> {
        let Some(read) = &mut self.current else { return Ok(()) };
        let cycles = &mut read.pattern.cycles;
        if cycles.is_empty() {
            read.place = step.text.place(step.span);
        }
        let is_full = cycles.len() == 2;
        let is_idle = expectations.is_empty() && !vector.pulses.contains(&true);
        match cycles.last_mut() {
            Some(last) if last.inputs == vector.inputs && !last.pulses.contains(&true) => {
                last.pulses = vector.pulses
            }
            Some(_) if is_full && is_idle => return Ok(()),
            Some(_) if is_full => {
                return Err(step.text.not_followed(step.span, "more than two capture cycles after a load"));
            }
            _ => cycles.push(vector),
        }
        let cycle = cycles.len() - 1;
        for each in expectations {
            let Some(output) = self.file.signals.get(each.signal).pin.output else { continue };
            expect(&mut cycles[cycle].outputs[output], each, step, self.file)?;
            read.strobes.push(Strobe {
                tester_cycle: each.tester_cycle,
                output,
                bit: ResponseBit::Output { cycle },
            });
        }
        Ok(())
    }
}

/// A bit may be strobed twice, but not for both values.
fn expect(
    bit: &mut Value,
    expectation: &Expectation,
    step: &Step<'_>,
    file: &Definitions,
) -> Result<(), Error> {
    if std::mem::replace(bit, expectation.value.into()).contradicts(expectation.value.into()) {
        let name = file.signals.quoted(expectation.signal);
        return Err(step
            .text
            .wrong(step.span, format!("{name} is expected both low and high, with no change between")));
    }
    Ok(())
}
