//! Reads and writes lists of faults: a fault file, a table, a printed report, or the text of an option.
//!
//! A name may hold any separator or comment mark, so a piece of text is split only after it
//! has failed to be one fault.

use std::io::{self, Write};
use std::sync::Arc;

use super::spelling::Reading;
use super::{Fault, FaultModel};
use crate::diagnostic::{Code, Diagnostic, Error};
use crate::printout::{self, PrintedFaults};
use crate::source::Source;
use crate::spreadsheet::{DELIMITERS, cells, error_cell, is_end_mark, is_fence, records, whole_number};
use crate::syntax::describe;

/// The first line of a list that we write, before its version.
const SIGNATURE: &str = "# stuckat faults";
const VERSION: u32 = 1;
/// Tells a list that is rightly empty from a file that was cut short.
const NO_FAULTS: &str = "# no faults";

/// Each error searches all names for a suggestion, and a file for another circuit has thousands.
const MOST_ERRORS: usize = 10;

/// What the columns of a table are called, in lower case and without punctuation.
const LINE_HEADINGS: [&str; 12] = [
    "fault",
    "faults",
    "faultname",
    "net",
    "netname",
    "line",
    "node",
    "wire",
    "wirename",
    "signal",
    "site",
    "name",
];
const VALUE_HEADINGS: [&str; 8] =
    ["value", "stuckat", "stuck", "stuckvalue", "stuckatvalue", "sa", "type", "faulttype"];

/// The columns of a table of faults.
struct Table {
    delimiter: Option<char>,
    line: usize,
    /// Without it, the line's column holds whole faults.
    value: Option<usize>,
}

/// What has been read so far.
struct Listed<'a> {
    model: &'a FaultModel<'a>,
    source: &'a Arc<Source>,
    faults: Vec<Fault>,
    errors: Vec<Diagnostic>,
}

impl FaultModel<'_> {
    /// The faults of `source` in its order. They stand one to a line, or between commas,
    /// semicolons or spaces. There are none only if the source says so.
    pub(crate) fn read_faults(&self, source: &Arc<Source>) -> Result<Vec<Fault>, Error> {
        check_version(source)?;
        let name = source.name();
        let text = source.text();
        let mut listed = Listed { model: self, source, faults: Vec::new(), errors: Vec::new() };
        let printed = printout::faults_in(text);
        match &printed {
            Some(PrintedFaults::CutShort(rest)) => {
                let short = Diagnostic::new(Code::MalformedFault, "this report leaves some faults out")
                    .label(source.place_of(rest), "these are not named");
                return Err(short.help("`--undetected FILE` writes all that are not detected").into());
            }
            Some(PrintedFaults::All(names)) => listed.add_each(names.iter().copied()),
            None => listed.add_lines(),
        }
        let Listed { faults, errors, .. } = listed;
        let may_be_empty = printed.is_some() || text.trim_end().ends_with(NO_FAULTS);
        if errors.is_empty() && (may_be_empty || !faults.is_empty()) {
            return Ok(faults);
        }
        let error = match describe(text).filter(|_| faults.is_empty() && !text.starts_with(SIGNATURE)) {
            Some(kind) => {
                Diagnostic::new(Code::OtherFile, format!("`{name}` looks like {kind}, not a list of faults"))
            }
            None if errors.is_empty() => {
                Diagnostic::new(Code::MalformedFault, format!("`{name}` names no fault"))
            }
            None => return Err(Error::new(errors)),
        };
        Err(error.help("a fault is a line and a value, such as `a/0`").into())
    }

    /// Writes one fault to a line, under a comment for each group that has a title and a fault.
    pub(crate) fn write_faults(&self, out: &mut dyn Write, groups: &[(&str, Vec<Fault>)]) -> io::Result<()> {
        writeln!(out, "{SIGNATURE} {VERSION}")?;
        if groups.iter().all(|(_, faults)| faults.is_empty()) {
            return writeln!(out, "{NO_FAULTS}");
        }
        for (title, faults) in groups {
            if !title.is_empty() && !faults.is_empty() {
                writeln!(out, "# {title}")?;
            }
            for &fault in faults {
                writeln!(out, "{}", self.fault_name(fault))?;
            }
        }
        Ok(())
    }
}

fn check_version(source: &Arc<Source>) -> Result<(), Diagnostic> {
    let version = source.text().strip_prefix(SIGNATURE).and_then(|rest| rest.lines().next()).map(str::trim);
    match version.filter(|version| version.parse().is_ok_and(|number: u32| number > VERSION)) {
        Some(version) => Err(Diagnostic::new(Code::MalformedFault, "this fault list is of a later version")
            .label(source.place_of(version), format!("only version {VERSION} can be read"))
            .help("update stuckat")),
        None => Ok(()),
    }
}

fn unquoted(text: &str) -> &str {
    text.trim_matches(|each: char| each.is_whitespace() || "\",;".contains(each))
}

impl<'a> Listed<'a> {
    fn is_fault(&self, text: &str) -> bool {
        self.model.read_fault(text).is_some()
    }

    /// Adds `text` if it is one fault, or both faults of one line.
    fn try_add(&mut self, text: &str) -> bool {
        let before = self.faults.len();
        match self.model.read_fault(text) {
            Some(fault) => self.faults.push(fault),
            None => self.faults.extend(self.model.read_both_faults(text).into_iter().flatten()),
        }
        self.faults.len() > before
    }

