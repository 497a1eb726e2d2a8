//! One capture cycle of the pins view, as time frames.
//!
//! | Frame | Clock pins | Flip-flops and latches | It gives |
//! | --- | --- | --- | --- |
//! | settled | off | as loaded | the outputs, and the data of leading edges |
//! | pulsed | on | as loaded | which clocks and resets arrive |
//! | half-way | off | after the leading edge | the data of trailing edges |
//!
//! The later frames hold only what is needed of them, and share the rest with the first. They are
//! exact because the clock rules have made X of whatever could glitch or race.

use rustc_hash::FxHashMap;

use super::columns::{PinColumns, Role};
use crate::logic::{GateKind, Value};
use crate::netlist::{Driver, ElementId, NetId, Storage, Wiring};
use crate::scan::{Capture, ScanSetup};
use crate::view::bus::Drive;
use crate::view::draft::Draft;
use crate::view::frame::{Frame, LatchRule, State, overridden};
use crate::view::graph::NodeId;
use crate::view::treatment::Cause;

/// The state of each flip-flop that is scanned and cleanly clocked.
pub(super) type States = FxHashMap<ElementId, NodeId>;

/// The nodes that say what the tester does with one input.
#[derive(Clone, Copy)]
pub(super) struct PinNodes {
    /// The value, or for a clock whether it is pulsed.
    pub(super) value: NodeId,
    /// For an `inout`, whether it is driven.
    pub(super) drives: Option<NodeId>,
}

pub(super) struct Cycle<'a> {
    pub(super) setup: &'a ScanSetup,
    pub(super) columns: &'a PinColumns,
    pub(super) pins: &'a [PinNodes],
    /// A trailing edge comes too soon or too late for a test at speed, so what it captures is X.
    pub(super) is_at_speed: bool,
}

/// What reaches a flip-flop during the pulse.
#[derive(Clone, Copy)]
struct Arrivals {
    fires: NodeId,
    resets: [Option<NodeId>; 2],
}

