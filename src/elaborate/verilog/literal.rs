//! The widths, signs and bits of numbers and strings.

use super::body::Body;
use super::context::{Failed, Outcome};
use super::dag::Node;
use crate::diagnostic::Code;
use crate::syntax::verilog::tree::{ExpressionId, Form};
use crate::syntax::verilog::{Base, Digit, Literal};

/// The width of a number that states none.
pub(super) const INTEGER_BITS: usize = 32;

pub(super) struct Number {
    digits: Literal,
    pub(super) width: usize,
    pub(super) is_signed: bool,
    is_unsized: bool,
}

impl Number {
    /// The width without leading zeros.
    pub(super) fn significant_bits(&self) -> usize {
        self.digits.significant_bits().min(self.width)
    }

    /// Lowest first. A leading x or z of a number with no size fills all of `context_width`.
    pub(super) fn bits(&self, context_width: usize) -> Vec<Node> {
        let fills = self.is_unsized && !matches!(self.digits.bit(self.width - 1), Digit::Known(_));
        let bit = |place: usize| Node::of_digit(self.digits.bit(place.min(self.width - 1)));
        (0..if fills { context_width } else { self.width }).map(bit).collect()
    }
}

/// Whether `id` is a number with a fraction, an exponent or a unit of time.
pub(super) fn is_real(body: &Body<'_, '_>, id: ExpressionId) -> bool {
    let expression = body.tree.expression(id);
    let text = body.text(expression.span);
    expression.is_plain_number() && !text.starts_with('"') && Literal::parse(text, Base::INTEGER).is_err()
}

/// `id` must be a number or a string.
pub(super) fn read(body: &mut Body<'_, '_>, id: ExpressionId) -> Outcome<Number> {
    let expression = body.tree.expression(id);
    let span = expression.span;
    let (size, base, digits) = match expression.form {
        Form::Based { size, base, digits } => (size, base, digits),
        _ => (None, Base::INTEGER, span),
    };
    body.spend((digits.end - digits.start) as usize, span)?;
    let size = size.map(|size| body.text(body.tree.span(size)));
    match parse(size, base, body.text(digits), expression.is_plain_number()) {
        Ok(number) => body.check_width(number.width, span).map(|_| number),
        Err(problem) => {
            body.report(Code::Syntax, span, format!("{} is not a constant of bits", body.quote(span)))
                .label(problem);
            Err(Failed)
        }
    }
}

fn parse(size: Option<&str>, base: Base, text: &str, is_plain: bool) -> Result<Number, &'static str> {
    if text.starts_with('"') {
        let digits = Literal::of_string(text);
        return Ok(Number { width: digits.len(), digits, is_signed: false, is_unsized: false });
    }
    let digits = Literal::parse(text, base)?;
    let width = match size.map(|size| size.replace('_', "").parse()) {
        Some(Ok(0)) => return Err("a number has at least one bit"),
        Some(Ok(width)) => width,
        Some(Err(_)) => return Err("its size must be a whole number of bits"),
        // A plain decimal number is never negative, however long it is.
        None => (digits.significant_bits() + usize::from(is_plain)).max(INTEGER_BITS),
    };
    Ok(Number { digits, width, is_signed: base.is_signed, is_unsized: size.is_none() })
}
