//! `stuckat faults`.

use std::path::PathBuf;

use super::Command;
use crate::cli::console::{Console, Failure};
use crate::cli::files::Form;
use crate::cli::view_args::ViewArgs;
use crate::report::faults::FaultsReport;
use crate::{Collapse, Netlist, collapse, write_faults};

#[derive(Clone, Debug, clap::Args)]
#[command(after_help = "Example:\n  stuckat faults c17.bench --collapse equivalence")]
pub(crate) struct Args {
    /// How to shorten the list
    #[arg(long, value_enum, default_value_t)]
    collapse: Collapse,
    /// Write the faults that are kept, as a list for --faults
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    view: ViewArgs,
}

impl Command for Args {
    fn run(&self, netlist: &Netlist, console: &mut Console<'_>) -> Result<(), Failure> {
        let output = console.files.claim_if(self.output.as_deref(), &[Form::FaultList])?;
        let model = &self.view.model(netlist, console)?;
        let collapsed = &collapse(model, self.collapse);
        if let Some(output) = &output {
            console.write(output, |out| write_faults(out, model, collapsed.faults()))?;
        }
        let file = output.as_ref().and_then(|output| output.path());
        let report = FaultsReport { model, method: self.collapse, collapsed, file };
        console.print(&report)
    }
}
