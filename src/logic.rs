//! Three-valued logic and the primitive gate functions.

use std::fmt;
use std::ops::Not;

/// The value of a line: 0, 1 or unknown.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Value {
    /// Logic 0.
    Zero,
    /// Logic 1.
    One,
    /// Unknown, or free to be either.
    X,
}

impl Value {
    /// Reads `0`, `1`, or one of `X`, `U` and `Z` in either case, which all mean unknown.
    pub fn from_char(character: char) -> Option<Self> {
        match character.to_ascii_uppercase() {
            '0' => Some(Self::Zero),
            '1' => Some(Self::One),
            'X' | 'U' | 'Z' => Some(Self::X),
            _ => None,
        }
    }

    /// The value as a boolean, if it is known.
    pub fn known(self) -> Option<bool> {
        match self {
            Self::Zero => Some(false),
            Self::One => Some(true),
            Self::X => None,
        }
    }

    pub(crate) fn to_char(self) -> char {
        match self {
            Self::Zero => '0',
            Self::One => '1',
            Self::X => 'X',
        }
    }

    /// Whether both values are known and differ, which is what detects a fault.
    pub(crate) fn contradicts(self, other: Self) -> bool {
        self != Self::X && self == !other
    }
}

impl From<bool> for Value {
    fn from(bit: bool) -> Self {
        if bit { Self::One } else { Self::Zero }
    }
}

impl Not for Value {
    type Output = Self;

    fn not(self) -> Self {
        self.known().map_or(Self::X, |bit| Self::from(!bit))
    }
}

impl fmt::Display for Value {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Write::write_char(formatter, self.to_char())
    }
}

/// Spells values as a row such as `10X1`.
pub(crate) fn spell(values: &[Value]) -> String {
    values.iter().map(|value| value.to_char()).collect()
}

/// A primitive gate. `Buf` and `Not` have one input, constants and `Unknown` none, the rest at least one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum GateKind {
    And,
    Nand,
    Or,
    Nor,
    Xor,
    Xnor,
    Buf,
    Not,
    Const0,
    Const1,
    /// Always X: no pattern can set it.
    Unknown,
}

impl GateKind {
    /// The input value that alone decides the output.
    pub(crate) fn controlling_value(self) -> Option<bool> {
        match self {
            Self::And | Self::Nand => Some(false),
            Self::Or | Self::Nor => Some(true),
            _ => None,
        }
    }

    /// Whether the result is complemented. A gate without a controlling value is the parity
    /// of its inputs, so `Const1` is an inverted parity of nothing.
    pub(crate) fn inverts(self) -> bool {
        matches!(self, Self::Nand | Self::Nor | Self::Xnor | Self::Not | Self::Const1)
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::And => "AND",
            Self::Nand => "NAND",
            Self::Or => "OR",
            Self::Nor => "NOR",
            Self::Xor => "XOR",
            Self::Xnor => "XNOR",
            Self::Buf => "BUF",
            Self::Not => "NOT",
            Self::Const0 => "CONST0",
            Self::Const1 => "CONST1",
            Self::Unknown => "UNKNOWN",
        }
    }

    pub(crate) fn evaluate(self, inputs: impl IntoIterator<Item = Value>) -> Value {
        let controlling = self.controlling_value();
        let mut result = controlling.is_some_and(|value| !value);
        let mut unknown = self == Self::Unknown;
        for input in inputs {
            match (input.known(), controlling) {
                (None, _) => unknown = true,
                (Some(bit), None) => result ^= bit,
                (Some(bit), Some(decisive)) if bit == decisive => {
                    return Value::from(decisive ^ self.inverts());
                }
                _ => {}
            }
        }
        if unknown { Value::X } else { Value::from(result ^ self.inverts()) }
    }
}

#[cfg(test)]
mod tests {
    use super::Value::{One, X, Zero};
    use super::*;

    #[test]
    fn gates_have_their_truth_tables() {
        let rows = [[Zero, Zero], [Zero, One], [One, One], [Zero, X], [X, One]];
        for (kind, expected) in [
            (GateKind::And, "0010X"),
            (GateKind::Nand, "1101X"),
            (GateKind::Or, "011X1"),
            (GateKind::Nor, "100X0"),
            (GateKind::Xor, "010XX"),
            (GateKind::Xnor, "101XX"),
        ] {
            assert_eq!(spell(&rows.map(|row| kind.evaluate(row))), expected, "{kind:?}");
        }
        assert_eq!(GateKind::Xnor.evaluate([One, One, One]), Zero);
        assert_eq!(GateKind::Not.evaluate([One]), Zero);
        assert_eq!(GateKind::Buf.evaluate([One]), One);
        assert_eq!(GateKind::Const0.evaluate([]), Zero);
        assert_eq!(GateKind::Const1.evaluate([]), One);
        assert_eq!(GateKind::Unknown.evaluate([]), X);
    }
}
