//! Decides which clocks and resets stay with their pins, and which are given to the test pins.
//!
//! A tester pulses a pin between two strobes and never pulses a clock with a reset. So a clock or
//! reset stays only if it follows a pin that has no other role.

use std::collections::BTreeMap;

use super::paths::{Origin, Paths};
use super::test_pins::{InputPin, TestPins};
use crate::diagnostic::{Code, Diagnostic, quoted};
use crate::netlist::{CellType, Cofactor, ElementId, Level, NetId};

/// How a pin is pulsed.
#[derive(Clone, Copy)]
pub(super) struct Pulse {
    pub(super) off: bool,
    /// Otherwise it is a reset.
    pub(super) is_clock: bool,
}

/// What a clock or reset pin of a flip-flop gets in test mode.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Treatment {
    Kept,
    TestClock,
    TestReset,
    HeldOff,
}

/// A clock, clear or preset pin of a flip-flop.
pub(super) struct Control {
    pub(super) element: ElementId,
    /// The pin, at the level that clocks or resets the flip-flop.
    pub(super) active: Level,
    pub(super) treatment: Treatment,
    origin: Option<Origin>,
}

impl Control {
    /// The level of its input pin at which it is active.
    fn active_at_origin(&self) -> Option<bool> {
        self.origin.map(|origin| self.active.value ^ origin.inverts)
    }
}

pub(super) struct Clocking {
    /// One for each flip-flop that is scanned, in source order.
    pub(super) clocks: Vec<Control>,
    pub(super) resets: Vec<Control>,
    /// The inputs that stay clocks or resets.
    pub(super) pins: BTreeMap<NetId, Pulse>,
    pub(super) test_clock: Pulse,
    pub(super) test_reset: Pulse,
}

/// A flip-flop's clock pin and reset pins, at their active levels.
pub(super) struct ControlPins {
    pub(super) clock: Level,
    /// Each with whether it alone decides. A load with a value can only be held off.
    resets: Vec<(Level, bool)>,
}

impl ControlPins {
    /// `None` if the clock is not one pin, or no one pin can hold a reset off.
    pub(super) fn of(cell: &CellType) -> Option<Self> {
        let storage = cell.storage.as_ref()?;
        let mut pins = Self { clock: Cofactor::of(cell, storage.clock?).literal()?, resets: Vec::new() };
        let mut terms: Vec<_> = [storage.clear, storage.preset].into_iter().flatten().collect();
        // One may be written as giving way to the other.
        terms.sort_by_key(|&term| Cofactor::of(cell, term).literal().is_none());
        let holds_all_off = |level: &Level| {
            terms.iter().all(|&term| Cofactor::of(cell, term).with([*level]).value() == Some(false))
        };
        for &term in &terms {
            let function =
                Cofactor::of(cell, term).with(pins.resets.iter().map(|&(level, _)| level.inverse()));
            match function.literal() {
                _ if function.value() == Some(false) => {}
                Some(level) => pins.resets.push((level, true)),
                None => {
                    pins.resets.push((function.forcing(false).max_by_key(holds_all_off)?.inverse(), false))
                }
            }
        }
        pins.resets.iter().all(|(level, _)| level.pin != pins.clock.pin).then_some(pins)
    }
}

impl Clocking {
    pub(super) fn decide(
        paths: &Paths<'_>,
        flip_flops: &[ElementId],
        test_pins: &TestPins,
    ) -> Result<Self, Diagnostic> {
        let mut clocking = Self::all_bypassed(paths, flip_flops);
        let feeds_data = paths.design().fanin_of(paths.design().data_nets());
        let may_stay = |net: NetId, test_pin: &InputPin| {
            test_pin.net() == Some(net) || !feeds_data[net.index()] || !test_pins.can_spare(test_pin)
        };
        clocking.keep_clocks(|net| may_stay(net, &test_pins.test_clock));
        clocking.keep_one_trailing_edge();
        let needs_test_clock = clocking.clocks.iter().any(|clock| clock.treatment != Treatment::Kept);
        if let Some(net) = test_pins.test_clock.net().filter(|_| needs_test_clock) {
            clocking.test_clock = *clocking.pins.entry(net).or_insert(clocking.test_clock);
        }
        clocking.keep_resets(|net| may_stay(net, &test_pins.test_reset));
        clocking.give_test_reset_once(test_pins.test_reset.net());
        if let Some(pulse) = test_pins.test_reset.net().and_then(|net| clocking.pins.get(&net)) {
            clocking.test_reset = *pulse;
        }
        clocking.check_shared_pins(test_pins)?;
        Ok(clocking)
    }

    fn all_bypassed(paths: &Paths<'_>, flip_flops: &[ElementId]) -> Self {
        let design = paths.design();
        let mut clocks = Vec::new();
        let mut resets = Vec::new();
        for &element in flip_flops {
            let Some(pins) = design.cell_of(element).and_then(ControlPins::of) else { continue };
            let net = |level: Level| design.inputs_of(element)[level.pin];
            let origin = paths.origin(net(pins.clock));
            clocks.push(Control { element, active: pins.clock, treatment: Treatment::TestClock, origin });
            for (active, decides) in pins.resets {
                if paths.constant(net(active)) != Some(!active.value) {
                    let origin = paths.origin(net(active)).filter(|origin| origin.idle.is_none() && decides);
                    let treatment = if decides { Treatment::TestReset } else { Treatment::HeldOff };
                    resets.push(Control { element, active, treatment, origin });
                }
            }
        }
        let [test_clock, test_reset] = [true, false].map(|is_clock| Pulse { off: false, is_clock });
        Self { clocks, resets, pins: BTreeMap::new(), test_clock, test_reset }
    }

