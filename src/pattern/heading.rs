//! Reads what stands above the rows of a pattern file, and works out what their columns are.

use std::sync::Arc;

use super::columns::Columns;
use super::row::is_separator;
use super::{SIGNATURE, VERSION};
use crate::diagnostic::{Code, Diagnostic, Error, quoted_list};
use crate::source::Source;
use crate::spreadsheet::error_cell;
use crate::view::View;

/// Where the inputs and outputs are among the cells of a row.
pub(super) struct Layout {
    pub(super) input_cells: Vec<usize>,
    pub(super) output_cells: Vec<Option<usize>>,
    /// The cells of a whole row, and of one that stops after its last input.
    pub(super) width: usize,
    pub(super) stimulus_width: usize,
    /// Whether the file names its columns, rather than using the netlist's order.
    pub(super) is_named: bool,
}

pub(super) struct Heading<'a> {
    pub(super) layout: Layout,
    /// The text of each row of values.
    pub(super) rows: Vec<&'a str>,
    pub(super) warnings: Vec<Diagnostic>,
}

/// The lines of a file, sorted by what they hold.
#[derive(Default)]
struct Sections<'a> {
    inputs: Vec<&'a str>,
    outputs: Vec<&'a str>,
    rows: Vec<&'a str>,
}

pub(super) fn read_heading<'a>(view: &'a View<'a>, source: &'a Arc<Source>) -> Result<Heading<'a>, Error> {
    check_version(source)?;
    let Sections { inputs, outputs, mut rows } = sections(source.text());
    let mut columns = Columns::new(view, source);
    let mut heading = inputs.first().copied();
    let mut warnings = Vec::new();
    if heading.is_some() {
        let names: Vec<&str> = inputs.iter().flat_map(|line| columns.names_in(line)).collect();
        names.into_iter().for_each(|name| columns.add_input(name));
    } else {
        // Of several lines of words, the one with the most names heads the columns, under a title.
        let count = rows.iter().take_while(|line| columns.is_heading(line)).count();
        let most_known =
            |line: &&'a str| columns.names_in(line).iter().filter(|name| columns.is_known(name)).count();
        let best = rows[..count].iter().enumerate().rev().max_by_key(|(_, line)| most_known(line));
        heading = best.map(|(at, _)| at).and_then(|at| rows.drain(..=at).next_back());
        for name in heading.map_or_else(Vec::new, |line| columns.names_in(line)) {
            columns.add_either(name);
        }
    }
    if heading.is_none() {
        (0..view.input_names().len()).for_each(|input| columns.claim_input(input, source.text()));
    }
    let input_cells = columns.input_cells(heading.unwrap_or(source.text())).map_err(Error::new)?;
    let mut unknown: Vec<&str> = outputs.iter().flat_map(|line| columns.names_in(line)).collect();
    unknown.retain(|name| !columns.add_output(name));
    if let Some(first) = unknown.first() {
        let message = format!("the circuit has no output {}", quoted_list(&unknown, "or"));
        let ignored = Diagnostic::new(Code::IgnoredColumn, message);
        warnings.push(ignored.label(source.place_of(first), "its stored responses are not checked"));
    }
    let is_row_of_names = heading.is_some() && inputs.is_empty();
    if outputs.is_empty() && !is_row_of_names {
        columns.add_all_outputs();
    }
    let Columns { outputs: output_cells, width, stimulus_width, .. } = columns;
    let layout = Layout { input_cells, output_cells, width, stimulus_width, is_named: heading.is_some() };
    Ok(Heading { layout, rows, warnings })
}

fn check_version(source: &Arc<Source>) -> Result<(), Diagnostic> {
    let rest = source.text().trim_start().strip_prefix(SIGNATURE).and_then(|rest| rest.lines().next());
    match rest.map(str::trim).filter(|version| version.parse::<u32>().is_ok() && *version != VERSION) {
        Some(version) => Err(Diagnostic::new(Code::PatternFile, "this pattern file is of a later version")
            .label(source.place_of(version), format!("only version {VERSION} can be read"))
            .help("update stuckat")),
        None => Ok(()),
    }
}

fn sections(text: &str) -> Sections<'_> {
    let mut sections = Sections::default();
    // Atalanta's lists of names run over several lines, under a comment that says which they are.
    let mut lists_inputs = None;
    for line in text.lines().map(|line| line.trim_matches(is_separator)).filter(|line| !line.is_empty()) {
        if let Some(comment) = line.strip_prefix('*').filter(|rest| !rest.starts_with(char::is_alphanumeric))
        {
            let starts = |heading| after_prefix(comment.trim_start(), heading).is_some();
            lists_inputs =
                (starts("primary inputs") || starts("primary outputs")).then(|| starts("primary inputs"));
        } else if let Some(is_input) = lists_inputs.filter(|_| without_number(line).len() == line.len()) {
            if is_input { &mut sections.inputs } else { &mut sections.outputs }.push(line);
        } else if let Some(names) = after_label(line, "inputs").filter(|_| sections.rows.is_empty()) {
            sections.inputs.push(names);
        } else if let Some(names) = after_label(line, "outputs").filter(|_| sections.rows.is_empty()) {
            sections.outputs.push(names);
        } else if !is_comment(line) {
            sections.rows.push(without_number(line));
        }
    }
    sections
}

fn is_comment(line: &str) -> bool {
    ["#", "//", "$ "].iter().any(|mark| line.starts_with(mark)) && error_cell(line).is_none()
}

fn after_prefix<'a>(line: &'a str, prefix: &str) -> Option<&'a str> {
    line.split_at_checked(prefix.len())
        .filter(|(start, _)| start.eq_ignore_ascii_case(prefix))
        .map(|(_, rest)| rest)
}

fn after_label<'a>(line: &'a str, label: &str) -> Option<&'a str> {
    Some(after_prefix(line, label)?.trim_start().strip_prefix(':')?.trim_start())
}

/// A row without its number, as in `12: 0110`.
fn without_number(line: &str) -> &str {
    let digits = line.bytes().take(12).take_while(u8::is_ascii_digit).count();
    line[digits..].strip_prefix(':').filter(|_| digits > 0).map_or(line, str::trim_start)
}
