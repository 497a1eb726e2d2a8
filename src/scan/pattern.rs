//! One scan pattern, as the values at a chip's pins.

use crate::logic::Value;

/// A load, one or two capture cycles, and an unload. X is a value that is not set, or not compared.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct ScanPattern {
    /// For each chain of the protocol, the values at its input in the order of time. The last one
    /// ends in the cell next to the input. There is one for each cell.
    pub(crate) loads: Vec<Vec<Value>>,
    pub(crate) cycles: Vec<CaptureCycle>,
    /// For each chain, the values at its output in the order of time. The first one is that of the
    /// cell next to the output. There is one for each cell.
    pub(crate) unloads: Vec<Vec<Value>>,
}

/// Sets the inputs, strobes the outputs, and then pulses clocks.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct CaptureCycle {
    /// For each primary input. A clock has its off value. X on an `inout` means that the tester lets go.
    pub(crate) inputs: Vec<Value>,
    /// For each primary output.
    pub(crate) outputs: Vec<Value>,
    /// For each clock of the protocol.
    pub(crate) pulses: Vec<bool>,
}
