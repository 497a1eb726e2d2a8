//! The changes that scan insertion makes to a design, with no regard to how they are written.

use std::collections::BTreeMap;

use super::gates::{Function, LibraryGate};
use crate::ids::id_type;
use crate::netlist::{ElementId, NetId};

id_type!(
    /// An index into [`Edit::gates`].
    GateId
);

/// A value that a pin can be connected to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Signal<'a> {
    /// What the design connects to this input pin of an instance.
    Input(ElementId, &'a str),
    /// An output pin of an instance, which the design may leave open.
    Output(ElementId, &'a str),
    PrimaryInput(NetId),
    /// What the design puts on the primary output with this index.
    PrimaryOutput(usize),
    /// An index into [`Edit::new_inputs`].
    NewInput(usize),
    Gate(GateId),
}

#[derive(Default)]
pub(crate) struct Edit<'a> {
    pub(crate) new_inputs: Vec<String>,
    pub(crate) new_outputs: Vec<(String, Signal<'a>)>,
    /// Primary outputs, by index, that carry another signal from now on.
    pub(crate) taken_outputs: Vec<(usize, Signal<'a>)>,
    pub(crate) gates: Vec<Gate<'a>>,
    pub(crate) instances: BTreeMap<ElementId, InstanceEdit<'a>>,
}

/// A new gate or latch.
pub(crate) struct Gate<'a> {
    /// What it is for, as the start of its name.
    pub(crate) purpose: &'static str,
    /// The instance whose module and supplies it shares.
    pub(crate) beside: ElementId,
    pub(crate) function: Function,
    /// `None` if it is written as plain Verilog.
    pub(crate) cell: Option<LibraryGate<'a>>,
    pub(crate) inputs: Vec<Signal<'a>>,
}

#[derive(Default)]
pub(crate) struct InstanceEdit<'a> {
    /// The cell that takes the place of its own.
    pub(crate) new_cell: Option<&'a str>,
    /// Each pin's name, and what the new cell calls it.
    pub(crate) renamed_pins: Vec<(&'a str, &'a str)>,
    /// The input pins that get another signal, by their old names.
    pub(crate) rewired: BTreeMap<&'a str, Signal<'a>>,
    /// The pins that only the new cell has.
    pub(crate) new_pins: Vec<(&'a str, Signal<'a>)>,
}

impl<'a> Edit<'a> {
    /// What an input pin is connected to so far.
    pub(super) fn signal_at(&self, id: ElementId, pin: &'a str) -> Signal<'a> {
        let rewired = self.instances.get(&id).and_then(|instance| instance.rewired.get(pin));
        rewired.copied().unwrap_or(Signal::Input(id, pin))
    }

    pub(super) fn rewire(&mut self, id: ElementId, pin: &'a str, signal: Signal<'a>) {
        self.instances.entry(id).or_default().rewired.insert(pin, signal);
    }
}
