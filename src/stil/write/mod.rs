//! Writes procedure files and pattern files, in the shape that other scan tools write.

mod definitions;
mod layout;
mod periods;

use std::borrow::Borrow;
use std::io::{self, Write};

pub(crate) use definitions::ChainCells;
use definitions::{CAPTURE, LAUNCH, LOAD, SETTLE, SETUP, SLOW_CAPTURE, SLOW_TABLE};
use layout::{Layout, drive, in_lines, strobe};
pub(crate) use periods::Periods;

use crate::logic::Value;
use crate::netlist::Design;
use crate::scan::{CaptureCycle, Protocol, ScanPattern};

/// What a file says besides its patterns.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Writer<'a> {
    pub(crate) design: &'a Design,
    pub(crate) protocol: &'a Protocol,
    /// One for each chain, or none to leave the cells unnamed.
    pub(crate) cells: &'a [ChainCells],
    pub(crate) periods: Periods,
}

/// How many cycles the file for these patterns takes on a tester.
pub(crate) fn tester_cycles(
    longest_chain: usize,
    one_cycle_patterns: usize,
    two_cycle_patterns: usize,
) -> u64 {
    let patterns = (one_cycle_patterns + two_cycle_patterns) as u64;
    let loads = patterns + u64::from(patterns > 0);
    1 + loads * (1 + longest_chain as u64) + one_cycle_patterns as u64 + 4 * two_cycle_patterns as u64
}

impl Writer<'_> {
    /// Writes a procedure file.
    pub(crate) fn protocol(&self, out: &mut dyn Write) -> io::Result<()> {
        let layout = Layout::new(self.design, self.protocol);
        layout.write_head(out, self.cells, self.periods)?;
        layout.write_routines(out, self.periods, 'N')
    }

    /// Writes a pattern file. Patterns of two cycles need [`Periods::at_speed`].
    pub(crate) fn patterns(
        &self,
        patterns: impl IntoIterator<Item = impl Borrow<ScanPattern>>,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let layout = Layout::new(self.design, self.protocol);
        layout.write_head(out, self.cells, self.periods)?;
        writeln!(out, "PatternBurst \"_burst_\" {{\n  PatList {{ \"_pattern_\" {{ }} }}\n}}\n")?;
        writeln!(out, "PatternExec {{\n  PatternBurst \"_burst_\";\n}}\n")?;
        layout.write_routines(out, self.periods, '0')?;
        writeln!(out, "\nPattern \"_pattern_\" {{\n  W \"{SLOW_TABLE}\";")?;
        writeln!(
            out,
            "  \"precondition all Signals\": C {{ {}}}\n  Macro \"{SETUP}\";",
            layout.resting_vector('0')
        )?;
        let mut unloads = None;
        for (number, pattern) in patterns.into_iter().enumerate() {
            let pattern = pattern.borrow();
            write_load(
                out,
                &layout,
                &format!("pattern {number}"),
                &pattern.loads,
                unloads.as_deref().unwrap_or_default(),
            )?;
            self.write_captures(out, &layout, &pattern.cycles)?;
            unloads = Some(pattern.unloads.clone());
        }
        if let Some(unloads) = &unloads {
            let zeros: Vec<_> = unloads.iter().map(|unload| vec![Value::Zero; unload.len()]).collect();
            write_load(out, &layout, "last unload", &zeros, unloads)?;
        }
        writeln!(out, "}}")
    }

    fn write_captures(
        &self,
        out: &mut dyn Write,
        layout: &Layout<'_>,
        cycles: &[CaptureCycle],
    ) -> io::Result<()> {
        let mut call = |name: &str, cycle| {
            writeln!(out, "  Call \"{name}\" {{ {}}}", layout.capture_vector(cycle, name != SETTLE))
        };
        match cycles {
            [only] => call(SLOW_CAPTURE, only),
            [launch, capture] if self.periods.at_speed.is_some() => {
                call(SETTLE, launch)?;
                call(LAUNCH, launch)?;
                call(CAPTURE, capture)?;
                call(SETTLE, capture)
            }
            _ => Err(io::Error::new(io::ErrorKind::InvalidInput, "no procedure applies this pattern")),
        }
    }
}

/// Each chain gets data of its own length. By STIL's rule a short load is padded before, and a short
/// unload after, with what the vector before the `Shift` sets. kyupy cannot read data that is padded already.
fn write_load(
    out: &mut dyn Write,
    layout: &Layout<'_>,
    label: &str,
    loads: &[Vec<Value>],
    unloads: &[Vec<Value>],
) -> io::Result<()> {
    writeln!(out, "  \"{label}\": Call \"{LOAD}\" {{")?;
    let mut write = |chains: &[Vec<Value>], pins: &[usize], spell: fn(Value) -> char| {
        chains.iter().zip(pins).filter(|(values, _)| !values.is_empty()).try_for_each(|(values, &pin)| {
            let data: String = values.iter().copied().map(spell).collect();
            writeln!(out, "    {}={};", layout.names[pin], in_lines(&data))
        })
    };
    write(unloads, &layout.scan_outs.pins, strobe)?;
    write(loads, &layout.scan_ins.pins, drive)?;
    writeln!(out, "  }}")
}
