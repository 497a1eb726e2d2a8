//! What a user can choose about a view.

use crate::logic::Value;
use crate::netlist::{ElementId, NetId, Netlist};
use crate::scan::{Protocol, ScanSetup};

/// The kind of fault that every line can have.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Model {
    /// Stuck at 0 or at 1.
    #[default]
    StuckAt,
    /// Slow to rise or to fall, tested in two cycles with launch on capture.
    Transition,
}

/// An input or a flip-flop that has the same value in every pattern.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Hold {
    /// The input, or the net that the user named the flip-flop by.
    pub(crate) net: NetId,
    pub(crate) flip_flop: Option<ElementId>,
    /// For a flip-flop, its state.
    pub(crate) value: Value,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Settings {
    pub(crate) holds: Vec<Hold>,
    pub(crate) model: Model,
    /// Whether the tester can change inputs and strobe outputs between two fast cycles.
    pub(crate) at_speed_pins: bool,
    /// In the pins view, whether each pattern says which of its responses are strobed.
    pub(crate) chooses_strobes: bool,
}

impl Settings {
    /// Traces the chains of `protocol`, or else finds them, with the held inputs applied.
    pub(crate) fn scan_setup(&self, netlist: &Netlist, protocol: Option<&Protocol>) -> ScanSetup {
        let inputs = self.holds.iter().filter(|hold| hold.flip_flop.is_none());
        let held: Vec<_> = inputs.filter_map(|hold| Some((hold.net, hold.value.known()?))).collect();
        ScanSetup::new(netlist, protocol, &held)
    }

    pub(crate) fn held_input(&self, net: NetId) -> Option<&Hold> {
        self.holds.iter().find(|hold| hold.net == net && hold.flip_flop.is_none())
    }

    pub(super) fn held_state(&self, id: ElementId) -> Option<&Hold> {
        self.holds.iter().find(|hold| hold.flip_flop == Some(id))
    }
}

/// The value of a column that a pattern is not free to choose. The graph does not read such a column.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fixed {
    Value(Value),
    /// That of an earlier column.
    SameAs(usize),
}
