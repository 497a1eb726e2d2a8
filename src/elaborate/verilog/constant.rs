//! Numbers, parameters and the arithmetic on them.

use super::body::Body;
use super::dag::Node;
use super::expression::{Shape, gives_one_bit};
use super::template::{Label, Part, Void, width_of};
use super::{Failed, Outcome};
use crate::diagnostic::Code;
use crate::syntax::verilog::tree::{ExpressionId, Form, Operator, Parameter};
use crate::syntax::verilog::{Digit, Literal};

/// The width of a number that states none.
const INTEGER_BITS: usize = 32;
const WIDEST_ARITHMETIC: usize = 64;

/// The value of a parameter.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Constant {
    /// Leftmost first.
    bits: Vec<bool>,
    pub(super) bounds: (i32, i32),
    pub(super) is_signed: bool,
}

impl Body<'_, '_> {
    pub(super) fn literal(&mut self, id: ExpressionId) -> Outcome<(Literal, Shape)> {
        let span = self.tree.span(id);
        let (size, digits) = match self.tree.expression(id).form {
            Form::Based { size, digits } => (size, digits),
            _ => (None, span),
        };
        self.spend((digits.end - digits.start) as usize, span)?;
        let size = size.map(|size| self.count(size)).transpose()?;
        let parsed = Literal::parse(self.shared.builder.log.sources.text(digits));
        match if size == Some(0) { Err("a number has at least one bit") } else { parsed } {
            Ok(literal) => {
                // A plain decimal number is never negative, however long it is.
                let sign = usize::from(self.tree.expression(id).is_plain_number());
                let natural = (literal.significant_bits() + sign).max(INTEGER_BITS);
                let width = self.check_width(size.unwrap_or(natural), span)?;
                let needed = literal.significant_bits().min(width);
                let shape = Shape { width, is_signed: literal.is_signed, needed };
                Ok((literal, shape))
            }
            Err(problem) => {
                self.report(Code::Syntax, span, format!("{} is not a constant of bits", self.quote(span)))
                    .label(problem);
                Err(Failed)
            }
        }
    }

    /// An x or a z is a wire with no value, which is an error only if logic reads it.
    pub(super) fn literal_value(&mut self, id: ExpressionId, context: Shape) -> Outcome<Vec<Node>> {
        let ((literal, shape), span) = (self.literal(id)?, self.tree.span(id));
        let is_unsized = matches!(self.tree.expression(id).form, Form::Based { size: None, .. });
        let fills = is_unsized && !matches!(literal.bit(shape.width), Digit::Known(_));
        let mut voids = [None; 2];
        let mut nodes = Vec::new();
        for index in 0..if fills { context.width } else { shape.width } {
            let (void, made) = match literal.bit(index) {
                Digit::Known(value) => {
                    nodes.push(Node::constant(value));
                    continue;
                }
                Digit::X => (Void::X, &mut voids[0]),
                Digit::Z => (Void::Z, &mut voids[1]),
            };
            if made.is_none() {
                let bit = self.make_wire(Label::default(), "", span)?;
                self.template.add(Part::Void(void, span), [bit]);
                *made = Some(self.dag.read(bit));
            }
            nodes.extend(*made);
        }
        Ok(nodes)
    }

    /// An index, a bound or a count.
    pub(super) fn integer(&mut self, id: ExpressionId) -> Outcome<i32> {
        let span = self.tree.span(id);
        if self.tree.expression(id).is_plain_number()
            && let Ok(number) = self.shared.builder.log.sources.text(span).parse()
        {
            return Ok(number);
        }
        // An undeclared name here is a misspelt parameter, not a new wire.
        let has_implicit_wires = std::mem::replace(&mut self.has_implicit_wires, false);
        let shape = self.shape(id);
        self.has_implicit_wires = has_implicit_wires;
        let shape = shape?;
        let nodes = self.value(id, shape)?;
        if nodes.iter().any(|node| node.value().is_none()) {
            let message = format!("{} is not a constant", self.quote(span));
            return Err(self.report_behavioural(span, message, "a netlist needs one here"));
        }
        number(&nodes, shape.is_signed).and_then(|number| number.try_into().ok()).ok_or_else(|| {
            let message = format!("{} is too large for an index or a count", self.quote(span));
            self.report(Code::Limit, span, message).label("it must fit in 32 bits");
            Failed
        })
    }

