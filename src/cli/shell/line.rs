//! What can be typed at the prompt.

use clap::Parser;

use crate::cli::commands::NetlistCommand;
use crate::cli::console::CommonArgs;
use crate::cli::design_args::DesignArgs;

#[derive(Debug, clap::Args)]
#[command(mut_arg("netlist", |netlist| netlist.required(false)))]
#[command(mut_group("DesignArgs", |options| options.requires("netlist")))]
pub(super) struct OptionalDesign {
    #[command(flatten)]
    arguments: DesignArgs,
}

impl OptionalDesign {
    pub(super) fn given(&self) -> Option<&DesignArgs> {
        Some(&self.arguments).filter(|design| !design.netlist.is_empty())
    }
}

/// Type a number from the menu, or a command. A command that names no netlist works on the one that was read.
#[derive(Debug, Parser)]
#[command(name = "", no_binary_name = true, override_usage = "COMMAND [OPTIONS]")]
pub(super) struct Line {
    #[command(subcommand)]
    pub(super) action: Action,
    #[command(flatten)]
    pub(super) common: CommonArgs,
}

#[derive(Debug, clap::Subcommand)]
pub(super) enum Action {
    /// Read a netlist, for the commands that follow
    #[command(after_help = "Example:\n  read c17.bench")]
    Read(DesignArgs),
    #[command(flatten)]
    Run(Box<NetlistCommand<OptionalDesign>>),
    /// Show the numbered menu
    Menu,
    /// Leave the shell
    #[command(alias = "quit")]
    Exit,
}
