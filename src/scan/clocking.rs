//! Clock rules for a capture cycle: which clocks and resets cannot glitch, and which pins race.
//!
//! A control is *clean* if it rests at one level while the clock pins are off, whatever the other
//! pins and the states do, and in a pulse either stays there or follows the pin. A gate may stop
//! the pulse only by a signal that does not change while the pulse lasts.
//!
//! X sources are taken never to change. That is sound, because a value that three-valued simulation
//! knows does not depend on them at any moment.

use rustc_hash::{FxHashMap, FxHashSet};

use super::evaluation::{Domain, Evaluation, StoragePins};
use super::protocol::Protocol;
use crate::logic::GateKind;
use crate::netlist::{Driver, ElementId, NetId, Netlist, Point};

/// A set of the protocol's clocks. Those past the last bit share it, and are never pulsed together.
type Pins = u64;

fn bit_of(clock: usize) -> Pins {
    1 << clock.min(Pins::BITS as usize - 1)
}

#[derive(Clone, Copy, PartialEq)]
enum Class {
    Constant(bool),
    Pulse(Pulse),
    Data,
}

#[derive(Clone, Copy, PartialEq)]
struct Pulse {
    idle: bool,
    pins: Pins,
    /// Set if data can stop the pulse: the pins that can change that data.
    gated_by: Option<Pins>,
    /// The first net after the last gate that can stop it. Pulses with one source arrive together.
    source: Option<NetId>,
}

/// The sets are structural, so that they hold in a faulty circuit too.
#[derive(Clone, Copy, PartialEq)]
struct Activity {
    class: Class,
    /// The pins that reach it with no clocked element between.
    direct: Pins,
    /// The pins whose leading edge can change it.
    leading: Pins,
    /// The source of a gated pulse that latches it whenever that pulse arrives, as behind a second clock gate.
    latched_by: Option<NetId>,
    /// The pins whose pulse can change it.
    any: Pins,
}

impl Domain for Activity {
    const UNKNOWN: Self = Self { class: Class::Data, direct: 0, leading: 0, latched_by: None, any: 0 };

    fn gate(kind: GateKind, inputs: impl Iterator<Item = Self> + Clone) -> Self {
        let class = match kind.controlling_value() {
            _ if kind == GateKind::Unknown => Class::Data,
            Some(controlling) => controlled(controlling, inputs.clone()),
            None => parity(inputs.clone()),
        };
        Self { class: class.inverted_if(kind.inverts()), ..Self::blend(inputs) }
    }

    fn latch(_: ElementId, pins: StoragePins<Self>) -> Self {
        let StoragePins { data, clock, clear, preset } = pins;
        let Some(enable) = pins.latch_pulse() else {
            let is_wire = [clock, clear, preset].map(Self::known) == [true, false, false].map(Some);
            return if is_wire { data } else { Self::blend([data, clock, clear, preset].into_iter()) };
        };
        let always_closes = enable.idle && enable.gated_by.is_none();
        let leading = match enable.idle {
            true if always_closes => data.leading & !enable.pins,
            true => data.leading,
            false => data.leading | enable.pins,
        };
        let class = data.known().filter(|_| enable.idle).map_or(Class::Data, Class::Constant);
        let latched_by = enable.source.filter(|_| enable.idle && data.direct & enable.pins == 0);
        Self {
            class,
            direct: data.direct,
            leading: leading | data.direct,
            latched_by,
            any: data.any | clock.any,
        }
    }

    fn following(self, source: Self) -> Self {
        Self { class: source.class, ..self }
    }

    fn on_net(self, net: NetId) -> Self {
        match self.class {
            Class::Pulse(pulse) if pulse.gated_by.is_some() && pulse.source.is_none() => {
                Self { class: Class::Pulse(Pulse { source: Some(net), ..pulse }), ..self }
            }
            _ => self,
        }
    }

    fn known(self) -> Option<bool> {
        match self.class {
            Class::Constant(value) => Some(value),
            _ => None,
        }
    }

    fn blend(values: impl Iterator<Item = Self>) -> Self {
        values.fold(Self::UNKNOWN, |sum, value| Self {
            class: Class::Data,
            direct: sum.direct | value.direct,
            leading: sum.leading | value.leading,
            latched_by: match (sum.leading, value.leading) {
                (0, _) => value.latched_by,
                (_, 0) => sum.latched_by,
                _ => sum.latched_by.filter(|_| sum.latched_by == value.latched_by),
            },
            any: sum.any | value.any,
        })
    }
}

impl Activity {
    fn can_change_during(self, pulse: Pulse) -> bool {
        self.leading & pulse.pins != 0 && (self.latched_by.is_none() || self.latched_by != pulse.source)
    }
}

