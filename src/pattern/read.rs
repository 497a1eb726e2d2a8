//! Reads pattern files: the project's own, Atalanta's, bare rows, and rows under a row of names.

use std::sync::Arc;

use super::heading::{Heading, Layout, read_heading};
use super::row::Row;
use super::transpose::RowPacker;
use super::vector::{width_error, wrong_width};
use super::{NO_PATTERNS, Patterns};
use crate::diagnostic::{Code, Diagnostic, Error};
use crate::source::Source;
use crate::view::View;

/// A file for another circuit is wrong in every row.
const MOST_ERRORS: usize = 5;

/// The content of a pattern file.
pub(crate) struct PatternFile<'a> {
    pub(crate) stimuli: Patterns,
    pub(crate) warnings: Vec<Diagnostic>,
    source: &'a Arc<Source>,
    rows: Vec<&'a str>,
    /// Every cell of every row, if any row has a response.
    cells: Option<Patterns>,
    output_cells: Vec<Option<usize>>,
}

pub(crate) fn read_file<'a>(view: &'a View<'a>, source: &'a Arc<Source>) -> Result<PatternFile<'a>, Error> {
    let Heading { layout, rows, warnings } = read_heading(view, source)?;
    if rows.is_empty() && !source.text().trim_end().ends_with(NO_PATTERNS) {
        let empty = Diagnostic::new(Code::PatternFile, format!("`{}` has no patterns", source.name()));
        return Err(empty.help("a pattern is a row with a 0, 1 or X for each input").into());
    }
    let (mut packer, mut row) = (RowPacker::new(layout.width), Row::default());
    let mut errors = Vec::new();
    let mut has_response = false;
    for &text in &rows {
        match row.read(source, text).and_then(|()| check_width(view, source, &layout, text, &row)) {
            Ok(()) => packer.push(&row.cells),
            Err(_) if errors.len() == MOST_ERRORS => break,
            Err(error) => errors.push(error),
        }
        has_response |= row.cells.len() > layout.input_cells.len();
    }
    if !errors.is_empty() {
        return Err(Error::new(errors));
    }
    let cells = packer.finish();
    let words = (0..cells.len().div_ceil(64))
        .flat_map(|word| layout.input_cells.iter().map(move |&cell| (word, cell)))
        .map(|(word, cell)| cells.word(word, cell));
    let stimuli = Patterns::from_words(layout.input_cells.len(), cells.len(), words.collect());
    let cells = has_response.then_some(cells);
    Ok(PatternFile { stimuli, warnings, source, rows, cells, output_cells: layout.output_cells })
}

/// A row is a stimulus, or a stimulus and a response with a separator between them.
fn check_width(
    view: &View<'_>,
    source: &Arc<Source>,
    layout: &Layout,
    text: &str,
    row: &Row,
) -> Result<(), Diagnostic> {
    let (found, stimulus, response) =
        (row.cells.len(), layout.stimulus_width, layout.width - layout.stimulus_width);
    // In two groups, the first is the stimulus: one that is too short must not borrow from the response.
    let first_of_two = row.breaks().next().filter(|_| row.breaks().len() == 1 && response > 0);
    let fits = match first_of_two {
        Some(first) if found - first == response && found > 2 => first == stimulus,
        // After an empty cell, the values of the response would be taken for inputs.
        _ if found == stimulus => response == 0 || row.breaks().len() == 0 || !has_empty_cell(text),
        Some(first) => found == layout.width && first == stimulus,
        None if layout.is_named => {
            found == layout.width && (stimulus == 0 || row.breaks().any(|at| at == stimulus))
        }
        None => false,
    };
    let end = row.cells.len().checked_sub(1).map_or(0, |last| row.offset_of(last) + 1);
    let (text, found, wanted) = match first_of_two {
        _ if fits => return Ok(()),
        _ if has_empty_cell(text) => {
            let empty = Diagnostic::new(Code::PatternWidth, "a cell of this row is empty");
            return Err(empty
                .label(source.place_of(text), "expected a value in every cell")
                .help("write X for an unknown value"));
        }
        Some(first) if first == stimulus => {
            let error = width_error(source, &text[row.offset_of(first)..end], found - first, response);
            return Err(error.help("a response has one value for each output, or is left out"));
        }
        Some(first) => (&text[..=row.offset_of(first - 1)], first, stimulus),
        None if found > stimulus && row.breaks().len() > 1 && layout.is_named => {
            (&text[..end], found, layout.width)
        }
        None => (&text[..end], found, stimulus),
    };
    Err(if layout.is_named {
        width_error(source, text, found, wanted).help("give one value for each name at the top of the file")
    } else {
        wrong_width(view, source, text, found)
    })
}

fn has_empty_cell(row: &str) -> bool {
    [',', ';', '\t']
        .into_iter()
        .any(|mark| row.split(mark).any(|cell| cell.trim_matches([' ', '"']).is_empty()))
}

impl PatternFile<'_> {
    pub(crate) fn has_responses(&self) -> bool {
        self.cells.is_some()
    }

    /// A warning if a stored response contradicts `good`, the netlist's own responses.
    pub(crate) fn check_responses(&self, view: &View<'_>, good: &Patterns) -> Option<Diagnostic> {
        let cells = self.cells.as_ref()?;
        let stored =
            || self.output_cells.iter().enumerate().filter_map(|(output, &cell)| Some((output, cell?)));
        let wrong_bits = |word: usize, (output, cell): (usize, usize)| {
            let (ours, theirs) = (good.word(word, output), cells.word(word, cell));
            (ours.ones ^ theirs.ones) & !(ours.unknown | theirs.unknown) & cells.valid_bits(word)
        };
        let wrong_rows: Vec<u64> = (0..cells.len().div_ceil(64))
            .map(|word| stored().fold(0, |rows, column| rows | wrong_bits(word, column)))
            .collect();
        let word = wrong_rows.iter().position(|&rows| rows != 0)?;
        let bit = wrong_rows[word].trailing_zeros() as usize;
        let (output, cell) = stored().find(|&column| wrong_bits(word, column) >> bit & 1 == 1)?;
        let (text, mut row) = (self.rows[word * 64 + bit], Row::default());
        row.read(self.source, text).ok()?;
        let count: u32 = wrong_rows.iter().map(|rows| rows.count_ones()).sum();
        let message = format!("the netlist disagrees with {count} of the {} stored responses", cells.len());
        let (name, value) = (&view.output_names()[output], good.word(word, output).get(bit));
        let place = self.source.place_of(&text[row.offset_of(cell)..][..1]);
        let mismatch = Diagnostic::new(Code::ResponseMismatch, message)
            .label(place, format!("the netlist gives {value} at `{name}`"))
            .help("the patterns may be for another version of the circuit; the netlist's responses are used");
        Some(mismatch)
    }
}
