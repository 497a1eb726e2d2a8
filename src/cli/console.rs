//! Where a command's results, diagnostics and progress go.

use std::io::{self, IsTerminal, Write};
use std::path::Path;

use serde_json::{Value as Json, json};

use super::files;
use super::progress_bar::ProgressBar;
use crate::diagnostic::{Code, Diagnostic, Error, Severity};
use crate::report::document::Document;
use crate::report::{Report, json_document};

/// Why a command did not succeed.
#[derive(Debug)]
pub(crate) enum Failure {
    Diagnosed(Error),
    /// Whoever read standard output has gone, which is no error.
    ClosedPipe,
}

impl<E: Into<Error>> From<E> for Failure {
    fn from(error: E) -> Self {
        Self::Diagnosed(error.into())
    }
}

impl Failure {
    /// A failed write to standard output.
    pub(crate) fn of_output(cause: io::Error) -> Self {
        match cause.kind() {
            io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ => {
                Diagnostic::new(Code::CannotWrite, format!("cannot write to standard output: {cause}")).into()
            }
        }
    }
}

/// Options of every command.
#[derive(Clone, Copy, Debug, Default, clap::Args)]
#[command(next_help_heading = "General options")]
pub(crate) struct CommonArgs {
    /// Print one JSON object instead of text
    #[arg(long, global = true)]
    pub(crate) json: bool,
    /// Show no warnings and no progress
    #[arg(long, short, global = true)]
    pub(crate) quiet: bool,
    /// Seed for random patterns and fills
    #[arg(long, global = true, value_name = "N", default_value_t = 1)]
    pub(crate) seed: u64,
}

pub(crate) struct Console<'a> {
    out: &'a mut dyn Write,
    pub(crate) args: CommonArgs,
    /// With `--json` these wait for [`Self::finish`], which prints one object whatever happens.
    body: Json,
    diagnostics: Vec<Diagnostic>,
}

impl<'a> Console<'a> {
    pub(crate) fn new(out: &'a mut dyn Write, args: CommonArgs) -> Self {
        Self { out, args, body: json!({}), diagnostics: Vec::new() }
    }

    pub(crate) fn print(&mut self, report: &dyn Report) -> Result<(), Failure> {
        if self.args.json {
            self.body = report.json();
            return Ok(());
        }
        report.write_text(self.out).and_then(|()| self.out.flush()).map_err(Failure::of_output)
    }

    /// Writes a command's `text` to `path` and says so, or prints it if there is no path.
    pub(crate) fn deliver(&mut self, text: &str, path: Option<&Path>, summary: &str) -> Result<(), Failure> {
        let Some(path) = path.filter(|path| !files::is_standard(path)) else {
            return self.print(&Document::Printed(text));
        };
        files::write(path, |out| out.write_all(text.as_bytes()))?;
        self.print(&Document::Written { path, summary })
    }

    pub(crate) fn diagnose(&mut self, diagnostics: &[Diagnostic]) {
        if self.args.json {
            return self.diagnostics.extend_from_slice(diagnostics);
        }
        let colour =
            io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|set| set.is_empty());
        for diagnostic in diagnostics {
            if !self.args.quiet || diagnostic.severity() == Severity::Error {
                // There is nowhere left to report a failure of standard error.
                let _ = io::stderr().write_all(diagnostic.render(colour).as_bytes());
            }
        }
    }

    pub(crate) fn progress(&self) -> ProgressBar {
        ProgressBar::new(!self.args.quiet && io::stderr().is_terminal())
    }

    /// Reports how the command ended and returns its exit status.
    pub(crate) fn finish(mut self, outcome: Result<(), Failure>) -> u8 {
        let status = self.report_failure(outcome);
        if !std::mem::take(&mut self.args.json) {
            return status;
        }
        let document = json_document(self.body.take(), &self.diagnostics);
        let written = writeln!(self.out, "{document}").and_then(|()| self.out.flush());
        status.max(self.report_failure(written.map_err(Failure::of_output)))
    }

    fn report_failure(&mut self, outcome: Result<(), Failure>) -> u8 {
        let Err(Failure::Diagnosed(error)) = outcome else { return 0 };
        self.diagnose(error.diagnostics());
        let has = |code: Code| error.diagnostics().iter().any(|each| each.code() == code.id());
        match (has(Code::Usage), has(Code::LowCoverage)) {
            (true, _) => 2,
            (_, true) => 3,
            _ => 1,
        }
    }
}
