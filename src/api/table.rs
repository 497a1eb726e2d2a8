//! Fault tables.

use super::checks::{check_faults, check_finished, check_width};
use crate::diagnostic::{Code, Diagnostic, Error};
use crate::fault::{Classes, FaultModel};
use crate::pattern::Patterns;
use crate::progress::Progress;
use crate::table::{DEFAULT_BUDGET, FaultTable, Minimum};

/// Simulates every class of faults under every pattern.
///
/// ```
/// use stuckat::{Classes, FaultModel, Silent, Source};
///
/// let netlist = stuckat::compile([Source::read("benchmarks/c17.bench")?], Default::default())?;
/// let model = FaultModel::new(&netlist);
/// let (classes, patterns) = (Classes::of_all(&model), model.all_patterns()?);
/// let table = stuckat::fault_table(&model, &classes, &patterns, &Silent)?;
/// assert!(table.detects(0b01010, classes.class_of(model.find_fault("11/0")?).unwrap()));
///
/// let smallest = table.smallest_set(&Silent);
/// assert!(smallest.patterns.len() == 4 && smallest.is_proved());
/// # Ok::<(), stuckat::Error>(())
/// ```
///
/// # Errors
///
/// The model is of the pins view, the patterns or faults are for another circuit, the table would
/// take over 512 MB, or `progress` stops the job.
pub fn fault_table<'a>(
    model: &FaultModel<'_>,
    classes: &'a Classes,
    patterns: &'a Patterns,
    progress: &dyn Progress,
) -> Result<FaultTable<'a>, Error> {
    if model.view().has_control_lines() {
        return Err(Diagnostic::new(Code::Usage, "a fault table is for ideal scan, not the pins view").into());
    }
    check_width(model, patterns.width())?;
    check_faults(model, classes.faults())?;
    FaultTable::check_size(patterns, classes.len())?;
    let table = FaultTable::new(model, classes, patterns, progress);
    check_finished(progress)?;
    Ok(table)
}

impl FaultTable<'_> {
    /// The fewest patterns that detect all that the table does, as far as a few seconds of work can tell.
    /// If `progress` stops it, it gives the best so far.
    pub fn smallest_set(&self, progress: &dyn Progress) -> Minimum {
        self.minimum(&self.select_greedily(|_| 1), DEFAULT_BUDGET, progress)
    }
}
