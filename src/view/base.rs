//! What every view gives the layers above it.

use std::ops::Range;

use super::columns::Columns;
use super::draft::Layout;
use super::frame::Frame;
use super::graph::{Condition, Graph, Injection, NodeId, Site};
use super::options::{Fixed, Model, Settings};
use super::pins::Pins;
use super::reach::{self, Reach};
use super::treatment::{Cause, Treatment};
use crate::diagnostic::Diagnostic;
use crate::netlist::{ElementId, NetId, Netlist, Point};
use crate::scan::ScanSetup;

/// A design as a test sees it: one combinational graph, its columns, and where each fault lies.
#[derive(Debug)]
pub(crate) struct View<'n> {
    pub(super) netlist: &'n Netlist,
    pub(super) settings: Settings,
    pub(super) layout: Layout,
    pub(super) columns: Columns,
    pub(super) reach: Vec<Reach>,
    /// The node of each net while the outputs are strobed.
    pub(super) nets: Vec<Option<NodeId>>,
    /// The node of each net in the cycle that launches transitions. Empty for stuck-at faults.
    pub(super) launch_nets: Vec<Option<NodeId>>,
    pub(super) has_control_lines: bool,
    pub(super) pins: Option<Pins>,
}

impl<'n> View<'n> {
    /// What a tester can do at the pins, with the chains of `setup`.
    pub(crate) fn at_pins(netlist: &'n Netlist, setup: ScanSetup, mut settings: Settings) -> Self {
        settings.at_speed_pins |= netlist.design().flip_flops().is_empty();
        let pins = Pins::new(netlist, setup, &settings);
        let (layout, columns, mut frames) = pins.lay_out(netlist, &settings);
        let [nets, launch_nets] = [(); 2].map(|()| frames.pop().map(Frame::into_nets).unwrap_or_default());
        let reach = vec![Reach::Observed; netlist.design().net_count()];
        Self {
            netlist,
            settings,
            layout,
            columns,
            reach,
            nets,
            launch_nets,
            has_control_lines: true,
            pins: Some(pins),
        }
    }

    /// `None` under ideal scan.
    pub(crate) fn pins(&self) -> Option<&Pins> {
        self.pins.as_ref()
    }

    /// The flip-flop of each response column after the primary outputs.
    #[cfg(feature = "cli")]
    pub(crate) fn observed_flip_flops(&self) -> &[ElementId] {
        self.pins().map_or(self.netlist.design().flip_flops(), |pins| &pins.columns.cells)
    }

    pub(crate) fn netlist(&self) -> &'n Netlist {
        self.netlist
    }

    pub(crate) fn graph(&self) -> &Graph {
        &self.layout.graph
    }

    pub(crate) fn settings(&self) -> &Settings {
        &self.settings
    }

    pub(crate) fn model(&self) -> Model {
        self.settings.model
    }

    /// The columns of a stimulus.
    pub(crate) fn input_names(&self) -> &[String] {
        &self.columns.input_names
    }

    /// The columns of a response.
    pub(crate) fn output_names(&self) -> &[String] {
        &self.columns.output_names
    }

    /// The primary inputs that have a pattern column. They are the first columns.
    pub(crate) fn modelled_inputs(&self) -> &[NetId] {
        &self.columns.inputs
    }

    /// The column that sets an input, or the flip-flop whose state is on `net`.
    pub(crate) fn column_of(&self, net: NetId) -> Option<usize> {
        self.columns.by_net.get(&net).copied()
    }

    /// The last columns, which set the inputs again for a second cycle and repeat their names.
    /// Empty for stuck-at faults.
    pub(crate) fn second_cycle_columns(&self) -> Range<usize> {
        self.columns.second_cycle.clone()
    }

    /// The columns that a pattern is not free to choose, in ascending order.
    pub(crate) fn fixed_columns(&self) -> &[(usize, Fixed)] {
        &self.columns.fixed
    }

    /// The bus that one of the graph's requirements keeps safe, if it is for one.
    pub(crate) fn guarded_bus(&self, requirement: usize) -> Option<NetId> {
        self.layout.guarded_buses[requirement]
    }

    #[cfg(test)]
    pub(crate) fn require(&mut self, node: NodeId) {
        self.layout.graph.require(node);
        self.layout.guarded_buses.push(None);
    }

    /// The X sources and held values.
    pub(crate) fn obstacles(&self) -> &[(NodeId, Cause)] {
        &self.layout.obstacles
    }

    /// The nodes whose values end where no test sees them.
    pub(crate) fn hidden(&self) -> &[(NodeId, Cause)] {
        &self.layout.hidden
    }

    /// False if the view is as free as [`Self::opened`], so that a fault with no test is untestable.
    pub(crate) fn can_block(&self) -> bool {
        let is_free =
            self.obstacles().is_empty() && self.hidden().is_empty() && self.graph().requirements().is_empty();
        !is_free || self.model() == Model::Transition || self.pins.is_some()
    }

    /// A warning if this view's coverage rests on clocks or resets that no tester controls.
    pub(crate) fn optimism(&self) -> Option<Diagnostic> {
        self.pins.is_none().then(|| super::controls::from_logic(self.netlist)).flatten()
    }

    /// Whether the clock, set and clear pins of flip-flops are lines.
    pub(crate) fn has_control_lines(&self) -> bool {
        self.has_control_lines
    }

    pub(crate) fn reach(&self, net: NetId) -> Reach {
        self.reach[net.index()]
    }

    /// False for an element that serves only clocks and resets, where those have no lines.
    pub(crate) fn models(&self, id: ElementId) -> bool {
        let design = self.netlist.design();
        !design.passes_values(id) || reach::of_element(design, &self.reach, id) != Reach::Unmodelled
    }

    /// The node of a net while the outputs are strobed. Only an unmodelled net can lack one.
    pub(crate) fn node_of(&self, net: NetId) -> Option<NodeId> {
        self.nets[net.index()]
    }

    /// The node of a net in the cycle that launches transitions.
    pub(crate) fn launch_node_of(&self, net: NetId) -> Option<NodeId> {
        *self.launch_nets.get(net.index())?
    }

    pub(crate) fn site(&self, point: Point) -> Option<Site> {
        self.layout.sites[point.index()]
    }

    /// What becomes of a fault at `point`, which is on `net`.
    pub(crate) fn treatment(&self, point: Point, net: NetId, stuck_at: bool) -> Treatment {
        if let Some(&treatment) = self.pins().and_then(|pins| pins.treatments.get(&(point, stuck_at))) {
            return treatment;
        }
        let condition = self.launch_node_of(net).map(|node| Condition { node, value: stuck_at });
        match (self.layout.forces.get(&point), self.site(point)) {
            (Some(forces), _) => {
                let site = Site::Node(forces[usize::from(stuck_at)]);
                Treatment::Injected(Injection { site, stuck_at: true, condition })
            }
            (None, Some(site)) => Treatment::Injected(Injection { site, stuck_at, condition }),
            (None, None) => Treatment::Absent,
        }
    }
}
