//! Turns an expression into logic, bit by bit, by Verilog's rules for width and sign.
//!
//! The shape of an expression is found from its operands upwards. Then the widest context is
//! passed back down, and each operand is extended to it before any operator is applied.
//! Values here have their lowest bit first.

use super::body::Body;
use super::dag::Node;
use super::nets::{Selection, Whole};
use super::template::Bit;
use super::{Failed, Outcome};
use crate::diagnostic::Code;
use crate::logic::GateKind;
use crate::syntax::verilog::tree::{ExpressionId, Form, Operator};

#[derive(Clone, Copy)]
pub(super) struct Shape {
    pub(super) width: usize,
    pub(super) is_signed: bool,
    /// The width without the leading zeros of constants, which may be dropped unremarked.
    pub(super) needed: usize,
}

impl Shape {
    pub(super) fn unsigned(width: usize) -> Self {
        Self { width, is_signed: false, needed: width }
    }

    fn with(self, other: Self) -> Self {
        let (width, needed) = (self.width.max(other.width), self.needed.max(other.needed));
        Self { width, is_signed: self.is_signed && other.is_signed, needed }
    }
}

impl Body<'_, '_> {
    /// Reports every unknown name and bad select in the expression, not only the first.
    pub(super) fn shape(&mut self, id: ExpressionId) -> Outcome<Shape> {
        use Operator::*;
        let span = self.tree.span(id);
        self.spend(1, span)?;
        match self.tree.expression(id).form {
            Form::Empty => {
                self.report(Code::PinCount, span, "a pin of this gate is left empty").label("expected a net");
                Err(Failed)
            }
            Form::Name(_) | Form::Select { .. } => {
                let Selection { whole, positions, is_signed } = self.selection(id)?;
                let mut shape = Shape { is_signed, ..Shape::unsigned(positions.len()) };
                if let Whole::Parameter(position) = whole {
                    let zeros =
                        self.parameter_bits(position)[positions].iter().take_while(|&&bit| !bit).count();
                    shape.needed -= zeros;
                    self.spend(zeros, span)?;
                }
                Ok(shape)
            }
            Form::Number | Form::Based { .. } => self.literal(id).map(|(_, shape)| shape),
            Form::Concatenation(ref parts) => {
                let shapes: Vec<_> = self.tree.parts(parts).iter().map(|&part| self.shape(part)).collect();
                let width = shapes.into_iter().map(|shape| Ok(shape?.width)).sum::<Outcome<usize>>()?;
                self.check_width(width, span).map(Shape::unsigned)
            }
            Form::Replication { count, value } => {
                let width = self.count(count)?.saturating_mul(self.shape(value)?.width);
                self.check_width(width, span).map(Shape::unsigned)
            }
            Form::Unary(Invert | Add | Subtract, operand) => self.shape(operand),
            Form::Unary(_, operand) => self.shape(operand).map(|_| Shape::unsigned(1)),
            Form::Binary(ShiftLeft | ShiftRight | ShiftRightSigned | Power, left, right) => {
                let (shape, other) = (self.shape(left), self.shape(right));
                other.and(shape).map(|shape| Shape { needed: 0, ..shape })
            }
            Form::Binary(operator, ..) => {
                let shape = self.common_shape(&self.operands(id))?;
                Ok(if gives_one_bit(operator) { Shape::unsigned(1) } else { shape })
            }
            Form::Conditional { condition, then, otherwise } => {
                let (condition, shape) = (self.shape(condition), self.common_shape(&[then, otherwise]));
                condition.and(shape)
            }
        }
    }

    fn common_shape(&mut self, operands: &[ExpressionId]) -> Outcome<Shape> {
        let narrowest = Ok(Shape { is_signed: true, ..Shape::unsigned(0) });
        operands.iter().fold(narrowest, |common, &operand| {
            let shape = self.shape(operand);
            Ok(common?.with(shape?))
        })
    }

    /// The operands of a binary operator, or of a whole run such as `a & b & c`.
    fn operands(&self, mut id: ExpressionId) -> Vec<ExpressionId> {
        let (mut operands, mut run) = (Vec::new(), None);
        while let Form::Binary(operator, left, right) = self.tree.expression(id).form
            && run.is_none_or(|run| run == operator && operator.chains())
        {
            operands.push(right);
            (id, run) = (left, Some(operator));
        }
        operands.push(id);
        operands.reverse();
        operands
    }

    /// The value that `width` bits get from the expression, leftmost first.
    pub(super) fn fitted(&mut self, id: ExpressionId, shape: Shape, width: usize) -> Outcome<Vec<Node>> {
        let mut nodes = self.value(id, Shape { width: shape.width.max(width), ..shape })?;
        nodes.truncate(width);
        nodes.reverse();
        Ok(nodes)
    }

    pub(super) fn own_value(&mut self, id: ExpressionId) -> Outcome<Vec<Node>> {
        let shape = self.shape(id)?;
        self.value(id, shape)
    }

    /// Whether any bit is 1.
    pub(super) fn truth(&mut self, id: ExpressionId) -> Outcome<Node> {
        let nodes = self.own_value(id)?;
        Ok(self.dag.gate(GateKind::Or, nodes.iter().copied()))
    }

