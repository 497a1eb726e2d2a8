//! How a netlist maps onto the Verilog it came from, so that a testbench can drive the
//! user's own module.

use std::fmt::Write;

use super::{NetId, ScopeId};
use crate::source::{Sources, Span};
use crate::syntax::verilog::tree::Direction;

#[derive(Clone, Debug, Default)]
pub(crate) struct VerilogOrigin {
    /// The top module's name, without any escape.
    pub(crate) module: String,
    pub(crate) ports: Vec<Port>,
    /// One for each flip-flop, in the order of [`super::Netlist::flip_flops`].
    pub(crate) flip_flops: Vec<FlipFlopProbe>,
    /// The instance of each scope. The top module has none.
    pub(crate) scopes: Vec<Written>,
    /// For each net, its name at its driver's end.
    pub(crate) nets: Vec<Written>,
    /// The instance name of each element that the source has.
    pub(crate) instances: Vec<Written>,
}

/// A name as the source spells it in some scope. The span is empty if there is none.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Written {
    pub(crate) scope: ScopeId,
    pub(crate) span: Span,
    /// A bit of a bus, or one of an array of instances.
    pub(crate) index: Option<i32>,
}

impl Written {
    /// Appends the name without its scope. An escaped name keeps its backslash and its space.
    pub(crate) fn spell(&self, sources: &Sources, text: &mut String) {
        let spelling = sources.text(self.span);
        text.push_str(spelling);
        if spelling.starts_with('\\') {
            text.push(' ');
        }
        if let Some(index) = self.index {
            let _ = write!(text, "[{index}]");
        }
    }
}

impl VerilogOrigin {
    /// What Verilog puts before a name in `scope`, from inside the top module.
    pub(crate) fn scope_reference(&self, scope: ScopeId, sources: &Sources) -> String {
        let inside_out = std::iter::successors(Some(scope), |inner| Some(self.scopes[inner.index()].scope));
        let scopes: Vec<ScopeId> = inside_out.take_while(|each| each.index() > 0).collect();
        let mut path = String::new();
        for each in scopes.into_iter().rev() {
            self.scopes[each.index()].spell(sources, &mut path);
            path.push('.');
        }
        path
    }

    pub(super) fn reference(&self, name: &Written, sources: &Sources) -> Option<String> {
        if name.span == Span::default() {
            return None;
        }
        let mut path = self.scope_reference(name.scope, sources);
        name.spell(sources, &mut path);
        Some(path)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Port {
    /// The name, without any escape.
    pub(crate) name: String,
    pub(crate) direction: Direction,
    /// For a bus, its leftmost and rightmost index.
    pub(crate) bounds: Option<(i32, i32)>,
    /// Leftmost bit first.
    pub(crate) bits: Vec<PortBit>,
}

impl Port {
    /// The index of the bit that is `position` places from the left, if this is a bus.
    pub(crate) fn index(&self, position: usize) -> Option<i32> {
        self.bounds
            .map(|(left, right)| if left > right { left - position as i32 } else { left + position as i32 })
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum PortBit {
    Input(NetId),
    /// An index into [`super::Netlist::primary_outputs`].
    Output(usize),
    /// An `inout` port with three-state drivers: its net, and its index among the outputs.
    InputOutput(NetId, usize),
    /// A supply port, to be held at this value.
    Supply(bool),
    /// A bit that the netlist does not use.
    Open,
}

impl PortBit {
    pub(crate) fn input(self) -> Option<NetId> {
        match self {
            Self::Input(net) | Self::InputOutput(net, _) => Some(net),
            _ => None,
        }
    }
}

/// Where a simulator finds a flip-flop: an instance's own pins, or what an `always` block names.
#[derive(Clone, Debug)]
pub(crate) struct FlipFlopProbe {
    /// One for each input pin of the cell type.
    pub(crate) inputs: Vec<Probe>,
    /// One for each output pin of the cell type.
    pub(crate) outputs: Vec<Probe>,
    /// Set if the one output is a variable that an `always` block assigns.
    pub(crate) register: Option<Register>,
}

/// How to make an `always` block load one bit.
#[derive(Clone, Debug)]
pub(crate) struct Register {
    pub(crate) clock: Control,
    /// The asynchronous controls that give this bit a value.
    pub(crate) resets: Vec<Control>,
    /// Assigned by `=`, so it races with other blocks on the same edge.
    pub(crate) is_blocking: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Control {
    /// An index into [`FlipFlopProbe::inputs`].
    pub(crate) pin: usize,
    /// The level after the edge that the block waits for.
    pub(crate) active: bool,
}

#[derive(Clone, Debug)]
pub(crate) enum Probe {
    Constant(bool),
    /// A hierarchical Verilog reference from inside the top module, with its escapes:
    /// `u1.\count$next [3]`.
    Path(String),
}

impl FlipFlopProbe {
    /// The same signals as seen from outside. `prefix` ends with its dot.
    pub(crate) fn under(mut self, prefix: &str) -> Self {
        for probe in self.inputs.iter_mut().chain(&mut self.outputs) {
            if let Probe::Path(path) = probe {
                path.insert_str(0, prefix);
            }
        }
        self
    }
}
