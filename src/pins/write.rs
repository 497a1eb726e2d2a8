//! Writes the patterns of the pins view as STIL, a batch at a time.

use std::io::{self, Write};

use super::rows::{scan_pattern, scan_patterns};
use crate::logic::Value;
use crate::netlist::Design;
use crate::pattern::Patterns;
use crate::scan::{Chain, ScanSetup};
use crate::stil::{self, ChainCells, Periods, Writer};
use crate::view::{Pins, View};

fn named_cells(design: &Design, setup: &ScanSetup) -> Vec<ChainCells> {
    let named = |chain: &Chain| {
        let mut inverted = false;
        let cells = chain.cells.iter().map(|cell| {
            (
                design.element_label(cell.id).to_owned(),
                std::mem::replace(&mut inverted, cell.inverted) != cell.inverted,
            )
        });
        ChainCells { cells: cells.collect(), inverts_at_end: inverted != chain.inverts }
    };
    setup.chains.iter().map(named).collect()
}

/// Writes a procedure file for the sound chains.
pub(crate) fn write_protocol(out: &mut dyn Write, design: &Design, setup: &ScanSetup) -> io::Result<()> {
    let cells = &named_cells(design, setup);
    Writer { design, protocol: &setup.protocol, cells, periods: Periods::default() }.protocol(out)
}

pub(crate) fn write_stil(
    out: &mut dyn Write,
    view: &View<'_>,
    patterns: &Patterns,
    periods: Periods,
) -> io::Result<()> {
    let (design, pins) = (view.netlist().design(), view.pins().expect("STIL is written in the pins view"));
    let cells = &named_cells(design, &pins.setup);
    Writer { design, protocol: &pins.setup.protocol, cells, periods }
        .patterns(scan_patterns(pins, view, patterns), out)
}

/// How long the file that [`write_stil`] writes takes on a tester.
pub(crate) fn tester_cycles(pins: &Pins, patterns: &Patterns) -> u64 {
    let longest = pins.setup.chains.iter().map(|chain| chain.cells.len()).max().unwrap_or(0);
    let unloads = vec![Value::X; pins.columns.cells.len()];
    let two_cycles = match pins.columns.cycles.len() {
        1 => 0,
        _ => patterns
            .iter()
            .filter(|stimulus| scan_pattern(pins, stimulus, &unloads).cycles.len() == 2)
            .count(),
    };
    stil::tester_cycles(longest, patterns.len() - two_cycles, two_cycles)
}
