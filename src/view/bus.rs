//! The value of a net with tri-state, weak or several drivers, and whether they can fight.

use super::draft::Draft;
use super::graph::NodeId;
use super::treatment::Cause;
use crate::netlist::{Design, Driver, ElementId, NetId, Wiring};

/// What one output pin puts on its net.
#[derive(Clone, Copy)]
pub(super) struct Drive {
    pub(super) driver: Driver,
    pub(super) pin: usize,
    pub(super) value: NodeId,
    /// `None` if it always drives.
    pub(super) enable: Option<NodeId>,
    pub(super) is_weak: bool,
}

impl Drive {
    pub(super) fn of(id: ElementId, pin: usize, value: NodeId) -> Self {
        Self { driver: Driver::Element(id), pin, value, enable: None, is_weak: false }
    }

    pub(super) fn from_outside(value: NodeId) -> Self {
        Self { driver: Driver::PrimaryInput, pin: 0, value, enable: None, is_weak: false }
    }
}

/// Whether a driver, or any of several, pulls the net to 0 and to 1.
type Pulls = [NodeId; 2];

/// A new node with the value on which the enabled drivers agree; that of the weak ones if none is
/// enabled; else X.
pub(super) fn resolve(draft: &mut Draft<'_>, net: NetId, drives: &[Drive]) -> NodeId {
    let (weak, strong): (Vec<Drive>, Vec<Drive>) = drives.iter().partition(|drive| drive.is_weak);
    if let ([], [Drive { value, enable: None, .. }]) = (&weak[..], &strong[..]) {
        return draft.buffer(*value);
    }
    let unknown = draft.unknown(Cause::Bus(net));
    // A tester is stronger than a pull.
    let (outside, pulls): (Vec<Drive>, Vec<Drive>) =
        weak.iter().partition(|by| by.driver == Driver::PrimaryInput);
    let mut value = unknown;
    for drives in [pulls, outside, strong.clone()].iter().filter(|drives| !drives.is_empty()) {
        value = over(draft, drives, draft.netlist.design().wiring(net), value, unknown);
    }
    if draft.netlist.design().wiring(net) == Wiring::Wire && strong.len() > 1 {
        let guard = cannot_fight(draft, &strong);
        draft.bus_guards.push((net, guard));
    }
    draft.buffer(value)
}

fn pulls_of(draft: &mut Draft<'_>, drive: &Drive) -> Pulls {
    let levels = [draft.not(drive.value), drive.value];
    levels.map(|level| draft.and([level].into_iter().chain(drive.enable)))
}

/// The value under drivers of one strength, or `idle` if none of them is enabled.
fn over(draft: &mut Draft<'_>, drives: &[Drive], wiring: Wiring, idle: NodeId, unknown: NodeId) -> NodeId {
    if let [Drive { value, enable: None, .. }] = drives {
        return *value;
    }
    let each: Vec<Pulls> = drives.iter().map(|drive| pulls_of(draft, drive)).collect();
    let [low, high] = [0, 1].map(|level| draft.or(each.iter().map(|pulls| pulls[level])));
    let not_low = draft.not(low);
    let raised = draft.or([high, idle]);
    let agreed = draft.and([not_low, raised]);
    let contested = match wiring {
        Wiring::And => return agreed,
        Wiring::Or => high,
        Wiring::Wire if drives.len() == 1 => return agreed,
        Wiring::Wire => draft.and([high, unknown]),
    };
    draft.or([agreed, contested])
}

/// 1 if no two drivers pull opposite ways. It compares each with those before it, never with
/// itself, so one driver may put an X on the net.
fn cannot_fight(draft: &mut Draft<'_>, drives: &[Drive]) -> NodeId {
    let design = draft.netlist.design();
    let mut earlier = [draft.constant(false); 2];
    let mut fights = Vec::new();
    for (index, drive) in drives.iter().enumerate() {
        if drives[..index].iter().any(|other| always_agree(design, drive, other)) {
            continue;
        }
        let [low, high] = pulls_of(draft, drive);
        fights.extend([draft.and([low, earlier[1]]), draft.and([high, earlier[0]])]);
        earlier = [draft.or([low, earlier[0]]), draft.or([high, earlier[1]])];
    }
    let fight = draft.or(fights);
    draft.not(fight)
}

/// The same logic on the same nets gives the same value, even where that is X.
fn always_agree(design: &Design, left: &Drive, right: &Drive) -> bool {
    let (Driver::Element(one), Driver::Element(other)) = (left.driver, right.driver) else { return false };
    let is_same_logic = || match (design.cell_of(one), design.cell_of(other)) {
        (Some(one), Some(other)) => {
            let stores = |cell: &crate::netlist::CellType| cell.storage.is_some() || cell.latch.is_some();
            !stores(one)
                && !stores(other)
                && !one.is_black_box
                && one.terms == other.terms
                && one.outputs[left.pin].1 == other.outputs[right.pin].1
                && one.enable_of(left.pin) == other.enable_of(right.pin)
        }
        _ => design.kind_of(one) == design.kind_of(other),
    };
    design.inputs_of(one) == design.inputs_of(other) && is_same_logic()
}
