//! The body of `POST /diff`.

use serde::Deserialize;

use super::question::{NetlistKeys, Question, within};
use super::view::Hold;
use super::wire::{Wire, Word};
use crate::cli::server::command_line::CommandLine;
use crate::cli::server::refusal::Refusal;
use crate::fault::FaultModel;

/// Cubes times inputs times outputs of one Boolean difference.
const MOST_CUBE_VALUES: u64 = 1 << 28;
const DEFAULT_CUBES: u64 = 16;
const MOST_CUBES: u64 = 1000;
/// The `--budget` of a Boolean difference.
const BDD_STEPS: u64 = 5_000_000;

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "an object")]
pub(crate) struct Difference {
    #[serde(flatten)]
    netlist: NetlistKeys,
    #[serde(default)]
    hold: Vec<Hold>,
    stuck_at: Wire,
    output: Option<Word>,
    limit: Option<u64>,
}

impl Question for Difference {
    fn netlist(&self) -> &NetlistKeys {
        &self.netlist
    }

    fn command(&self, model: &FaultModel<'_>) -> Result<CommandLine, Refusal> {
        let outputs = if self.output.is_some() { 1 } else { model.view().output_names().len() };
        let most =
            MOST_CUBES.min(MOST_CUBE_VALUES / (model.view().input_names().len() * outputs).max(1) as u64);
        let limit = self.limit.unwrap_or(DEFAULT_CUBES.min(most));
        within(limit, most, "cubes")?;
        let mut line = CommandLine::new("diff");
        line.values("fault", [self.stuck_at.fault(model)?]);
        line.values("limit", [limit]);
        line.values("budget", [BDD_STEPS]);
        line.values("output", &self.output);
        line.values("hold", &self.hold);
        Ok(line)
    }
}
