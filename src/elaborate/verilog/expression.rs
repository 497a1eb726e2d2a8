//! Turns an expression into logic, bit by bit, by the rules of IEEE 1364-2005 sections 5.4 and 5.5.
//!
//! The [`shape`] of an expression is found from its operands upwards. Then [`value`] passes the
//! widest context back down, and extends each operand to it before any operator is applied. A
//! *self-determined* operand, such as a condition or a shift's amount, is its own context.
//! Values here have their lowest bit first.

use std::ops::Range;

use super::body::{Body, ParameterValue};
use super::context::{Failed, Outcome};
use super::dag::Node;
use super::literal::{self, INTEGER_BITS};
use super::template::{Bit, Bounds};
use super::{arithmetic, implicit, operators, refusal, select};
use crate::diagnostic::Code;
use crate::syntax::verilog::Digit;
use crate::syntax::verilog::tree::{self, ExpressionId, Form, Function, Name, Operator, SelectKind};

#[derive(Clone, Copy)]
pub(super) struct Shape {
    pub(super) width: usize,
    pub(super) is_signed: bool,
    /// The width without the leading zeros of constants, which may be dropped unremarked.
    pub(super) needed: usize,
}

impl Shape {
    fn unsigned(width: usize) -> Self {
        Self { width, is_signed: false, needed: width }
    }

    fn with(self, other: Self) -> Self {
        Self {
            width: self.width.max(other.width),
            is_signed: self.is_signed && other.is_signed,
            needed: self.needed.max(other.needed),
        }
    }
}

/// What a name or a select stands for.
pub(super) struct Selection {
    pub(super) whole: Whole,
    /// Positions in the whole, from the left.
    pub(super) positions: Range<usize>,
    is_signed: bool,
}

#[derive(Clone, Copy)]
pub(super) enum Whole {
    /// The wire's leftmost bit.
    Wire(Bit),
    /// A position among the module's parameters.
    Parameter(usize),
}

/// Reports every unknown name and bad select in the expression, not only the first.
pub(super) fn shape(body: &mut Body<'_, '_>, id: ExpressionId) -> Outcome<Shape> {
    use Operator::*;
    let tree::Expression { form, span } = body.tree.expression(id);
    body.spend(1, span)?;
    match form {
        Form::Empty => {
            body.report(Code::PinCount, span, "a pin of this gate is left empty").label("expected a net");
            Err(Failed)
        }
        Form::Name(_) | Form::Select { .. } => {
            let Selection { whole, positions, is_signed } = selection(body, id)?;
            let mut shape = Shape { is_signed, ..Shape::unsigned(positions.len()) };
            if let Whole::Parameter(position) = whole {
                let bits = &parameter_bits(body, position)[positions];
                shape.needed -= bits.iter().take_while(|&&bit| bit == Digit::Known(false)).count();
                body.spend(shape.width - shape.needed, span)?;
            }
            Ok(shape)
        }
        Form::Number | Form::Based { .. } => {
            let number = literal::read(body, id)?;
            Ok(Shape { width: number.width, is_signed: number.is_signed, needed: number.significant_bits() })
        }
        Form::Concatenation(parts) => {
            let shapes: Vec<_> = body.tree.parts(&parts).iter().map(|&part| shape(body, part)).collect();
            let width = shapes.into_iter().map(|shape| Ok(shape?.width)).sum::<Outcome<usize>>()?;
            body.check_width(width, span).map(Shape::unsigned)
        }
        Form::Replication { count: times, value } => {
            let width = count(body, times)?.saturating_mul(shape(body, value)?.width);
            body.check_width(width, span).map(Shape::unsigned)
        }
        Form::Call(Function::CeilingLog2, argument) => {
            shape(body, argument).map(|_| Shape { width: INTEGER_BITS, is_signed: true, needed: 0 })
        }
        Form::Call(cast, argument) => {
            Ok(Shape { is_signed: cast == Function::Signed, ..shape(body, argument)? })
        }
        Form::Unary(Invert | Add | Subtract, operand) => shape(body, operand),
        Form::Unary(_, operand) => shape(body, operand).map(|_| Shape::unsigned(1)),
        Form::Binary(ShiftLeft | ShiftRight | ShiftRightSigned | Power, left, right) => {
            let left = shape(body, left);
            shape(body, right).and(left).map(|left| Shape { needed: 0, ..left })
        }
        Form::Binary(operator, ..) => {
            let common = common_shape(body, &body.tree.operands(id))?;
            Ok(if operator.is_test() { Shape::unsigned(1) } else { common })
        }
        Form::Conditional { condition, then, otherwise } => {
            shape(body, condition).and(common_shape(body, &[then, otherwise]))
        }
    }
}

