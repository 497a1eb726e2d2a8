//! The circuit in the form that the fast engines run on.
//!
//! Every gate is an AND of up to four literals or an XOR of two, so it is evaluated without a
//! loop. Inverters and most buffers are folded into literals, and logic that reaches no output
//! is left out. Each line of the [`Graph`](crate::view::Graph) is still a node or a pin here.
//!
//! Nodes are in topological order: the constant, the inputs, then one fanout-free region after
//! another, each ending in its stem. An observed node has no reader.

mod build;
mod dominators;
mod layout;
mod literal;
mod queue;
mod target;

pub(crate) use build::Shape;
pub(crate) use dominators::Route;
pub(crate) use literal::{Gate, Lit, Node, Pins};
pub(crate) use queue::EventQueue;
pub(crate) use target::{Target, TargetId};

use crate::ids::Rows;
use crate::view::NodeId;

#[derive(Debug)]
pub(crate) struct Kernel {
    /// The constant and the inputs have an entry too, with no pins.
    gates: Vec<Gate>,
    fanouts: Rows<Node>,
    routes: Vec<Route>,
    input_count: usize,
    /// For each node of the graph. `None` where it reaches no output.
    literals: Vec<Option<Lit>>,
    /// For each site of the graph, the node and pins that it is.
    places: Vec<Option<(Node, Pins)>>,
}

impl Kernel {
    pub(crate) fn node_count(&self) -> usize {
        self.gates.len()
    }

    pub(crate) fn input_count(&self) -> usize {
        self.input_count
    }

    #[inline(always)]
    pub(crate) fn input(&self, column: usize) -> Node {
        Node::new(column + 1)
    }

    /// The pattern column of `node`, if it is an input.
    #[inline(always)]
    pub(crate) fn column(&self, node: Node) -> Option<usize> {
        Some(node.index().wrapping_sub(1)).filter(|&column| column < self.input_count)
    }

    /// The pattern column of an input's literal.
    #[inline(always)]
    pub(crate) fn column_of_input(&self, input: Lit) -> usize {
        self.column(input.node()).expect("it is an input")
    }

    pub(crate) fn gate_nodes(&self) -> impl DoubleEndedIterator<Item = Node> + Clone + use<> {
        (self.input_count + 1..self.gates.len()).map(Node::new)
    }

    #[inline(always)]
    pub(crate) fn gate(&self, node: Node) -> Gate {
        self.gates[node.index()]
    }

    /// The readers of `node` in ascending order, once for each pin.
    #[inline(always)]
    pub(crate) fn fanouts(&self, node: Node) -> &[Node] {
        self.fanouts.row(node.index())
    }

    #[inline(always)]
    pub(crate) fn route(&self, node: Node) -> Route {
        self.routes[node.index()]
    }

    /// The literal with the value of a graph node, unless that reaches no output.
    pub(crate) fn literal(&self, node: NodeId) -> Option<Lit> {
        self.literals[node.index()]
    }
}
