//! How a netlist maps onto the Verilog it came from, so that a testbench can drive the
//! user's own module.

use super::NetId;

#[derive(Clone, Debug, Default)]
pub(crate) struct VerilogOrigin {
    /// The top module's name, without any escape.
    pub(crate) module: String,
    pub(crate) ports: Vec<Port>,
    /// One for each flip-flop, in the order of [`super::Netlist::flip_flops`].
    pub(crate) flip_flops: Vec<FlipFlopProbe>,
}

#[derive(Clone, Debug)]
pub(crate) struct Port {
    /// The name, without any escape.
    pub(crate) name: String,
    /// Leftmost bit first.
    pub(crate) bits: Vec<PortBit>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum PortBit {
    Input(NetId),
    /// An index into [`super::Netlist::primary_outputs`].
    Output(usize),
    /// A supply port, to be held at this value.
    Supply(bool),
    /// A bit that the netlist does not use.
    Open,
}

/// The signals on a flip-flop's pins, as the module that holds it names them.
#[derive(Clone, Debug, Default)]
pub(crate) struct FlipFlopProbe {
    /// One for each input pin of the cell type.
    pub(crate) inputs: Vec<Probe>,
    /// One for each output pin of the cell type.
    pub(crate) outputs: Vec<Probe>,
}

#[derive(Clone, Debug)]
pub(crate) enum Probe {
    Constant(bool),
    /// A hierarchical Verilog reference from inside the top module, with its escapes:
    /// `u1.\count$next [3]`.
    Path(String),
}