fn common_shape(body: &mut Body<'_, '_>, operands: &[ExpressionId]) -> Outcome<Shape> {
    let narrowest = Ok(Shape { is_signed: true, ..Shape::unsigned(0) });
    operands.iter().fold(narrowest, |common, &operand| {
        let shape = shape(body, operand);
        Ok(common?.with(shape?))
    })
}

/// The value that `width` bits get when the expression is assigned to them, leftmost first.
pub(super) fn assigned(
    body: &mut Body<'_, '_>,
    id: ExpressionId,
    shape: Shape,
    width: usize,
) -> Outcome<Vec<Node>> {
    let mut bits = value(body, id, Shape { width: shape.width.max(width), ..shape })?;
    bits.truncate(width);
    bits.reverse();
    Ok(bits)
}

pub(super) fn self_determined(body: &mut Body<'_, '_>, id: ExpressionId) -> Outcome<Vec<Node>> {
    let shape = shape(body, id)?;
    value(body, id, shape)
}

/// Whether any bit is 1.
pub(super) fn truth(body: &mut Body<'_, '_>, id: ExpressionId) -> Outcome<Node> {
    let bits = self_determined(body, id)?;
    Ok(operators::reduce(&mut body.dag, Operator::Or, bits.iter().copied()))
}

/// Exactly as many bits as `context` has.
fn value(body: &mut Body<'_, '_>, id: ExpressionId, context: Shape) -> Outcome<Vec<Node>> {
    let tree::Expression { form, span } = body.tree.expression(id);
    body.spend(context.width, span)?;
    let mut bits = match form {
        Form::Empty => Vec::new(),
        Form::Name(_) | Form::Select { .. } => {
            let Selection { whole, positions, .. } = selection(body, id)?;
            let bit = |position: usize| match whole {
                Whole::Wire(first) => body.dag.read(Bit::new(first.index() + position)),
                Whole::Parameter(index) => Node::of_digit(parameter_bits(body, index)[position]),
            };
            positions.rev().map(bit).collect()
        }
        Form::Number | Form::Based { .. } => literal::read(body, id)?.bits(context.width),
        Form::Concatenation(parts) => {
            let parts = body.tree.parts(&parts).iter().rev().map(|&part| self_determined(body, part));
            parts.collect::<Outcome<Vec<_>>>()?.concat()
        }
        Form::Replication { count: times, value } => {
            self_determined(body, value)?.repeat(count(body, times)?)
        }
        Form::Call(Function::CeilingLog2, argument) => {
            let argument = self_determined(body, argument)?;
            check_constant(body, id, &argument)?;
            arithmetic::bits(arithmetic::number(&argument, false).map(arithmetic::ceiling_log2), INTEGER_BITS)
        }
        Form::Call(_, argument) => self_determined(body, argument)?,
        Form::Unary(Operator::Add, operand) => value(body, operand, context)?,
        Form::Unary(Operator::Subtract, operand) => {
            let operand = value(body, operand, context)?;
            check_constant(body, id, &operand)?;
            arithmetic::bits(arithmetic::number(&operand, false).map(|number| -number), context.width)
        }
        Form::Unary(Operator::Invert, operand) => {
            value(body, operand, context)?.into_iter().map(|bit| body.dag.not(bit)).collect()
        }
        Form::Unary(operator, operand) => {
            let operand = self_determined(body, operand)?;
            vec![operators::reduce(&mut body.dag, operator, operand.iter().copied())]
        }
        Form::Binary(operator, left, right) => binary(body, id, operator, [left, right], context)?,
        Form::Conditional { condition, then, otherwise } => {
            let select = truth(body, condition)?;
            let choices = value(body, then, context)?.into_iter().zip(value(body, otherwise, context)?);
            choices.map(|(high, low)| body.dag.mux(select, low, high)).collect()
        }
    };
    if body.first_unknown.is_none() && bits.iter().any(|bit| bit.is_unknown()) {
        body.first_unknown = Some(span);
    }
    bits.resize(context.width, operators::extension(&bits, context.is_signed));
    Ok(bits)
}

