//! Works out from what stands above the rows of a pattern file what their columns are.

use std::sync::Arc;

use super::columns::Columns;
use super::row::trimmed;
use super::sections::{Sections, other_model};
use super::table::{Names, Table};
use crate::diagnostic::{Code, Diagnostic, Error, quoted_list};
use crate::source::Source;
use crate::view::View;

/// The most lines of words above the first row of values.
const MOST_TITLES: usize = 100;

/// Where the inputs and outputs are among the values of a row.
pub(super) struct Layout<'a> {
    pub(super) input_cells: Vec<usize>,
    pub(super) output_cells: Vec<Option<usize>>,
    /// The values of a whole row, and of one that stops after its last input.
    pub(super) width: usize,
    pub(super) stimulus_width: usize,
    /// Where the inputs of a second cycle start.
    pub(super) second_cycle: Option<usize>,
    /// Whether the file names its columns, rather than using the netlist's order.
    pub(super) is_named: bool,
    /// If it names them in a row above the values.
    pub(super) table: Option<Table<'a>>,
}

pub(super) struct Heading<'a> {
    pub(super) layout: Layout<'a>,
    /// The text of each row of values.
    pub(super) rows: Vec<&'a str>,
    pub(super) warnings: Vec<Diagnostic>,
}

pub(super) fn read_heading<'a>(
    view: &'a View<'a>,
    source: &'a Arc<Source>,
    sections: Sections<'a>,
) -> Result<Heading<'a>, Error> {
    let Sections { inputs, second, outputs, mut rows, .. } = sections;
    let mut columns = Columns::new(view, source);
    let mut warnings = Vec::new();
    let mut heading = inputs.first().copied();
    let mut table = None;
    if let Some(first) = heading {
        for name in names_in(&inputs, &columns).into_iter().chain(names_in(&second, &columns)) {
            columns.add_input(name);
        }
        if columns.lacks_second_cycle() && second.is_empty() {
            return Err(other_model(source, first, view.model()).into());
        }
    } else if let Some((at, names)) = row_of_names(&rows, &columns) {
        let line = trimmed(rows[at]);
        rows.drain(..=at);
        if names.stimulus_column().is_some() && !names.is_one_word_for_stimuli() || !names.is_title(&columns)
        {
            heading = Some(line);
            let named = table.insert(Table::new(names, &mut columns));
            warnings = named.warnings(source, rows.first().unwrap_or(&""));
        } else if !names.is_one_word_for_stimuli() {
            let skipped = Diagnostic::new(Code::SkippedLine, "this line names no input, and is skipped");
            warnings.push(
                skipped.label(source.place_of(line), "taken for a title").help("start a comment with `#`"),
            );
        }
    }
    if heading.is_none() {
        columns.add_all_inputs(source.text());
    }
    let input_cells = columns.input_cells(heading.unwrap_or(source.text())).map_err(Error::new)?;
    warnings.extend(add_outputs(source, names_in(&outputs, &columns), &mut columns));
    if outputs.is_empty() && table.is_none() {
        columns.add_all_outputs();
    }
    let second_cycle = input_cells[view.second_cycle_columns()].iter().copied().min();
    let Columns { outputs: output_cells, width, stimulus_width, .. } = columns;
    let is_named = heading.is_some();
    let layout = Layout { input_cells, output_cells, width, stimulus_width, second_cycle, is_named, table };
    Ok(Heading { layout, rows, warnings })
}

fn names_in<'a>(lines: &[&'a str], columns: &Columns<'a>) -> Vec<&'a str> {
    lines.iter().flat_map(|line| columns.names_in(line)).collect()
}

/// Of the lines of words at the top, the one that heads the columns. Titles stand above it, and rows
/// with notes below.
fn row_of_names<'a>(rows: &[&'a str], columns: &Columns<'a>) -> Option<(usize, Names<'a>)> {
    let count = rows.iter().take(MOST_TITLES).take_while(|line| columns.is_heading(trimmed(line))).count();
    let candidates = (0..count).map(|at| (at, Names::of(rows[at], rows.get(at + 1).unwrap_or(&""), columns)));
    let merit = |(at, names): &(usize, Names<'a>)| {
        if names.has_all_inputs(columns) || names.heads_whole_stimuli(columns) {
            (2, count - at, 0)
        } else if names.stimulus_column().is_some() {
            (1, count - at, 0)
        } else {
            (0, names.known(columns), *at)
        }
    };
    candidates.max_by_key(merit)
}

/// Gives each name its cells, and warns of those that are no outputs.
fn add_outputs<'a>(
    source: &Arc<Source>,
    names: Vec<&'a str>,
    columns: &mut Columns<'a>,
) -> Option<Diagnostic> {
    let mut unknown = Vec::new();
    for name in names {
        if !columns.add_output(name) {
            columns.width += 1;
            unknown.push(name);
        }
    }
    let place = source.place_of(unknown.first()?);
    let message = format!("the circuit has no output {}", quoted_list(&unknown, "or"));
    Some(Diagnostic::new(Code::IgnoredColumn, message).label(place, "its stored responses are not checked"))
}