    /// Exactly as many bits as `context` has.
    pub(super) fn value(&mut self, id: ExpressionId, context: Shape) -> Outcome<Vec<Node>> {
        self.spend(context.width, self.tree.span(id))?;
        let mut nodes = match self.tree.expression(id).form {
            Form::Empty => Vec::new(),
            Form::Name(_) | Form::Select { .. } => {
                let Selection { whole, positions, .. } = self.selection(id)?;
                let node = |position: usize| match whole {
                    Whole::Wire(first) => self.dag.read(Bit::new(first.index() + position)),
                    Whole::Parameter(index) => Node::constant(self.parameter_bits(index)[position]),
                };
                positions.rev().map(node).collect()
            }
            Form::Number | Form::Based { .. } => self.literal_value(id, context)?,
            Form::Concatenation(ref parts) => {
                let parts = self.tree.parts(parts).iter().rev().map(|&part| self.own_value(part));
                parts.collect::<Outcome<Vec<_>>>()?.concat()
            }
            Form::Replication { count, value } => self.own_value(value)?.repeat(self.count(count)?),
            Form::Unary(operator, operand) => self.unary(id, operator, operand, context)?,
            Form::Binary(operator, left, right) => self.binary(id, operator, [left, right], context)?,
            Form::Conditional { condition, then, otherwise } => {
                let select = self.truth(condition)?;
                let choices = self.value(then, context)?.into_iter().zip(self.value(otherwise, context)?);
                choices.map(|(high, low)| self.dag.mux(select, low, high)).collect()
            }
        };
        nodes.resize(context.width, filler(&nodes, context.is_signed));
        Ok(nodes)
    }

    fn unary(
        &mut self,
        id: ExpressionId,
        operator: Operator,
        operand: ExpressionId,
        context: Shape,
    ) -> Outcome<Vec<Node>> {
        match operator {
            Operator::Add => self.value(operand, context),
            Operator::Subtract => {
                let operands = [vec![Node::constant(false); context.width], self.value(operand, context)?];
                self.arithmetic(id, operator, operands, context)
            }
            Operator::Invert => {
                Ok(self.value(operand, context)?.into_iter().map(|node| self.dag.not(node)).collect())
            }
            _ => {
                let (nodes, (kind, is_inverted)) = (self.own_value(operand)?, gate_of(operator));
                let reduced = self.dag.gate(kind, nodes.iter().copied());
                Ok(vec![self.dag.not_if(is_inverted, reduced)])
            }
        }
    }

    fn binary(
        &mut self,
        id: ExpressionId,
        operator: Operator,
        [left, right]: [ExpressionId; 2],
        context: Shape,
    ) -> Outcome<Vec<Node>> {
        use Operator::*;
        let (kind, is_inverted) = gate_of(operator);
        match operator {
            And | Or | Xor | Xnor => {
                let rows = self.operands(id).into_iter().map(|operand| self.value(operand, context));
                let rows = rows.collect::<Outcome<Vec<_>>>()?;
                let column = |bit: usize| {
                    let node = self.dag.gate(kind, rows.iter().map(|row| row[bit]));
                    self.dag.not_if(is_inverted, node)
                };
                Ok((0..context.width).map(column).collect())
            }
            LogicalAnd | LogicalOr => {
                let truths = self.operands(id).into_iter().map(|operand| self.truth(operand));
                let truths = truths.collect::<Outcome<Vec<_>>>()?;
                Ok(vec![self.dag.gate(kind, truths.iter().copied())])
            }
            Equal | Unequal => {
                let common = self.common_shape(&[left, right])?;
                let pairs = self.value(left, common)?.into_iter().zip(self.value(right, common)?);
                let differences: Vec<Node> =
                    pairs.map(|(a, b)| self.dag.gate(GateKind::Xor, [a, b])).collect();
                let differs = self.dag.gate(kind, differences.iter().copied());
                Ok(vec![self.dag.not_if(is_inverted, differs)])
            }
            ShiftLeft | ShiftRight | ShiftRightSigned => self.shift(operator, left, right, context),
            _ => {
                let context =
                    if gives_one_bit(operator) { self.common_shape(&[left, right])? } else { context };
                let second =
                    if operator == Power { self.own_value(right)? } else { self.value(right, context)? };
                let operands = [self.value(left, context)?, second];
                self.arithmetic(id, operator, operands, context)
            }
        }
    }

    /// Yosys writes a look-up table as a constant that its inputs shift.
    fn shift(
        &mut self,
        operator: Operator,
        left: ExpressionId,
        right: ExpressionId,
        context: Shape,
    ) -> Outcome<Vec<Node>> {
        let mut nodes = self.value(left, context)?;
        let filler = filler(&nodes, context.is_signed && operator == Operator::ShiftRightSigned);
        for (place, select) in self.own_value(right)?.into_iter().enumerate() {
            if select.value() == Some(false) {
                continue;
            }
            self.spend(nodes.len(), self.tree.span(right))?;
            let distance = 1usize << place.min(30);
            let moved = |bit: usize| {
                let from =
                    if operator == Operator::ShiftLeft { bit.wrapping_sub(distance) } else { bit + distance };
                self.dag.mux(select, nodes[bit], nodes.get(from).copied().unwrap_or(filler))
            };
            nodes = (0..nodes.len()).map(moved).collect();
        }
        Ok(nodes)
    }
}

/// What goes above the top bit.
fn filler(nodes: &[Node], is_signed: bool) -> Node {
    nodes.last().copied().filter(|_| is_signed).unwrap_or(Node::constant(false))
}

pub(super) fn gives_one_bit(operator: Operator) -> bool {
    use Operator::*;
    matches!(
        operator,
        LogicalAnd | LogicalOr | Equal | Unequal | Less | LessOrEqual | Greater | GreaterOrEqual
    )
}

/// The gate that joins an operator's bits, and whether its result is inverted.
fn gate_of(operator: Operator) -> (GateKind, bool) {
    use Operator::*;
    let kind = match operator {
        And | Nand | LogicalAnd => GateKind::And,
        Xor | Xnor => GateKind::Xor,
        _ => GateKind::Or,
    };
    (kind, matches!(operator, Nand | Nor | Xnor | LogicalNot | Equal))
}
