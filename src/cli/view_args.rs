//! The arguments that choose a view and a fault model.

use std::path::{Path, PathBuf};

use super::console::{Console, Failure};
use crate::diagnostic::Code;
use crate::{Diagnostic, Error, FaultModel, Model, Netlist, Scan, StilPatterns, Timing, ViewOptions};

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
    model: Model,
    /// For transition faults: the tester changes inputs and strobes outputs at speed
    #[arg(long, help_heading = "View")]
    at_speed_pins: bool,
}

impl ViewArgs {
    fn options(&self, scan: Scan) -> ViewOptions {
        ViewOptions { scan, model: self.model, holds: self.hold.clone(), at_speed_pins: self.at_speed_pins }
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
        Ok(FaultModel::with_view(netlist, &self.options(Scan::Ideal))?)
    }

    /// The faults in the pins view, whether or not an option chose it.
    pub(crate) fn pins_model<'n>(
        &self,
        netlist: &'n Netlist,
        console: &mut Console<'_>,
    ) -> Result<FaultModel<'n>, Failure> {
        let model =
            FaultModel::with_view(netlist, &self.options(scan_by(self.protocol.as_deref(), console)?))?;
        console.diagnose(model.warnings());
        Ok(model)
    }

    /// The patterns of a STIL file, whose own procedures overrule `--protocol`.
    pub(crate) fn stil_patterns<'n>(
        &self,
        read: impl FnOnce(&ViewOptions) -> Result<StilPatterns<'n>, Error>,
        console: &mut Console<'_>,
    ) -> Result<StilPatterns<'n>, Failure> {
        self.protocol.as_deref().map(|path| console.files.protect(path)).transpose()?;
        let read = read(&self.options(Scan::Inferred))?;
        console.diagnose(read.model.warnings());
        console.diagnose(&read.stored.warnings);
        Ok(read)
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

/// The pins view of `--protocol`, or without it that of the netlist's own chains.
pub(crate) fn scan_by(protocol: Option<&Path>, console: &mut Console<'_>) -> Result<Scan, Error> {
    Ok(match protocol {
        None => Scan::Inferred,
        Some(path) if console.files.leave_to_stream(path)? => Scan::ProtocolFile(path.to_owned()),
        Some(path) => Scan::Protocol(console.files.read(path)?),
    })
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
    /// Fails now if the periods cannot be written later.
    pub(crate) fn timing(&self, model: &FaultModel<'_>) -> Result<Timing, Error> {
        if model.view().pins().is_none() && self.period.or(self.shift_period).is_some() {
            return Err(Diagnostic::new(Code::Usage, "only STIL has periods")
                .help("add `-o FILE.stil`")
                .into());
        }
        let timing = Timing { period: self.period, shift_period: self.shift_period };
        timing.periods(model.view().model()).map(|_| timing)
    }
}