    pub(super) fn count(&mut self, id: ExpressionId) -> Outcome<usize> {
        self.integer(id)?.try_into().map_err(|_| {
            self.report(Code::Width, self.tree.span(id), "a count cannot be negative").label("less than 0");
            Failed
        })
    }

    /// `None` for a string, a real number or a value with x, which matter only if they are used.
    pub(super) fn constant(&mut self, id: ExpressionId, width: Option<usize>) -> Outcome<Option<Constant>> {
        let expression = self.tree.expression(id);
        let text = self.shared.builder.log.sources.text(expression.span);
        if expression.is_plain_number() && Literal::parse(text).is_err() {
            return Ok(None);
        }
        let shape = self.shape(id)?;
        let nodes = self.fitted(id, shape, width.unwrap_or(shape.width))?;
        let bits: Option<Vec<bool>> = nodes.iter().map(|node| node.value()).collect();
        Ok(bits.filter(|bits| !bits.is_empty()).map(|bits| Constant {
            bounds: (bits.len() as i32 - 1, 0),
            is_signed: shape.is_signed,
            bits,
        }))
    }

    /// `given` is the instance's value for it, if it has one.
    pub(super) fn parameter(
        &mut self,
        parameter: &Parameter,
        given: Option<&Option<Constant>>,
    ) -> Outcome<Option<Constant>> {
        let kind = parameter.kind;
        let bounds = kind.bounds.map(|bounds| self.bounds(bounds)).transpose()?;
        let bounds = bounds.or(kind.is_integer.then_some((INTEGER_BITS as i32 - 1, 0)));
        let value = match given {
            Some(given) => given.clone(),
            None => self.constant(parameter.value, bounds.map(width_of))?,
        };
        let (Some(bounds), Some(Constant { bits, is_signed, .. })) = (bounds, &value) else {
            return Ok(value.map(|value| Constant { is_signed: value.is_signed || kind.is_signed, ..value }));
        };
        self.spend(width_of(bounds), parameter.name.span)?;
        let extended = bits.iter().rev().copied().chain(std::iter::repeat(*is_signed && bits[0]));
        let mut bits: Vec<bool> = extended.take(width_of(bounds)).collect();
        bits.reverse();
        Ok(Some(Constant { bits, bounds, is_signed: kind.is_signed }))
    }

    pub(super) fn parameter_bits(&self, position: usize) -> &[bool] {
        self.parameters[position].as_ref().map_or(&[], |constant| &constant.bits)
    }

    /// Arithmetic is carried out on constants only. On nets it is a job for synthesis.
    pub(super) fn arithmetic(
        &mut self,
        id: ExpressionId,
        operator: Operator,
        operands: [Vec<Node>; 2],
        context: Shape,
    ) -> Outcome<Vec<Node>> {
        use Operator::*;
        let span = self.tree.span(id);
        let numbers = operands.map(|nodes| number(&nodes, context.is_signed));
        let ([Some(a), Some(b)], ..=WIDEST_ARITHMETIC) = (numbers, context.width) else {
            return Err(self.report_behavioural(
                span,
                format!("{} is arithmetic, not gates", self.quote(span)),
                "not structural",
            ));
        };
        let result = match operator {
            Add => Some(a + b),
            Subtract => Some(a - b),
            Multiply => Some(a.wrapping_mul(b)),
            Divide => a.checked_div(b),
            Remainder => a.checked_rem(b),
            Power => b.try_into().ok().map(|power| a.wrapping_pow(power)),
            Less => Some((a < b).into()),
            LessOrEqual => Some((a <= b).into()),
            Greater => Some((a > b).into()),
            _ => Some((a >= b).into()),
        };
        let Some(result) = result else {
            self.report(Code::UnknownValue, span, format!("{} has no value", self.quote(span)))
                .label("undefined");
            return Err(Failed);
        };
        let width = if gives_one_bit(operator) { 1 } else { context.width };
        Ok((0..width).map(|bit| Node::constant(result >> bit & 1 == 1)).collect())
    }
}

/// The value of constant bits, lowest first, if it is not too large for arithmetic.
fn number(nodes: &[Node], is_signed: bool) -> Option<i128> {
    let is_negative = is_signed && nodes.last()?.value()?;
    nodes.iter().rev().try_fold(-i128::from(is_negative), |number, node| {
        Some(number << 1 | i128::from(node.value()?))
            .filter(|number| number.unsigned_abs() >> WIDEST_ARITHMETIC == 0)
    })
}
