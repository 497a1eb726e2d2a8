//! `stuckat check`.

use super::Command;
use crate::cli::console::{Console, Failure};
use crate::fault::FaultModel;
use crate::netlist::Netlist;
use crate::report::check::CheckReport;

#[derive(Clone, Debug, Default, clap::Args)]
#[command(
    after_help = "Examples:\n  stuckat check c17.bench --lines\n  stuckat check gcd.v --liberty cells.lib"
)]
pub(crate) struct Args {
    /// List every line and gate
    #[arg(long)]
    lines: bool,
}

impl Command for Args {
    fn run(&self, netlist: &Netlist, console: &mut Console<'_>) -> Result<(), Failure> {
        console.print(&CheckReport::new(&FaultModel::new(netlist), self.lines))
    }
}