impl Class {
    fn inverted_if(self, invert: bool) -> Self {
        match self {
            Self::Constant(value) => Self::Constant(value ^ invert),
            Self::Pulse(pulse) => Self::Pulse(Pulse { idle: pulse.idle ^ invert, ..pulse }),
            Self::Data => self,
        }
    }

    fn pulse(self) -> Option<Pulse> {
        match self {
            Self::Pulse(pulse) => Some(pulse),
            _ => None,
        }
    }
}

impl Pulse {
    fn merged(self, other: Self) -> Self {
        let gated_by = self.gated_by.into_iter().chain(other.gated_by).reduce(|left, right| left | right);
        let source = self.source.filter(|_| self.source == other.source);
        Self { idle: self.idle, pins: self.pins | other.pins, gated_by, source }
    }

    /// The pulse that needs both to arrive.
    fn coinciding(self, other: Self) -> Self {
        let merged = self.merged(other);
        if self.pins == other.pins { merged } else { merged.gated(0) }
    }

    fn gated(self, by: Pins) -> Self {
        Self { gated_by: Some(self.gated_by.unwrap_or(0) | by), source: None, ..self }
    }
}

/// The class of an AND or an OR.
fn controlled(controlling: bool, inputs: impl Iterator<Item = Activity> + Clone) -> Class {
    if inputs.clone().any(|input| input.known() == Some(controlling)) {
        return Class::Constant(controlling);
    }
    let varying = inputs.filter(|input| input.known().is_none());
    let holds_output = |input: &Activity| input.class.pulse().filter(|pulse| pulse.idle == controlling);
    let Some(pulse) = varying.clone().filter_map(|input| holds_output(&input)).reduce(Pulse::coinciding)
    else {
        let pulses =
            varying.map(|input| input.class.pulse()).reduce(|left, right| Some(left?.merged(right?)));
        return pulses.map_or(Class::Constant(!controlling), |pulse| pulse.map_or(Class::Data, Class::Pulse));
    };
    let mut sides = varying.filter(|input| holds_output(input).is_none()).peekable();
    match sides.peek().is_some().then(|| Activity::blend(sides)) {
        None => Class::Pulse(pulse),
        Some(sides) if sides.can_change_during(pulse) => Class::Data,
        Some(sides) => Class::Pulse(pulse.gated(sides.any)),
    }
}

fn parity(inputs: impl Iterator<Item = Activity> + Clone) -> Class {
    let invert = inputs.clone().filter_map(Activity::known).fold(false, |parity, bit| parity ^ bit);
    let mut varying = inputs.filter(|input| input.known().is_none());
    match (varying.next(), varying.next()) {
        (None, _) => Class::Constant(invert),
        (Some(only), None) => only.class.inverted_if(invert),
        _ => Class::Data,
    }
}

impl StoragePins<Activity> {
    /// The enable of a latch that clean pulses alone open and close.
    fn latch_pulse(&self) -> Option<Pulse> {
        self.clock
            .class
            .pulse()
            .filter(|_| [self.clear, self.preset].map(Activity::known) == [Some(false); 2])
    }

    /// The clock of a flip-flop and the pins that reset it, if all its controls are clean.
    fn triggers(&self) -> Option<(Pulse, Pulse)> {
        let clock = self.clock.class.pulse()?;
        let mut resets = Pulse { idle: false, pins: 0, gated_by: None, source: None };
        for reset in [self.clear, self.preset].into_iter().filter(|reset| reset.known() != Some(false)) {
            resets = resets.merged(reset.class.pulse().filter(|pulse| !pulse.idle)?);
        }
        (clock.pins & resets.pins == 0).then_some((clock, resets))
    }
}

