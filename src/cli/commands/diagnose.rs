//! `stuckat diagnose`.

use std::path::PathBuf;
use std::sync::Arc;

use super::Command;
use crate::cli::console::{Console, Failure};
use crate::cli::files::Form;
use crate::cli::selection::PatternArgs;
use crate::cli::view_args::ViewArgs;
use crate::diagnose::{Failures, diagnose, read_responses};
use crate::faultsim::parallel::good_responses;
use crate::netlist::Netlist;
use crate::report::diagnosis::DiagnosisReport;

#[derive(Clone, Debug, clap::Args)]
#[command(after_help = "Examples:
  stuckat diagnose chip.v --patterns chip.pat --responses die7.pat --svg die7.svg")]
pub(crate) struct Args {
    /// The patterns that were applied to the chip
    #[arg(long, value_name = "FILE")]
    patterns: PathBuf,
    /// A copy of the pattern file, with the chip's answers as its responses
    #[arg(long, value_name = "FILE")]
    responses: PathBuf,
    /// The most candidates to list
    #[arg(long, value_name = "N", default_value_t = 10, value_parser = clap::value_parser!(u32).range(1..))]
    limit: u32,
    /// Draw the best candidate with the failing outputs
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
    #[command(flatten)]
    view: ViewArgs,
}

impl Command for Args {
    fn run(&self, netlist: &Netlist, console: &mut Console<'_>) -> Result<(), Failure> {
        let model = &self.view.model(netlist, console)?;
        let picture = console.files.claim_if(self.svg.as_deref(), &[Form::Svg])?;
        let planned = PatternArgs { patterns: Some(self.patterns.clone()), ..PatternArgs::default() };
        let planned = planned.require(model, console)?;
        let log = Arc::new(console.files.read(&self.responses)?);
        let responses = read_responses(model.view(), &planned, &log)?;
        console.diagnose(&responses.warnings);
        let patterns = &responses.stimuli;
        let failures = &Failures::between(&good_responses(model.view(), patterns), &responses.observed);
        failures.require_any(log.name())?;

        let diagnosis = &diagnose(model, patterns, failures, &console.progress());
        console.diagnose(diagnosis.doubt(failures).as_slice());
        let report = DiagnosisReport { model, patterns, failures, diagnosis, limit: self.limit as usize };
        if let Some(output) = &picture
            && let Some(svg) = report.drawing().transpose()?
        {
            console.write(output, |out| out.write_all(svg.as_bytes()))?;
        }
        console.print(&report)
    }
}
