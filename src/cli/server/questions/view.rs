//! The keys that choose a view and a fault model.

use std::fmt;

use serde::Deserialize;

use super::wire::Wire;
use crate::cli::server::command_line::CommandLine;
use crate::cli::server::refusal::Refusal;
use crate::fault::FaultModel;

/// `"en=1"`, or a wire.
#[derive(Deserialize)]
#[serde(untagged, expecting = "expected a string such as `en=1`, or an object with `wire_name` and `value`")]
pub(super) enum Hold {
    Text(String),
    Wire(Wire),
}

impl fmt::Display for Hold {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Text(text) => formatter.write_str(text),
            Self::Wire(wire) => formatter.write_str(&wire.assignment()),
        }
    }
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct ViewKeys {
    hold: Vec<Hold>,
    model: Option<String>,
    at_speed_pins: bool,
    scan: bool,
    protocol: Option<String>,
}

impl ViewKeys {
    pub(super) fn add_to(&self, line: &mut CommandLine) -> Result<(), Refusal> {
        line.values("hold", &self.hold);
        line.values("model", &self.model);
        line.flag("at-speed-pins", self.at_speed_pins);
        line.flag("scan", self.scan);
        self.protocol.iter().try_for_each(|text| line.input("protocol", "protocol", text))
    }

    pub(super) fn is_at_pins(&self) -> bool {
        self.scan || self.protocol.is_some()
    }

    /// At most this many columns can be chosen. `ideal` is for stuck-at faults under ideal scan.
    pub(super) fn most_columns(&self, ideal: &FaultModel<'_>) -> usize {
        let design = ideal.netlist().design();
        let is_stuck_at = self.model.as_ref().is_none_or(|model| model == "stuck-at");
        let cycles = if is_stuck_at { 1 } else { 2 };
        let inputs = if self.is_at_pins() { design.primary_inputs() } else { ideal.view().modelled_inputs() };
        inputs.len() * cycles + design.flip_flops().len()
    }
}
