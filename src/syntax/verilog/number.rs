//! The value of a Verilog constant.

use num_bigint::BigUint;

/// Longer decimal numbers are refused, as converting them takes quadratic time.
const MOST_DECIMAL_DIGITS: usize = 10_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Digit {
    Known(bool),
    X,
    Z,
}

#[derive(Debug)]
pub(crate) struct Literal {
    /// The bits as written, lowest first. There is at least one.
    bits: Vec<Digit>,
    pub(crate) is_signed: bool,
}

impl Literal {
    /// Reads `12`, or a constant from its `'` on, such as `'hx3`. The error says what is wrong.
    pub(crate) fn parse(text: &str) -> Result<Self, &'static str> {
        let text = text.to_ascii_lowercase();
        let (is_signed, base, digits) = match text.strip_prefix('\'') {
            Some(based) => {
                let unsigned = based.trim_start_matches('s');
                (unsigned.len() < based.len(), &unsigned[..1], unsigned[1..].trim_start())
            }
            None => (true, "d", text.as_str()),
        };
        let digits = digits.replace('_', "");
        let (width, complaint) = match base {
            "b" => (1, "the digits of a binary number are 0 and 1"),
            "o" => (3, "the digits of an octal number are 0 to 7"),
            "h" => (4, "the digits of a hexadecimal number are 0 to 9 and a to f"),
            _ if matches!(digits.as_str(), "x" | "z" | "?") => (1, ""),
            _ if digits.len() > MOST_DECIMAL_DIGITS => return Err("write so long a number in hexadecimal"),
            _ => {
                let value = BigUint::parse_bytes(digits.as_bytes(), 10).ok_or("expected a whole number")?;
                let bits = (0..=value.bits()).map(|bit| Digit::Known(value.bit(bit))).collect();
                return Ok(Self { bits, is_signed });
            }
        };
        let mut bits = Vec::new();
        for digit in digits.chars().rev() {
            for bit in 0..width {
                bits.push(match digit {
                    'x' => Digit::X,
                    'z' | '?' => Digit::Z,
                    _ => Digit::Known(digit.to_digit(1 << width).ok_or(complaint)? >> bit & 1 == 1),
                });
            }
        }
        if bits.is_empty() { Err("expected digits") } else { Ok(Self { bits, is_signed }) }
    }

    /// How many bits the value needs.
    pub(crate) fn significant_bits(&self) -> usize {
        self.bits.iter().rposition(|&bit| bit != Digit::Known(false)).map_or(1, |top| top + 1)
    }

    /// Above what is written come zeros, or more of a leading x or z.
    pub(crate) fn bit(&self, index: usize) -> Digit {
        match (self.bits.get(index), self.bits[self.bits.len() - 1]) {
            (Some(&written), _) => written,
            (None, Digit::Known(_)) => Digit::Known(false),
            (None, unknown) => unknown,
        }
    }
}