fn binary(
    body: &mut Body<'_, '_>,
    id: ExpressionId,
    operator: Operator,
    [left, right]: [ExpressionId; 2],
    context: Shape,
) -> Outcome<Vec<Node>> {
    use Operator::*;
    match operator {
        And | Or | Xor | Xnor => {
            let rows = body.tree.operands(id).into_iter().map(|operand| value(body, operand, context));
            let rows = rows.collect::<Outcome<Vec<_>>>()?;
            let column =
                |bit: usize| operators::reduce(&mut body.dag, operator, rows.iter().map(|row| row[bit]));
            Ok((0..context.width).map(column).collect())
        }
        LogicalAnd | LogicalOr => {
            let truths = body.tree.operands(id).into_iter().map(|operand| truth(body, operand));
            let truths = truths.collect::<Outcome<Vec<_>>>()?;
            Ok(vec![operators::reduce(&mut body.dag, operator, truths.iter().copied())])
        }
        Equal | Unequal => {
            let common = common_shape(body, &[left, right])?;
            let left = value(body, left, common)?;
            let right = value(body, right, common)?;
            let differ = operators::differ(&mut body.dag, left, right);
            Ok(vec![body.dag.not_if(operator == Equal, differ)])
        }
        ShiftLeft | ShiftRight | ShiftRightSigned => {
            let bits = value(body, left, context)?;
            let amount = self_determined(body, right)?;
            let stages = amount.iter().filter(|bit| bit.value() != Some(false)).count();
            body.spend(stages.saturating_mul(bits.len()), body.tree.span(right))?;
            Ok(operators::shift(&mut body.dag, operator, bits, &amount, context.is_signed))
        }
        _ => {
            let left_context = if operator.is_test() { common_shape(body, &[left, right])? } else { context };
            let right_context = if operator == Power { shape(body, right)? } else { left_context };
            let mut operand = |operand: ExpressionId, context: Shape| {
                let bits = value(body, operand, context)?;
                check_constant(body, id, &bits).map(|()| arithmetic::number(&bits, context.is_signed))
            };
            let mut result = None;
            if let (Some(left), Some(right)) = (operand(left, left_context)?, operand(right, right_context)?)
            {
                body.spend(arithmetic::cost(operator, &right, context.width), body.tree.span(id))?;
                result = arithmetic::apply(operator, left, right, context.width);
            }
            Ok(arithmetic::bits(result, if operator.is_test() { 1 } else { context.width }))
        }
    }
}

/// Arithmetic is carried out on constants only. On nets it is a job for synthesis.
fn check_constant(body: &mut Body<'_, '_>, operation: ExpressionId, operand: &[Node]) -> Outcome {
    if operand.iter().all(|bit| bit.digit().is_some()) {
        return Ok(());
    }
    let span = body.tree.span(operation);
    let message = format!("{} is arithmetic, not gates", body.quote(span));
    Err(refusal::behavioural(body, span, message, "not structural"))
}

