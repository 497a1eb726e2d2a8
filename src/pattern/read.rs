//! Reads pattern files: the project's own, Atalanta's, bare rows, and rows under a row of names.

use std::sync::Arc;

use super::fixed::check_fixed;
use super::heading::{Heading, Layout, read_heading};
use super::row::{Row, trimmed, width_error, wrong_width};
use super::sections::{SIGNATURE, Sections};
use super::set::{PackedValues, Patterns};
use super::transpose::RowPacker;
use crate::diagnostic::{Code, Diagnostic, Error};
use crate::printout;
use crate::source::{Place, Source};
use crate::spreadsheet::is_separator;
use crate::syntax::describe;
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
    layout: Layout<'a>,
}

pub(crate) fn read_file<'a>(view: &'a View<'a>, source: &'a Arc<Source>) -> Result<PatternFile<'a>, Error> {
    let name = source.name();
    let text = source.text();
    if let Some(printed) = printout::patterns_in(text) {
        if printed.rows.is_empty() && !printed.says_none {
            let report =
                Diagnostic::new(Code::OtherFile, format!("`{name}` is a report that lists no patterns"));
            return Err(report.help("`-o FILE` writes patterns, however many and wide they are").into());
        }
        return read_sections(view, source, printed.into());
    }
    let sections = Sections::of(text);
    sections.check(source, view.model())?;
    read_sections(view, source, sections).map_err(|error| match describe(text) {
        Some(kind) if !text.trim_start().starts_with(SIGNATURE) => {
            let other = Diagnostic::new(Code::OtherFile, format!("`{name}` looks like {kind}, not patterns"));
            other.help("a pattern is a row with a 0, 1 or X for each input").into()
        }
        _ => error,
    })
}

fn read_sections<'a>(
    view: &'a View<'a>,
    source: &'a Arc<Source>,
    sections: Sections<'a>,
) -> Result<PatternFile<'a>, Error> {
    let may_be_empty = sections.may_be_empty;
    let Heading { layout, rows, mut warnings } = read_heading(view, source, sections)?;
    if rows.is_empty() && !may_be_empty {
        let empty = Diagnostic::new(Code::PatternFile, format!("`{}` has no patterns", source.name()));
        return Err(empty.help("a pattern is a row with a 0, 1 or X for each input").into());
    }
    let mut packer = RowPacker::new(layout.width);
    let mut row = Row::default();
    let mut errors = Vec::new();
    let mut has_response = false;
    for &text in &rows {
        match read_row(view, source, &layout, text, &mut row) {
            Ok(()) => packer.push(&row.cells),
            Err(_) if errors.len() == MOST_ERRORS => break,
            Err(error) => errors.push(error),
        }
        has_response |=
            layout.output_cells.iter().flatten().next().is_some_and(|&cell| cell < row.cells.len());
    }
    if !errors.is_empty() {
        return Err(Error::new(errors));
    }
    let cells = packer.finish();
    let mut stimuli = pick(&cells, layout.input_cells.iter().copied().map(Some));
    warnings.extend(
        check_fixed(view, &stimuli)
            .map(|first| first.warning.label(source.place_of(trimmed(rows[first.pattern])), "this pattern")),
    );
    stimuli.fix_columns(view.fixed_columns());
    Ok(PatternFile { stimuli, warnings, source, rows, cells: has_response.then_some(cells), layout })
}

/// Some columns of `cells`. One that is `None` is X.
fn pick(cells: &Patterns, columns: impl ExactSizeIterator<Item = Option<usize>> + Clone) -> Patterns {
    let words = (0..cells.len().div_ceil(64)).flat_map(|word| {
        let unknown = PackedValues { ones: 0, unknown: cells.valid_bits(word) };
        columns.clone().map(move |column| column.map_or(unknown, |column| cells.word(word, column)))
    });
    Patterns::from_words(columns.len(), cells.len(), words.collect())
}

fn read_row(
    view: &View<'_>,
    source: &Arc<Source>,
    layout: &Layout<'_>,
    text: &str,
    row: &mut Row,
) -> Result<(), Diagnostic> {
    match &layout.table {
        Some(table) if table.needs_cells(text) => table.read(source, text, row),
        _ => row.read(source, text).and_then(|()| check_width(view, source, layout, text, row)),
    }
}

