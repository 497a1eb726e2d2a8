//! What a drawing shows on a line besides its name.

use crate::fault::{Fault, FaultModel, LineId};
use crate::sim::Snapshot;
use crate::view::Model;

#[derive(Clone, Debug, Default)]
pub(crate) struct Mark {
    /// `0`, `1`, `X`, `D` or `D'`. Wires that carry `D` or `D'` stand out.
    pub(crate) value: Option<&'static str>,
    /// Puts a cross on the line, with this text beside it.
    pub(crate) cross: Option<String>,
}

pub(super) type Marks<'a> = dyn Fn(LineId) -> Mark + 'a;

impl Mark {
    /// The line's value, with a cross if it has a fault.
    pub(super) fn simulated(model: &FaultModel<'_>, snapshot: &Snapshot<'_>, line: LineId) -> Self {
        let kind = |fault: Fault| match (model.view().model(), fault.stuck_at()) {
            (Model::StuckAt, false) => "s-a-0",
            (Model::StuckAt, true) => "s-a-1",
            (Model::Transition, false) => "slow rise",
            (Model::Transition, true) => "slow fall",
        };
        Self {
            value: Some(snapshot.line(line).symbol()),
            cross: snapshot.fault_on(line).map(kind).map(str::to_owned),
        }
    }
}
