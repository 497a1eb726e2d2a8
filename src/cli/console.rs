//! Where a command's results, diagnostics and progress go.

use std::io::{self, IsTerminal, Write};
use std::time::Instant;

use serde_json::{Value as Json, json};

use super::files::{Files, Output};
use super::progress_bar::ProgressBar;
use super::slurm::CommandLine;
use crate::diagnostic::{Code, Diagnostic, Error, Severity};
use crate::report::document::Written;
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
    pub(crate) files: Files,
    /// When the command began.
    pub(crate) started: Instant,
    /// `None` where the command is not the process's own, as in the shell.
    pub(crate) command_line: Option<CommandLine>,
    /// A result that was sent to standard output takes the place of the report.
    has_printed_result: bool,
    /// With `--json` these wait for [`Self::finish`], which prints one object whatever happens.
    body: Json,
    diagnostics: Vec<Diagnostic>,
}

impl<'a> Console<'a> {
    pub(crate) fn new(out: &'a mut dyn Write, args: CommonArgs) -> Self {
        Self {
            out,
            args,
            files: Files::default(),
            started: Instant::now(),
            command_line: None,
            has_printed_result: false,
            body: json!({}),
            diagnostics: Vec::new(),
        }
    }

    pub(crate) fn print(&mut self, report: &dyn Report) -> Result<(), Failure> {
        if self.args.json {
            let result = self.body.get_mut("text").filter(|_| self.has_printed_result).map(Json::take);
            self.body = report.json();
            if let Some(text) = result {
                self.body["text"] = text;
            }
            return Ok(());
        }
        if self.has_printed_result {
            return self.out.flush().map_err(Failure::of_output);
        }
        report.write_text(self.out).and_then(|()| self.out.flush()).map_err(Failure::of_output)
    }

    /// Writes a result that was claimed from [`Self::files`].
    pub(crate) fn write(
        &mut self,
        output: &Output,
        content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Failure> {
        if output.path().is_some() {
            return Ok(output.write_file(content)?);
        }
        self.has_printed_result = true;
        let written = if self.args.json {
            let mut text = Vec::new();
            content(&mut text).map(|()| self.body["text"] = String::from_utf8_lossy(&text).into())
        } else {
            content(self.out).and_then(|()| self.out.flush())
        };
        match written.map_err(Failure::of_output) {
            // A reader who has seen enough must not cost the run its other files.
            Err(Failure::ClosedPipe) => Ok(()),
            written => written,
        }
    }

    /// Writes a command's only result, and says where it went.
    pub(crate) fn deliver(&mut self, text: &str, output: &Output, summary: &str) -> Result<(), Failure> {
        self.write(output, |out| out.write_all(text.as_bytes()))?;
        output.path().map_or(Ok(()), |path| self.print(&Written { path, summary }))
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
