//! One diagnostic, and the error that a failed job returns.

use super::code::{Code, Severity};
use super::wording::printable;
use crate::source::Place;

/// One error or warning.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub(super) code: Code,
    message: String,
    /// The first label is the place of the diagnostic.
    pub(super) labels: Vec<(Place, String)>,
    pub(super) help: Option<String>,
}

impl Diagnostic {
    pub(crate) fn new(code: Code, message: impl Into<String>) -> Self {
        Self { code, message: printable(&message.into()), labels: Vec::new(), help: None }
    }

    pub(crate) fn label(mut self, place: Place, message: impl Into<String>) -> Self {
        self.labels.push((place, message.into()));
        self
    }

    pub(crate) fn help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }

    /// The stable code, such as `E0001`.
    pub fn code(&self) -> &'static str {
        self.code.id()
    }

    /// Whether this is an error or a warning.
    pub fn severity(&self) -> Severity {
        self.code.severity()
    }

    /// What is wrong, in one line.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The file, and the line and column from 1, if it is about one place.
    pub fn location(&self) -> Option<(&str, usize, usize)> {
        self.place().map(|place| (place.source.name(), place.line(), place.column()))
    }

    pub(crate) fn place(&self) -> Option<&Place> {
        self.labels.first().map(|(place, _)| place)
    }
}

/// Why a job failed: at least one error, and the warnings found on the way.
#[derive(Clone, Debug)]
pub struct Error {
    diagnostics: Vec<Diagnostic>,
}

impl Error {
    pub(crate) fn new(diagnostics: Vec<Diagnostic>) -> Self {
        Self { diagnostics }
    }

    /// Everything that was found.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }
}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::new(vec![diagnostic])
    }
}