    /// A clock is off at the level that its clock gates need, or else at that which most flip-flops leave first.
    fn keep_clocks(&mut self, may_stay: impl Fn(NetId) -> bool) {
        let candidates =
            || self.clocks.iter().filter(|clock| clock.origin.is_some_and(|origin| may_stay(origin.pin)));
        let mut offs = majorities(
            candidates().filter_map(|clock| Some((clock.origin?.pin, !clock.active_at_origin()?))),
        );
        offs.extend(majorities(
            candidates().filter_map(|clock| Some((clock.origin?.pin, clock.origin?.idle?))),
        ));
        for clock in &mut self.clocks {
            if let Some(origin) = clock.origin
                && let Some(&off) = offs.get(&origin.pin)
                && origin.idle.is_none_or(|idle| idle == off)
            {
                clock.treatment = Treatment::Kept;
                self.pins.insert(origin.pin, Pulse { off, is_clock: true });
            }
        }
    }

    /// No lock-up latch that opens between pulses can guard a capture on a trailing edge. So such
    /// flip-flops must come first in a chain, and be of one clock.
    fn keep_one_trailing_edge(&mut self) {
        let trailing: Vec<usize> =
            (0..self.clocks.len()).filter(|&index| self.is_trailing(&self.clocks[index])).collect();
        let mut counts = BTreeMap::new();
        for &index in &trailing {
            *counts.entry(self.clocks[index].origin.map(|origin| origin.pin)).or_insert(0usize) += 1;
        }
        let largest = counts.into_iter().max_by_key(|&(_, count)| count).and_then(|(pin, _)| pin);
        for index in trailing {
            if self.clocks[index].origin.map(|origin| origin.pin) != largest {
                self.clocks[index].treatment = Treatment::TestClock;
            }
        }
    }

    fn keep_resets(&mut self, may_stay: impl Fn(NetId) -> bool) {
        let votes =
            self.resets.iter().filter_map(|reset| Some((reset.origin?.pin, !reset.active_at_origin()?)));
        let offs = majorities(votes.filter(|&(pin, _)| may_stay(pin) && !self.pins.contains_key(&pin)));
        for reset in &mut self.resets {
            if let Some(origin) = reset.origin
                && let Some(&off) = offs.get(&origin.pin)
                && reset.active_at_origin() == Some(!off)
            {
                reset.treatment = Treatment::Kept;
                self.pins.insert(origin.pin, Pulse { off, is_clock: false });
            }
        }
    }

    /// A flip-flop that is cleared and set by one pulse would end in a race.
    fn give_test_reset_once(&mut self, test_reset: Option<NetId>) {
        for resets in self.resets.chunk_by_mut(|one, other| one.element == other.element) {
            let follows_it = |reset: &Control| {
                reset.treatment == Treatment::Kept && reset.origin.map(|origin| origin.pin) == test_reset
            };
            let mut has_it = resets.iter().any(follows_it);
            for reset in resets.iter_mut().filter(|reset| reset.treatment == Treatment::TestReset) {
                if std::mem::replace(&mut has_it, true) {
                    reset.treatment = Treatment::HeldOff;
                }
            }
        }
    }

    fn check_shared_pins(&self, test_pins: &TestPins) -> Result<(), Diagnostic> {
        let role = |pin: &InputPin| self.pins.get(&pin.net()?).map(|pulse| pulse.is_clock);
        let scan_inputs = test_pins.chains.iter().map(|(pin, _)| pin).filter(|pin| role(pin).is_some());
        let test_reset = Some(&test_pins.test_reset).filter(|pin| role(pin) == Some(true));
        let Some(pin) = scan_inputs.chain(test_reset).next() else { return Ok(()) };
        let role = if role(pin) == Some(true) { "clock" } else { "reset" };
        let error =
            Diagnostic::new(Code::UnfitPin, format!("{} is a {role} of the design", quoted(&pin.name)));
        Err(error.help(format!("give `{}` another pin", pin.option)))
    }

    /// The pin that a clock stays with.
    pub(super) fn pin_of(clock: &Control) -> Option<NetId> {
        clock.origin.filter(|_| clock.treatment == Treatment::Kept).map(|origin| origin.pin)
    }

    /// Whether a flip-flop captures as its clock's pulse ends.
    pub(super) fn is_trailing(&self, clock: &Control) -> bool {
        Self::pin_of(clock).is_some_and(|pin| clock.active_at_origin() == Some(self.pins[&pin].off))
    }

    /// How many flip-flops have their clock bypassed, and how many a reset.
    pub(super) fn bypassed(&self) -> [usize; 2] {
        [&self.clocks, &self.resets].map(|controls| {
            let flip_flops = controls.chunk_by(|one, other| one.element == other.element);
            flip_flops
                .filter(|controls| controls.iter().any(|control| control.treatment != Treatment::Kept))
                .count()
        })
    }
}

/// For each net, the value that has more votes, or 0.
fn majorities(votes: impl Iterator<Item = (NetId, bool)>) -> BTreeMap<NetId, bool> {
    let mut margins: BTreeMap<NetId, isize> = BTreeMap::new();
    for (net, value) in votes {
        *margins.entry(net).or_default() += if value { 1 } else { -1 };
    }
    margins.into_iter().map(|(net, margin)| (net, margin > 0)).collect()
}
