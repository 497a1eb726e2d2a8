//! How fast the tester runs, and the waveform tables that say so.

use std::io::{self, Write};

use crate::diagnostic::{Code, Diagnostic, Error};
use crate::stil::timing::Picoseconds;

const SLOW_NANOSECONDS: f64 = 100.0;
const AT_SPEED_NANOSECONDS: f64 = 10.0;
/// Unless the user says otherwise, a slow cycle is at least this many at-speed ones.
const SLOW_FACTOR: f64 = 4.0;

/// When things happen, in hundredths of a cycle. Inputs change at 0.
const STROBE: u64 = 40;
const LEADING_EDGE: u64 = 50;
const TRAILING_EDGE: u64 = 80;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Periods {
    pub(super) slow: Picoseconds,
    /// That of the launch and capture cycles of two-cycle patterns.
    pub(super) at_speed: Option<Picoseconds>,
}

impl Default for Periods {
    fn default() -> Self {
        Self { slow: (SLOW_NANOSECONDS * 1e3) as Picoseconds, at_speed: None }
    }
}

impl Periods {
    /// For patterns of one capture cycle. Periods are in nanoseconds.
    pub(crate) fn slow(period: Option<f64>) -> Result<Self, Error> {
        Ok(Self { slow: picoseconds(period.unwrap_or(SLOW_NANOSECONDS))?, at_speed: None })
    }

    /// For patterns that launch and capture `period` apart, and do all else at `slow`.
    pub(crate) fn at_speed(period: Option<f64>, slow: Option<f64>) -> Result<Self, Error> {
        let period = period.unwrap_or(AT_SPEED_NANOSECONDS);
        let at_speed = Some(picoseconds(period)?);
        Ok(Self { slow: picoseconds(slow.unwrap_or(SLOW_NANOSECONDS.max(SLOW_FACTOR * period)))?, at_speed })
    }
}

fn picoseconds(nanoseconds: f64) -> Result<Picoseconds, Error> {
    if !(0.1..=1e9).contains(&nanoseconds) {
        let message = format!("a period must be from 0.1 ns to 1 s, not {nanoseconds} ns");
        return Err(Diagnostic::new(Code::Usage, message).into());
    }
    Ok((nanoseconds * 1e3).round() as Picoseconds)
}

/// What a waveform table gives waveforms to. Each is a quoted name.
pub(super) struct Timed<'a> {
    pub(super) inputs: Option<&'a str>,
    pub(super) outputs: Option<&'a str>,
    pub(super) inouts: Option<&'a str>,
    /// With their off values.
    pub(super) clocks: Vec<(&'a str, bool)>,
}

pub(super) fn write_table(
    out: &mut dyn Write,
    name: &str,
    period: Picoseconds,
    timed: &Timed<'_>,
) -> io::Result<()> {
    let time = |hundredths: u64| format!("'{}ns'", (period * hundredths / 100) as f64 / 1e3);
    writeln!(out, "  WaveformTable \"{name}\" {{\n    Period {};\n    Waveforms {{", time(100))?;
    for group in timed.inputs.iter().chain(&timed.inouts) {
        for (character, event) in [('0', 'D'), ('1', 'U'), ('N', 'N'), ('Z', 'Z')] {
            writeln!(out, "      {group} {{ {character} {{ '0ns' {event}; }} }}")?;
        }
    }
    for (group, first) in [(timed.outputs, 'X'), (timed.inouts, 'Z')] {
        let Some(group) = group else { continue };
        for level in ['X', 'L', 'H'] {
            writeln!(out, "      {group} {{ {level} {{ '0ns' {first}; {} {level}; }} }}", time(STROBE))?;
        }
    }
    for &(clock, off) in &timed.clocks {
        let (off, on) = if off { ('U', 'D') } else { ('D', 'U') };
        let edges = format!("{} {on}; {} {off};", time(LEADING_EDGE), time(TRAILING_EDGE));
        writeln!(out, "      {clock} {{ P {{ '0ns' {off}; {edges} }} }}")?;
    }
    writeln!(out, "    }}\n  }}")
}
