//! The arguments that choose patterns and faults.

use std::path::PathBuf;

use super::console::{Console, Failure};
use crate::fault::{Fault, FaultModel};
use crate::netlist::Netlist;
use crate::pattern::Patterns;

#[derive(Clone, Debug, Default, clap::Args)]
pub(crate) struct PatternArgs {}

impl PatternArgs {
    /// `None` when no pattern option was given.
    pub(crate) fn load(
        &self,
        netlist: &Netlist,
        console: &mut Console<'_>,
    ) -> Result<Option<Patterns>, Failure> {
        todo!()
    }
}

#[derive(Clone, Debug, Default, clap::Args)]
pub(crate) struct FaultArgs {}

impl FaultArgs {
    /// The named faults in the order given, or `None` when no fault option was given.
    pub(crate) fn load(&self, model: &FaultModel<'_>) -> Result<Option<Vec<Fault>>, Failure> {
        todo!()
    }
}
