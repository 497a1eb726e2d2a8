//! How a tester drives a chip's scan chains.

use rustc_hash::FxHashSet;

use crate::netlist::{Design, NetId};

/// Every pin here is a primary input, unless it says otherwise.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Protocol {
    /// The pins that are pulsed: clocks and resets.
    pub(crate) clocks: Vec<Clock>,
    pub(crate) chains: Vec<ChainEnds>,
    /// The pins with a fixed value while shifting, other than clocks. Any other pin may be anything.
    pub(crate) shift_values: Vec<(NetId, bool)>,
    /// The pins with a fixed value in every capture cycle. A clock that is here is never pulsed to capture.
    pub(crate) held: Vec<(NetId, bool)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Clock {
    pub(crate) pin: NetId,
    /// Its value between pulses.
    pub(crate) off: bool,
    /// Whether it is pulsed in every shift cycle.
    pub(crate) shifts: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct ChainEnds {
    pub(crate) name: String,
    pub(crate) scan_in: NetId,
    /// An index into the primary outputs.
    pub(crate) scan_out: usize,
    /// The number of cells, if it is known.
    pub(crate) length: Option<usize>,
}

impl Protocol {
    pub(crate) fn clock(&self, pin: NetId) -> Option<Clock> {
        self.clocks.iter().copied().find(|clock| clock.pin == pin)
    }

    pub(crate) fn held_value(&self, pin: NetId) -> Option<bool> {
        self.held.iter().find(|&&(held, _)| held == pin).map(|&(_, value)| value)
    }

    /// The value that a pin keeps while shifting, if it has one.
    pub(crate) fn shift_value(&self, pin: NetId) -> Option<bool> {
        match self.clock(pin) {
            Some(clock) => (!clock.shifts).then_some(clock.off),
            None => self.shift_values.iter().find(|&&(fixed, _)| fixed == pin).map(|&(_, value)| value),
        }
    }

    /// With `pins` held while capturing, and while shifting too unless shifting needs them.
    pub(super) fn holding(&self, pins: &[(NetId, bool)]) -> Self {
        let mut protocol = self.clone();
        for &(pin, value) in pins {
            protocol.held.retain(|&(other, _)| other != pin);
            protocol.held.push((pin, value));
            if self.clock(pin).is_none() && self.shift_value(pin).is_none() && !self.is_scan_in(pin) {
                protocol.shift_values.push((pin, value));
            }
        }
        protocol
    }

    /// Gives the plain inputs that are free while shifting the 0 that our own patterns drive.
    pub(crate) fn drive_free_inputs(&mut self, design: &Design) {
        let named =
            self.clocks.iter().map(|clock| clock.pin).chain(self.chains.iter().map(|ends| ends.scan_in));
        let named: FxHashSet<NetId> = named.chain(self.shift_values.iter().map(|&(pin, _)| pin)).collect();
        let free = design.primary_inputs().iter().filter(|&pin| !named.contains(pin) && !design.is_bus(*pin));
        self.shift_values.extend(free.map(|&pin| (pin, false)));
    }

    pub(super) fn is_scan_in(&self, pin: NetId) -> bool {
        self.chains.iter().any(|chain| chain.scan_in == pin)
    }
}
