//! A graph under construction: its sources, its glue logic, and where each fault lies.
//!
//! A line that lies in the graph several times still gets one site. Each copy passes through
//! `(value AND NOT force0) OR force1`, where the two forces are constants 0 that all copies share,
//! and the fault is that a force is stuck at 1.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::graph::{Graph, NodeId, Site};
use super::treatment::Cause;
use crate::logic::GateKind::{self, And, Buf, Const0, Const1, Not, Or, Unknown};
use crate::logic::Value;
use crate::netlist::{NetId, Netlist, Point};

/// A finished graph, and how the design lies in it.
#[derive(Debug, Default)]
pub(super) struct Layout {
    pub(super) graph: Graph,
    /// For each point, its first site that reaches an output, or else its first.
    pub(super) sites: Vec<Option<Site>>,
    /// For a point with several sites, the nodes that force them all to 0 and to 1.
    pub(super) forces: FxHashMap<Point, [NodeId; 2]>,
    /// The X sources and held values.
    pub(super) obstacles: Vec<(NodeId, Cause)>,
    /// The nodes whose values end where no test sees them.
    pub(super) hidden: Vec<(NodeId, Cause)>,
    /// For each of the graph's requirements, the bus that it keeps safe, if it is for one.
    pub(super) guarded_buses: Vec<Option<NetId>>,
}

/// A node, and the point that the edge from it will stand for.
#[derive(Clone, Copy, Default)]
pub(super) struct Operand {
    pub(super) node: NodeId,
    pub(super) point: Option<Point>,
}

impl From<NodeId> for Operand {
    fn from(node: NodeId) -> Self {
        Self { node, point: None }
    }
}

pub(super) struct Draft<'n> {
    pub(super) netlist: &'n Netlist,
    layout: Layout,
    /// Whether obstacles become inputs and hidden nodes outputs.
    is_open: bool,
    /// The inputs that are set aside for obstacles. The start runs past the end if they are too few.
    spare_inputs: Range<usize>,
    /// Whether the nodes that are added now have faults.
    pub(super) has_faults: bool,
    later_sites: Vec<(Point, Site)>,
    /// 0 and 1 for glue logic. They have no faults, so they can be folded away.
    constants: [Option<NodeId>; 2],
    outputs: Vec<Operand>,
    /// For each bus in each frame, a node that is 1 while its drivers cannot fight.
    pub(super) bus_guards: Vec<(NetId, NodeId)>,
}

impl<'n> Draft<'n> {
    /// Runs `build` on a graph with `columns` inputs. It runs again if the first run shows that
    /// more inputs or forces are needed. Only points that are `simulated` get forces.
    pub(super) fn lay_out<T>(
        netlist: &'n Netlist,
        columns: usize,
        is_open: bool,
        simulated: impl Fn(Point) -> bool,
        build: impl Fn(&mut Self) -> T,
    ) -> (Layout, T) {
        let run = |spare_inputs: Range<usize>, repeated: &[Point]| {
            let mut draft = Self::new(netlist, is_open, spare_inputs, repeated);
            let result = build(&mut draft);
            draft.add_requirements_and_outputs();
            let mut repeated = draft.choose_sites();
            repeated.retain(|&point| simulated(point));
            (draft, repeated, result)
        };
        let (draft, repeated, result) = run(columns..columns, &[]);
        let inputs = draft.spare_inputs.start;
        if repeated.is_empty() && inputs == columns {
            return (draft.layout, result);
        }
        drop(draft);
        let (draft, _, result) = run(columns..inputs, &repeated);
        (draft.layout, result)
    }

    fn new(netlist: &'n Netlist, is_open: bool, spare_inputs: Range<usize>, repeated: &[Point]) -> Self {
        let mut graph = Graph::with_inputs(spare_inputs.end);
        let forces = repeated.iter().map(|&point| (point, [(); 2].map(|()| graph.add(Const0, [])))).collect();
        let sites = vec![None; Point::count(netlist.design())];
        Self {
            netlist,
            layout: Layout { graph, sites, forces, ..Layout::default() },
            is_open,
            spare_inputs,
            has_faults: true,
            later_sites: Vec::new(),
            constants: [None; 2],
            outputs: Vec::new(),
            bus_guards: Vec::new(),
        }
    }

    pub(super) fn is_open(&self) -> bool {
        self.is_open
    }

    pub(super) fn add(
        &mut self,
        kind: GateKind,
        operands: impl IntoIterator<Item = Operand> + Clone,
    ) -> NodeId {
        let node = self.layout.graph.add(kind, operands.clone().into_iter().map(|operand| operand.node));
        for (position, operand) in operands.into_iter().enumerate() {
            if let Some(point) = operand.point {
                self.place(point, Site::Pin(node, position as u32));
            }
        }
        node
    }

    pub(super) fn buffer(&mut self, operand: impl Into<Operand>) -> NodeId {
        self.add(Buf, [operand.into()])
    }

    fn place(&mut self, point: Point, site: Site) {
        match &mut self.layout.sites[point.index()] {
            Some(_) => self.later_sites.push((point, site)),
            first => *first = Some(site),
        }
    }

    /// `node` on its way to a pin or an output.
    pub(super) fn branch(&mut self, point: Point, node: NodeId) -> Operand {
        Operand { node: self.forced(point, node), point: self.has_faults.then_some(point) }
    }

