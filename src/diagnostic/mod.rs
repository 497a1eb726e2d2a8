//! Coded errors and warnings that point at their cause.

mod code;
mod log;
mod render;
mod wording;

use std::fmt;

pub(crate) use code::Code;
pub(crate) use log::{Entry, Log};
pub(crate) use wording::{counted, listed, printable, quoted, quoted_list};

use crate::source::Place;

/// Whether a diagnostic stops the job.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Severity {
    /// The job cannot go on.
    Error,
    /// The job goes on, but the input is probably not what was meant.
    Warning,
}

/// One error or warning.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    code: Code,
    message: String,
    /// The first label is the place of the diagnostic.
    labels: Vec<(Place, String)>,
    help: Option<String>,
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

    pub(crate) fn place(&self) -> Option<&Place> {
        self.labels.first().map(|(place, _)| place)
    }

    /// The full report with its source lines, with ANSI colours if `colour` is set.
    pub fn render(&self, colour: bool) -> String {
        render::render(self, colour)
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

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.diagnostics.iter().try_for_each(|each| formatter.write_str(&each.render(false)))
    }
}

impl std::error::Error for Error {}

/// Up to `most` candidates that `wanted` may be a misspelling of, nearest first.
pub(crate) fn nearest<S: AsRef<str>>(
    wanted: &str,
    candidates: impl IntoIterator<Item = S>,
    most: usize,
) -> Vec<S> {
    // Edit distance is quadratic, and nobody types a name this long.
    if wanted.len() > 200 {
        return Vec::new();
    }
    let wanted = wanted.to_lowercase();
    let tolerance = wanted.chars().count() / 3 + 1;
    let mut near: Vec<(usize, S)> = candidates
        .into_iter()
        .filter(|candidate| candidate.as_ref().len().abs_diff(wanted.len()) <= tolerance)
        .map(|each| (strsim::osa_distance(&wanted, &each.as_ref().to_lowercase()), each))
        .filter(|(distance, _)| *distance <= tolerance)
        .collect();
    near.sort_by_key(|(distance, _)| *distance);
    near.into_iter().take(most).map(|(_, candidate)| candidate).collect()
}
