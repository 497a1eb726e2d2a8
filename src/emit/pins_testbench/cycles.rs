//! The tester's cycles as Verilog tasks.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use crate::emit::literal::bits;
use crate::logic::Value;
use crate::stil::{Phase, Picoseconds, Pin, Step, Waveform};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Event {
    Drive,
    Strobe,
    LeadingEdge,
    TrailingEdge,
}

/// When things happen in a cycle. An event is for all pins, unless its kind comes at several times.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Timing {
    period: Picoseconds,
    events: BTreeMap<(Picoseconds, Event), BTreeSet<usize>>,
}

/// Collects the steps of a STIL file.
pub(super) struct Cycles {
    /// For each signal of the file, its pin in the testbench.
    pins: Vec<Option<usize>>,
    pin_count: usize,
    last_part: usize,
    part: Option<usize>,
    parts: String,
    timings: FxHashMap<Timing, usize>,
    /// The pins that take new data in each shift, in some load.
    scan_pins: BTreeSet<usize>,
    longest_shift: usize,
    pub(super) shortest_shift_period: Picoseconds,
    pub(super) shortest_capture_period: Picoseconds,
}

fn level(waveform: Waveform) -> char {
    match waveform {
        Waveform::Idle | Waveform::Strobe { .. } => 'z',
        _ => waveform.resting_value().to_char().to_ascii_lowercase(),
    }
}

fn pulse(waveform: Waveform) -> char {
    Value::from(matches!(waveform, Waveform::Pulse { .. })).to_char()
}

fn expectation(waveform: Waveform) -> char {
    match waveform {
        Waveform::Strobe { level, .. } => level.map_or('z', |bit| Value::from(bit).to_char()),
        _ => 'x',
    }
}

/// A time in the testbench's units.
pub(super) fn stretched(time: Picoseconds) -> String {
    format!("{} * STRETCH", time as f64 / 1e3)
}

