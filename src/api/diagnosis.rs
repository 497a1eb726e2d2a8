//! Diagnosis of a failing chip.

use std::sync::Arc;

use super::checks::{check_finished, check_width};
use super::pattern_files::StilPatterns;
use crate::diagnose::{ChipLog, Diagnosis, LogKind};
use crate::diagnostic::Error;
use crate::fault::FaultModel;
use crate::pattern::Patterns;
use crate::progress::Progress;
use crate::source::Source;

/// Reads a copy of a pattern file that has a chip's answers as its responses. For STIL, use [`StilPatterns::read_log`].
///
/// # Errors
///
/// The file is malformed, does not belong to `patterns`, or has no failure.
pub fn read_log(model: &FaultModel<'_>, patterns: &Patterns, source: Source) -> Result<ChipLog, Error> {
    check_width(model, patterns.width())?;
    ChipLog::read(model.view(), patterns, None, &Arc::new(source), LogKind::Responses)
}

impl StilPatterns<'_> {
    /// Reads what a tester logged while it applied these patterns.
    ///
    /// # Errors
    ///
    /// As for [`read_log`].
    pub fn read_log(&self, source: Source, kind: LogKind) -> Result<ChipLog, Error> {
        ChipLog::read(self.model.view(), &self.stored.patterns, Some(&self.file), &Arc::new(source), kind)
    }
}

/// Names the broken scan chains, or else ranks the faults that explain the failures.
///
/// ```
/// use stuckat::{FaultModel, Silent, Source};
///
/// let netlist = stuckat::compile([Source::new("and.bench", "INPUT(a)\nINPUT(b)\nOUTPUT(y)\ny = AND(a, b)")], Default::default())?;
/// let model = FaultModel::new(&netlist);
/// let answers = Source::new("die7.pat", "# stuckat patterns 1\ninputs: a b\noutputs: y\n00 0\n01 1\n10 0\n11 1\n");
/// let log = stuckat::read_log(&model, &model.all_patterns()?, answers)?;
/// let diagnosis = stuckat::diagnose(&model, &log, &Silent)?;
/// assert_eq!(diagnosis.candidates[0].faults, [model.find_fault("a/1")?]);
/// # Ok::<(), stuckat::Error>(())
/// ```
///
/// # Errors
///
/// The log is another circuit's, or `progress` stops the job.
pub fn diagnose(model: &FaultModel<'_>, log: &ChipLog, progress: &dyn Progress) -> Result<Diagnosis, Error> {
    check_width(model, log.stimuli.width())?;
    let diagnosis = crate::diagnose::diagnose(model, log, progress);
    check_finished(progress)?;
    Ok(diagnosis)
}
