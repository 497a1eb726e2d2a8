//! Reading and writing pattern files and STIL.

use std::io::{self, Write};
use std::path::Path;
use std::sync::Arc;

use super::checks::check_width;
use super::view::ViewOptions;
use crate::decode::LongText;
use crate::diagnostic::{Code, Diagnostic, Error};
use crate::fault::FaultModel;
use crate::faultsim::parallel::good_responses;
use crate::netlist::Netlist;
use crate::pattern::{self, FileStyle, Patterns};
use crate::pins;
use crate::source::Source;
use crate::stil::{self, Periods, StilFile};
use crate::view::{Model, Settings};

/// The patterns of a file.
#[derive(Debug)]
#[non_exhaustive]
pub struct StoredPatterns {
    /// The stimuli.
    pub patterns: Patterns,
    /// How many stored response bits contradict the netlist.
    pub mismatches: usize,
    /// What was odd about the file, those bits included.
    pub warnings: Vec<Diagnostic>,
}

/// Reads a pattern file of any kind but STIL, and checks its responses.
///
/// ```
/// use stuckat::{FaultModel, Source};
///
/// let netlist = stuckat::compile([Source::read("benchmarks/c17.bench")?], Default::default())?;
/// let model = FaultModel::new(&netlist);
/// let text = "# stuckat patterns 1\ninputs: 1 2 3 6 7\noutputs: 22 23\n01111 00\n01010 10\n";
/// let stored = stuckat::read_patterns(&model, Source::new("c17.pat", text))?;
/// assert_eq!((stored.patterns.len(), stored.mismatches), (2, 1));
/// # Ok::<(), stuckat::Error>(())
/// ```
///
/// # Errors
///
/// The file is malformed, or is for another circuit or fault model.
pub fn read_patterns(model: &FaultModel<'_>, source: Source) -> Result<StoredPatterns, Error> {
    let (view, source) = (model.view(), Arc::new(source));
    let file = pattern::read_file(view, &source)?;
    let check = || file.check_responses(view, &good_responses(view, &file.stimuli));
    let wrong = file.has_responses().then(check).flatten();
    let mismatches = wrong.as_ref().map_or(0, |wrong| wrong.bits);
    let warnings = file.warnings.into_iter().chain(wrong.map(|wrong| wrong.warning)).collect();
    Ok(StoredPatterns { patterns: model.fitted(file.stimuli)?, mismatches, warnings })
}

/// Whether a file is for [`read_stil`].
pub fn is_stil(source: &Source) -> bool {
    stil::is_stil(source)
}

/// The patterns of a STIL file, with the view that its procedures give.
#[non_exhaustive]
pub struct StilPatterns<'n> {
    /// The faults in the pins view.
    pub model: FaultModel<'n>,
    /// The patterns, and how their expected values compare with the netlist.
    pub stored: StoredPatterns,
    /// The vectors that a tester applies.
    pub tester_cycles: u64,
    pub(crate) file: StilFile<'n>,
}

/// Reads any tool's STIL patterns. Their own procedures are what a tester would run, so
/// [`ViewOptions::scan`] is not used. [`write_patterns`] has an example.
///
/// # Errors
///
/// The file is malformed, does not fit the netlist, or uses something that is not followed.
pub fn read_stil<'n>(
    netlist: &'n Netlist,
    source: Source,
    options: &ViewOptions,
) -> Result<StilPatterns<'n>, Error> {
    read_stil_text(netlist, LongText::Held(Arc::new(source)), options)
}

/// [`read_stil`] for a file, which may be gzipped. Its text is streamed, not held in memory.
///
/// # Errors
///
/// Those of [`Source::read`] and [`read_stil`].
pub fn read_stil_file<'n>(
    netlist: &'n Netlist,
    path: impl AsRef<Path>,
    options: &ViewOptions,
) -> Result<StilPatterns<'n>, Error> {
    read_stil_text(netlist, LongText::open(path.as_ref(), is_stil)?, options)
}