impl Cycle<'_> {
    /// Gives the settled frame, and the states after the cycle.
    pub(super) fn add(&self, draft: &mut Draft<'_>, loaded: &States) -> (Frame, States) {
        let design = draft.netlist.design();
        let mut settled = self.settled(draft, loaded);
        let mut pulsed = self.pulsed(draft, &settled);
        let cells: Vec<(ElementId, &Storage, Capture)> = design
            .storage_cells()
            .filter_map(|(id, _, storage)| Some((id, storage, *self.capture(id)?)))
            .collect();
        let mut arrivals = FxHashMap::default();
        for &(id, _, capture) in &cells {
            let [clock, clear, preset] = pulsed.controls(draft, id, loaded[&id]);
            let fires = draft.inverted_if(clock.expect("a clean flip-flop has a clock"), capture.idle);
            arrivals.insert(id, Arrivals { fires, resets: [clear, preset] });
        }
        let clock_edge = |draft: &mut Draft<'_>, frame: &mut Frame, id: ElementId, is_unknown: bool| {
            let data = frame.next_state(draft, id, loaded[&id]);
            let data = if is_unknown {
                draft.hide(data, Cause::Race(id));
                draft.unknown(Cause::Race(id))
            } else {
                draft.buffer(data)
            };
            (id, draft.choose(arrivals[&id].fires, data, loaded[&id]))
        };
        let (trailing, leading): (Vec<_>, Vec<_>) = cells.iter().partition(|(_, _, capture)| capture.idle);
        let early: States = leading
            .iter()
            .map(|&&(id, _, capture)| clock_edge(draft, &mut settled, id, capture.races))
            .collect();
        let mut clocked = early.clone();
        if !trailing.is_empty() {
            let ids: Vec<ElementId> = trailing.iter().map(|&&(id, ..)| id).collect();
            let mut half_way = if self.is_at_speed {
                settled.successor()
            } else {
                self.half_way(draft, &settled, &mut pulsed, &early, &ids)
            };
            for &&(id, _, capture) in &trailing {
                clocked.extend([clock_edge(draft, &mut half_way, id, capture.races || self.is_at_speed)]);
            }
        }
        let mut reset = |&(id, storage, _): &(ElementId, &Storage, Capture)| {
            // Clear and preset end together, so which of them wins is not known.
            let storage = Storage { both_active: [Value::X; 2], ..storage.clone() };
            (id, overridden(draft, clocked[&id], &storage, arrivals[&id].resets, Cause::Race(id)).plain)
        };
        let after: States = cells.iter().map(&mut reset).collect();
        self.guard_buses(draft, &settled, &after);
        (settled, after)
    }

    fn capture(&self, id: ElementId) -> Option<&Capture> {
        self.setup.clocking.captures.get(&id)
    }

    fn settled(&self, draft: &mut Draft<'_>, loaded: &States) -> Frame {
        let (netlist, design) = (draft.netlist, draft.netlist.design());
        let mut frame = Frame::new(draft);
        for ((&net, role), pin) in design.primary_inputs().iter().zip(&self.columns.roles).zip(self.pins) {
            let level = if let Role::Clock { off, .. } = *role { draft.constant(off) } else { pin.value };
            let drive = Drive { enable: pin.drives, ..Drive::from_outside(draft.buffer(level)) };
            frame.drive(draft, net, drive);
        }
        let mut unknown = Vec::new();
        for (id, _, storage) in design.storage_cells() {
            let state = match loaded.get(&id) {
                Some(&state) => State::from(draft.buffer(state)),
                None => self.unknown_state(draft, id, storage),
            };
            unknown.extend((!loaded.contains_key(&id)).then_some((id, state.plain)));
            frame.add_flip_flop_outputs(draft, id, state);
        }
        frame.add_black_boxes(draft);
        for &id in netlist.evaluation_order() {
            frame.add_element(draft, id, LatchRule::Transparent);
        }
        frame.complete(draft);
        for (id, state) in unknown {
            let data = frame.next_state(draft, id, state);
            draft.hide(data, self.cause(id));
            for control in frame.controls(draft, id, state).into_iter().flatten() {
                draft.hide(control, self.cause(id));
            }
        }
        frame
    }

    pub(super) fn cause(&self, id: ElementId) -> Cause {
        if self.setup.is_scanned(id) { Cause::Race(id) } else { Cause::Unscanned(id) }
    }

    /// X, unless a held clear or preset decides it.
    fn unknown_state(&self, draft: &mut Draft<'_>, id: ElementId, storage: &Storage) -> State {
        let unknown = draft.unknown(self.cause(id));
        let Some(forced) = self.setup.clocking.forced.get(&id) else { return unknown.into() };
        let resets = forced.map(|is_active| is_active.then(|| draft.constant(true)));
        let state = overridden(draft, unknown, storage, resets, self.cause(id));
        State { plain: draft.buffer(state.plain), ..state }
    }

    fn pulsed(&self, draft: &mut Draft<'_>, settled: &Frame) -> Frame {
        let design = draft.netlist.design();
        let controls = self.setup.clocking.captures.keys().flat_map(|&id| {
            let pins = design.stored_bit(id).map(|(cell, storage)| cell.pins_under(storage.controls()));
            pins.into_iter().flatten().map(move |pin| design.inputs_of(id)[pin])
        });
        let needed = cone(draft, controls.collect());
        let mut frame = settled.successor();
        self.raise_clocks(draft, &mut frame);
        for &id in draft.netlist.evaluation_order().iter().filter(|id| needed[id.index()]) {
            if frame.reads_new_net(draft, id) {
                let rule = match self.capture(id) {
                    Some(capture) if capture.races => LatchRule::Unknown,
                    Some(_) => LatchRule::Holds(settled.latches[&id]),
                    None => LatchRule::Transparent,
                };
                frame.add_element(draft, id, rule);
            }
        }
        frame
    }

    fn raise_clocks(&self, draft: &mut Draft<'_>, frame: &mut Frame) {
        let inputs = draft.netlist.design().primary_inputs();
        for ((&net, role), pin) in inputs.iter().zip(&self.columns.roles).zip(self.pins) {
            if let Role::Clock { off, .. } = *role {
                let level = draft.add(if off { GateKind::Not } else { GateKind::Buf }, [pin.value.into()]);
                frame.drive(draft, net, Drive::from_outside(level));
            }
        }
    }

    /// A frame in which the flip-flops that feed `needed` have the given states.
    fn with_states(draft: &mut Draft<'_>, settled: &Frame, states: &States, needed: &[bool]) -> Frame {
        let mut frame = settled.successor();
        for &id in draft.netlist.design().flip_flops().iter().filter(|id| needed[id.index()]) {
            if let Some(&state) = states.get(&id) {
                let state = draft.buffer(state);
                frame.add_flip_flop_outputs(draft, id, state.into());
            }
        }
        frame
    }

    fn half_way(
        &self,
        draft: &mut Draft<'_>,
        settled: &Frame,
        pulsed: &mut Frame,
        early: &States,
        trailing: &[ElementId],
    ) -> Frame {
        let design = draft.netlist.design();
        let data = trailing.iter().flat_map(|&id| {
            let pins = design.inputs_of(id).iter().enumerate();
            pins.filter(move |&(pin, _)| design.is_data_pin(id, pin)).map(|(_, &net)| net)
        });
        let needed = cone(draft, data.collect());
        let mut frame = Self::with_states(draft, settled, early, &needed);
        for &id in draft.netlist.evaluation_order().iter().filter(|id| needed[id.index()]) {
            let rule = match self.capture(id) {
                Some(capture) if capture.races => LatchRule::Unknown,
                Some(_) => {
                    let held = settled.latches[&id];
                    let [enable, ..] = pulsed.controls(draft, id, held.plain);
                    enable.map_or(LatchRule::Unknown, |enable| LatchRule::OpensOn(enable, held))
                }
                None if frame.reads_new_net(draft, id) => LatchRule::Transparent,
                None => continue,
            };
            frame.add_element(draft, id, rule);
        }
        frame
    }

    /// Adds the buses again as they are after the pulse, with the clocks still on and then off, so
    /// that no pattern may let their drivers fight then either.
    fn guard_buses(&self, draft: &mut Draft<'_>, settled: &Frame, after: &States) {
        let design = draft.netlist.design();
        let is_shared =
            |&net: &NetId| !design.further_drivers(net).is_empty() && design.wiring(net) == Wiring::Wire;
        let buses: Vec<NetId> = design.nets().filter(is_shared).collect();
        if buses.is_empty() {
            return;
        }
        let needed = cone(draft, buses.clone());
        let had_faults = std::mem::replace(&mut draft.has_faults, false);
        for clocks_are_on in [true, false] {
            let mut frame = Self::with_states(draft, settled, after, &needed);
            if clocks_are_on {
                self.raise_clocks(draft, &mut frame);
            }
            for &id in draft.netlist.evaluation_order().iter().filter(|id| needed[id.index()]) {
                if frame.reads_new_net(draft, id) {
                    frame.add_element(draft, id, LatchRule::Transparent);
                }
            }
            for &net in &buses {
                frame.read(draft, net);
            }
        }
        draft.has_faults = had_faults;
    }
}

/// Whether each element feeds one of the `pending` nets within a frame.
fn cone(draft: &Draft<'_>, mut pending: Vec<NetId>) -> Vec<bool> {
    let design = draft.netlist.design();
    let mut is_inside = vec![false; design.element_ids().len()];
    while let Some(net) = pending.pop() {
        for driver in design.drivers(net) {
            if let Driver::Element(id) = driver
                && !std::mem::replace(&mut is_inside[id.index()], true)
                && design.passes_values(id)
            {
                pending.extend(design.inputs_of(id));
            }
        }
    }
    is_inside
}
