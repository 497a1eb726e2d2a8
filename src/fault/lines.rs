//! The lines of a netlist, and the two stuck-at faults on each.

use super::name::NameTables;
use crate::ids::{Rows, id_type};
use crate::netlist::{ElementId, NetId, Netlist, NodeId, Reach, Site};

id_type!(
    /// A modelled line. A net's branches follow its stem.
    LineId
);

/// A line stuck at 0 or at 1. Faults sort by line, then by value.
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

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Consumer {
    /// An input pin of a gate or cell, or a data pin of a flip-flop.
    Pin(ElementId, u32),
    /// An index into the primary outputs.
    Output(u32),
}

impl Consumer {
    pub(super) fn element(self) -> Option<ElementId> {
        match self {
            Self::Pin(id, _) => Some(id),
            Self::Output(_) => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Line {
    pub(crate) net: NetId,
    /// The index among the net's consumers, or `None` for the stem.
    pub(crate) branch: Option<u32>,
}

/// The lines and faults of a netlist, with their names.
#[derive(Debug)]
pub struct FaultModel<'n> {
    netlist: &'n Netlist,
    consumers: Rows<Consumer>,
    lines: Vec<Line>,
    sites: Vec<Site>,
    stems: Vec<Option<LineId>>,
    unmodelled: Vec<Line>,
    pub(super) names: NameTables,
}

impl<'n> FaultModel<'n> {
    /// Lists the lines: a stem for every net, and a branch for each consumer where there are several.
    pub fn new(netlist: &'n Netlist) -> Self {
        let design = netlist.design();
        let gates = design.element_ids().filter(|&id| !design.is_flip_flop(id));
        let flip_flops = design.flip_flops().iter().copied();
        let pins = gates.clone().chain(flip_flops.clone()).flat_map(|id| {
            let pins = design.inputs_of(id).iter().enumerate();
            pins.filter(move |(pin, _)| design.is_data_pin(id, *pin))
                .map(move |(pin, net)| (net.index(), Consumer::Pin(id, pin as u32)))
        });
        let outputs = design.primary_outputs().iter().enumerate();
        let outputs = outputs.map(|(index, output)| (output.net.index(), Consumer::Output(index as u32)));
        let mut model = Self {
            netlist,
            consumers: Rows::group(design.net_count(), pins.chain(outputs)),
            lines: Vec::new(),
            sites: Vec::new(),
            stems: vec![None; design.net_count()],
            unmodelled: Vec::new(),
            names: NameTables::default(),
        };
        let driven = flip_flops.chain(gates).flat_map(|id| design.outputs_of(id));
        design.primary_inputs().iter().chain(driven).for_each(|&net| model.add_lines(net));
        model
    }

    fn add_lines(&mut self, net: NetId) {
        let node = self.netlist.node_of(net).filter(|_| self.netlist.reach(net) != Reach::Unmodelled);
        self.stems[net.index()] = node.map(|_| LineId::new(self.lines.len()));
        self.add_line(Line { net, branch: None }, node.map(Site::Node));
        for (index, branch) in self.branches(net).enumerate() {
            let site = node.and(self.consumer_site(self.consumers(net)[index]));
            self.add_line(branch, site);
        }
    }

    fn add_line(&mut self, line: Line, site: Option<Site>) {
        match site {
            Some(site) => {
                self.lines.push(line);
                self.sites.push(site);
            }
            None => self.unmodelled.push(line),
        }
    }

    fn consumer_site(&self, consumer: Consumer) -> Option<Site> {
        let graph = self.netlist.graph();
        match consumer {
            Consumer::Pin(id, pin) => self.netlist.pin_site(id, pin as usize),
            Consumer::Output(index) => {
                let first_output = graph.node_count() - graph.outputs().len();
                Some(Site::Pin(NodeId::new(first_output + index as usize), 0))
            }
        }
    }

    /// The netlist that these are the faults of.
    pub fn netlist(&self) -> &'n Netlist {
        self.netlist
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

    pub(crate) fn site(&self, id: LineId) -> Site {
        self.sites[id.index()]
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

    /// Gate pins, then flip-flop data pins, then primary outputs, each in source order.
    pub(crate) fn consumers(&self, net: NetId) -> &[Consumer] {
        self.consumers.row(net.index())
    }

    /// Where the pins of `element`, or the outputs for `None`, start among a net's consumers.
    pub(super) fn first_consumer_in(&self, net: NetId, element: Option<ElementId>) -> usize {
        let design = self.netlist().design();
        let rank =
            |element: Option<ElementId>| (element.is_none(), element.map(|id| (design.is_flip_flop(id), id)));
        self.consumers(net).partition_point(|&consumer| rank(consumer.element()) < rank(element))
    }

    /// A net with one consumer has no branch: its stem reaches the pin.
    pub(super) fn line_to_consumer(&self, net: NetId, index: usize) -> Line {
        Line { net, branch: (self.consumers(net).len() > 1).then_some(index as u32) }
    }

    /// The line that reaches an input pin. `None` for a clock, set or clear pin.
    pub(crate) fn line_at_pin(&self, id: ElementId, pin: usize) -> Option<Line> {
        let net = self.netlist.design().inputs_of(id)[pin];
        let first = self.first_consumer_in(net, Some(id));
        let mut pins = self.consumers(net)[first..].iter().take(pin + 1);
        let offset = pins.position(|&consumer| consumer == Consumer::Pin(id, pin as u32))?;
        Some(self.line_to_consumer(net, first + offset))
    }

    /// The branches of `net`: none where it has one consumer.
    pub(crate) fn branches(&self, net: NetId) -> impl ExactSizeIterator<Item = Line> + use<> {
        let count = self.consumers(net).len() as u32;
        (0..if count > 1 { count } else { 0 }).map(move |branch| Line { net, branch: Some(branch) })
    }

    /// The lines that feed only clock, set or clear pins.
    pub(crate) fn unmodelled(&self) -> &[Line] {
        &self.unmodelled
    }
}
