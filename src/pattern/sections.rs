//! Sorts the lines of a pattern file by what they hold, and checks its version and fault model.

use std::sync::Arc;

use super::row::trimmed;
use crate::diagnostic::{Code, Diagnostic, quoted};
use crate::printout::PrintedPatterns;
use crate::source::Source;
use crate::spreadsheet::{error_cell, is_end_mark, is_fence, records};
use crate::view::Model;

/// The first line of the project's own pattern file, before its version.
pub(super) const SIGNATURE: &str = "# stuckat patterns";
/// Version 2 added the lines `model:` and `second:`. Stuck-at patterns need neither, and stay in version 1.
const LATEST_VERSION: u32 = 2;
/// Tells a test set that is rightly empty from a file that was cut short.
pub(super) const NO_PATTERNS: &str = "# no patterns";

#[derive(Default)]
pub(super) struct Sections<'a> {
    model: Option<&'a str>,
    /// Lines of names.
    pub(super) inputs: Vec<&'a str>,
    pub(super) second: Vec<&'a str>,
    pub(super) outputs: Vec<&'a str>,
    /// Titles, a row of names, and the rows of values. An empty cell at either end is still there.
    pub(super) rows: Vec<&'a str>,
    pub(super) may_be_empty: bool,
}

impl<'a> From<PrintedPatterns<'a>> for Sections<'a> {
    fn from(PrintedPatterns { inputs, outputs, rows, says_none }: PrintedPatterns<'a>) -> Self {
        Self { inputs, outputs, rows, may_be_empty: says_none, ..Self::default() }
    }
}

impl<'a> Sections<'a> {
    pub(super) fn of(text: &'a str) -> Self {
        let mut sections = Self { may_be_empty: trimmed(text).ends_with(NO_PATTERNS), ..Self::default() };
        // Atalanta's lists of names run over several lines, under a comment that says which they are.
        let mut lists_inputs = None;
        for whole in records(text) {
            let line = trimmed(whole);
            if line.is_empty() || is_fence(line) {
                continue;
            }
            if let Some(comment) =
                line.strip_prefix('*').filter(|rest| !rest.starts_with(char::is_alphanumeric))
            {
                let starts = |heading| after_prefix(comment.trim_start(), heading).is_some();
                lists_inputs =
                    (starts("primary inputs") || starts("primary outputs")).then(|| starts("primary inputs"));
            } else if let Some(is_input) = lists_inputs.filter(|_| after_number(line).is_none()) {
                if is_input { &mut sections.inputs } else { &mut sections.outputs }.push(line);
            } else if !sections.add_labelled(line) && !sections.is_comment(line) {
                sections.rows.push(after_number(line).unwrap_or(whole));
            }
        }
        sections.rows.pop_if(|last| is_end_mark(trimmed(last)));
        sections
    }

    /// Adds a line such as `inputs: a b`, if it is one.
    fn add_labelled(&mut self, line: &'a str) -> bool {
        let Some((label, rest)) = line.split_once(':').filter(|_| self.rows.is_empty()) else { return false };
        match label.trim_end().to_ascii_lowercase().as_str() {
            "inputs" => self.inputs.push(rest.trim_start()),
            "second" => self.second.push(rest.trim_start()),
            "outputs" => self.outputs.push(rest.trim_start()),
            "model" => self.model = Some(trimmed(rest)),
            _ => return false,
        }
        true
    }

    fn is_comment(&self, line: &str) -> bool {
        let heads_numbers = self.rows.is_empty() && self.inputs.is_empty() && line.starts_with("#,");
        ["#", "//", "$ "].iter().any(|mark| line.starts_with(mark))
            && error_cell(line).is_none()
            && !heads_numbers
    }

    /// Refuses a file of a later version, or one that says that it is for another model than `wanted`.
    pub(super) fn check(&self, source: &Arc<Source>, wanted: Model) -> Result<(), Diagnostic> {
        let signed = source.text().trim_start().strip_prefix(SIGNATURE).and_then(|rest| rest.lines().next());
        let version = signed.map(trimmed).and_then(|text| Some((text, text.parse::<u32>().ok()?)));
        let (place, model) = match (version, self.model, self.second.first()) {
            (Some((text, number)), ..) if number > LATEST_VERSION => {
                return Err(Diagnostic::new(Code::PatternFile, "this pattern file is of a later version")
                    .label(source.place_of(text), format!("only versions up to {LATEST_VERSION} can be read"))
                    .help("update stuckat"));
            }
            (_, Some(name), _) if name.eq_ignore_ascii_case("transition") => (name, Model::Transition),
            (_, Some(name), _) if name.eq_ignore_ascii_case("stuck-at") => (name, Model::StuckAt),
            (Some(_), Some(name), _) => {
                return Err(Diagnostic::new(Code::OtherModel, format!("{} is no fault model", quoted(name)))
                    .label(source.place_of(name), "expected `stuck-at` or `transition`"));
            }
            (_, _, Some(&names)) => (names, Model::Transition),
            (Some((text, _)), ..) => (text, Model::StuckAt),
            _ => return Ok(()),
        };
        if model == wanted { Ok(()) } else { Err(other_model(source, place, wanted)) }
    }
}

/// The error for a file in which `place` shows that it is not for the model that is `wanted`.
pub(super) fn other_model(source: &Arc<Source>, place: &str, wanted: Model) -> Diagnostic {
    let (theirs, cycles, help) = match wanted {
        Model::StuckAt => ("transition", "two cycles", "add `--model transition`"),
        Model::Transition => {
            ("stuck-at", "one cycle", "leave out `--model transition`, or give it to `stuckat atpg` too")
        }
    };
    Diagnostic::new(Code::OtherModel, format!("`{}` holds patterns for {theirs} faults", source.name()))
        .label(source.place_of(place), format!("these patterns have {cycles}"))
        .help(help)
}

fn after_prefix<'a>(line: &'a str, prefix: &str) -> Option<&'a str> {
    line.split_at_checked(prefix.len())
        .filter(|(start, _)| start.eq_ignore_ascii_case(prefix))
        .map(|(_, rest)| rest)
}

/// The rest of a row that has a number, as in `12: 0110`.
fn after_number(line: &str) -> Option<&str> {
    let digits = line.bytes().take(12).take_while(u8::is_ascii_digit).count();
    line[digits..].strip_prefix(':').filter(|_| digits > 0).map(str::trim_start)
}
