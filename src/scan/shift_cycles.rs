//! Sampled shift cycles, each seen between two pulses and during the second.

use rustc_hash::FxHashSet;

use super::evaluation::{Domain, Evaluation, StoragePins};
use super::protocol::Protocol;
use super::samples::{Samples, sampled_input, sampled_state};
use crate::logic::GateKind;
use crate::netlist::{ElementId, NetId, Netlist};

/// The flip-flops have the same states at both moments, so `pulsed` says only which clocks arrive.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct ShiftCycles {
    pub(super) settled: Samples,
    pub(super) pulsed: Samples,
}

impl ShiftCycles {
    fn steady(samples: Samples) -> Self {
        Self { settled: samples, pulsed: samples }
    }
}

impl Domain for ShiftCycles {
    const UNKNOWN: Self = Self { settled: Samples::UNKNOWN, pulsed: Samples::UNKNOWN };

    fn gate(kind: GateKind, inputs: impl Iterator<Item = Self> + Clone) -> Self {
        Self {
            settled: Samples::gate(kind, inputs.clone().map(|input| input.settled)),
            pulsed: Samples::gate(kind, inputs.map(|input| input.pulsed)),
        }
    }

    fn latch(id: ElementId, pins: StoragePins<Self>) -> Self {
        let at = |moment: fn(Self) -> Samples| {
            let [data, clock, clear, preset] = [pins.data, pins.clock, pins.clear, pins.preset].map(moment);
            StoragePins { data, clock, clear, preset }
        };
        let settled = Samples::latch(id, at(|value| value.settled));
        Self { settled, pulsed: settled.latched(at(|value| value.pulsed)) }
    }

    fn known(self) -> Option<bool> {
        self.settled.known().filter(|_| self.settled == self.pulsed)
    }
}

impl<'n> Evaluation<'n, ShiftCycles> {
    pub(super) fn shift_cycles(
        netlist: &'n Netlist,
        protocol: &Protocol,
        scanned: &FxHashSet<ElementId>,
    ) -> Self {
        let input = |pin: NetId| {
            let settled = sampled_input(netlist, protocol, pin)?;
            let shift_clock = protocol.clock(pin).filter(|clock| clock.shifts);
            Some(ShiftCycles {
                settled,
                pulsed: shift_clock.map_or(settled, |clock| Samples::constant(!clock.off)),
            })
        };
        Self::new(netlist, input, |id| ShiftCycles::steady(sampled_state(scanned, id)))
    }
}
