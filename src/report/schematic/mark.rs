//! What a drawing shows on a line besides its name.

use crate::fault::LineId;

#[derive(Clone, Debug, Default)]
pub(crate) struct Mark {
    /// `0`, `1`, `X`, `D` or `D'`. Wires that carry `D` or `D'` stand out.
    pub(crate) value: Option<&'static str>,
    /// Puts a cross on the line, with this text beside it.
    pub(crate) cross: Option<String>,
}

pub(super) type Marks<'a> = dyn Fn(LineId) -> Mark + 'a;
