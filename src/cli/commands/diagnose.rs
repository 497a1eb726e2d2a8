//! `stuckat diagnose`.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::Command;
use crate::cli::console::{Console, Failure};
use crate::cli::files::Form;
use crate::cli::selection::Given;
use crate::cli::view_args::ViewArgs;
use crate::diagnostic::{Code, Diagnostic};
use crate::netlist::Netlist;
use crate::report::diagnosis::DiagnosisReport;
use crate::{ChipLog, LogKind};

#[derive(Clone, Debug, clap::Args)]
#[command(after_help = "Examples:
  stuckat diagnose chip.v --patterns chip.pat --responses die7.pat --svg die7.svg
  stuckat diagnose chip.v --liberty cells.lib --patterns chip.stil --failures die7.log")]
#[command(group = clap::ArgGroup::new("log").required(true))]
pub(crate) struct Args {
    /// The patterns that were applied to the chip
    #[arg(long, value_name = "FILE")]
    patterns: PathBuf,
    /// A copy of the pattern file, with the chip's answers as its responses
    #[arg(long, value_name = "FILE", group = "log")]
    responses: Option<PathBuf>,
    /// A row CYCLE PIN for each wrong strobe, with tester cycles counted from 0
    #[arg(long, value_name = "FILE", group = "log")]
    failures: Option<PathBuf>,
    /// The tester stopped logging failures after the last row, so later strobes may have failed too
    #[arg(long, conflicts_with = "responses")]
    truncated: bool,
    /// The most candidates to list
    #[arg(long, value_name = "N", default_value_t = 10, value_parser = clap::value_parser!(u32).range(1..))]
    limit: u32,
    /// Draw the best candidate with the failing outputs
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
    #[command(flatten)]
    view: ViewArgs,
}

impl Args {
    fn log(&self) -> (&Path, LogKind) {
        match (&self.responses, &self.failures) {
            (Some(path), _) => (path, LogKind::Responses),
            (_, Some(path)) if self.truncated => (path, LogKind::FirstFailures),
            (_, Some(path)) => (path, LogKind::Failures),
            (None, None) => unreachable!("clap requires one of them"),
        }
    }
}

impl Command for Args {
    fn run(&self, netlist: &Netlist, console: &mut Console<'_>) -> Result<(), Failure> {
        let picture = console.files.claim_if(self.svg.as_deref(), &[Form::Svg])?;
        let Given { model, patterns, stil, .. } = &Given::read(&self.patterns, &self.view, netlist, console)?;
        let (path, kind) = self.log();
        let source = Arc::new(console.files.read(path)?);
        let log = &ChipLog::read(model.view(), patterns, stil.as_ref().map(|(file, _)| file), &source, kind)?;
        console.diagnose(log.warnings());

        let diagnosis = &crate::diagnose(model, log, &console.progress())?;
        console.diagnose(diagnosis.doubt(log).as_slice());
        let report = DiagnosisReport { model, log, diagnosis, limit: self.limit as usize };
        if let Some(output) = &picture {
            match report.drawing().transpose()? {
                Some(svg) => console.write(output, |out| out.write_all(svg.as_bytes()))?,
                None => {
                    console.diagnose(&[Diagnostic::new(Code::Unexplained, "there is no candidate to draw")])
                }
            }
        }
        console.print(&report)
    }
}
