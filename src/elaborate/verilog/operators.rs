//! The logic that Verilog's bitwise operators and shifts stand for. Values have their lowest bit first.

use super::dag::{Dag, Node};
use crate::logic::GateKind;
use crate::syntax::verilog::tree::Operator;

/// What goes above the top bit.
pub(super) fn extension(bits: &[Node], is_signed: bool) -> Node {
    bits.last().copied().filter(|_| is_signed).unwrap_or(Node::constant(false))
}

/// Joins `bits` by a bitwise, logical or reduction operator.
pub(super) fn reduce(
    dag: &mut Dag,
    operator: Operator,
    bits: impl IntoIterator<Item = Node, IntoIter: Clone>,
) -> Node {
    use Operator::*;
    let kind = match operator {
        And | Nand | LogicalAnd => GateKind::And,
        Xor | Xnor => GateKind::Xor,
        _ => GateKind::Or,
    };
    let joined = dag.gate(kind, bits);
    dag.not_if(matches!(operator, Nand | Nor | Xnor | LogicalNot), joined)
}

pub(super) fn differ(dag: &mut Dag, left: Vec<Node>, right: Vec<Node>) -> Node {
    let differences: Vec<Node> =
        left.into_iter().zip(right).map(|(a, b)| dag.gate(GateKind::Xor, [a, b])).collect();
    dag.gate(GateKind::Or, differences.iter().copied())
}

/// A barrel shifter. Yosys writes a look-up table as a constant that its inputs shift.
pub(super) fn shift(
    dag: &mut Dag,
    operator: Operator,
    mut bits: Vec<Node>,
    amount: &[Node],
    is_signed: bool,
) -> Vec<Node> {
    if amount.iter().any(|bit| bit.is_unknown()) {
        return vec![Node::X; bits.len()];
    }
    let filler = extension(&bits, is_signed && operator == Operator::ShiftRightSigned);
    for (place, &select) in amount.iter().enumerate().filter(|(_, bit)| bit.value() != Some(false)) {
        let distance = 1usize << place.min(30);
        let moved = |bit: usize| {
            let from =
                if operator == Operator::ShiftLeft { bit.wrapping_sub(distance) } else { bit + distance };
            dag.mux(select, bits[bit], bits.get(from).copied().unwrap_or(filler))
        };
        bits = (0..bits.len()).map(moved).collect();
    }
    bits
}
