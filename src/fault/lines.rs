//! The lines of a netlist, and the two faults on each.

use std::ops::Range;

use super::line::Line;
use super::name_tables::NameTables;
use crate::ids::{Rows, id_type};
use crate::netlist::{Design, ElementId, NetId, Netlist, Point};
use crate::view::{Graph, Injection, Reach, Site, Treatment, View};

id_type!(
    /// A modelled line. A net's branches follow its stem.
    LineId
);

/// A line stuck at 0 or at 1, or under the transition model slow to leave that value. Faults sort by line, then by value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Fault(u32);

impl Fault {
    pub(crate) fn new(line: LineId, stuck_at: bool) -> Self {
        Self::from_index(line.index() * 2 + usize::from(stuck_at))
    }

    pub(crate) fn from_index(index: usize) -> Self {
        Self(index as u32)
    }

    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }

    pub(crate) fn line(self) -> LineId {
        LineId::new(self.index() / 2)
    }

    /// The value that the line is stuck at.
    pub fn stuck_at(self) -> bool {
        self.0 & 1 == 1
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Consumer {
    /// An input pin of a gate or cell, or a pin of a flip-flop that the view models.
    Pin(ElementId, u32),
    /// An index into the primary outputs.
    Output(u32),
}

/// The order in which a net's consumers are listed.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Group {
    GatePins,
    DataPins,
    ControlPins,
    Outputs,
}

impl Consumer {
    fn group(self, design: &Design) -> Group {
        match self {
            Self::Pin(id, _) if !design.is_flip_flop(id) => Group::GatePins,
            Self::Pin(id, pin) if design.is_data_pin(id, pin as usize) => Group::DataPins,
            Self::Pin(..) => Group::ControlPins,
            Self::Output(_) => Group::Outputs,
        }
    }

    pub(super) fn element(self) -> Option<ElementId> {
        match self {
            Self::Pin(id, _) => Some(id),
            Self::Output(_) => None,
        }
    }
}

/// The lines and faults of a netlist, with their names.
#[derive(Debug)]
pub struct FaultModel<'n> {
    view: View<'n>,
    consumers: Rows<Consumer>,
    lines: Vec<Line>,
    stems: Vec<Option<LineId>>,
    unmodelled: Vec<Line>,
    pub(super) names: NameTables,
}

impl<'n> FaultModel<'n> {
    /// The stuck-at faults under ideal scan: on a stem for every net, and on a branch for each
    /// consumer where there are several.
    pub fn new(netlist: &'n Netlist) -> Self {
        Self::of(View::ideal_scan(netlist))
    }

    pub(crate) fn of(view: View<'n>) -> Self {
        let design = view.netlist().design();
        let gates = design.element_ids().filter(|&id| !design.is_flip_flop(id));
        let flip_flops = design.flip_flops().iter().copied();
        let pins_of = |is_data: bool| {
            move |id| {
                let pins = design.inputs_of(id).iter().enumerate();
                pins.filter(move |(pin, _)| design.is_data_pin(id, *pin) == is_data)
                    .map(move |(pin, net)| (net.index(), Consumer::Pin(id, pin as u32)))
            }
        };
        let data_pins = gates.clone().chain(flip_flops.clone()).flat_map(pins_of(true));
        let has_control_lines = view.has_control_lines();
        let control_pins = flip_flops.clone().filter(move |_| has_control_lines).flat_map(pins_of(false));
        let outputs = design.primary_outputs().iter().enumerate();
        let outputs = outputs.map(|(index, output)| (output.net.index(), Consumer::Output(index as u32)));
        let mut model = Self {
            view,
            consumers: Rows::group(design.net_count(), data_pins.chain(control_pins).chain(outputs)),
            lines: Vec::new(),
            stems: vec![None; design.net_count()],
            unmodelled: Vec::new(),
            names: NameTables::default(),
        };
        let driven = flip_flops.chain(gates).flat_map(|id| design.outputs_of(id));
        let mut is_listed = vec![false; design.net_count()];
        for &net in design.primary_inputs().iter().chain(driven) {
            if !std::mem::replace(&mut is_listed[net.index()], true) {
                model.add_lines(net);
            }
        }
        model
    }

    fn add_lines(&mut self, net: NetId) {
        let is_modelled = self.view.reach(net) != Reach::Unmodelled;
        self.stems[net.index()] = is_modelled.then(|| LineId::new(self.lines.len()));
        self.add_line(Line { net, branch: None }, is_modelled);
        for (index, branch) in self.branches(net).enumerate() {
            let reader = self.consumers(net)[index].element();
            self.add_line(branch, is_modelled && reader.is_none_or(|id| self.view.models(id)));
        }
    }

    fn add_line(&mut self, line: Line, is_modelled: bool) {
        if is_modelled { &mut self.lines } else { &mut self.unmodelled }.push(line);
    }

