//! Reads lists of faults: a fault file, or the text of an option.
//!
//! A name may hold any separator or comment mark, so a piece of text is split only after it
//! has failed to be one fault.

use std::sync::Arc;

use super::spelling::readings;
use super::{Fault, FaultModel};
use crate::diagnostic::{Code, Diagnostic, Error};
use crate::source::Source;
use crate::spreadsheet::error_cell;

/// Each error searches all names for a suggestion, and a file for another circuit has thousands.
const MOST_ERRORS: usize = 10;

impl FaultModel<'_> {
    /// The faults of `source` in its order. They stand one to a line, or between commas,
    /// semicolons or spaces.
    pub(crate) fn read_faults(&self, source: &Arc<Source>) -> Result<Vec<Fault>, Error> {
        let mut faults = Vec::new();
        let mut errors = Vec::new();
        for piece in source.text().lines().flat_map(|line| self.pieces(line)) {
            match self.read_fault(piece) {
                Some(fault) => faults.push(fault),
                None if errors.len() == MOST_ERRORS => break,
                None => errors.push(self.explain_fault(source.place_of(piece))),
            }
        }
        if faults.is_empty() && errors.is_empty() {
            let empty = Diagnostic::new(Code::MalformedFault, format!("`{}` names no fault", source.name()));
            errors.push(empty.help("a fault is a line and a value, such as `a/0`"));
        }
        if errors.is_empty() { Ok(faults) } else { Err(Error::new(errors)) }
    }

    /// The parts of one line of text that should each be a fault.
    fn pieces<'t>(&self, line: &'t str) -> Vec<&'t str> {
        let is_fault = |text: &str| self.read_fault(text).is_some();
        let unquoted = |text: &'t str| text.trim_matches(|c: char| c.is_whitespace() || "\",;".contains(c));
        if is_fault(line.trim()) {
            return vec![line.trim()];
        }
        let line = unquoted(without_comment(line));
        let is_name_and_value =
            line.split_once([',', ';']).is_some_and(|(_, rest)| unquoted(rest).len() == 1);
        if is_fault(line) || is_name_and_value {
            return vec![line];
        }
        let split_words = |text: &'t str| {
            let words: Vec<&str> = text.split_whitespace().collect();
            let is_list = !is_fault(text) && words.iter().all(|word| readings(word).is_some());
            if is_list { words } else { vec![text] }
        };
        line.split([',', ';']).map(unquoted).flat_map(split_words).collect()
    }
}

/// `#` and `//` start a comment where they start a word. `*` and `$` also start names, so they
/// must be a word of their own.
fn without_comment(line: &str) -> &str {
    let starts_comment = |&(at, mark): &(usize, &str)| {
        let rest = &line[at + 1..];
        let starts_word = at == 0 || line[..at].ends_with(char::is_whitespace);
        starts_word
            && match mark {
                "#" => error_cell(&line[at..]).is_none(),
                "/" => rest.starts_with('/'),
                _ => rest.is_empty() || rest.starts_with(char::is_whitespace),
            }
    };
    line.match_indices(['#', '/', '*', '$']).find(starts_comment).map_or(line, |(at, _)| &line[..at])
}
