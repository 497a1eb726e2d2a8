//! Errors for what belongs to another circuit, and for a job that was cut short.

use crate::diagnostic::{Code, Diagnostic};
use crate::fault::{Fault, FaultModel};
use crate::progress::Progress;

pub(super) fn check_width(model: &FaultModel<'_>, width: usize) -> Result<(), Diagnostic> {
    let inputs = model.input_names().len();
    if width == inputs {
        return Ok(());
    }
    let message = format!("the patterns have {width} columns, but the circuit has {inputs}");
    Err(Diagnostic::new(Code::PatternWidth, message))
}

pub(super) fn check_faults(model: &FaultModel<'_>, faults: &[Fault]) -> Result<(), Diagnostic> {
    if faults.iter().all(|fault| fault.index() < model.faults().len()) {
        return Ok(());
    }
    Err(Diagnostic::new(Code::UnknownFault, "a fault belongs to another circuit"))
}

/// Half a simulation would call faults undetected that are not, so it gives no result.
pub(super) fn check_finished(progress: &dyn Progress) -> Result<(), Diagnostic> {
    if progress.should_stop() { Err(Diagnostic::new(Code::Stopped, "the job was stopped")) } else { Ok(()) }
}
