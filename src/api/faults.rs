//! Lists of faults as files.

use std::io::{self, Write};
use std::sync::Arc;

use crate::diagnostic::Error;
use crate::fault::{Fault, FaultModel};
use crate::source::Source;

/// The faults that `source` names, in its order.
///
/// # Errors
///
/// A name is not that of a fault in `model`.
pub fn read_faults(model: &FaultModel<'_>, source: Source) -> Result<Vec<Fault>, Error> {
    model.read_faults(&Arc::new(source))
}

/// Writes a list that [`read_faults`] and `--faults` read.
///
/// ```
/// use stuckat::{FaultModel, Source};
///
/// let netlist = stuckat::compile([Source::read("benchmarks/c17.bench")?], Default::default())?;
/// let model = FaultModel::new(&netlist);
/// let faults = stuckat::read_faults(&model, Source::new("faults", "11 s-a-0, 11->16/1"))?;
/// let mut list = Vec::new();
/// stuckat::write_faults(&mut list, &model, &faults)?;
/// assert!(list.ends_with(b"11/0\n11->16/1\n"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn write_faults(out: &mut dyn Write, model: &FaultModel<'_>, faults: &[Fault]) -> io::Result<()> {
    super::checks::check_faults(model, faults).map_err(super::pattern_files::invalid_input)?;
    model.write_faults(out, &[("", faults.to_vec())])
}
