//! `stuckat sim`.

use super::Command;
use crate::cli::console::{Console, Failure};
use crate::netlist::Netlist;

#[derive(Clone, Debug, clap::Args)]
#[command(after_help = "Example:\n  stuckat sim c17.bench")]
pub(crate) struct Args {}

impl Command for Args {
    fn run(&self, netlist: &Netlist, console: &mut Console<'_>) -> Result<(), Failure> {
        todo!()
    }
}
