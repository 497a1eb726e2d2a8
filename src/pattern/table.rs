//! Pattern files that have a row of names, as spreadsheets and data frames save them.
//!
//! A column holds one port, a bus, a whole vector or response, or something else that is ignored. Each
//! cell is read by its position, so that one which is empty or short never takes another's values.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::columns::Columns;
use super::row::{Row, is_value, trimmed, width_error};
use crate::diagnostic::{Code, Diagnostic, quoted};
use crate::limits;
use crate::source::Source;
use crate::spreadsheet::{DELIMITERS, cells};

/// What a column of whole stimuli is called, and one of whole responses.
const STIMULUS_NAMES: [&str; 11] = [
    "vector", "vectors", "stimulus", "stimuli", "pattern", "patterns", "input", "inputs", "test", "tests",
    "cube",
];
const RESPONSE_NAMES: [&str; 6] = ["response", "responses", "output", "outputs", "expected", "good"];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Stimulus,
    /// Its cell may be empty.
    Response,
    Ignored,
}

struct Column<'a> {
    name: &'a str,
    role: Role,
    /// The number of values in a cell.
    width: usize,
}

pub(super) struct Table<'a> {
    /// `None` where any separator parts the cells, so that none can be empty.
    delimiter: Option<char>,
    columns: Vec<Column<'a>>,
    /// Whether every column holds one value.
    is_plain: bool,
}

/// A line that may head the columns, split into names.
pub(super) struct Names<'a> {
    delimiter: Option<char>,
    names: Vec<&'a str>,
    /// The cells of the line below it.
    sample: Vec<&'a str>,
}

impl<'a> Names<'a> {
    /// Splits `line` at a delimiter, unless that would leave some names joined.
    pub(super) fn of(line: &'a str, below: &'a str, columns: &Columns<'a>) -> Self {
        let known = |names: &[&str]| names.iter().filter(|name| columns.is_known_or_bus(name)).count();
        let words = columns.names_in(line);
        let delimited = DELIMITERS.into_iter().filter(|&mark| line.contains(mark)).rev().map(|mark| {
            let mut names: Vec<&str> = cells(line, Some(mark)).collect();
            names.truncate(names.iter().rposition(|name| !name.is_empty()).map_or(0, |last| last + 1));
            (Some(mark), names)
        });
        let best = delimited.max_by_key(|(_, names)| known(names));
        let is_whole = |names: &[&str]| {
            let has_stimuli = || names.iter().any(|name| is_one_of(name, &STIMULUS_NAMES));
            known(names) >= known(&words)
                || has_stimuli() && !columns.are_all_inputs(&words)
                || columns.are_all_inputs(names) && {
                    // Other cells may be prose, as in `y is wrong`, but not more names, as in `y z`.
                    let is_names =
                        |cell: &&str| cell.split_whitespace().all(|word| columns.is_known_or_bus(word));
                    !names.iter().filter(|cell| cell.contains(char::is_whitespace)).any(is_names)
                }
        };
        let (delimiter, names) = best.filter(|(_, names)| is_whole(names)).unwrap_or((None, words.clone()));
        Self { delimiter, names, sample: cells(below, delimiter).collect() }
    }

    pub(super) fn has_all_inputs(&self, columns: &Columns<'a>) -> bool {
        columns.are_all_inputs(&self.names)
    }

    /// Whether the line below has a whole stimulus in its cell, and so is no heading, whatever its notes name.
    pub(super) fn heads_whole_stimuli(&self, columns: &Columns<'a>) -> bool {
        let is_whole = |column| self.values_in(column) == columns.input_count();
        self.delimiter.is_some() && self.stimulus_column().is_some_and(is_whole)
    }

    /// How many different names of the circuit there are.
    pub(super) fn known(&self, columns: &Columns<'a>) -> usize {
        self.names.iter().filter(|name| columns.is_known_or_bus(name)).collect::<FxHashSet<_>>().len()
    }

    /// Whether the line is one word such as `vector`, or has more or fewer words than could be columns.
    pub(super) fn is_title(&self, columns: &Columns<'a>) -> bool {
        let counts =
            [self.sample.len(), columns.input_count(), columns.input_count() + columns.outputs.len()];
        let is_prose =
            self.delimiter.is_none() && self.names.len() > 1 && !counts.contains(&self.names.len());
        self.known(columns) == 0 && (is_prose || self.is_one_word_for_stimuli())
    }

    pub(super) fn is_one_word_for_stimuli(&self) -> bool {
        matches!(self.names[..], [name] if is_one_of(name, &STIMULUS_NAMES))
    }

    /// The column that holds whole stimuli. One that only numbers them is narrower.
    pub(super) fn stimulus_column(&self) -> Option<usize> {
        if self.delimiter.is_none() && self.names.len() > self.sample.len() {
            return None;
        }
        let called_so = (0..self.names.len()).filter(|&at| is_one_of(self.names[at], &STIMULUS_NAMES));
        called_so.filter(|&at| self.values_in(at) > 0).max_by_key(|&at| self.values_in(at))
    }

    fn values_in(&self, column: usize) -> usize {
        let cell = self.sample.get(column).map_or("", |cell| as_text(cell));
        let marks = || cell.bytes().filter(|byte| !b"_ ".contains(byte));
        if marks().all(is_value) { marks().count() } else { 0 }
    }
}

