//! The arguments that choose a view and a fault model.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::console::{Console, Failure};
use crate::diagnostic::{Code, Diagnostic, Error};
use crate::fault::FaultModel;
use crate::netlist::Netlist;
use crate::scan::Protocol;
use crate::stil::{Periods, StilFile};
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
    /// Test from the pins, through the scan chains that the netlist shows
    #[arg(long, help_heading = "View")]
    scan: bool,
    /// Test from the pins, as this STIL procedure or pattern file says
    #[arg(long, value_name = "FILE", help_heading = "View")]
    protocol: Option<PathBuf>,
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
        Ok(Settings {
            holds: read_holds(netlist, &self.hold)?,
            model,
            at_speed_pins: self.at_speed_pins,
            chooses_strobes: false,
        })
    }

    /// The faults of `netlist` in the chosen view.
    pub(crate) fn model<'n>(
        &self,
        netlist: &'n Netlist,
        console: &mut Console<'_>,
    ) -> Result<FaultModel<'n>, Failure> {
        if self.scan || self.protocol.is_some() {
            return self.pins_model(netlist, console);
        }
        Ok(FaultModel::of(View::ideal_scan_with(netlist, self.settings(netlist)?)))
    }

    /// The faults in the pins view, whether or not an option chose it.
    pub(crate) fn pins_model<'n>(
        &self,
        netlist: &'n Netlist,
        console: &mut Console<'_>,
    ) -> Result<FaultModel<'n>, Failure> {
        let protocol =
            self.protocol.as_deref().map(|path| read_protocol(path, netlist, console)).transpose()?;
        at_pins(netlist, protocol.as_ref(), self.settings(netlist)?, console)
    }

    /// The faults in the pins view that the patterns of `file` are for.
    pub(crate) fn stil_model<'n>(
        &self,
        netlist: &'n Netlist,
        file: &StilFile<'_>,
        console: &mut Console<'_>,
    ) -> Result<FaultModel<'n>, Failure> {
        // The patterns' own procedures are what a tester would run, so they overrule `--protocol`.
        self.protocol.as_deref().map(|path| console.files.protect(path)).transpose()?;
        at_pins(
            netlist,
            Some(file.protocol()),
            Settings { chooses_strobes: true, ..self.settings(netlist)? },
            console,
        )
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

pub(crate) fn read_protocol(
    path: &Path,
    netlist: &Netlist,
    console: &mut Console<'_>,
) -> Result<Protocol, Error> {
    Ok(StilFile::open(&Arc::new(console.files.read(path)?), netlist)?.protocol().clone())
}

fn at_pins<'n>(
    netlist: &'n Netlist,
    protocol: Option<&Protocol>,
    settings: Settings,
    console: &mut Console<'_>,
) -> Result<FaultModel<'n>, Failure> {
    let setup = settings.scan_setup(netlist, protocol);
    console.diagnose(&setup.warnings);
    setup.require_chain(netlist)?;
    Ok(FaultModel::of(View::at_pins(netlist, setup, settings)))
}

#[derive(Clone, Debug, Default, clap::Args)]
pub(crate) struct PeriodArgs {
    /// The period of a STIL file's cycles; for transition faults, the time from launch to capture
    #[arg(long, value_name = "NS", help_heading = "View")]
    period: Option<f64>,
    /// For transition faults, the period of a STIL file's other cycles
    #[arg(long, value_name = "NS", help_heading = "View")]
    shift_period: Option<f64>,
}

impl PeriodArgs {
    pub(crate) fn periods(&self, view: &View<'_>) -> Result<Periods, Error> {
        let usage = |message: &str, help: &str| Err(Diagnostic::new(Code::Usage, message).help(help).into());
        match view.model() {
            _ if view.pins().is_none() && self.period.or(self.shift_period).is_some() => {
                usage("only STIL has periods", "add `-o FILE.stil`")
            }
            Model::StuckAt if self.shift_period.is_some() => {
                usage("stuck-at patterns have one period", "use `--period`, or add `--model transition`")
            }
            Model::StuckAt => Periods::slow(self.period),
            Model::Transition => Periods::at_speed(self.period, self.shift_period),
        }
    }
}
