//! `stuckat scan check`.

use std::path::PathBuf;

use super::Command;
use crate::cli::console::{Console, Failure};
use crate::cli::files::Form;
use crate::cli::view_args::scan_by;
use crate::report::scan::ScanReport;
use crate::{Netlist, ViewOptions, check_scan};

#[derive(Clone, Debug, clap::Args)]
#[command(after_help = "Examples:
  stuckat scan check scanned.v --liberty cells.lib
  stuckat scan check scanned.v --liberty cells.lib --protocol chip.spf")]
pub(crate) struct Args {
    /// The STIL procedure or pattern file that names the scan pins [default: worked out from the netlist]
    #[arg(long, value_name = "FILE")]
    protocol: Option<PathBuf>,
    /// Keep an input at 0 or 1 in every cycle (repeatable, or comma-separated)
    #[arg(long, value_name = "NET=VALUE")]
    hold: Vec<String>,
    /// Write the protocol of the sound chains
    #[arg(long, value_name = "FILE.spf")]
    write_protocol: Option<PathBuf>,
    /// Name every cell of every chain
    #[arg(long)]
    cells: bool,
}

impl Command for Args {
    fn run(&self, netlist: &Netlist, console: &mut Console<'_>) -> Result<(), Failure> {
        let scan = scan_by(self.protocol.as_deref(), console)?;
        let output = console.files.claim_if(self.write_protocol.as_deref(), &[Form::Protocol])?;
        let traced =
            check_scan(netlist, &ViewOptions { scan, holds: self.hold.clone(), ..ViewOptions::default() })?;
        console.diagnose(traced.warnings());
        let usable = traced.setup.require_chain(netlist);
        if let (Some(output), Ok(())) = (&output, &usable) {
            console.write(output, |out| traced.write_protocol(out))?;
        }
        console.print(&ScanReport { traced, lists_cells: self.cells })?;
        Ok(usable?)
    }
}
