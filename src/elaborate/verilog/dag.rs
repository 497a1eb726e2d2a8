//! The logic of one statement, as operations on single bits. Constants are folded as it grows.

use rustc_hash::FxHashMap;

use super::template::Bit;
use crate::ids::id_type;
use crate::logic::GateKind;
use crate::syntax::verilog::Digit;

id_type!(Node);

impl Node {
    pub(super) const X: Self = Self::new(Bit::CONSTANTS);
    pub(super) const Z: Self = Self::new(Bit::CONSTANTS + 1);
    /// What the flip-flop or latch that is being described holds now.
    pub(super) const HELD: Self = Self::new(Bit::CONSTANTS + 2);

    pub(super) fn of_digit(digit: Digit) -> Self {
        match digit {
            Digit::Known(value) => Self::constant(value),
            Digit::X => Self::X,
            Digit::Z => Self::Z,
        }
    }

    /// `None` unless it is 0, 1, x or z.
    pub(super) fn digit(self) -> Option<Digit> {
        match self {
            Self::X => Some(Digit::X),
            Self::Z => Some(Digit::Z),
            _ => self.value().map(Digit::Known),
        }
    }

    pub(super) fn is_unknown(self) -> bool {
        self == Self::X || self == Self::Z
    }

    pub(super) fn constant(value: bool) -> Self {
        Self::new(usize::from(value))
    }

    pub(super) fn value(self) -> Option<bool> {
        Bit::new(self.index()).value()
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Operation {
    Read(Bit),
    /// The constant x or z.
    Unknown,
    Held,
    /// NOT, AND, OR or XOR.
    Gate(GateKind),
    /// The operands are the select, the choice for 0 and the choice for 1.
    Mux,
}

/// A value that is there only some of the time, as that of a three-state driver or a latch is.
#[derive(Clone, Copy)]
pub(super) struct Gated {
    pub(super) data: Node,
    pub(super) enable: Node,
}

pub(super) struct Dag {
    /// Each operation, and where its operands start and end.
    nodes: Vec<(Operation, u32, u32)>,
    operands: Vec<Node>,
}

impl Default for Dag {
    fn default() -> Self {
        use Operation::{Held, Read, Unknown};
        let fixed = [Read(Bit::constant(false)), Read(Bit::constant(true)), Unknown, Unknown, Held];
        Self { nodes: fixed.map(|operation| (operation, 0, 0)).into(), operands: Vec::new() }
    }
}

impl Dag {
    pub(super) fn clear(&mut self) {
        self.nodes.truncate(Node::HELD.index() + 1);
        self.operands.clear();
    }

    pub(super) fn len(&self) -> usize {
        self.nodes.len()
    }

    pub(super) fn get(&self, node: Node) -> (Operation, &[Node]) {
        let (operation, start, end) = self.nodes[node.index()];
        (operation, &self.operands[start as usize..end as usize])
    }

    /// The bit or constant that `node` is, if it is no more than that.
    pub(super) fn bit_of(&self, node: Node) -> Option<Bit> {
        if let (Operation::Read(bit), _) = self.get(node) { Some(bit) } else { None }
    }

    /// The bit that `node` is or is the inverse of, and the bit's value when `node` is 1.
    pub(super) fn literal(&self, node: Node) -> Option<(Bit, bool)> {
        match self.get(node) {
            (Operation::Gate(GateKind::Not), operands) => Some((self.bit_of(operands[0])?, false)),
            _ => Some((self.bit_of(node)?, true)),
        }
    }

    fn add(&mut self, operation: Operation, operands: impl IntoIterator<Item = Node>) -> Node {
        let start = self.operands.len() as u32;
        self.operands.extend(operands);
        self.nodes.push((operation, start, self.operands.len() as u32));
        Node::new(self.nodes.len() - 1)
    }

    pub(super) fn read(&mut self, bit: Bit) -> Node {
        self.add(Operation::Read(bit), [])
    }

    pub(super) fn not(&mut self, operand: Node) -> Node {
        match (operand.value(), self.get(operand)) {
            (Some(value), _) => Node::constant(!value),
            (_, (Operation::Unknown, _)) => Node::X,
            (_, (Operation::Gate(GateKind::Not), inner)) => inner[0],
            _ => self.add(Operation::Gate(GateKind::Not), [operand]),
        }
    }

    pub(super) fn not_if(&mut self, is_inverted: bool, operand: Node) -> Node {
        if is_inverted { self.not(operand) } else { operand }
    }

    /// `kind` is AND, OR or XOR.
    pub(super) fn gate(
        &mut self,
        kind: GateKind,
        operands: impl IntoIterator<Item = Node, IntoIter: Clone>,
    ) -> Node {
        let operands = operands.into_iter();
        let mut is_inverted = false;
        for value in operands.clone().filter_map(Node::value) {
            if kind.controlling_value() == Some(value) {
                return Node::constant(value);
            }
            is_inverted ^= value && kind == GateKind::Xor;
        }
        let mut kept = operands.clone().filter(|operand| operand.value().is_none());
        let unknowns = operands.filter(|operand| operand.is_unknown()).count();
        if unknowns > 0 && (kind == GateKind::Xor || kept.clone().count() == unknowns) {
            return Node::X;
        }
        let result = match (kept.next(), kept.next()) {
            (Some(first), Some(second)) => {
                self.add(Operation::Gate(kind), [first, second].into_iter().chain(kept))
            }
            (only, _) => only.unwrap_or(Node::constant(kind == GateKind::And)),
        };
        self.not_if(is_inverted, result)
    }

    pub(super) fn mux(&mut self, select: Node, low: Node, high: Node) -> Node {
        match (select.value(), low.value(), high.value()) {
            (Some(value), ..) => [low, high][usize::from(value)],
            _ if low == high => low,
            _ if select.is_unknown() && low.digit().is_some() && high.digit().is_some() => Node::X,
            (_, Some(is_inverted), Some(_)) => self.not_if(is_inverted, select),
            _ => self.add(Operation::Mux, [select, low, high]),
        }
    }

    /// Splits a tree of multiplexers into when it does not choose `absent`, and what it chooses
    /// then. Returns the number of nodes that were looked at too.
    pub(super) fn split(&mut self, root: Node, absent: Node) -> (Gated, usize) {
        let never = Node::constant(false);
        let always = Node::constant(true);
        let mut done: FxHashMap<Node, Gated> = FxHashMap::default();
        let mut pending = vec![root];
        while let Some(&node) = pending.last() {
            let mut gated = Gated { data: node, enable: Node::constant(node != absent) };
            if let (Operation::Mux, &[select, low, high]) = self.get(node) {
                if let Some(&next) = [low, high].iter().find(|choice| !done.contains_key(choice)) {
                    pending.push(next);
                    continue;
                }
                let [low, high] = [done[&low], done[&high]];
                gated.enable = self.mux(select, low.enable, high.enable);
                gated.data = match gated.enable {
                    enable if enable == always => node,
                    _ if low.enable == never => high.data,
                    _ if high.enable == never => low.data,
                    _ => self.mux(select, low.data, high.data),
                };
            }
            done.insert(node, gated);
            pending.pop();
        }
        (done[&root], done.len())
    }
}