    /// The node of a net. `node` must carry nothing else.
    pub(super) fn stem(&mut self, net: NetId, node: NodeId) -> NodeId {
        let node = self.forced(Point::stem(net), node);
        if self.has_faults {
            self.place(Point::stem(net), Site::Node(node));
        }
        node
    }

    fn forced(&mut self, point: Point, node: NodeId) -> NodeId {
        match self.layout.forces.get(&point) {
            Some(&[zero, one]) if self.has_faults => {
                let passes = self.not(zero);
                let lowered = self.and([node, passes]);
                self.or([lowered, one])
            }
            _ => node,
        }
    }

    /// A value that the test cannot choose.
    pub(super) fn obstacle(&mut self, value: Value, cause: Cause) -> NodeId {
        if self.is_open {
            self.spare_inputs.start += 1;
            if self.spare_inputs.start <= self.spare_inputs.end {
                return NodeId::new(self.spare_inputs.start - 1);
            }
        }
        let node = self.add(value.known().map_or(Unknown, |bit| if bit { Const1 } else { Const0 }), []);
        self.layout.obstacles.push((node, cause));
        node
    }

    pub(super) fn unknown(&mut self, cause: Cause) -> NodeId {
        self.obstacle(Value::X, cause)
    }

    pub(super) fn hide(&mut self, operand: impl Into<Operand>, cause: Cause) {
        if self.has_faults {
            let node = self.buffer(operand);
            self.layout.hidden.push((node, cause));
        }
    }

    /// Adds the next output column.
    pub(super) fn observe(&mut self, operand: impl Into<Operand>) {
        self.outputs.push(operand.into());
    }

    /// Adds an output column that is always X.
    pub(super) fn mask(&mut self, operand: impl Into<Operand>, cause: Cause) {
        self.hide(operand, cause);
        let unknown = self.add(Unknown, []);
        self.observe(unknown);
    }

    pub(super) fn require(&mut self, node: NodeId, bus: Option<NetId>) {
        if !self.is_open && self.constant_value(node) != Some(true) {
            self.layout.graph.require(node);
            self.layout.guarded_buses.push(bus);
        }
    }

    fn add_requirements_and_outputs(&mut self) {
        let mut guards = std::mem::take(&mut self.bus_guards);
        guards.sort_unstable();
        for guards in guards.chunk_by(|left, right| left.0 == right.0) {
            let is_safe = self.and(guards.iter().map(|&(_, guard)| guard));
            self.require(is_safe, Some(guards[0].0));
        }
        if self.is_open {
            self.outputs.extend(self.layout.hidden.iter().map(|&(node, _)| Operand::from(node)));
        }
        for operand in std::mem::take(&mut self.outputs) {
            let node = self.layout.graph.add_output(operand.node);
            if let Some(point) = operand.point {
                self.place(point, Site::Pin(node, 0));
            }
        }
    }

    /// Gives each point its first site that reaches an output, and returns those that have several.
    fn choose_sites(&mut self) -> Vec<Point> {
        let mut repeated = Vec::new();
        if self.later_sites.is_empty() {
            return repeated;
        }
        let is_live = self.layout.graph.cone(self.layout.graph.outputs());
        for &(point, site) in self.later_sites.iter().filter(|(_, site)| is_live[site.node().index()]) {
            match &mut self.layout.sites[point.index()] {
                Some(first) if is_live[first.node().index()] => repeated.push(point),
                first => *first = Some(site),
            }
        }
        repeated.sort_unstable();
        repeated.dedup();
        repeated
    }

    pub(super) fn constant(&mut self, value: bool) -> NodeId {
        let graph = &mut self.layout.graph;
        *self.constants[usize::from(value)]
            .get_or_insert_with(|| graph.add(if value { Const1 } else { Const0 }, []))
    }

    pub(super) fn constant_value(&self, node: NodeId) -> Option<bool> {
        self.constants.iter().position(|&constant| constant == Some(node)).map(|index| index == 1)
    }

    pub(super) fn not(&mut self, node: NodeId) -> NodeId {
        match self.constant_value(node) {
            Some(value) => self.constant(!value),
            None => self.add(Not, [node.into()]),
        }
    }

    pub(super) fn inverted_if(&mut self, node: NodeId, invert: bool) -> NodeId {
        if invert { self.not(node) } else { node }
    }

    pub(super) fn and(&mut self, nodes: impl IntoIterator<Item = NodeId>) -> NodeId {
        self.folded(And, false, nodes)
    }

    pub(super) fn or(&mut self, nodes: impl IntoIterator<Item = NodeId>) -> NodeId {
        self.folded(Or, true, nodes)
    }

    fn folded(
        &mut self,
        kind: GateKind,
        controlling: bool,
        nodes: impl IntoIterator<Item = NodeId>,
    ) -> NodeId {
        let mut kept = Vec::new();
        for node in nodes {
            match self.constant_value(node) {
                Some(value) if value == controlling => return node,
                Some(_) => {}
                None => kept.push(node),
            }
        }
        match kept[..] {
            [] => self.constant(!controlling),
            [only] => only,
            _ => self.add(kind, kept.iter().copied().map(Operand::from)),
        }
    }

    /// `select ? then : otherwise`.
    pub(super) fn choose(&mut self, select: NodeId, then: NodeId, otherwise: NodeId) -> NodeId {
        let unselected = self.not(select);
        let halves = [self.and([select, then]), self.and([unselected, otherwise])];
        self.or(halves)
    }
}