/// A row is a stimulus, or a stimulus and a response with a separator between them.
fn check_width(
    view: &View<'_>,
    source: &Arc<Source>,
    layout: &Layout<'_>,
    text: &str,
    row: &Row,
) -> Result<(), Diagnostic> {
    let (found, stimulus, response) =
        (row.cells.len(), layout.stimulus_width, layout.width - layout.stimulus_width);
    // In two groups, the first is the stimulus: one that is too short must not borrow from the response.
    let breaks = || row.breaks().filter(|&at| Some(at) != layout.second_cycle);
    let break_count = breaks().take(2).count();
    let first_of_two = breaks().next().filter(|_| break_count == 1 && response > 0);
    let fits = match first_of_two {
        Some(first) if found - first == response && found > 2 => first == stimulus,
        // After an empty cell, the values of the response would be taken for inputs.
        _ if found == stimulus => response == 0 || break_count == 0 || !has_empty_cell(text),
        Some(first) => found == layout.width && first == stimulus,
        None if layout.is_named => {
            found == layout.width && (stimulus == 0 || row.breaks().any(|at| at == stimulus))
        }
        None => false,
    };
    let end = row.cells.len().checked_sub(1).map_or(0, |last| row.offset_of(last) + 1);
    let start = if row.cells.is_empty() { 0 } else { row.offset_of(0) };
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
        Some(first) => (&text[start..=row.offset_of(first - 1)], first, stimulus),
        None if found > stimulus && break_count > 1 && layout.is_named => {
            (&text[start..end], found, layout.width)
        }
        None => (&text[start..end], found, stimulus),
    };
    Err(if layout.is_named {
        width_error(source, text, found, wanted).help("give one value for each name at the top of the file")
    } else {
        wrong_width(view, source, text, found)
    })
}

fn has_empty_cell(row: &str) -> bool {
    let row = row.trim_start().trim_end_matches(is_separator);
    [',', ';', '\t']
        .into_iter()
        .any(|mark| row.split(mark).any(|cell| cell.trim_matches([' ', '"']).is_empty()))
}

impl PatternFile<'_> {
    pub(crate) fn has_responses(&self) -> bool {
        self.cells.is_some()
    }

    pub(crate) fn place_of_row(&self, row: usize) -> Place {
        self.source.place_of(self.rows[row])
    }

    /// The stored responses, with X for each value that the file does not give.
    pub(crate) fn responses(&self) -> Option<Patterns> {
        Some(pick(self.cells.as_ref()?, self.layout.output_cells.iter().copied()))
    }

    /// How the stored responses contradict `good`, the netlist's own, if they do.
    pub(crate) fn check_responses(&self, view: &View<'_>, good: &Patterns) -> Option<Mismatches> {
        let stored = self.responses()?;
        let wrong_bits = |word: usize| {
            let stored = &stored;
            let wrong = move |output| good.word(word, output).differences(stored.word(word, output));
            (0..stored.width()).map(move |output| wrong(output) & stored.valid_bits(word))
        };
        let words = 0..stored.len().div_ceil(64);
        let wrong_rows: Vec<u64> =
            words.clone().map(|word| wrong_bits(word).fold(0, |rows, bits| rows | bits)).collect();
        let word = wrong_rows.iter().position(|&rows| rows != 0)?;
        let bit = wrong_rows[word].trailing_zeros() as usize;
        let output = wrong_bits(word).position(|bits| bits >> bit & 1 == 1)?;

        let text = self.rows[word * 64 + bit];
        let mut row = Row::default();
        read_row(view, self.source, &self.layout, text, &mut row).ok()?;
        let place = self.source.place_of(&text[row.offset_of(self.layout.output_cells[output]?)..][..1]);
        let count: u32 = wrong_rows.iter().map(|rows| rows.count_ones()).sum();
        let message = format!("the netlist disagrees with {count} of the {} stored responses", stored.len());
        let value = good.word(word, output).get(bit);
        let warning = Diagnostic::new(Code::ResponseMismatch, message)
            .label(place, format!("the netlist gives {value} at `{}`", view.output_names()[output]))
            .help("the patterns may be for another version of the circuit; the netlist's responses are used");
        let bits = words.flat_map(wrong_bits).map(|bits| bits.count_ones() as usize).sum();
        Some(Mismatches { bits, warning })
    }
}

/// The stored response bits that contradict the netlist.
pub(crate) struct Mismatches {
    pub(crate) bits: usize,
    /// It shows the first.
    pub(crate) warning: Diagnostic,
}