impl Cycles {
    pub(super) fn new<'a>(signals: impl Iterator<Item = &'a Pin>, pins: &[Pin], patterns: usize) -> Self {
        let indexes: FxHashMap<&str, usize> = pins.iter().map(|pin| pin.name.as_str()).zip(0..).collect();
        let index =
            |signal: &Pin| signal.input.or(signal.output).and(indexes.get(signal.name.as_str()).copied());
        Self {
            pins: signals.map(index).collect(),
            pin_count: pins.len(),
            last_part: 2 * patterns + 1,
            part: None,
            parts: String::new(),
            timings: FxHashMap::default(),
            scan_pins: BTreeSet::new(),
            longest_shift: 1,
            shortest_shift_period: Picoseconds::MAX,
            shortest_capture_period: Picoseconds::MAX,
        }
    }

    pub(super) fn text_length(&self) -> usize {
        self.parts.len()
    }

    pub(super) fn add(&mut self, step: &Step<'_>) {
        let part = 2 * step.loads - usize::from(step.phase != Phase::Outside);
        if part > self.last_part {
            return;
        }
        if self.part != Some(part) {
            let end = if self.part.replace(part).is_some() { "    end\n" } else { "" };
            put!(self.parts, "{end}    {part}: begin\n      cycle = 64'd{};", step.first_cycle);
        }
        let mut waveforms = vec![Waveform::Idle; self.pin_count];
        for (pin, &waveform) in self.pins.iter().zip(step.waveforms) {
            if let Some(pin) = pin {
                waveforms[*pin] = waveform;
            }
        }
        let [levels, pulses, expectations] = [level, pulse, expectation].map(|spell| row(&waveforms, spell));
        let arguments = format!("{}, {levels}, {pulses}, {expectations}", self.timing(step));
        if step.phase != Phase::Shift {
            if step.phase == Phase::Outside && step.loads > 0 {
                self.shortest_capture_period = self.shortest_capture_period.min(step.period);
            }
            return put!(self.parts, "      vector({arguments});");
        }
        self.shortest_shift_period = self.shortest_shift_period.min(step.period);
        self.longest_shift = self.longest_shift.max(step.cycles);
        let mut is_scanned = vec!['0'; self.pin_count];
        for column in step.columns.iter().filter(|_| step.cycles > 0) {
            let Some(pin) = self.pins[column.signal.index()] else { continue };
            self.scan_pins.insert(pin);
            is_scanned[pin] = '1';
            let [levels, pulses, expectations] =
                [level, pulse, expectation].map(|spell| row(&column.waveforms, spell));
            put!(self.parts, "      scan_data({pin}, {levels}, {pulses}, {expectations});");
        }
        put!(self.parts, "      is_scanned = {};", bits(&String::from_iter(is_scanned)));
        put!(self.parts, "      shifts({}, {arguments});", step.cycles);
    }

    fn timing(&mut self, step: &Step<'_>) -> usize {
        let mut events: BTreeMap<_, BTreeSet<usize>> = BTreeMap::new();
        for (signal, _, waveform) in step.waveforms_by_cycle() {
            let Some(pin) = self.pins[signal.index()] else { continue };
            let mut add = |time, event| events.entry((time, event)).or_default().insert(pin);
            add(if let Waveform::Drive { at, .. } = waveform { at } else { 0 }, Event::Drive);
            if let Waveform::Pulse { start, end, .. } = waveform {
                add(start, Event::LeadingEdge);
                add(end, Event::TrailingEdge);
            } else if let Waveform::Strobe { start, .. } = waveform {
                add(start, Event::Strobe);
            }
        }
        let kinds: Vec<Event> = events.keys().map(|&(_, event)| event).collect();
        for ((_, event), pins) in &mut events {
            if kinds.iter().filter(|&other| other == event).count() == 1 {
                pins.clear();
            }
        }
        let next = self.timings.len();
        *self.timings.entry(Timing { period: step.period, events }).or_insert(next)
    }

    /// The tasks `take_scan_data`, `run_cycle` and `play`, which `tester.v` calls.
    pub(super) fn write(self, text: &mut String) {
        put!(*text, "\n  // The data of a shift has its first cycle at the left.");
        put!(*text, "  localparam SHIFTS = {};", self.longest_shift);
        text.push_str(
            "  reg [SHIFTS-1:0] scan_level [0:PINS-1], scan_pulsed [0:PINS-1], scan_expected [0:PINS-1];
  reg [0:PINS-1] is_scanned;

  task scan_data(input integer index, input [SHIFTS-1:0] levels, pulses, expectations);
    {scan_level[index], scan_pulsed[index], scan_expected[index]} = {levels, pulses, expectations};
  endtask

  task take(input integer index);
    if (is_scanned[index]) begin
      level[index] = scan_level[index][shift];
      pulsed[index] = scan_pulsed[index][shift];
      expected[index] = scan_expected[index][shift];
      strobed[index] = expected[index] !== 1'bx;
    end
  endtask
",
        );
        let takes: String = self.scan_pins.iter().map(|pin| format!("    take({pin});\n")).collect();
        put!(*text, "\n  task take_scan_data; begin\n{takes}  end endtask");
        put!(*text, "\n  task run_cycle(input integer timing); case (timing)");
        let mut timings: Vec<(&Timing, &usize)> = self.timings.iter().collect();
        timings.sort_by_key(|&(_, number)| number);
        for (timing, number) in timings {
            put!(*text, "    {number}: begin");
            timing.write(self.pin_count, text);
            put!(*text, "    end");
        }
        put!(*text, "  endcase endtask\n\n  task play(input integer number); case (number)");
        text.push_str(&self.parts);
        put!(*text, "    end\n  endcase endtask");
    }
}

fn row(waveforms: &[Waveform], spell: fn(Waveform) -> char) -> String {
    let row: String = waveforms.iter().copied().map(spell).collect();
    // Verilog extends a literal to the left with its own x or z, or else with 0.
    match row.chars().next() {
        Some(first @ ('0' | 'x' | 'z')) if row.chars().all(|each| each == first) => {
            format!("{}'b{first}", row.len())
        }
        _ => bits(&row),
    }
}

impl Timing {
    fn write(&self, pin_count: usize, text: &mut String) {
        let mut now = 0;
        for (&(time, event), pins) in &self.events {
            let mask = || {
                bits(
                    &(0..pin_count).map(|pin| Value::from(pins.contains(&pin)).to_char()).collect::<String>(),
                )
            };
            let pins = if pins.is_empty() { "ALL".to_owned() } else { mask() };
            let action = match event {
                Event::Drive => format!("drive({pins})"),
                Event::Strobe => format!("strobe({pins})"),
                Event::LeadingEdge => format!("on = on | pulsed & {pins}"),
                Event::TrailingEdge => format!("on = on & ~{pins}"),
            };
            put!(*text, "      #({}) {action};", stretched(time - now));
            now = time;
        }
        put!(*text, "      #({});", stretched(self.period - now));
    }
}
