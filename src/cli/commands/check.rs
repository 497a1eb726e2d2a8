//! `stuckat check`.

use super::Command;
use crate::cli::console::{Console, Failure};
use crate::cli::view_args::ViewArgs;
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
    #[command(flatten)]
    view: ViewArgs,
}

impl Command for Args {
    fn run(&self, netlist: &Netlist, console: &mut Console<'_>) -> Result<(), Failure> {
        let model = self.view.model(netlist, console)?;
        console.print(&CheckReport::new(&model, self.lines))
    }
}
