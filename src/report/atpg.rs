//! The answer of `atpg`.

use std::io::{self, Write};

use serde_json::{Map, Value as Json};

use super::grade::{Method, Summary};
use super::layout::{padded, width_of, write_wrapped};
use super::trace::TraceReport;
use super::{Report, counted};
use crate::atpg::TestSet;
use crate::fault::FaultModel;
use crate::faultsim::parallel::good_responses;
use crate::faultsim::{Histogram, Verdict};
use crate::logic::spell;

/// A longer or wider list of patterns belongs in a file.
const MOST_SHOWN: usize = 64;

pub(crate) struct AtpgReport<'a> {
    pub(crate) model: &'a FaultModel<'a>,
    pub(crate) tests: &'a TestSet,
    pub(crate) histogram: Option<Histogram>,
    /// Whether each class has a pattern of its own.
    pub(crate) is_each: bool,
    pub(crate) traces: &'a [TraceReport<'a>],
    /// Where the patterns were written.
    pub(crate) file: Option<String>,
}

impl AtpgReport<'_> {
    pub(crate) fn summary(&self) -> Summary<'_> {
        Summary { model: self.model, grade: &self.tests.grade, method: Method::Generation }
    }

    fn tester_cycles(&self) -> Option<u64> {
        self.model.tester_cycles(&self.tests.patterns)
    }

    fn cube(&self, verdict: Verdict) -> Option<String> {
        verdict.pattern().map(|pattern| spell(&self.tests.patterns.stimulus(pattern)))
    }

    fn write_each(&self, out: &mut dyn Write) -> io::Result<()> {
        write_wrapped(out, "Inputs: ", self.model.view().input_names().iter())?;
        let names = self.model.fault_names(self.tests.grade.classes.faults().iter().copied());
        let width = names.iter().map(|name| width_of(name)).max().unwrap_or(0);
        for (name, (_, verdict)) in names.iter().zip(self.tests.verdicts()) {
            writeln!(
                out,
                "{}  {}",
                padded(name, width),
                self.cube(verdict).as_deref().unwrap_or(verdict.name())
            )?;
        }
        writeln!(out)
    }

    fn write_histogram(&self, out: &mut dyn Write) -> io::Result<()> {
        let Some(histogram) = &self.histogram else { return Ok(()) };
        histogram.write_text(out)?;
        let goal = histogram.bins.len() - 1;
        match self.tests.unproved_classes {
            0 if histogram.bins[1..goal].iter().all(|bin| bin.faults == 0) => Ok(()),
            0 => writeln!(out, "Each detected fault with fewer than {goal} has every test that exists."),
            classes => {
                writeln!(out, "Classes with fewer than {goal} that may have further tests: {classes}.")
            }
        }
    }

    /// How to go on from a run that left something undone.
    fn write_advice(&self, out: &mut dyn Write) -> io::Result<()> {
        let next = match (self.tests.stopped, self.tests.grade.class_tally().aborted) {
            (false, 0) => return Ok(()),
            (true, _) => "The run was stopped early.",
            (false, _) => {
                "To work longer on the aborted faults, use --engine auto with --effort max or --conflicts N."
            }
        };
        writeln!(out, "\n{next}")?;
        if self.is_each {
            return Ok(());
        }
        writeln!(out, "A run with --save FILE can be continued with --resume FILE.")
    }

    fn write_patterns(&self, out: &mut dyn Write) -> io::Result<()> {
        let patterns = &self.tests.patterns;
        if self.model.view().pins().is_some() {
            return writeln!(out, "Add -o FILE.stil to keep the patterns.");
        }
        if patterns.len().max(patterns.width() + self.model.view().output_names().len()) > MOST_SHOWN {
            return writeln!(out, "Add -o FILE to keep the patterns.");
        }
        write_wrapped(out, "Inputs: ", self.model.view().input_names().iter())?;
        write_wrapped(out, "Outputs: ", self.model.view().output_names().iter())?;
        let responses = good_responses(self.model.view(), patterns);
        let mut rows = patterns.iter().zip(responses.iter());
        rows.try_for_each(|(stimulus, response)| writeln!(out, "{} {}", spell(&stimulus), spell(&response)))
    }
}

impl Report for AtpgReport<'_> {
    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        for trace in self.traces {
            trace.write_text(out)?;
            writeln!(out)?;
        }
        if self.is_each && self.traces.is_empty() {
            self.write_each(out)?;
        }
        let count = self.tests.patterns.len();
        write!(out, "{}: {}", self.model.netlist().name(), counted(count, "pattern"))?;
        if let Some(cycles) = self.tester_cycles() {
            write!(out, " in {cycles} tester cycles")?;
        }
        match self.tests.lower_bound {
            Some(bound) if bound == count && self.tests.grade.class_tally().aborted == 0 => {
                write!(out, ", the fewest possible")?
            }
            Some(bound) => write!(out, " (at least {bound} are needed)")?,
            None => {}
        }
        match &self.file {
            Some(file) => writeln!(out, ", written to {file}\n")?,
            None => writeln!(out, "\n")?,
        }
        if self.is_each {
            self.summary().write_counts(out)?;
            return self.write_advice(out);
        }
        self.summary().write_text(out)?;
        self.write_histogram(out)?;
        self.write_advice(out)?;
        if self.file.is_none() && count > 0 {
            writeln!(out)?;
            self.write_patterns(out)?;
        }
        Ok(())
    }

    fn json(&self) -> Json {
        let mut keys = self.summary().json();
        keys["stopped"] = self.tests.stopped.into();
        if let Some(histogram) = &self.histogram {
            keys["histogram"] = histogram.json();
            keys["histogram"]["unproved_classes"] = self.tests.unproved_classes.into();
        }
        if let Some(bound) = self.tests.lower_bound {
            keys["lower_bound"] = bound.into();
        }
        if let Some(cycles) = self.tester_cycles() {
            keys["tester_cycles"] = cycles.into();
        }
        if self.is_each {
            let test = |(fault, verdict)| (self.model.fault_name(fault), Json::from(self.cube(verdict)));
            keys["tests"] = self.tests.verdicts().map(test).collect::<Map<_, _>>().into();
        }
        if !self.traces.is_empty() {
            keys["traces"] = self.traces.iter().map(Report::json).collect();
        }
        keys
    }
}
