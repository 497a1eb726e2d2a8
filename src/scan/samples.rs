//! Three-valued simulation of 64 moments of shifting at once, with random values in the chains.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rustc_hash::FxHashSet;

use super::evaluation::{Domain, Evaluation, StoragePins};
use super::protocol::Protocol;
use crate::logic::GateKind;
use crate::netlist::{ElementId, NetId, Netlist};

/// No bit is set in both fields.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Samples {
    ones: u64,
    zeros: u64,
}

impl Samples {
    fn of(ones: u64) -> Self {
        Self { ones, zeros: !ones }
    }

    fn inverted_if(self, invert: bool) -> Self {
        if invert { Self { ones: self.zeros, zeros: self.ones } } else { self }
    }

    fn and(self, other: Self) -> Self {
        Self { ones: self.ones & other.ones, zeros: self.zeros | other.zeros }
    }

    fn xor(self, other: Self) -> Self {
        let differs = |other: Self| self.ones & other.zeros | self.zeros & other.ones;
        Self { ones: differs(other), zeros: differs(other.inverted_if(true)) }
    }

    /// The state of a latch that held `self`.
    pub(super) fn latched(self, pins: StoragePins<Self>) -> Self {
        let is_released = pins.clear.zeros & pins.preset.zeros;
        let level = |data: u64, held: u64| (data & pins.clock.ones | held & pins.clock.zeros) & is_released;
        Self { ones: level(pins.data.ones, self.ones), zeros: level(pins.data.zeros, self.zeros) }
    }

    /// In how many samples both are known, and differ.
    pub(super) fn contradictions(self, other: Self) -> u32 {
        self.xor(other).ones.count_ones()
    }
}

impl Domain for Samples {
    const UNKNOWN: Self = Self { ones: 0, zeros: 0 };

    fn gate(kind: GateKind, inputs: impl Iterator<Item = Self> + Clone) -> Self {
        let result = match kind.controlling_value() {
            _ if kind == GateKind::Unknown => Self::UNKNOWN,
            Some(is_or) => {
                inputs.map(|input| input.inverted_if(is_or)).fold(Self::of(!0), Self::and).inverted_if(is_or)
            }
            None => inputs.fold(Self::of(0), Self::xor),
        };
        result.inverted_if(kind.inverts())
    }

    fn latch(_: ElementId, pins: StoragePins<Self>) -> Self {
        Self::UNKNOWN.latched(pins)
    }

    fn known(self) -> Option<bool> {
        [self.zeros, self.ones].iter().position(|&bits| bits == !0).map(|index| index == 1)
    }
}

fn random(stream: usize) -> Samples {
    Samples::of(ChaCha8Rng::seed_from_u64(stream as u64).random())
}

/// Between two shift pulses, with the inputs that the protocol leaves free at 0.
pub(super) fn sampled_input(netlist: &Netlist, protocol: &Protocol, pin: NetId) -> Option<Samples> {
    match protocol.shift_value(pin).or(protocol.clock(pin).map(|clock| clock.off)) {
        Some(value) => Some(Samples::constant(value)),
        None if protocol.is_scan_in(pin) => Some(random(2 * pin.index())),
        None => (!netlist.design().is_bus(pin)).then(|| Samples::constant(false)),
    }
}

pub(super) fn sampled_state(scanned: &FxHashSet<ElementId>, id: ElementId) -> Samples {
    if scanned.contains(&id) { random(2 * id.index() + 1) } else { Samples::UNKNOWN }
}

impl<'n> Evaluation<'n, Samples> {
    pub(super) fn sampled(netlist: &'n Netlist, protocol: &Protocol, scanned: &FxHashSet<ElementId>) -> Self {
        Self::new(netlist, |pin| sampled_input(netlist, protocol, pin), |id| sampled_state(scanned, id))
    }

    /// Whether, in some sample, two drivers of a bus may be on without agreeing.
    pub(super) fn can_contend(&self, net: NetId) -> bool {
        let drives = self.drives(net);
        let is_switched = drives.iter().any(|drive| drive.enable.known().is_none());
        let [mut low, mut high] = [0; 2];
        for drive in drives.iter().filter(|drive| !drive.is_weak) {
            // Cells in parallel are meant to agree, on X too.
            let [own_low, own_high] = match is_switched {
                true => [!drive.value.ones, !drive.value.zeros].map(|level| level & !drive.enable.zeros),
                false => [drive.value.zeros, drive.value.ones],
            };
            if own_low & high | own_high & low != 0 {
                return true;
            }
            low |= own_low;
            high |= own_high;
        }
        false
    }
}
