//! Fault simulation.

use super::checks::{check_faults, check_finished, check_width};
use crate::coverage;
use crate::diagnostic::Error;
use crate::fault::{Classes, FaultModel};
use crate::faultsim::{Grade, Histogram, deductive, parallel, serial};
use crate::pattern::Patterns;
use crate::pins::credit_chain_tests;
use crate::progress::Progress;

/// A method of fault simulation. All give the same verdicts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Simulator {
    /// Hundreds of patterns at once: the fastest.
    #[default]
    Parallel,
    /// One pattern and all faults at once, by fault lists.
    Deductive,
    /// One pattern and one fault at a time.
    Serial,
}

/// Finds the first of `patterns` that detects each fault.
///
/// ```
/// use std::sync::atomic::AtomicBool;
/// use stuckat::{Classes, FaultModel, Silent, Simulator, Source};
///
/// let netlist = stuckat::compile([Source::read("benchmarks/c17.bench")?], Default::default())?;
/// let model = FaultModel::new(&netlist);
/// let patterns = model.all_patterns()?;
/// let grade = stuckat::grade(&model, Classes::of_all(&model), &patterns, Simulator::Parallel, &Silent)?;
/// assert_eq!((grade.fault_tally().detected, grade.class_tally().detected), (34, 22));
///
/// let stop = AtomicBool::new(true);
/// let stopped = stuckat::grade(&model, Classes::of_all(&model), &patterns, Simulator::Serial, &stop);
/// assert_eq!(stopped.unwrap_err().diagnostics()[0].code(), "E0605");
/// # Ok::<(), stuckat::Error>(())
/// ```
///
/// # Errors
///
/// The patterns or faults are for another circuit, the deductive lists grow too large, or
/// `progress` stops the job.
pub fn grade(
    model: &FaultModel<'_>,
    classes: Classes,
    patterns: &Patterns,
    simulator: Simulator,
    progress: &dyn Progress,
) -> Result<Grade, Error> {
    check_width(model, patterns.width())?;
    check_faults(model, classes.faults())?;
    let faults = &classes.representatives();
    let mut first = match simulator {
        Simulator::Parallel => parallel::first_detections(model, faults, patterns, progress),
        Simulator::Deductive => deductive::first_detections(model, faults, patterns, progress)?,
        Simulator::Serial => serial::first_detections(model, faults, patterns, progress),
    };
    check_finished(progress)?;
    credit_chain_tests(model, patterns, faults, &mut first);
    let mut grade = Grade::from_detections(classes, &first, patterns);
    coverage::classify(model, &mut grade, progress);
    check_finished(progress)?;
    Ok(grade)
}

/// Counts, up to `most`, the different patterns that detect each fault. `grade` is that of `patterns`.
///
/// ```
/// use stuckat::{AtpgOptions, FaultModel, Source};
///
/// let netlist = stuckat::compile([Source::read("benchmarks/c17.bench")?], Default::default())?;
/// let model = FaultModel::new(&netlist);
/// let mut options = AtpgOptions::default();
/// options.detect = 3;
/// let tests = stuckat::generate_tests(&model, &options);
/// let histogram = stuckat::count_detections(&model, tests.grade(), tests.patterns(), 3)?;
/// assert_eq!(histogram.bins[3].faults, 34);
/// # Ok::<(), stuckat::Error>(())
/// ```
///
/// # Errors
///
/// The patterns or faults are for another circuit.
pub fn count_detections(
    model: &FaultModel<'_>,
    grade: &Grade,
    patterns: &Patterns,
    most: u16,
) -> Result<Histogram, Error> {
    check_width(model, patterns.width())?;
    check_faults(model, grade.classes.faults())?;
    Ok(Histogram::of(model, grade, patterns, most.max(1).into()))
}
