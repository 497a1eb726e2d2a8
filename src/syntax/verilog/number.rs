//! The value of a Verilog constant.

use num_bigint::BigUint;

/// Longer decimal numbers are refused, as converting them takes quadratic time.
const MOST_DECIMAL_DIGITS: usize = 10_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Digit {
    Known(bool),
    X,
    Z,
}

/// What a constant says between its `'` and its digits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Base {
    /// `b`, `o`, `d` or `h`.
    letter: u8,
    pub(crate) is_signed: bool,
}

impl Base {
    /// That of a plain number.
    pub(crate) const INTEGER: Self = Self { letter: b'd', is_signed: true };

    /// `text` runs from the `'`, and holds a base.
    pub(super) fn of(text: &[u8]) -> Self {
        let is_signed = text[1].eq_ignore_ascii_case(&b's');
        Self { letter: text[1 + usize::from(is_signed)].to_ascii_lowercase(), is_signed }
    }
}

#[derive(Debug)]
pub(crate) struct Literal {
    /// The bits as written, lowest first. There is at least one.
    bits: Vec<Digit>,
}

impl Literal {
    /// Reads digits, which may have their base before them. The error says what is wrong.
    pub(crate) fn parse(text: &str, base: Base) -> Result<Self, &'static str> {
        let digits = if text.starts_with('\'') { &text[2 + usize::from(base.is_signed)..] } else { text };
        let digits = digits.trim_start().to_ascii_lowercase().replace('_', "");
        let (width, complaint) = match base.letter {
            b'b' => (1, "the digits of a binary number are 0 and 1"),
            b'o' => (3, "the digits of an octal number are 0 to 7"),
            b'h' => (4, "the digits of a hexadecimal number are 0 to 9 and a to f"),
            _ if matches!(digits.as_str(), "x" | "z" | "?") => (1, ""),
            _ if digits.len() > MOST_DECIMAL_DIGITS => return Err("write so long a number in hexadecimal"),
            _ => {
                let value = BigUint::parse_bytes(digits.as_bytes(), 10).ok_or("expected a whole number")?;
                return Ok(Self {
                    bits: (0..=value.bits()).map(|bit| Digit::Known(value.bit(bit))).collect(),
                });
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
        if bits.is_empty() { Err("expected digits") } else { Ok(Self { bits }) }
    }

    /// A string, given with its quotes, is a number with eight bits for each character.
    pub(crate) fn of_string(text: &str) -> Self {
        let mut rest = text.as_bytes()[1..text.len() - 1].iter().copied().peekable();
        let mut bytes = Vec::new();
        while let Some(byte) = rest.next() {
            bytes.push(match (byte, rest.next_if(|_| byte == b'\\')) {
                (_, Some(b'n')) => b'\n',
                (_, Some(b't')) => b'\t',
                (_, Some(first @ b'0'..=b'7')) => {
                    let more = std::iter::from_fn(|| rest.next_if(|digit| matches!(digit, b'0'..=b'7')));
                    more.take(2).fold(first - b'0', |code, digit| code << 3 | (digit - b'0'))
                }
                (_, escaped) => escaped.unwrap_or(byte),
            });
        }
        bytes.resize(bytes.len().max(1), 0);
        let bits =
            bytes.iter().rev().flat_map(|byte| (0..8).map(move |bit| Digit::Known(byte >> bit & 1 == 1)));
        Self { bits: bits.collect() }
    }

    /// How many bits are written.
    pub(crate) fn len(&self) -> usize {
        self.bits.len()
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
