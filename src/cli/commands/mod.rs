//! The commands that work on one netlist, whether from the command line, the shell or the server.

pub(crate) mod atpg;
mod atpg_runs;
pub(crate) mod check;
pub(crate) mod cnf;
pub(crate) mod convert;
pub(crate) mod diagnose;
pub(crate) mod diff;
pub(crate) mod faults;
pub(crate) mod fsim;
pub(crate) mod scan;
mod scan_check;
pub(crate) mod scan_insert;
pub(crate) mod sim;
pub(crate) mod table;
pub(crate) mod testbench;

use super::console::{Console, Failure};
use crate::netlist::Netlist;

pub(crate) trait Command {
    fn run(&self, netlist: &Netlist, console: &mut Console<'_>) -> Result<(), Failure>;
}

/// A command's own arguments, and those that say which design it is for.
#[derive(Debug, clap::Args)]
pub(crate) struct On<D: clap::Args, A: clap::Args> {
    #[command(flatten)]
    arguments: A,
    #[command(flatten)]
    design: D,
}

/// `D` names the design. The shell has one loaded, so there it is empty.
#[derive(Debug, clap::Subcommand)]
pub(crate) enum NetlistCommand<D: clap::Args> {
    /// Compile a netlist, and print its diagnostics and statistics
    Check(On<D, check::Args>),
    /// Write a netlist in another form
    Convert(On<D, convert::Args>),
    /// List the faults, or their classes
    Faults(On<D, faults::Args>),
    /// Simulate vectors, with or without faults
    Sim(On<D, sim::Args>),
    /// Find the faults that patterns detect
    Fsim(On<D, fsim::Args>),
    /// Build the fault table and find a minimum test set
    Table(On<D, table::Args>),
    /// Give the Boolean difference of a fault, and all its tests
    Diff(On<D, diff::Args>),
    /// Generate a test for every fault, or prove that it has none
    Atpg(On<D, atpg::Args>),
    /// Write a self-checking Verilog testbench
    Testbench(On<D, testbench::Args>),
    /// Find the fault from the answers of a failing chip
    Diagnose(On<D, diagnose::Args>),
    /// Write the test condition of a fault for a SAT solver, to check a verdict
    Cnf(On<D, cnf::Args>),
}

impl<D: clap::Args> NetlistCommand<D> {
    pub(crate) fn parts(&self) -> (&D, &dyn Command) {
        match self {
            Self::Check(on) => (&on.design, &on.arguments),
            Self::Convert(on) => (&on.design, &on.arguments),
            Self::Faults(on) => (&on.design, &on.arguments),
            Self::Sim(on) => (&on.design, &on.arguments),
            Self::Fsim(on) => (&on.design, &on.arguments),
            Self::Table(on) => (&on.design, &on.arguments),
            Self::Diff(on) => (&on.design, &on.arguments),
            Self::Atpg(on) => (&on.design, &on.arguments),
            Self::Testbench(on) => (&on.design, &on.arguments),
            Self::Diagnose(on) => (&on.design, &on.arguments),
            Self::Cnf(on) => (&on.design, &on.arguments),
        }
    }
}
