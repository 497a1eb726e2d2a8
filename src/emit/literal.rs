//! Verilog's strings and binary numbers.

use super::statements::wrapped;

/// Icarus cannot read a token of more than 16 kB.
pub(super) const LONGEST_LITERAL: usize = 1024;

/// A row of `0`, `1`, `x` and `z` as a number. Verilog has no empty one, so that is `1'bx`.
pub(super) fn bits(row: &str) -> String {
    match row.len() {
        0 => "1'bx".to_owned(),
        width @ 1..=LONGEST_LITERAL => format!("{width}'b{row}"),
        width => {
            let piece = |start: usize| bits(&row[start..width.min(start + LONGEST_LITERAL)]);
            format!("{{{}}}", wrapped((0..width).step_by(LONGEST_LITERAL).map(piece)))
        }
    }
}

/// `text` as a Verilog string, with no character that a preprocessor could take for its own.
pub(super) fn quoted(text: &str) -> String {
    let spell_byte = |byte: u8| match byte {
        b' '..=b'~' if !b"\"\\`".contains(&byte) => char::from(byte).to_string(),
        _ => format!("\\{byte:03o}"),
    };
    format!("\"{}\"", text.bytes().map(spell_byte).collect::<String>())
}
