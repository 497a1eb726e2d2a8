//! A view of the circuit as three-valued primitive gates, which is what every engine evaluates.
//!
//! Nodes are in topological order. The first are the pattern inputs, in column order. Each
//! output column has a buffer node of its own that nothing reads, so a branch into an output
//! is a pin like any other.

use std::sync::OnceLock;

use crate::ids::{Rows, id_type};
use crate::logic::GateKind;

id_type!(NodeId);

/// Where in the graph a line lies.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Site {
    /// A node's output, as all its readers see it.
    Node(NodeId),
    /// One input pin of a node.
    Pin(NodeId, u32),
}

impl Site {
    /// The first node whose value a fault here can change.
    pub(crate) fn node(self) -> NodeId {
        match self {
            Self::Node(node) | Self::Pin(node, _) => node,
        }
    }
}

/// A node, and a value that it must have in the good circuit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Condition {
    pub(crate) node: NodeId,
    pub(crate) value: bool,
}

/// A fault as an engine sees it: a site that is stuck in every pattern that meets the condition.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Injection {
    pub(crate) site: Site,
    pub(crate) stuck_at: bool,
    /// The fault cannot change its node. Where that node is X, the pattern detects nothing.
    pub(crate) condition: Option<Condition>,
}

#[derive(Debug, Default)]
pub(crate) struct Graph {
    kinds: Vec<Option<GateKind>>,
    fanins: Rows<NodeId>,
    fanouts: OnceLock<Rows<NodeId>>,
    input_count: usize,
    output_count: usize,
    requirements: Vec<NodeId>,
}

impl Graph {
    pub(crate) fn with_inputs(input_count: usize) -> Self {
        let mut graph = Self { input_count, kinds: vec![None; input_count], ..Self::default() };
        (0..input_count).for_each(|_| graph.fanins.push([]));
        graph
    }

    pub(crate) fn add(&mut self, kind: GateKind, fanins: impl IntoIterator<Item = NodeId>) -> NodeId {
        self.kinds.push(Some(kind));
        self.fanins.push(fanins);
        NodeId::new(self.kinds.len() - 1)
    }

    /// Outputs must be added after every other node.
    pub(crate) fn add_output(&mut self, source: NodeId) -> NodeId {
        self.output_count += 1;
        self.add(GateKind::Buf, [source])
    }

    pub(crate) fn require(&mut self, node: NodeId) {
        self.requirements.push(node);
    }

    /// The nodes that must be 1 in the good circuit under every generated pattern, the most important first.
    pub(crate) fn requirements(&self) -> &[NodeId] {
        &self.requirements
    }

    pub(crate) fn node_count(&self) -> usize {
        self.kinds.len()
    }

    pub(crate) fn nodes(
        &self,
    ) -> impl ExactSizeIterator<Item = NodeId> + DoubleEndedIterator + Clone + use<> {
        (0..self.node_count()).map(NodeId::new)
    }

    pub(crate) fn input_count(&self) -> usize {
        self.input_count
    }

    /// The node of each output column. They are the last nodes.
    pub(crate) fn outputs(&self) -> impl ExactSizeIterator<Item = NodeId> + Clone + use<> {
        (self.node_count() - self.output_count..self.node_count()).map(NodeId::new)
    }

    /// The output column that `node` is, if it is one.
    pub(crate) fn output_column(&self, node: NodeId) -> Option<usize> {
        node.index().checked_sub(self.node_count() - self.output_count)
    }

    /// `None` for a pattern input, whose node index is its column.
    pub(crate) fn kind(&self, node: NodeId) -> Option<GateKind> {
        self.kinds[node.index()]
    }

    pub(crate) fn fanins(&self, node: NodeId) -> &[NodeId] {
        self.fanins.row(node.index())
    }

    /// The readers of `node` in ascending order, once for each pin.
    pub(crate) fn fanouts(&self, node: NodeId) -> &[NodeId] {
        let fanouts = self.fanouts.get_or_init(|| {
            let edges = |reader| self.fanins(reader).iter().map(move |from| (from.index(), reader));
            Rows::group(self.node_count(), self.nodes().flat_map(edges))
        });
        fanouts.row(node.index())
    }

    /// Whether each node is one of `roots` or feeds one.
    pub(crate) fn cone(&self, roots: impl IntoIterator<Item = NodeId>) -> Vec<bool> {
        let mut is_inside = vec![false; self.node_count()];
        for root in roots {
            is_inside[root.index()] = true;
        }
        for node in self.nodes().rev() {
            if is_inside[node.index()] {
                for fanin in self.fanins(node) {
                    is_inside[fanin.index()] = true;
                }
            }
        }
        is_inside
    }

    /// Whether each node is one of `roots` or is fed by one.
    pub(crate) fn fanout_cone(&self, roots: impl IntoIterator<Item = NodeId>) -> Vec<bool> {
        let mut is_inside = vec![false; self.node_count()];
        let mut pending: Vec<NodeId> = roots.into_iter().collect();
        while let Some(node) = pending.pop() {
            if !std::mem::replace(&mut is_inside[node.index()], true) {
                pending.extend(self.fanouts(node));
            }
        }
        is_inside
    }

    /// The node whose good value a site carries.
    pub(crate) fn source(&self, site: Site) -> NodeId {
        match site {
            Site::Node(node) => node,
            Site::Pin(node, pin) => self.fanins(node)[pin as usize],
        }
    }

    pub(crate) fn site_count(&self) -> usize {
        self.node_count() + self.fanins.items().len()
    }

    /// A number below [`Self::site_count`], for tables with an entry for each site.
    pub(crate) fn site_index(&self, site: Site) -> usize {
        match site {
            Site::Node(node) => node.index(),
            Site::Pin(node, pin) => self.node_count() + self.fanins.range(node.index()).start + pin as usize,
        }
    }
}