    /// The netlist that these are the faults of.
    pub fn netlist(&self) -> &'n Netlist {
        self.view.netlist()
    }

    pub(crate) fn view(&self) -> &View<'n> {
        &self.view
    }

    pub(crate) fn graph(&self) -> &Graph {
        self.view.graph()
    }

    /// Every modelled fault.
    pub fn faults(&self) -> impl ExactSizeIterator<Item = Fault> + Clone + use<> {
        (0..self.lines.len() * 2).map(Fault::from_index)
    }

    pub(crate) fn line_ids(&self) -> impl ExactSizeIterator<Item = LineId> + Clone + use<> {
        (0..self.lines.len()).map(LineId::new)
    }

    pub(crate) fn line(&self, id: LineId) -> Line {
        self.lines[id.index()]
    }

    fn point(&self, line: Line) -> Point {
        let design = self.netlist().design();
        match line.branch.map(|branch| self.consumers(line.net)[branch as usize]) {
            None => Point::stem(line.net),
            Some(Consumer::Pin(id, pin)) => Point::pin(design, id, pin as usize),
            Some(Consumer::Output(index)) => Point::output(design, index as usize),
        }
    }

    /// Where the graph carries the line's value, if it does. A fault may act elsewhere: see [`Self::injection`].
    pub(crate) fn site(&self, id: LineId) -> Option<Site> {
        self.view.site(self.point(self.line(id)))
    }

    pub(crate) fn treatment(&self, fault: Fault) -> Treatment {
        let line = self.line(fault.line());
        self.view.treatment(self.point(line), line.net, fault.stuck_at())
    }

    /// `None` for a fault that the graph cannot show.
    pub(crate) fn injection(&self, fault: Fault) -> Option<Injection> {
        match self.treatment(fault) {
            Treatment::Injected(injection) => Some(injection),
            _ => None,
        }
    }

    /// `None` for an unmodelled net.
    pub(crate) fn stem(&self, net: NetId) -> Option<LineId> {
        self.stems[net.index()]
    }

    /// The id of a line, or `None` if it is unmodelled.
    pub(crate) fn find_line(&self, line: Line) -> Option<LineId> {
        let stem = self.stem(line.net)?.index();
        let end = self.lines.len().min(stem + 1 + self.consumers(line.net).len());
        let key = |other: &Line| (other.net != line.net, other.branch);
        let offset = self.lines[stem..end].binary_search_by_key(&key(&line), key).ok()?;
        Some(LineId::new(stem + offset))
    }

    /// Gate pins, then flip-flop data pins, then any clock, set and clear pins, then primary outputs,
    /// each in source order.
    pub(crate) fn consumers(&self, net: NetId) -> &[Consumer] {
        self.consumers.row(net.index())
    }

    /// The places among a net's consumers of the data pins of `element`, or of the outputs for `None`.
    pub(super) fn consumers_in(&self, net: NetId, element: Option<ElementId>) -> Range<usize> {
        let design = self.netlist().design();
        let group = match element {
            Some(id) if design.is_flip_flop(id) => Group::DataPins,
            Some(_) => Group::GatePins,
            None => Group::Outputs,
        };
        let key = |consumer: &Consumer| (consumer.group(design), consumer.element());
        let consumers = self.consumers(net);
        consumers.partition_point(|consumer| key(consumer) < (group, element))
            ..consumers.partition_point(|consumer| key(consumer) <= (group, element))
    }

    /// A net with one consumer has no branch: its stem reaches the pin.
    pub(super) fn line_to_consumer(&self, net: NetId, index: usize) -> Line {
        Line { net, branch: (self.consumers(net).len() > 1).then_some(index as u32) }
    }

    /// The line that reaches an input pin. `None` for a clock, set or clear pin under ideal scan.
    pub(crate) fn line_at_pin(&self, id: ElementId, pin: usize) -> Option<Line> {
        let design = self.netlist().design();
        let net = design.inputs_of(id)[pin];
        let key = |consumer: &Consumer| (consumer.group(design), *consumer);
        let index =
            self.consumers(net).binary_search_by_key(&key(&Consumer::Pin(id, pin as u32)), key).ok()?;
        Some(self.line_to_consumer(net, index))
    }

    /// The branches of `net`: none where it has one consumer.
    pub(crate) fn branches(&self, net: NetId) -> impl ExactSizeIterator<Item = Line> + use<> {
        let count = self.consumers(net).len() as u32;
        (0..if count > 1 { count } else { 0 }).map(move |branch| Line { net, branch: Some(branch) })
    }

    /// The lines that feed only clock, set or clear pins.
    #[cfg(feature = "cli")]
    pub(crate) fn unmodelled(&self) -> &[Line] {
        &self.unmodelled
    }
}
