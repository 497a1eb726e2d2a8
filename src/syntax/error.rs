//! Syntax errors in the user's words.
//!
//! The grammars name their terminals as a message would, such as "a name", so what a parser
//! expected needs no translation.

use lalrpop_util::ParseError;

use crate::diagnostic::{Code, Entry, Log, listed, quoted};
use crate::source::Span;

/// Where a parser stopped, and what it could have gone on with.
pub(super) struct Stop {
    /// `None` at the end of the input.
    pub(super) found: Option<Span>,
    pub(super) expected: Vec<String>,
}

impl<T> From<ParseError<u32, T, ()>> for Stop {
    fn from(error: ParseError<u32, T, ()>) -> Self {
        let (found, expected) = match error {
            ParseError::UnrecognizedToken { token: (start, _, end), expected } => {
                (Some(Span::new(start, end)), expected)
            }
            ParseError::UnrecognizedEof { expected, .. } => (None, expected),
            _ => (None, Vec::new()),
        };
        Self { found, expected: expected.iter().map(|each| each.trim_matches('"').to_owned()).collect() }
    }
}

impl Stop {
    pub(super) fn expects(&self, terminal: &str) -> bool {
        self.expected.iter().any(|each| each == terminal)
    }

    /// Reports the error. `previous` is the last token that fitted in the same statement.
    pub(super) fn report<'l>(&self, previous: Option<Span>, log: &'l mut Log) -> Entry<'l> {
        let wanted = listed(self.expected.iter().cloned(), 5, "or");
        let Some(found) = self.found else {
            return truncated(previous.unwrap_or_default(), "a statement", log)
                .label(format!("expected {wanted} after this"));
        };
        let text = log.sources.text(found);
        let line = |span| log.sources.place(span).line();
        // What is missing at the end of one line is only noticed on the next.
        if let Some(previous) = previous.filter(|&previous| text == "\n" || line(previous) != line(found)) {
            let message = format!("expected {wanted} after {}", quoted(log.sources.text(previous)));
            let gap = Span::new(previous.end, previous.end);
            return log.report(Code::Syntax, gap, message).label(format!("expected {wanted}"));
        }
        let message = format!("expected {wanted}, found {}", quoted(text));
        log.report(Code::Syntax, found, message).label(format!("expected {wanted}"))
    }
}

/// Reports that the file ends inside `what`.
pub(super) fn truncated<'l>(span: Span, what: &str, log: &'l mut Log) -> Entry<'l> {
    log.report(Code::Truncated, span, format!("the file ends in the middle of {what}"))
        .help("finish it or, if the file was cut short, get a whole copy")
}
