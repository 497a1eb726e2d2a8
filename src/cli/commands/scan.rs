//! `stuckat scan`.

use super::{On, scan_check, scan_insert};
use crate::cli::console::{Console, Failure};
use crate::cli::design_args::DesignArgs;

#[derive(Debug, clap::Subcommand)]
pub(crate) enum ScanCommand {
    /// Put the flip-flops of a netlist on scan chains
    Insert(Box<scan_insert::Args>),
    /// Trace the scan chains, and check the rules that a tester needs
    Check(On<DesignArgs, scan_check::Args>),
}

impl ScanCommand {
    pub(crate) fn run(&self, console: &mut Console<'_>) -> Result<(), Failure> {
        match self {
            Self::Insert(arguments) => arguments.run(console),
            Self::Check(on) => super::Command::run(&on.arguments, &on.design.read(console)?, console),
        }
    }
}