/// `id` must be a name or a select.
pub(super) fn selection(body: &mut Body<'_, '_>, id: ExpressionId) -> Outcome<Selection> {
    let (name, select) = match body.tree.expression(id).form {
        Form::Select { name, kind, first, second } => (name, Some((kind, first, second))),
        _ => (id, None),
    };
    let tree::Expression { form: Form::Name(symbol), span } = body.tree.expression(name) else {
        return Err(Failed);
    };
    let wire = body.context.wire_names.get(symbol);
    let parameter = if wire.is_none() { body.parameters.positions.get(&symbol) } else { None };
    let (whole, bounds, is_signed, declared) = if let Some(&position) = parameter {
        let declared = body.module.parameters[position].name.span;
        match &body.parameters.values[position] {
            ParameterValue::Bits(value) => {
                (Whole::Parameter(position), Some(value.bounds), value.is_signed, declared)
            }
            ParameterValue::Spoilt => return Err(Failed),
            ParameterValue::NotWhole => {
                let message = format!("parameter {} is not a whole number", body.quote(span));
                body.report(Code::UnknownValue, span, message)
                    .label("used here")
                    .also(declared, "declared here");
                return Err(Failed);
            }
        }
    } else {
        let id = match wire {
            Some(declared) => declared.ok_or(Failed)?,
            None => implicit::declare(body, Name { symbol, span }, select.is_some())?,
        };
        let wire = body.template.wire(id);
        (Whole::Wire(wire.first), wire.bounds, wire.is_signed, wire.span)
    };
    let Some((kind, first, second)) = select else {
        return Ok(Selection { whole, positions: 0..bounds.map_or(1, Bounds::width), is_signed });
    };
    let first = i64::from(integer(body, first)?);
    let second = if kind == SelectKind::Bit { first } else { i64::from(integer(body, second)?) };
    match select::positions(bounds, kind, first, second) {
        Ok(positions) => Ok(Selection { whole, positions, is_signed: false }),
        Err(problem) => {
            let message = format!("{} {problem} {}", body.quote(body.tree.span(id)), body.quote(span));
            let range = bounds.map_or("without a range".into(), |bounds| bounds.to_string());
            body.report(Code::BadSelect, body.tree.span(id), message)
                .label("selected here")
                .also(declared, format!("declared {range}"));
            Err(Failed)
        }
    }
}

fn parameter_bits<'b>(body: &'b Body<'_, '_>, position: usize) -> &'b [Digit] {
    if let ParameterValue::Bits(constant) = &body.parameters.values[position] { &constant.bits } else { &[] }
}

/// An index, a bound or a count.
fn integer(body: &mut Body<'_, '_>, id: ExpressionId) -> Outcome<i32> {
    let expression = body.tree.expression(id);
    let span = expression.span;
    if expression.is_plain_number()
        && let Ok(number) = body.text(span).parse()
    {
        return Ok(number);
    }
    // An undeclared name here is a misspelt parameter, not a new wire.
    let has_implicit_wires = std::mem::replace(&mut body.has_implicit_wires, false);
    let shape = shape(body, id);
    body.has_implicit_wires = has_implicit_wires;
    let bits = value(body, id, shape?)?;
    if bits.iter().any(|bit| bit.digit().is_none()) {
        let message = format!("{} is not a constant", body.quote(span));
        return Err(refusal::behavioural(body, span, message, "a netlist needs one here"));
    }
    let (code, problem, label) = match arithmetic::number(&bits, shape?.is_signed).map(i32::try_from) {
        Some(Ok(number)) => return Ok(number),
        Some(Err(_)) => (Code::Limit, "is too large for an index or a count", "it must fit in 32 bits"),
        None => (Code::UnknownValue, "has no value", "an index or a count cannot have x or z"),
    };
    body.report(code, span, format!("{} {problem}", body.quote(span))).label(label);
    Err(Failed)
}

fn count(body: &mut Body<'_, '_>, id: ExpressionId) -> Outcome<usize> {
    integer(body, id)?.try_into().map_err(|_| {
        body.report(Code::Width, body.tree.span(id), "a count cannot be negative").label("less than 0");
        Failed
    })
}

pub(super) fn bounds(body: &mut Body<'_, '_>, written: Option<tree::Bounds>) -> Outcome<Option<Bounds>> {
    let Some((left, right)) = written else { return Ok(None) };
    let bounds = Bounds { left: integer(body, left)?, right: integer(body, right)? };
    body.check_width(bounds.width(), body.tree.span(left).to(body.tree.span(right)))?;
    Ok(Some(bounds))
}
