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
/// ```
/// use std::sync::Mutex;
/// use std::time::Duration;
/// use stuckat::{AtpgOptions, Classes, FaultModel, Fingerprint, Run, SavedRun, Shard, Silent, Source};
///
/// let netlist = stuckat::compile([Source::read("benchmarks/adder4.v")?], Default::default())?;
/// let model = FaultModel::new(&netlist);
/// let generate = |run: Run<'_>| stuckat::generate(&model, Classes::of_all(&model), &AtpgOptions::default(), run, &Silent);
///
/// let mut shards = Vec::new();
/// for shard in Shard::all(2) {
///     let last = Mutex::new(None);
///     let save = |run: &SavedRun| *last.lock().unwrap() = Some(run.clone());
///     generate(Run::default().of_shard(shard).saving(Duration::from_secs(60), &save))?;
///     let mut file = Vec::new();
///     last.into_inner()?.unwrap().write(&mut file)?;
///     shards.push(SavedRun::read(&Source::new("shard.save", String::from_utf8(file)?), &Fingerprint::of(&model))?);
/// }
/// assert!(stuckat::missing_shards(&shards).is_empty());
/// assert_eq!(generate(Run::default().after(&shards))?.grade().fault_tally().fault_coverage(), 1.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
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
    run.check_earlier(model)?;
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
