//! The body of `POST /simulate`.

use serde::Deserialize;

use super::question::{NetlistKeys, Question};
use super::view::Hold;
use super::wire::Wire;
use crate::cli::server::command_line::CommandLine;
use crate::cli::server::refusal::Refusal;
use crate::fault::FaultModel;

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "an object")]
pub(crate) struct Simulation {
    #[serde(flatten)]
    netlist: NetlistKeys,
    #[serde(default)]
    hold: Vec<Hold>,
    input_params: Vec<Wire>,
    stuck_at: Option<Wire>,
}

impl Question for Simulation {
    fn netlist(&self) -> &NetlistKeys {
        &self.netlist
    }

    fn command(&self, model: &FaultModel<'_>) -> Result<CommandLine, Refusal> {
        let vector: Vec<String> = self.input_params.iter().map(Wire::assignment).collect();
        let mut line = CommandLine::new("sim");
        line.flag("lines", true);
        line.values("vector", [vector.join(",")]);
        line.values("fault", self.stuck_at.as_ref().map(|stuck| stuck.fault(model)).transpose()?);
        line.values("hold", &self.hold);
        Ok(line)
    }
}
