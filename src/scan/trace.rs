//! Chain tracing: follows each chain back from its output, by function, under the shift values.
//!
//! A link is sound if the cell takes exactly what the one before it held when the cycle began. That
//! is so if both act on the same edge of one clock pin, or if the source changes on a trailing edge
//! and the cell captures on a leading one. A lock-up latch moves a change to the other edge.

use rustc_hash::FxHashSet;

use super::evaluation::Evaluation;
use super::symbol::{Origin, Symbol};
use crate::netlist::{ElementId, NetId};

/// A sound chain.
#[derive(Clone, Debug)]
pub(crate) struct Chain {
    /// From the input on.
    pub(crate) cells: Vec<Cell>,
    pub(super) latches: Vec<ElementId>,
    /// Whether a value leaves the chain inverted.
    pub(crate) inverts: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Cell {
    pub(crate) id: ElementId,
    /// Whether its state is the complement of the value that was shifted in.
    pub(crate) inverted: bool,
}

/// The flip-flops and latches that pass a value to an output while shifting.
pub(super) struct Path {
    /// From the input on, each with whether it inverts its source.
    pub(super) stages: Vec<(ElementId, bool)>,
    /// What the first stage reads.
    pub(super) start: Symbol,
    inverts_at_end: bool,
}

/// Why a path is no sound chain.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Break {
    /// Nothing is shifted into this cell, or for `None` into the output.
    NoSource(Option<ElementId>),
    /// It starts at another pin than the protocol says.
    OtherInput(NetId),
    /// The cell is on an earlier chain too.
    Shared(ElementId),
    Clock(ElementId),
    Reset(ElementId),
    /// What the second takes depends on skew, or is the first one's new value.
    Order(ElementId, ElementId),
    /// The last stage is a latch that is closed when the output is strobed.
    ClosedAtOutput(ElementId),
}

#[derive(Clone, Copy, PartialEq)]
enum Edge {
    Leading,
    Trailing,
}

/// When the value that a stage offers changes.
#[derive(Clone, Copy)]
enum Change {
    /// Between two cycles.
    AtPin,
    On(NetId, Edge),
    /// After the trailing edge of some clock, and before the next cycle.
    Late,
    /// After the leading edge of the next cycle.
    NextCycle,
}

impl Path {
    pub(super) fn to_output(shifting: &Evaluation<'_, Symbol>, output: usize) -> Self {
        let inverts = |symbol| matches!(symbol, Symbol::Follows { inverted: true, .. });
        let mut start = shifting.output(output);
        let inverts_at_end = inverts(start);
        let mut stages = Vec::new();
        let mut seen = FxHashSet::default();
        while let Some(Origin::Stored(id)) = start.origin()
            && seen.insert(id)
        {
            start = shifting.pins_of(id).data;
            stages.push((id, inverts(start)));
        }
        stages.reverse();
        Self { stages, start, inverts_at_end }
    }

    pub(super) fn scan_in(&self) -> Option<NetId> {
        match self.start.origin() {
            Some(Origin::Input(pin)) => Some(pin),
            _ => None,
        }
    }

    pub(super) fn check(&self, shifting: &Evaluation<'_, Symbol>) -> Result<Chain, Break> {
        let design = shifting.netlist.design();
        let first = self.stages.first().map(|&(id, _)| id);
        if self.scan_in().is_none() || self.stages.iter().all(|&(id, _)| design.is_latch(id)) {
            return Err(Break::NoSource(first));
        }
        let mut chain = Chain { cells: Vec::new(), latches: Vec::new(), inverts: false };
        let mut change = Change::AtPin;
        let mut source = None;
        for &(id, inverts) in &self.stages {
            let pins = shifting.pins_of(id);
            if !pins.is_released() {
                return Err(Break::Reset(id));
            }
            let (pin, idle) = pins.clock.pulse().ok_or(Break::Clock(id))?;
            chain.inverts ^= inverts;
            let next = if design.is_latch(id) {
                chain.latches.push(id);
                through_latch(change, pin, idle)
            } else {
                chain.cells.push(Cell { id, inverted: chain.inverts });
                through_flip_flop(change, pin, if idle { Edge::Trailing } else { Edge::Leading })
            };
            change = next.ok_or(Break::Order(source.unwrap_or(id), id))?;
            source = Some(id);
        }
        if let (Change::NextCycle, Some(latch)) = (change, source) {
            return Err(Break::ClosedAtOutput(latch));
        }
        chain.inverts ^= self.inverts_at_end;
        Ok(chain)
    }
}

fn through_flip_flop(change: Change, pin: NetId, edge: Edge) -> Option<Change> {
    let is_safe = match (change, edge) {
        (Change::AtPin, _) | (Change::NextCycle, Edge::Trailing) => true,
        (Change::On(_, Edge::Trailing) | Change::Late, Edge::Leading) => true,
        (Change::On(source_pin, source_edge), _) => (source_pin, source_edge) == (pin, edge),
        _ => false,
    };
    is_safe.then_some(Change::On(pin, edge))
}

fn through_latch(change: Change, pin: NetId, is_open_between_pulses: bool) -> Option<Change> {
    match (change, is_open_between_pulses) {
        (Change::AtPin, true) => Some(Change::AtPin),
        (Change::On(source_pin, _), true) if source_pin == pin => Some(Change::On(pin, Edge::Trailing)),
        (Change::On(_, Edge::Trailing) | Change::Late, true) => Some(Change::Late),
        (Change::On(source_pin, Edge::Trailing), false) if source_pin == pin => Some(Change::NextCycle),
        _ => None,
    }
}
