//! What a chip answered, from either kind of log.

mod responses;
mod rows;
mod strobes;

use std::sync::Arc;

use super::failures::Failures;
use crate::diagnostic::{Code, Diagnostic, Error};
use crate::faultsim::parallel::good_responses;
use crate::pattern::Patterns;
use crate::source::Source;
use crate::stil::StilFile;
use crate::view::View;

/// How a chip's answers are written down.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum LogKind {
    /// A copy of the pattern file, with the chip's answers in it.
    Responses,
    /// A row `CYCLE PIN` for each wrong strobe.
    Failures,
    /// The same, from a tester that stopped logging after the last row.
    FirstFailures,
}

/// A chip's answers, in the columns of a view.
pub struct ChipLog {
    /// The stimuli as they were applied: a copy may have filled an X, or end early.
    pub(crate) stimuli: Patterns,
    pub(crate) failures: Failures,
    pub(crate) warnings: Vec<Diagnostic>,
    /// X where the log tells nothing.
    pub(super) observed: Patterns,
    pub(super) good: Patterns,
}

impl ChipLog {
    /// What was odd about the file.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    pub(super) fn new(view: &View<'_>, stimuli: Patterns, observed: Patterns) -> Self {
        Self::with_good(good_responses(view, &stimuli), stimuli, observed)
    }

    fn with_good(good: Patterns, stimuli: Patterns, observed: Patterns) -> Self {
        Self { failures: Failures::between(&good, &observed), stimuli, observed, good, warnings: Vec::new() }
    }

    /// Reads the `log` of a chip that was given `patterns`, which came from the file `stil` if they are
    /// STIL. Fails if it is for other patterns, or has no failure.
    pub(crate) fn read(
        view: &View<'_>,
        patterns: &Patterns,
        stil: Option<&StilFile<'_>>,
        log: &Arc<Source>,
        kind: LogKind,
    ) -> Result<Self, Error> {
        let read = match kind {
            LogKind::Responses => responses::read(view, patterns, stil, log)?,
            _ => strobes::read(view, patterns, stil, log, kind == LogKind::FirstFailures)?,
        };
        if read.failures.bit_count() > 0 {
            return Ok(read);
        }
        let message = format!("`{}` has no failure, so there is nothing to diagnose", log.name());
        let compared = read.failures.compared_count();
        let error = Diagnostic::new(Code::NoFailure, message)
            .help(format!("the chip agrees with the netlist in all {compared} bits that were compared"));
        Err(Error::new(read.warnings.into_iter().chain([error]).collect()))
    }
}

fn foreign(log: &Source, cause: &str) -> Diagnostic {
    Diagnostic::new(Code::ForeignLog, format!("`{}` does not belong to these patterns: {cause}", log.name()))
}
