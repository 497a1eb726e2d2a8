//! Reads a copy of the pattern file that has a chip's answers in place of the good responses.

use std::sync::Arc;

use super::ChipLog;
use crate::diagnostic::{Code, Diagnostic, Error, counted};
use crate::logic::Value;
use crate::pattern::{self, Patterns};
use crate::pins::{expected_response, stimulus_of};
use crate::source::{Place, Source};
use crate::stil::{StilFile, is_stil};
use crate::view::View;

/// Fails unless the stimuli in `log` are those of `patterns`, or the first of them.
pub(super) fn read(
    view: &View<'_>,
    patterns: &Patterns,
    stil: Option<&StilFile<'_>>,
    log: &Arc<Source>,
) -> Result<ChipLog, Error> {
    let mut copy = Copy { view, planned: patterns, log, stimuli: Patterns::new(patterns.width()), rows: 0 };
    let (observed, mut warnings) = match (stil, is_stil(log)) {
        (Some(original), true) => (copy.read_stil(original)?, Vec::new()),
        (None, false) => copy.read_rows()?,
        (Some(_), false) => return Err(copy.foreign("they are STIL, and it is not").into()),
        (None, true) => return Err(copy.foreign("it is STIL, and they are not").into()),
    };
    let (rows, wanted) = (copy.rows, patterns.len());
    if rows > wanted {
        return Err(copy
            .foreign(&format!("it has {}, and they are {wanted}", counted(rows, "pattern")))
            .into());
    }
    if rows < wanted {
        let message = format!("`{}` answers only the first {rows} of {wanted} patterns", log.name());
        warnings.push(Diagnostic::new(Code::ShortLog, message).help("the others are taken as not applied"));
    }
    Ok(ChipLog { warnings, ..ChipLog::new(view, copy.stimuli, observed) })
}

struct Copy<'a> {
    view: &'a View<'a>,
    planned: &'a Patterns,
    log: &'a Arc<Source>,
    stimuli: Patterns,
    rows: usize,
}

impl Copy<'_> {
    fn foreign(&self, cause: &str) -> Diagnostic {
        super::foreign(self.log, cause).help(
            "`--responses` takes a copy of the pattern file with the chip's answers in it, \
             and `--failures` takes rows `CYCLE PIN`",
        )
    }

    fn read_rows(&mut self) -> Result<(Patterns, Vec<Diagnostic>), Error> {
        let file = pattern::read_file(self.view, self.log)?;
        let observed = file.responses().ok_or_else(|| self.foreign("it has no responses"))?;
        for (row, applied) in file.stimuli.iter().enumerate() {
            self.take(applied, || file.place_of_row(row))?;
        }
        Ok((observed, file.warnings))
    }

    fn read_stil(&mut self, original: &StilFile<'_>) -> Result<Patterns, Error> {
        let view = self.view;
        let (design, pins) = (view.netlist().design(), view.pins().expect("STIL is read in the pins view"));
        let file = StilFile::open(self.log, view.netlist())?;
        if file.protocol() != original.protocol() {
            return Err(self.foreign("it has other chains, clocks or shift values").into());
        }
        let mut observed = Patterns::new(view.output_names().len());
        file.patterns(|read| {
            if read.pattern.cycles.len() > pins.columns.cycles.len() {
                let error = self.foreign(&format!("pattern {} has a further capture cycle", self.rows + 1));
                return Err(error.label(read.place, "this pattern").into());
            }
            let mut applied = stimulus_of(pins, &read.pattern);
            // What is strobed is for the original to say.
            applied[pins.columns.strobe_columns.clone()].fill(Value::X);
            observed.push(&expected_response(design, pins, &read));
            Ok(self.take(applied, || read.place)?)
        })?;
        Ok(observed)
    }

    /// Takes the next stimulus of the copy, which may fill an X of the planned one.
    fn take(&mut self, mut applied: Vec<Value>, place: impl FnOnce() -> Place) -> Result<(), Diagnostic> {
        self.rows += 1;
        if self.rows > self.planned.len() {
            return Ok(());
        }
        for (column, planned) in self.planned.stimulus(self.rows - 1).into_iter().enumerate() {
            if planned.contradicts(applied[column]) {
                let label = format!("the original sets `{}` to {planned}", self.view.input_names()[column]);
                let error = self.foreign(&format!("pattern {} has another stimulus", self.rows));
                return Err(error.label(place(), label));
            }
            if planned != Value::X {
                applied[column] = planned;
            }
        }
        self.stimuli.push(&applied);
        Ok(())
    }
}
