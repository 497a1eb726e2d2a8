//! Finds the response bit that each row of a failure log means. A strobe that is not listed passed.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::rows::{PinNames, Row, read_rows};
use super::{ChipLog, foreign};
use crate::diagnostic::{Code, Diagnostic, Error, counted};
use crate::faultsim::parallel::good_responses;
use crate::logic::Value;
use crate::netlist::Design;
use crate::pattern::Patterns;
use crate::pins::{expected_response, response_column};
use crate::source::Source;
use crate::stil::{self, StilFile};
use crate::view::View;

/// With `is_cut_short`, the strobes from the last row on tell nothing unless they are listed.
pub(super) fn read(
    view: &View<'_>,
    patterns: &Patterns,
    stil: Option<&StilFile<'_>>,
    log: &Arc<Source>,
    is_cut_short: bool,
) -> Result<ChipLog, Error> {
    let pins = match stil {
        Some(_) => stil_outputs(view.netlist().design()),
        None => PinNames::new(view.output_names().iter().cloned().zip(0..)),
    };
    let rows = read_rows(log, &pins)?;
    let good = good_responses(view, patterns);
    let mut replay = Replay {
        unmatched: rows.iter().rev().map(|row| ((row.cycle, row.pin), row)).collect(),
        logged_cycles: rows.iter().map(|row| row.cycle).max().filter(|_| is_cut_short).unwrap_or(u64::MAX),
        observed: Patterns::new(good.width()),
        unmodelled: Vec::new(),
    };
    let cycles = match stil {
        Some(file) => replay.play_stil(view, file, &good)?,
        None => replay.play_rows(&good),
    };
    if let Some(row) = replay.unmatched.values().min_by_key(|row| row.text.as_ptr()) {
        let cause = match row.cycle < cycles {
            true => format!("they expect no 0 or 1 at {} of its strobes", replay.unmatched.len()),
            false => format!("they have only {}", counted(cycles as usize, "cycle")),
        };
        let vector = if stil.is_some() { "STIL vector" } else { "row of the pattern file" };
        let error = foreign(log, &cause).label(log.place_of(row.text), "nothing can fail here");
        return Err(error.help(format!("cycles are counted from 0, one for each {vector}")).into());
    }
    let mut read = ChipLog::with_good(good, patterns.clone(), replay.observed);
    read.warnings.extend(replay.unmodelled.first().map(|row| {
        let message = format!("this view gives X for {}", counted(replay.unmodelled.len(), "failing strobe"));
        Diagnostic::new(Code::IgnoredColumn, message)
            .label(log.place_of(row.text), "such as this one")
            .help("they are left out of the diagnosis")
    }));
    Ok(read)
}

/// The primary outputs, by the names that STIL gives them and by their own.
fn stil_outputs(design: &Design) -> PinNames {
    let signals = stil::pins(design).into_iter().filter_map(|pin| Some((pin.name, pin.output?)));
    PinNames::new(signals.chain(design.primary_outputs().iter().map(|port| port.name.clone()).zip(0..)))
}

/// Goes through the strobes of the patterns with the log in hand.
struct Replay<'a> {
    /// The rows that no strobe has met yet, by cycle and pin.
    unmatched: FxHashMap<(u64, usize), &'a Row<'a>>,
    /// The log is complete before this cycle.
    logged_cycles: u64,
    observed: Patterns,
    /// The rows for which the view has no good value.
    unmodelled: Vec<&'a Row<'a>>,
}

impl Replay<'_> {
    /// Both this and [`Self::play_rows`] return the number of tester cycles.
    fn play_stil(&mut self, view: &View<'_>, file: &StilFile<'_>, good: &Patterns) -> Result<u64, Error> {
        let (design, pins) = (view.netlist().design(), view.pins().expect("STIL is read in the pins view"));
        file.patterns(|read| {
            let expected = expected_response(design, pins, &read);
            let strobes = read.strobes.iter().map(|strobe| {
                let column = response_column(design, pins, &read.pattern, strobe).map(|(column, _)| column);
                (strobe.tester_cycle, strobe.output, column)
            });
            self.answer(&expected, &good.stimulus(self.observed.len()), strobes);
            Ok(())
        })
    }

    fn play_rows(&mut self, good: &Patterns) -> u64 {
        for (response, cycle) in good.iter().zip(0..) {
            self.answer(&response, &response, (0..response.len()).map(|pin| (cycle, pin, Some(pin))));
        }
        good.len() as u64
    }

    /// Adds the chip's answer to one pattern. Each strobe is a cycle, a pin and any column that it sees.
    fn answer(
        &mut self,
        expected: &[Value],
        good: &[Value],
        strobes: impl Iterator<Item = (u64, usize, Option<usize>)>,
    ) {
        let mut answer = vec![Value::X; expected.len()];
        for (cycle, pin, column) in strobes {
            match (self.unmatched.remove(&(cycle, pin)), column.filter(|&column| good[column] != Value::X)) {
                (Some(_), Some(column)) => answer[column] = !expected[column],
                (Some(row), None) => self.unmodelled.push(row),
                // A bit may be strobed twice, and then one failure counts.
                (None, Some(column)) if cycle < self.logged_cycles && answer[column] == Value::X => {
                    answer[column] = expected[column]
                }
                (None, _) => {}
            }
        }
        self.observed.push(&answer);
    }
}
