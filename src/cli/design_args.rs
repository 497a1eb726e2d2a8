//! The arguments that name a design, and reading it.

use std::path::PathBuf;

use super::files;
use crate::diagnostic::Error;
use crate::elaborate::{CompileOptions, compile};
use crate::netlist::Netlist;

#[derive(Clone, Debug, Default, clap::Args)]
pub(crate) struct DesignArgs {
    /// The netlist: one file, several for Verilog, or - for standard input
    #[arg(required = true, value_name = "NETLIST")]
    pub(crate) netlist: Vec<PathBuf>,
}

impl DesignArgs {
    pub(crate) fn load(&self) -> Result<Netlist, Error> {
        let sources = self.netlist.iter().map(|path| files::read(path)).collect::<Result<Vec<_>, _>>()?;
        compile(sources, CompileOptions::default())
    }
}
