//! The arguments that choose a view and a fault model.

use super::console::{Console, Failure};
use crate::diagnostic::{Code, Diagnostic};
use crate::fault::FaultModel;
use crate::netlist::Netlist;
use crate::view::{Model, Settings, View, read_holds};

#[derive(Clone, Copy, Debug, Default, clap::ValueEnum)]
enum ModelArg {
    /// Lines stuck at 0 or at 1
    #[default]
    StuckAt,
    /// Lines that are slow to rise or to fall, tested in two cycles
    Transition,
}

#[derive(Clone, Debug, Default, clap::Args)]
pub(crate) struct ViewArgs {
    /// Keep an input or flip-flop at 0, 1 or X in every pattern (repeatable, or comma-separated)
    #[arg(long, value_name = "NET=VALUE", help_heading = "View")]
    hold: Vec<String>,
    /// The kind of fault
    #[arg(long, value_enum, default_value_t, ignore_case = true, help_heading = "View")]
    model: ModelArg,
    /// For transition faults: the tester changes inputs and strobes outputs at speed
    #[arg(long, help_heading = "View")]
    at_speed_pins: bool,
}

impl ViewArgs {
    fn settings(&self, netlist: &Netlist) -> Result<Settings, Diagnostic> {
        let model = match self.model {
            ModelArg::StuckAt if self.at_speed_pins => {
                let error = Diagnostic::new(Code::Usage, "`--at-speed-pins` is for transition faults");
                return Err(error.help("add `--model transition`"));
            }
            ModelArg::StuckAt => Model::StuckAt,
            ModelArg::Transition => Model::Transition,
        };
        Ok(Settings { holds: read_holds(netlist, &self.hold)?, model, at_speed_pins: self.at_speed_pins })
    }

    /// The faults of `netlist` in the chosen view.
    pub(crate) fn model<'n>(
        &self,
        netlist: &'n Netlist,
        _: &mut Console<'_>,
    ) -> Result<FaultModel<'n>, Failure> {
        Ok(FaultModel::of(View::ideal_scan_with(netlist, self.settings(netlist)?)))
    }

    /// [`Self::model`], for a command whose vectors would mean nothing without a scan protocol.
    pub(crate) fn ideal_scan_model<'n>(
        &self,
        command: &str,
        netlist: &'n Netlist,
        console: &mut Console<'_>,
    ) -> Result<FaultModel<'n>, Failure> {
        let model = self.model(netlist, console)?;
        if model.view().has_control_lines() {
            let error = Diagnostic::new(
                Code::Usage,
                format!("`{command}` works under ideal scan, not in the pins view"),
            );
            return Err(error
                .help("leave out `--scan` and `--protocol`; `atpg`, `fsim`, `sim` and `cnf` take them")
                .into());
        }
        Ok(model)
    }
}