/// How a flip-flop with clean controls, or a latch with a clean enable, acts in a pulse.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Capture {
    /// Whether its clock or enable is 1 between pulses. Such a flip-flop captures on the trailing edge.
    pub(crate) idle: bool,
    /// Its data depends on the pin that clocks it, so what it takes is X.
    pub(crate) races: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Clocking {
    /// The scanned flip-flops and the latches whose controls are clean.
    pub(crate) captures: FxHashMap<ElementId, Capture>,
    /// The flip-flops that a held clear or preset decides, with the values of the two.
    pub(crate) forced: FxHashMap<ElementId, [bool; 2]>,
    /// For each clock, those that must not be pulsed with it.
    conflicts: Vec<Pins>,
    clocking_pins: Pins,
    /// The points that clean controls pass or rest on, each with its value between pulses, and whether it pulses.
    pub(crate) control_points: Vec<ControlPoint>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct ControlPoint {
    pub(crate) point: Point,
    pub(crate) idle: bool,
    pub(crate) pulses: bool,
}

impl Clocking {
    pub(super) fn of(netlist: &Netlist, protocol: &Protocol, scanned: &FxHashSet<ElementId>) -> Self {
        let design = netlist.design();
        let input = |pin| Some(input_activity(protocol, pin));
        // The first pass finds what can change each flip-flop, which the second needs to judge the gates.
        let first = Evaluation::new(netlist, input, |_| Activity::UNKNOWN);
        let state = |id| match first.storage_pins(id, Activity::UNKNOWN).triggers() {
            Some((clock, resets)) if scanned.contains(&id) => Activity {
                class: Class::Data,
                direct: resets.pins,
                leading: resets.pins | if clock.idle { 0 } else { clock.pins },
                latched_by: None,
                any: resets.pins | clock.pins,
            },
            _ => Activity::UNKNOWN,
        };
        let activity = Evaluation::new(netlist, input, state);
        let mut clocking = Self { conflicts: vec![0; protocol.clocks.len()], ..Self::default() };
        for id in design.element_ids().filter(|&id| design.stored_bit(id).is_some()) {
            let pins = activity.storage_pins(id, Activity::UNKNOWN);
            if design.is_latch(id) {
                if let Some(enable) = pins.latch_pulse() {
                    clocking.add(id, pins.data, enable, enable);
                }
            } else if let Some((clock, resets)) = pins.triggers().filter(|_| scanned.contains(&id)) {
                clocking.add(id, pins.data, clock, clock.merged(resets));
            } else if let [Some(clear), Some(preset)] = [pins.clear, pins.preset].map(Activity::known)
                && (clear || preset)
            {
                clocking.forced.insert(id, [clear, preset]);
            }
        }
        clocking.find_control_points(&activity);
        clocking
    }

    fn add(&mut self, id: ElementId, data: Activity, clock: Pulse, triggers: Pulse) {
        self.captures.insert(id, Capture { idle: clock.idle, races: data.direct & clock.pins != 0 });
        self.clocking_pins |= clock.pins;
        let sources = triggers.pins | triggers.gated_by.unwrap_or(0) | data.any;
        for (index, conflicts) in self.conflicts.iter_mut().enumerate() {
            if triggers.pins & bit_of(index) != 0 {
                *conflicts |= sources;
            }
        }
    }

    fn find_control_points(&mut self, activity: &Evaluation<'_, Activity>) {
        let design = activity.netlist.design();
        let mut pending: Vec<(ElementId, usize)> = Vec::new();
        for &id in self.captures.keys().chain(self.forced.keys()) {
            let pins = design.stored_bit(id).map(|(cell, storage)| cell.pins_under(storage.controls()));
            pending.extend(pins.into_iter().flatten().map(|pin| (id, pin)));
        }
        let mut is_seen = vec![false; design.net_count()];
        while let Some((id, pin)) = pending.pop() {
            let net = design.inputs_of(id)[pin];
            let (idle, pulses) = match activity.net(net).class {
                Class::Constant(value) => (value, false),
                Class::Pulse(pulse) => (pulse.idle, true),
                Class::Data => continue,
            };
            self.control_points.push(ControlPoint { point: Point::pin(design, id, pin), idle, pulses });
            if std::mem::replace(&mut is_seen[net.index()], true) {
                continue;
            }
            self.control_points.push(ControlPoint { point: Point::stem(net), idle, pulses });
            for driver in design.drivers(net) {
                let Driver::Element(id) = driver else { continue };
                let matters =
                    |(_, input): &(usize, &NetId)| pulses || activity.net(**input).known().is_some();
                pending.extend(
                    design.inputs_of(id).iter().enumerate().filter(matters).map(|(pin, _)| (id, pin)),
                );
            }
        }
    }

    /// Whether the result of pulsing two different clocks together could depend on their skew.
    pub(crate) fn race(&self, one: usize, other: usize) -> bool {
        bit_of(one) == bit_of(other)
            || self.conflicts[one] & bit_of(other) != 0
            || self.conflicts[other] & bit_of(one) != 0
    }

    /// False for a pin that only resets.
    pub(crate) fn clocks_anything(&self, clock: usize) -> bool {
        self.clocking_pins & bit_of(clock) != 0
    }
}

/// A pin is constant only if it has the same value while shifting, since changing it could cause an edge.
fn input_activity(protocol: &Protocol, pin: NetId) -> Activity {
    let held = protocol.held_value(pin);
    match protocol.clocks.iter().position(|clock| clock.pin == pin) {
        Some(index) if held != Some(!protocol.clocks[index].off) => {
            let pins = bit_of(index);
            let class =
                Class::Pulse(Pulse { idle: protocol.clocks[index].off, pins, gated_by: None, source: None });
            Activity { class, direct: pins, leading: pins, latched_by: None, any: pins }
        }
        _ => held.filter(|_| held == protocol.shift_value(pin)).map_or(Activity::UNKNOWN, Activity::constant),
    }
}
