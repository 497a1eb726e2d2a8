//! Logic simulation, with and without faults.

use super::checks::{check_faults, check_width};
use crate::diagnostic::{Code, Diagnostic, Error};
use crate::fault::{Fault, FaultModel};
use crate::faultsim::parallel::good_responses;
use crate::logic::Value;
use crate::pattern::Patterns;
use crate::sim::Snapshot;
use crate::view::Model;

/// The good response to each pattern, with a value for each of [`FaultModel::output_names`].
///
/// # Errors
///
/// The patterns are for another circuit.
pub fn responses(model: &FaultModel<'_>, patterns: &Patterns) -> Result<Patterns, Error> {
    check_width(model, patterns.width())?;
    Ok(good_responses(model.view(), patterns))
}

/// Simulates one stimulus in the good circuit, and in one that has all of `faults` at once.
///
/// ```
/// use stuckat::Value::{One, Zero};
/// use stuckat::{FaultModel, Source};
///
/// let netlist = stuckat::compile([Source::read("benchmarks/c17.bench")?], Default::default())?;
/// let model = FaultModel::new(&netlist);
/// let stimulus = [Zero, One, Zero, One, Zero];
/// let snapshot = stuckat::simulate(&model, &stimulus, &[model.find_fault("11/0")?])?;
/// assert_eq!((snapshot.outputs()[0].good, snapshot.outputs()[0].faulty), (One, Zero));
/// assert_eq!(snapshot.line_of(model.find_fault("16/0")?).faulty, One);
///
/// let responses = stuckat::responses(&model, &model.patterns([stimulus])?)?;
/// assert_eq!(responses.iter().next(), Some(vec![One, One]));
/// # Ok::<(), stuckat::Error>(())
/// ```
///
/// # Errors
///
/// The stimulus or a fault is for another circuit, or two faults are on one line.
pub fn simulate<'a>(
    model: &'a FaultModel<'a>,
    stimulus: &[Value],
    faults: &[Fault],
) -> Result<Snapshot<'a>, Error> {
    check_width(model, stimulus.len())?;
    check_faults(model, faults)?;
    let mut faults = faults.to_vec();
    faults.sort_unstable();
    faults.dedup();
    let Some(pair) = faults.windows(2).find(|pair| pair[0].line() == pair[1].line()) else {
        return Ok(Snapshot::new(model, stimulus, &faults));
    };
    let name = model.line_name(model.line(pair[0].line()));
    let both = match model.view().model() {
        Model::StuckAt => "stuck at 0 and at 1",
        Model::Transition => "slow to rise and to fall",
    };
    let error = Diagnostic::new(Code::Unsupported, format!("`{name}` cannot be {both} together"));
    Err(error.help("leave out one of the two, or leave out `--together` to inject them in turn").into())
}