fn read_stil_text<'n>(
    netlist: &'n Netlist,
    text: LongText,
    options: &ViewOptions,
) -> Result<StilPatterns<'n>, Error> {
    let file = StilFile::open(text, netlist)?;
    let settings = Settings { chooses_strobes: true, ..options.settings(netlist)? };
    let model = FaultModel::at_pins(netlist, Some(file.protocol()), settings)?;
    let read = pins::read_stil(model.view(), &file)
        .map_err(|error| Error::new([model.warnings(), error.diagnostics()].concat()))?;
    let stored =
        StoredPatterns { patterns: read.stimuli, mismatches: read.mismatches, warnings: read.warnings };
    Ok(StilPatterns { model, stored, tester_cycles: read.tester_cycles, file })
}

/// How fast the tester runs, in nanoseconds.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Timing {
    /// The period of a cycle; for transition faults, the time from launch to capture.
    pub period: Option<f64>,
    /// For transition faults, the period of the other cycles.
    pub shift_period: Option<f64>,
}

impl Timing {
    pub(crate) fn periods(self, model: Model) -> Result<Periods, Error> {
        match model {
            Model::StuckAt if self.shift_period.is_some() => {
                let error = Diagnostic::new(Code::Usage, "stuck-at patterns have one period");
                Err(error.help("use `--period`, or add `--model transition`").into())
            }
            Model::StuckAt => Periods::slow(self.period),
            Model::Transition => Periods::at_speed(self.period, self.shift_period),
        }
    }
}

/// A kind of pattern file.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum PatternFormat {
    /// stuckat's own, for ideal scan.
    Native,
    /// Atalanta's `.test`, for stuck-at faults under ideal scan.
    Atalanta,
    /// IEEE 1450, for the pins view.
    Stil(Timing),
}

/// Writes patterns with their good responses.
///
/// ```
/// use stuckat::{FaultModel, PatternFormat, Scan, Source, Timing, ViewOptions};
///
/// let text = "module m (input clk, se, si, a, output reg q); always @(posedge clk) q <= se ? si : a; endmodule";
/// let netlist = stuckat::compile([Source::new("m.v", text)], Default::default())?;
/// let mut view = ViewOptions::default();
/// view.scan = Scan::Inferred;
/// let model = FaultModel::with_view(&netlist, &view)?;
/// let tests = stuckat::generate_tests(&model, &Default::default());
///
/// let mut stil = Vec::new();
/// stuckat::write_patterns(&mut stil, &model, tests.patterns(), PatternFormat::Stil(Timing::default()))?;
/// let read = stuckat::read_stil(&netlist, Source::new("m.stil", String::from_utf8(stil)?), &view)?;
/// assert_eq!((read.stored.patterns.len(), read.stored.mismatches), (tests.patterns().len(), 0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// Those of `out`, and [`io::ErrorKind::InvalidInput`], before anything is written, if the patterns,
/// the format or the timing do not fit the model.
pub fn write_patterns(
    out: &mut dyn Write,
    model: &FaultModel<'_>,
    patterns: &Patterns,
    format: PatternFormat,
) -> io::Result<()> {
    check_width(model, patterns.width()).map_err(invalid_input)?;
    let view = model.view();
    let style = match (format, view.pins()) {
        (PatternFormat::Stil(timing), Some(_)) => {
            return pins::write_stil(
                out,
                view,
                patterns,
                timing.periods(view.model()).map_err(invalid_input)?,
            );
        }
        (PatternFormat::Native, None) => FileStyle::Native,
        (PatternFormat::Atalanta, None) if view.model() == Model::StuckAt => FileStyle::Atalanta,
        _ => {
            return Err(invalid_input(Diagnostic::new(
                Code::Usage,
                "that format cannot hold these patterns",
            )));
        }
    };
    pattern::write_file(out, view, patterns, &good_responses(view, patterns), style)
}

pub(super) fn invalid_input(error: impl Into<Error>) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidInput, error.into())
}
