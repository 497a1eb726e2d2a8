//! Choosing a view and a fault model.

use std::path::PathBuf;
use std::sync::Arc;

use crate::decode::LongText;
use crate::diagnostic::{Code, Diagnostic, Error};
use crate::fault::FaultModel;
use crate::netlist::Netlist;
use crate::scan::{Protocol, ScanSetup};
use crate::source::Source;
use crate::stil::{StilFile, is_stil};
use crate::view::{Model, Settings, View, read_holds};

/// How a test sets and reads the flip-flops.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub enum Scan {
    /// All of them directly, as in the textbooks.
    #[default]
    Ideal,
    /// From the pins, through the chains that the netlist shows.
    Inferred,
    /// From the pins, as this STIL procedure or pattern file says.
    Protocol(Source),
    /// The same, from a file whose patterns are never held in memory.
    ProtocolFile(PathBuf),
}

/// What a test can set and see, and which faults it looks for. By default, stuck-at faults under ideal scan.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ViewOptions {
    /// How the flip-flops are reached.
    pub scan: Scan,
    /// The kind of fault.
    pub model: Model,
    /// Inputs and flip-flops that have one value in every pattern, each as `NET=0`, `NET=1` or `NET=X`.
    pub holds: Vec<String>,
    /// For transition faults: the tester changes inputs and strobes outputs at speed.
    pub at_speed_pins: bool,
}

impl ViewOptions {
    pub(super) fn settings(&self, netlist: &Netlist) -> Result<Settings, Diagnostic> {
        let Self { model, at_speed_pins, .. } = *self;
        if model == Model::StuckAt && at_speed_pins {
            let error = Diagnostic::new(Code::Usage, "`--at-speed-pins` is for transition faults");
            return Err(error.help("add `--model transition`"));
        }
        Ok(Settings {
            holds: read_holds(netlist, &self.holds)?,
            model,
            at_speed_pins,
            chooses_strobes: false,
        })
    }

    pub(super) fn protocol(&self, netlist: &Netlist) -> Result<Option<Protocol>, Error> {
        let text = match &self.scan {
            Scan::Ideal | Scan::Inferred => return Ok(None),
            Scan::Protocol(source) => LongText::Held(Arc::new(source.clone())),
            Scan::ProtocolFile(path) => LongText::open(path, is_stil)?,
        };
        Ok(Some(StilFile::open(text, netlist)?.protocol().clone()))
    }
}

impl<'n> FaultModel<'n> {
    /// The faults of `netlist` in the view that `options` choose.
    ///
    /// ```
    /// use stuckat::{FaultModel, Model, Source, ViewOptions};
    ///
    /// let netlist = stuckat::compile([Source::read("benchmarks/c17.bench")?], Default::default())?;
    /// let mut options = ViewOptions::default();
    /// options.model = Model::Transition;
    /// let model = FaultModel::with_view(&netlist, &options)?;
    /// assert_eq!(model.fault_name(model.faults().next().unwrap()), "1/rise");
    /// assert_eq!(model.input_names().len(), 2 * netlist.input_names().len());
    /// # Ok::<(), stuckat::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// A hold or the protocol does not fit the netlist, or no flip-flop is on a sound chain.
    pub fn with_view(netlist: &'n Netlist, options: &ViewOptions) -> Result<Self, Error> {
        let protocol = options.protocol(netlist)?;
        let settings = options.settings(netlist)?;
        match options.scan {
            Scan::Ideal => Ok(Self::of(View::ideal_scan_with(netlist, settings))),
            _ => Self::at_pins(netlist, protocol.as_ref(), settings),
        }
    }

    pub(super) fn at_pins(
        netlist: &'n Netlist,
        protocol: Option<&Protocol>,
        settings: Settings,
    ) -> Result<Self, Error> {
        let mut setup = settings.scan_setup(netlist, protocol);
        require_chain(netlist, &setup)?;
        if !settings.chooses_strobes {
            // A fault then does to shifting just what it does when the written file is graded.
            setup.protocol.drive_free_inputs(netlist.design());
        }
        Ok(Self::of(View::at_pins(netlist, setup, settings)))
    }

    /// The columns of a stimulus.
    pub fn input_names(&self) -> &[String] {
        self.view().input_names()
    }

    /// The columns of a response.
    pub fn output_names(&self) -> &[String] {
        self.view().output_names()
    }

    /// In the pins view, the scan rules that the design breaks.
    pub fn warnings(&self) -> &[Diagnostic] {
        self.view().pins().map_or(&[], |pins| &pins.setup.warnings)
    }

    /// A warning if coverage in this view rests on clocks or resets that no tester controls.
    pub fn coverage_warning(&self) -> Option<Diagnostic> {
        self.view().optimism()
    }

    /// The same faults, with every unknown and held value free and every hidden point seen.
    /// A fault is untestable, and not just blocked, if it has no test there.
    pub fn unblocked(&self) -> Self {
        Self::of(self.view().opened())
    }
}

/// The error comes after the warnings that explain it.
fn require_chain(netlist: &Netlist, setup: &ScanSetup) -> Result<(), Error> {
    setup
        .require_chain(netlist)
        .map_err(|error| Error::new(setup.warnings.iter().cloned().chain([error]).collect()))
}
