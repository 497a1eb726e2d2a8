//! Reads one row of values, whatever separates them.

use std::sync::Arc;

use crate::diagnostic::{Code, Diagnostic};
use crate::source::Source;
use crate::spreadsheet::error_cell;

/// The characters that [`crate::Value::from_char`] reads, without a branch so that it vectorises.
pub(super) fn is_value(byte: u8) -> bool {
    let lower = byte | 0x20;
    (byte | 1 == b'1') | (lower == b'x') | (lower == b'u') | (lower == b'z')
}

pub(super) fn is_separator(character: char) -> bool {
    character.is_whitespace() || matches!(character, ',' | ';' | '|' | '"')
}

/// Data frames write a column of bits as `0.0` and `1.0`.
fn is_zero_fraction(text: &str) -> bool {
    text.strip_prefix(".0").is_some_and(|rest| rest.chars().next().is_none_or(is_separator))
}

fn leading_values(bytes: &[u8]) -> usize {
    let all_values = |chunk: &&[u8; 32]| chunk.iter().fold(true, |all, &byte| all & is_value(byte));
    let whole = match bytes.get(1) {
        Some(&second) if is_value(second) => bytes.as_chunks().0.iter().take_while(all_values).count() * 32,
        _ => 0,
    };
    whole + bytes[whole..].iter().take_while(|&&byte| is_value(byte)).count()
}

/// The values of a row. It is reused from row to row.
#[derive(Default)]
pub(super) struct Row {
    pub(super) cells: Vec<u8>,
    /// Each unbroken run of values: where it starts in the text, and among the cells.
    groups: Vec<(usize, usize)>,
}

impl Row {
    /// Reads `text`, a part of `source`, up to any comment.
    pub(super) fn read(&mut self, source: &Arc<Source>, text: &str) -> Result<(), Diagnostic> {
        self.cells.clear();
        self.groups.clear();
        let mut at = 0;
        loop {
            let run = leading_values(&text.as_bytes()[at..]);
            if run > 0 {
                self.groups.push((at, self.cells.len()));
                self.cells.extend_from_slice(&text.as_bytes()[at..at + run]);
                at += run;
            }
            match text[at..].chars().next() {
                None => return Ok(()),
                Some('#') => {
                    return error_cell(&text[at..]).map_or(Ok(()), |cell| Err(bad_character(source, cell)));
                }
                Some('.') if run == 1 && is_zero_fraction(&text[at..]) => at += ".0".len(),
                Some('/') if text[at..].starts_with("//") => return Ok(()),
                Some(next) if is_separator(next) || next == '_' => at += next.len_utf8(),
                Some(next) => return Err(bad_character(source, &text[at..at + next.len_utf8()])),
            }
        }
    }

    /// The number of cells before each separator between two values.
    pub(super) fn breaks(&self) -> impl ExactSizeIterator<Item = usize> {
        self.groups.iter().skip(1).map(|&(_, cell)| cell)
    }

    /// Where a cell is in the text that was read.
    pub(super) fn offset_of(&self, cell: usize) -> usize {
        let (offset, first) = self.groups[self.groups.partition_point(|&(_, first)| first <= cell) - 1];
        offset + cell - first
    }
}

fn bad_character(source: &Arc<Source>, character: &str) -> Diagnostic {
    let help = match character {
        "O" | "o" => "did you mean the digit `0`?",
        "l" | "I" => "did you mean the digit `1`?",
        "-" | "?" | "*" | "2" => "write `X` for a value that is unknown or does not matter",
        _ => "a value is 0, 1, or X, U or Z for unknown",
    };
    Diagnostic::new(Code::PatternCharacter, format!("`{}` is not a logic value", character.escape_debug()))
        .label(source.place_of(character), "expected 0, 1 or X")
        .help(help)
}
