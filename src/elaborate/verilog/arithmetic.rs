//! Arithmetic on constants of any width, as IEEE 1364-2005 section 5.1 has it. Values have their
//! lowest bit first. An x or a z in an operand makes every bit of the result x.

use num_bigint::{BigInt, BigUint, Sign};

use super::dag::Node;
use crate::syntax::verilog::tree::Operator;

/// `None` unless every bit is 0 or 1.
pub(super) fn number(bits: &[Node], is_signed: bool) -> Option<BigInt> {
    let mut magnitude = BigUint::ZERO;
    for (place, bit) in bits.iter().enumerate().rev() {
        magnitude.set_bit(place as u64, bit.value()?);
    }
    let is_negative = is_signed && bits.last() == Some(&Node::constant(true));
    Some(BigInt::from(magnitude) - (BigInt::from(u8::from(is_negative)) << bits.len()))
}

/// The two's complement, or all x for `None`.
pub(super) fn bits(number: Option<BigInt>, width: usize) -> Vec<Node> {
    let Some(number) = number else { return vec![Node::X; width] };
    let bytes = number.to_signed_bytes_le();
    let is_negative = number.sign() == Sign::Minus;
    let bit = |place: usize| bytes.get(place / 8).map_or(is_negative, |byte| byte >> (place % 8) & 1 == 1);
    (0..width).map(bit).map(Node::constant).collect()
}

/// About how many operations on words [`apply`] takes.
pub(super) fn cost(operator: Operator, right: &BigInt, width: usize) -> usize {
    let product = width.div_ceil(64).pow(2);
    match operator {
        Operator::Multiply | Operator::Divide | Operator::Remainder => product,
        Operator::Power => product.saturating_mul(right.bits() as usize),
        _ => 0,
    }
}

/// The result, which is right in its lowest `width` bits, or `None` where it is x.
pub(super) fn apply(operator: Operator, left: BigInt, right: BigInt, width: usize) -> Option<BigInt> {
    let truth = |holds: bool| Some(BigInt::from(u8::from(holds)));
    match operator {
        Operator::Add => Some(left + right),
        Operator::Subtract => Some(left - right),
        Operator::Multiply => Some(left * right),
        Operator::Divide | Operator::Remainder if right == BigInt::ZERO => None,
        Operator::Divide => Some(left / right),
        Operator::Remainder => Some(left % right),
        Operator::Power => power(left, right, width),
        Operator::Less => truth(left < right),
        Operator::LessOrEqual => truth(left <= right),
        Operator::Greater => truth(left > right),
        _ => truth(left >= right),
    }
}

fn power(base: BigInt, exponent: BigInt, width: usize) -> Option<BigInt> {
    let one = BigInt::from(1);
    if exponent.sign() != Sign::Minus {
        return Some(base.modpow(&exponent, &(one << width)));
    }
    match i8::try_from(&base) {
        Ok(0) => None,
        Ok(1 | -1) => Some(if exponent.bit(0) { base } else { one }),
        _ => Some(BigInt::ZERO),
    }
}

/// `$clog2`, of a number that is not negative.
pub(super) fn ceiling_log2(number: BigInt) -> BigInt {
    (number - 1u8).max(BigInt::ZERO).bits().into()
}
