//! Reads one row of values, whatever separates them.

use std::sync::Arc;

use crate::diagnostic::{Code, Diagnostic, counted, quoted_list};
use crate::source::Source;
use crate::spreadsheet::{error_cell, is_separator, zero_fraction};
use crate::view::View;

/// The characters that [`crate::Value::from_char`] reads, without a branch so that it vectorises.
pub(super) fn is_value(byte: u8) -> bool {
    let lower = byte | 0x20;
    (byte | 1 == b'1') | (lower == b'x') | (lower == b'u') | (lower == b'z')
}

pub(super) fn trimmed(line: &str) -> &str {
    line.trim_matches(is_separator)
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
        self.clear();
        self.append(source, text, text).map(drop)
    }

    pub(super) fn clear(&mut self) {
        self.cells.clear();
        self.groups.clear();
    }

    /// Adds the values of `text`, a part of `line`, and says whether a comment follows them.
    pub(super) fn append(
        &mut self,
        source: &Arc<Source>,
        line: &str,
        text: &str,
    ) -> Result<bool, Diagnostic> {
        let start = text.as_ptr().addr() - line.as_ptr().addr();
        let mut at = 0;
        loop {
            let run = leading_values(&text.as_bytes()[at..]);
            if run > 0 {
                self.groups.push((start + at, self.cells.len()));
                self.cells.extend_from_slice(&text.as_bytes()[at..at + run]);
                at += run;
            }
            match text[at..].chars().next() {
                None => return Ok(false),
                Some('#') => {
                    return error_cell(&text[at..]).map_or(Ok(true), |cell| Err(bad_character(source, cell)));
                }
                Some('.' | 'e' | 'E') if run == 1 && zero_fraction(&text[at..]) > 0 => {
                    at += zero_fraction(&text[at..])
                }
                Some('/') if text[at..].starts_with("//") => return Ok(true),
                Some(next) if is_separator(next) || next == '_' => at += next.len_utf8(),
                Some(next) => return Err(bad_character(source, &text[at..at + next.len_utf8()])),
            }
        }
    }

    /// The number of cells before each separator between two values.
    pub(super) fn breaks(&self) -> impl Iterator<Item = usize> {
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

/// The error for a stimulus in the netlist's own order that has `found` values.
pub(super) fn wrong_width(view: &View<'_>, source: &Arc<Source>, text: &str, found: usize) -> Diagnostic {
    let inputs = view.input_names();
    let scanned = match view.netlist().design().flip_flops().len() {
        _ if !view.second_cycle_columns().is_empty() => {
            "; the last are the inputs of the second cycle".to_owned()
        }
        0 => String::new(),
        count => format!("; the last {count} are the scanned flip-flops"),
    };
    width_error(source, text, found, inputs.len())
        .help(format!("give one value for each of {}{scanned}", quoted_list(inputs, "and")))
}

pub(super) fn width_error(source: &Arc<Source>, text: &str, found: usize, wanted: usize) -> Diagnostic {
    let values = |count: usize| counted(count, "value");
    let excess = if found > wanted { "many" } else { "few" };
    Diagnostic::new(Code::PatternWidth, format!("expected {}, but found {found}", values(wanted)))
        .label(source.place_of(text), format!("{} too {excess}", values(found.abs_diff(wanted))))
}