fn is_one_of(name: &str, names: &[&str]) -> bool {
    let last_word = name.rsplit([' ', '_']).next().unwrap_or(name);
    names.iter().any(|each| each.eq_ignore_ascii_case(last_word))
}

/// Without the `'` or `="` that make a spreadsheet keep leading zeros.
fn as_text(cell: &str) -> &str {
    cell.trim_start_matches(['\'', '=', '"'])
}

impl<'a> Table<'a> {
    /// Gives each name its cells in `columns`.
    pub(super) fn new(names: Names<'a>, columns: &mut Columns<'a>) -> Self {
        let has_all_inputs = names.has_all_inputs(columns);
        let stimulus = names.stimulus_column().filter(|_| !has_all_inputs);
        let mut has_response = false;
        let mut add = |(at, &name): (usize, &&'a str)| {
            let first = columns.width;
            let role = if Some(at) == stimulus {
                columns.add_all_inputs(name);
                Role::Stimulus
            } else if stimulus.is_none() && columns.is_next_an_input(name) {
                columns.add_input(name);
                Role::Stimulus
            } else if columns.add_output(name) {
                Role::Response
            } else if is_one_of(name, &RESPONSE_NAMES)
                && names.values_in(at) == columns.outputs.len()
                && !std::mem::replace(&mut has_response, true)
            {
                columns.add_all_outputs();
                Role::Response
            } else if name.is_empty()
                || stimulus.is_some()
                || has_all_inputs && !columns.is_known_or_bus(name)
            {
                Role::Ignored
            } else {
                // This reports it, as unknown or repeated.
                columns.add_input(name);
                Role::Stimulus
            };
            Column { name, role, width: columns.width - first }
        };
        let columns: Vec<Column<'a>> = names.names.iter().enumerate().map(&mut add).collect();
        Self { delimiter: names.delimiter, is_plain: columns.iter().all(|column| column.width == 1), columns }
    }

    /// A warning for each ignored column, but for an empty margin.
    pub(super) fn warnings(&self, source: &Arc<Source>, first_row: &str) -> Vec<Diagnostic> {
        let sample = cells(first_row, self.delimiter).chain(std::iter::repeat(""));
        let ignored = self.columns.iter().zip(sample).enumerate().filter(|(_, (column, cell))| {
            column.role == Role::Ignored && !(column.name.is_empty() && cell.is_empty())
        });
        let mut warnings = Vec::new();
        for (at, (column, _)) in ignored {
            if warnings.len() == limits::WARNINGS {
                warnings.push(Diagnostic::new(Code::MoreWarnings, "more columns are ignored"));
                break;
            }
            let name = if column.name.is_empty() { (at + 1).to_string() } else { quoted(column.name) };
            let warning = Diagnostic::new(Code::IgnoredColumn, format!("column {name} is ignored"));
            warnings.push(warning.label(source.place_of(column.name), "this names no input or output"));
        }
        warnings
    }

    /// Whether a row must be read cell by cell. Otherwise its values may be grouped in any way.
    pub(super) fn needs_cells(&self, text: &str) -> bool {
        let Some(delimiter) = self.delimiter.filter(|_| self.is_plain) else { return !self.is_plain };
        let is_empty = |cell: &str| cell.trim_matches([' ', '"']).is_empty();
        // Tabs also line values up.
        let is_aligned = || delimiter == '\t' && cells(text, None).count() == self.columns.len();
        text.split(delimiter).take(self.columns.len()).any(is_empty) && !is_aligned()
    }

    /// Reads `text`, a line of `source`, cell by cell.
    pub(super) fn read(&self, source: &Arc<Source>, text: &str, row: &mut Row) -> Result<(), Diagnostic> {
        row.clear();
        let end = &text[text.len()..];
        let mut cells = cells(text, self.delimiter);
        let mut is_in_comment = false;
        for column in &self.columns {
            let cell = as_text(cells.next().filter(|_| !is_in_comment).unwrap_or(end));
            if column.role == Role::Ignored {
                continue;
            }
            let before = row.cells.len();
            is_in_comment |= row.append(source, text, cell)?;
            match row.cells.len() - before {
                found if found == column.width => {}
                0 if column.role == Role::Response => row.cells.resize(before + column.width, b'X'),
                0 => {
                    return Err(Diagnostic::new(
                        Code::PatternWidth,
                        format!("{} has no value", quoted(column.name)),
                    )
                    .label(source.place_of(cell), "this cell is empty")
                    .help("write X for an unknown value"));
                }
                found => {
                    let help =
                        "give one for each bit; a spreadsheet drops leading zeros unless the column is text";
                    return Err(width_error(source, cell, found, column.width).help(help));
                }
            }
        }
        // A note in the last column may be several words.
        let ends_in_prose =
            self.delimiter.is_none() && self.columns.last().is_some_and(|last| last.role == Role::Ignored);
        match cells.find(|cell| !cell.is_empty()) {
            Some(extra) if !is_in_comment && !ends_in_prose && !extra.starts_with(['#', '/']) => {
                Err(Diagnostic::new(Code::PatternWidth, "this row has more cells than there are names")
                    .label(source.place_of(trimmed(extra)), "this is under no name")
                    .help("give one value for each name at the top of the file"))
            }
            _ => Ok(()),
        }
    }
}
