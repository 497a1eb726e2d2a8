//! The kernel's tables, and what the engines ask of them.

use super::dominators::Route;
use super::literal::{Gate, Lit, Node, Pins};
use super::role::Role;
use super::target::Target;
use crate::ids::Rows;
use crate::view::NodeId;

#[derive(Debug)]
pub(crate) struct Kernel {
    /// The constant and the inputs have an entry too, with no pins.
    pub(super) gates: Vec<Gate>,
    pub(super) roles: Vec<Role>,
    pub(super) fanouts: Rows<Node>,
    /// `None` if no node is good-only, so that they are the fanouts.
    pub(super) readers: Option<Rows<Node>>,
    pub(super) routes: Vec<Route>,
    pub(super) input_count: usize,
    pub(super) requirement: Lit,
    pub(super) requirements: Vec<Lit>,
    /// For each node of the graph.
    pub(super) literals: Vec<Option<Lit>>,
    /// For each node of the graph, or empty if it has no X source.
    pub(super) known: Vec<Lit>,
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

    #[inline(always)]
    pub(crate) fn role(&self, node: Node) -> Role {
        self.roles[node.index()]
    }

    /// The readers that a fault's effect on `node` can change, in ascending order, once for each pin.
    #[inline(always)]
    pub(crate) fn fanouts(&self, node: Node) -> &[Node] {
        self.fanouts.row(node.index())
    }

    /// For each node, its fanouts and its good-only readers.
    pub(crate) fn all_readers(&self) -> &Rows<Node> {
        self.readers.as_ref().unwrap_or(&self.fanouts)
    }

    #[inline(always)]
    pub(crate) fn route(&self, node: Node) -> Route {
        self.routes[node.index()]
    }

    /// The gates that every effect of `target` passes, each with the pins that it can arrive on.
    #[inline(always)]
    pub(crate) fn dominators(&self, target: Target) -> impl Iterator<Item = (Node, Pins)> {
        let first = match target.pin {
            Pins::NONE => self.route(target.node).dominator(),
            pin => Some((target.node, pin)),
        };
        std::iter::successors(first, |&(node, _)| self.route(node).dominator())
    }

    /// True in the good circuit when a pattern meets all the requirements.
    #[inline(always)]
    pub(crate) fn requirement(&self) -> Lit {
        self.requirement
    }

    /// A literal for each of the requirements that the kernel was built with.
    pub(crate) fn requirements(&self) -> &[Lit] {
        &self.requirements
    }

    /// What must hold in the good circuit, beside the excitation, for a pattern to detect `target`.
    #[inline(always)]
    pub(crate) fn conditions(&self, target: Target) -> impl Iterator<Item = Lit> + use<> {
        [target.condition, self.requirement].into_iter().filter(|&lit| lit != Lit::TRUE)
    }

    /// The literal with the value of a graph node whenever that is [known](Self::known). `None` for
    /// one that is always X, or that nothing depends on.
    pub(crate) fn literal(&self, node: NodeId) -> Option<Lit> {
        self.literals[node.index()]
    }

    /// True when no X source shows on a graph node that has a literal.
    pub(crate) fn known(&self, node: NodeId) -> Lit {
        self.known.get(node.index()).copied().unwrap_or(Lit::TRUE)
    }
}
