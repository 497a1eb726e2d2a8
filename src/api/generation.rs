//! Test generation.

use super::checks::check_faults;
use crate::atpg::{self, AtpgOptions, TestSet};
use crate::coverage::complete;
use crate::diagnostic::Error;
use crate::fault::{Classes, FaultModel};
use crate::progress::{Progress, Silent};
use crate::resume::{Run, generate_part};

/// Gives every fault a test, or a proof that it has none. It uses rayon's current thread pool, and
/// the result does not depend on that pool's size.
pub fn generate_tests(model: &FaultModel<'_>, options: &AtpgOptions) -> TestSet {
    generate(model, Classes::of_all(model), options, Run::default(), &Silent)
        .expect("the faults are the model's")
}

/// [`generate_tests`] for some of the faults, as one of several runs, or with progress. If
/// `progress` stops it, it gives the best set so far, and calls the rest aborted.
///
/// # Errors
///
/// The faults or an earlier run are for another circuit.
pub fn generate(
    model: &FaultModel<'_>,
    classes: Classes,
    options: &AtpgOptions,
    run: Run<'_>,
    progress: &dyn Progress,
) -> Result<TestSet, Error> {
    check_faults(model, classes.faults())?;
    let options = &AtpgOptions { detect: options.detect.max(1), ..options.clone() };
    Ok(generate_part(model, classes, options, run, progress))
}

/// Gives each class a pattern of its own, which its verdict names.
///
/// ```
/// use stuckat::{AtpgOptions, Classes, FaultModel, Fill, Silent, Source, Value};
///
/// let netlist = stuckat::compile([Source::read("benchmarks/c17.bench")?], Default::default())?;
/// let model = FaultModel::new(&netlist);
/// let mut options = AtpgOptions::default();
/// options.fill = Fill::X;
/// let tests = stuckat::generate_each(&model, Classes::of_all(&model), &options, &Silent)?;
/// assert_eq!(tests.patterns().len(), 22);
/// assert!(tests.patterns().iter().any(|cube| cube.contains(&Value::X)));
/// # Ok::<(), stuckat::Error>(())
/// ```
///
/// # Errors
///
/// The faults are another circuit's.
pub fn generate_each(
    model: &FaultModel<'_>,
    classes: Classes,
    options: &AtpgOptions,
    progress: &dyn Progress,
) -> Result<TestSet, Error> {
    check_faults(model, classes.faults())?;
    let options = &AtpgOptions { detect: 1, ..options.clone() };
    let mut tests = atpg::generate_each(model, classes, &[], options, progress);
    complete(model, &mut tests, progress);
    Ok(tests)
}
