//! A shortcut for the expressions that make up most of a large netlist: bitwise logic on single
//! bits of declared wires. It gives the logic that `expression` does, with no widths to work out.

use super::body::Body;
use super::dag::Node;
use super::expression::{self, Selection, Whole};
use super::operators;
use super::template::Bit;
use crate::syntax::verilog::tree::{ExpressionId, Form, Operator};

/// The bit that `id` names, if it is one.
#[inline]
pub(super) fn bit(body: &mut Body<'_, '_>, id: ExpressionId) -> Option<Bit> {
    body.scalar(id).or_else(|| selected_bit(body, id))
}

fn selected_bit(body: &mut Body<'_, '_>, id: ExpressionId) -> Option<Bit> {
    let Form::Select { .. } = body.tree.expression(id).form else { return None };
    match expression::selection(body, id).ok()? {
        Selection { whole: Whole::Wire(first), positions, .. } if positions.len() == 1 => {
            Some(Bit::new(first.index() + positions.start))
        }
        _ => None,
    }
}

/// `None` if the expression needs the full rules.
pub(super) fn value(body: &mut Body<'_, '_>, id: ExpressionId) -> Option<Node> {
    if let Some(bit) = bit(body, id) {
        return Some(body.dag.read(bit));
    }
    match body.tree.expression(id).form {
        Form::Unary(Operator::Invert, operand) => value(body, operand).map(|node| body.dag.not(node)),
        Form::Binary(operator @ (Operator::And | Operator::Or | Operator::Xor), ..) => {
            let start = body.spare_nodes.len();
            let node = push_run(body, operator, id).map(|()| {
                operators::reduce(&mut body.dag, operator, body.spare_nodes[start..].iter().rev().copied())
            });
            body.spare_nodes.truncate(start);
            node
        }
        Form::Conditional { condition, then, otherwise } => {
            let select = value(body, condition)?;
            let high = value(body, then)?;
            let low = value(body, otherwise)?;
            Some(body.dag.mux(select, low, high))
        }
        _ => None,
    }
}

/// Pushes the operands of a run such as `a & b & c` on [`Body::spare_nodes`], last first.
fn push_run(body: &mut Body<'_, '_>, operator: Operator, mut rest: ExpressionId) -> Option<()> {
    while let Form::Binary(next, left, right) = body.tree.expression(rest).form
        && next == operator
    {
        let node = value(body, right)?;
        body.spare_nodes.push(node);
        rest = left;
    }
    let node = value(body, rest)?;
    body.spare_nodes.push(node);
    Some(())
}