    fn add_each(&mut self, pieces: impl IntoIterator<Item = &'a str>) {
        for piece in pieces {
            if !piece.is_empty() && self.errors.len() < MOST_ERRORS && !self.try_add(piece) {
                self.errors.push(self.model.explain_fault(self.source.place_of(piece)));
            }
        }
    }

    fn add_lines(&mut self) {
        let mut lines: Vec<&str> = records(self.source.text())
            .filter(|line| !unquoted(line).is_empty() && !is_fence(line))
            .collect();
        lines.pop_if(|last| is_end_mark(unquoted(last)) && self.model.look_up(unquoted(last)).is_none());
        // A title may stand above a heading, but a fault may not.
        let above_faults =
            lines.iter().take_while(|line| Reading::of(unquoted(self.without_comment(line))).is_none());
        match above_faults
            .take(MOST_ERRORS)
            .enumerate()
            .find_map(|(at, line)| Some((at, self.table_under(line)?)))
        {
            Some((at, table)) => {
                for row in &lines[at + 1..] {
                    self.add_row(row, &table);
                }
            }
            None => {
                for line in lines {
                    self.add_line(line);
                }
            }
        }
    }

    fn add_line(&mut self, line: &'a str) {
        if self.errors.len() == MOST_ERRORS || self.try_add(line.trim()) {
            return;
        }
        let line = unquoted(self.without_comment(line));
        let is_name_and_value =
            line.split_once([',', ';']).is_some_and(|(_, rest)| unquoted(rest).len() == 1);
        if self.try_add(line) {
            return;
        }
        if line.split_whitespace().all(|word| self.is_fault(word)) {
            self.add_each(line.split_whitespace());
        } else if is_name_and_value {
            self.add_each([line]);
        } else {
            for piece in line.split([',', ';']).map(unquoted) {
                let is_list = piece.split_whitespace().all(|word| Reading::of(word).is_some());
                if !is_list {
                    self.add_each([piece]);
                } else if !self.try_add(piece) {
                    self.add_each(piece.split_whitespace());
                }
            }
        }
    }

    /// The table that `heading` starts, if it names a column of lines and nothing in the circuit.
    fn table_under(&self, heading: &str) -> Option<Table> {
        let delimiter = DELIMITERS.into_iter().find(|&mark| heading.contains(mark));
        let names: Vec<&str> = cells(self.without_comment(heading), delimiter).collect();
        let key = |name: &str| name.to_lowercase().replace(|each: char| !each.is_alphanumeric(), "");
        let column = |headings: &[&str]| {
            headings.iter().find_map(|wanted| names.iter().position(|name| key(name) == *wanted))
        };
        let beside_line = || column(&LINE_HEADINGS[3..]).and(column(&LINE_HEADINGS[..1]));
        let value = column(&VALUE_HEADINGS).or_else(|| beside_line().filter(|_| delimiter.is_some()));
        // Beside a column of values, one that is called `fault` is only a number.
        let line = value.and_then(|_| column(&LINE_HEADINGS[3..])).or_else(|| column(&LINE_HEADINGS))?;
        let is_prose = delimiter.is_none() && names.len() > 1 && value.is_none();
        let lacks_its_value = value.is_none() && self.model.look_up(names[line]).is_some();
        let has_faults = names.iter().any(|name| self.is_fault(name));
        (!is_prose && !lacks_its_value && !has_faults).then_some(Table { delimiter, line, value })
    }

    fn add_row(&mut self, row: &'a str, table: &Table) {
        let cells: Vec<&str> = cells(self.without_comment(row), table.delimiter).collect();
        let cell = |column: usize| cells.get(column).copied().filter(|cell| !cell.is_empty());
        let (line, value) = match (cell(table.line), table.value.and_then(cell)) {
            // Spaces may also be inside a fault.
            _ if table.delimiter.is_none() && table.line == 0 => return self.add_line(row),
            (Some(line), Some(value)) => (line, value),
            (Some(fault), None) => return self.add_each([fault]),
            (None, _) => return self.add_each([unquoted(self.without_comment(row))]),
        };
        let line = if self.model.look_up(line).is_some() { line } else { whole_number(line) };
        let joined = format!("{line} {}", whole_number(value));
        if self.errors.len() == MOST_ERRORS
            || [&*joined, line, value].into_iter().any(|text| self.try_add(text))
        {
            return;
        }
        let is_on_a_line = ["0", "rise"].iter().any(|value| self.is_fault(&format!("{line}/{value}")));
        let error = if is_on_a_line {
            self.model.explain_fault(self.source.place_of(value))
        } else {
            self.model.explain_line(self.source.place_of(line))
        };
        self.errors.push(error);
    }

    /// `#` and `//` start a comment where they start a word that is no fault. `*` and `$` also start
    /// names, so they must be a word of their own.
    fn without_comment<'t>(&self, line: &'t str) -> &'t str {
        let starts_comment = |&(at, mark): &(usize, &str)| {
            let rest = &line[at + 1..];
            let starts_word = at == 0 || line[..at].ends_with(char::is_whitespace);
            let is_mark = match mark {
                "#" => error_cell(&line[at..]).is_none(),
                "/" => rest.starts_with('/'),
                _ => rest.is_empty() || rest.starts_with(char::is_whitespace),
            };
            starts_word
                && is_mark
                && !line[at..].split_whitespace().next().is_some_and(|word| self.is_fault(word))
        };
        line.match_indices(['#', '/', '*', '$']).find(starts_comment).map_or(line, |(at, _)| &line[..at])
    }
}
