//! The arguments that choose patterns and faults, and those that say how they are graded.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::console::{Console, Failure};
use super::files::{Files, Form, Output};
use super::view_args::ViewArgs;
use crate::diagnostic::{Code, Diagnostic, Error};
use crate::fault::{Classes, Fault, FaultModel};
use crate::faultsim::parallel::good_responses;
use crate::faultsim::{Grade, Verdict};
use crate::netlist::Netlist;
use crate::pattern::{self, FileStyle, Patterns};
use crate::pins;
use crate::report::grade::{Summary, fault_coverage};
use crate::report::{html, percent};
use crate::source::Source;
use crate::stil::{StilFile, is_stil};
use crate::view::{Model, View};

#[derive(Clone, Debug, Default, clap::Args)]
#[group(multiple = false)]
pub(crate) struct PatternArgs {
    /// A vector in input order, such as 10X1, or by name, such as a=1,b=0 (repeatable)
    #[arg(long, value_name = "VALUES", help_heading = "Patterns")]
    pub(crate) vector: Vec<String>,
    /// Read the patterns from a file
    #[arg(long, value_name = "FILE", help_heading = "Patterns")]
    pub(crate) patterns: Option<PathBuf>,
    /// Use N random patterns
    #[arg(long, value_name = "N", help_heading = "Patterns", value_parser = clap::value_parser!(u32).range(1..))]
    pub(crate) random: Option<u32>,
    /// Use every vector, in counting order
    #[arg(long, help_heading = "Patterns")]
    pub(crate) exhaustive: bool,
}

/// Patterns, and the faults in the view that they are for.
pub(crate) struct Given<'n> {
    pub(crate) model: FaultModel<'n>,
    pub(crate) patterns: Patterns,
    /// The stored response bits that contradict the netlist.
    pub(crate) mismatches: usize,
    /// The file, if it is STIL, and the tester cycles that it takes.
    pub(crate) stil: Option<(StilFile<'n>, u64)>,
}

impl<'n> Given<'n> {
    /// Reads a pattern file of any kind. STIL chooses the pins view.
    pub(crate) fn read(
        path: &Path,
        view: &ViewArgs,
        netlist: &'n Netlist,
        console: &mut Console<'_>,
    ) -> Result<Self, Failure> {
        let source = Arc::new(console.files.read(path)?);
        if !is_stil(&source) {
            let model = view.model(netlist, console)?;
            let (patterns, mismatches) = read_patterns(&source, model.view(), console)?;
            return Ok(Self { patterns: fitted(patterns, model.view())?, model, mismatches, stil: None });
        }
        let file = StilFile::open(&source, netlist)?;
        let model = view.stil_model(netlist, &file, console)?;
        let read = pins::read_stil(model.view(), &file)?;
        console.diagnose(&read.warnings);
        Ok(Self {
            model,
            patterns: read.stimuli,
            mismatches: read.mismatches,
            stil: Some((file, read.tester_cycles)),
        })
    }
}

/// Gives the fixed columns their values, and leaves out the pulses that could race.
fn fitted(mut patterns: Patterns, view: &View<'_>) -> Result<Patterns, Diagnostic> {
    /// A quarter of a gigabyte.
    const MOST_VALUES: usize = 1 << 30;
    patterns.fix_columns(view.fixed_columns());
    let Some(pins) = view.pins().filter(|pins| pins::can_race(pins)) else { return Ok(patterns) };
    if patterns.len().saturating_mul(patterns.width()) > MOST_VALUES {
        let most = MOST_VALUES / patterns.width();
        return Err(Diagnostic::new(
            Code::TooLarge,
            format!("with clocks that can race, the limit is {most} patterns"),
        ));
    }
    Ok(Patterns::from_rows(
        patterns.width(),
        patterns.iter().map(|stimulus| pins::without_races(pins, stimulus)),
    ))
}

impl PatternArgs {
    /// The patterns with their view, for a command that takes STIL too.
    pub(crate) fn given<'n>(
        &self,
        view: &ViewArgs,
        netlist: &'n Netlist,
        console: &mut Console<'_>,
    ) -> Result<Given<'n>, Failure> {
        if let Some(path) = &self.patterns {
            return Given::read(path, view, netlist, console);
        }
        let model = view.model(netlist, console)?;
        Ok(Given { patterns: self.require(model.view(), console)?, model, mismatches: 0, stil: None })
    }

    /// `None` when no pattern option was given.
    pub(crate) fn load(
        &self,
        view: &View<'_>,
        console: &mut Console<'_>,
    ) -> Result<Option<Patterns>, Failure> {
        let width = view.input_names().len();
        let patterns = if let Some(path) = &self.patterns {
            read_patterns(&Arc::new(console.files.read(path)?), view, console)?.0
        } else if let Some(count) = self.random {
            Patterns::random(width, count as usize, console.args.seed)
        } else if self.exhaustive {
            Patterns::exhaustive_in(view).ok_or_else(|| {
                let width = view.free_column_count();
                let most = Patterns::MAX_EXHAUSTIVE_WIDTH;
                let message = format!("{width} inputs have 2^{width} vectors, and the limit is 2^{most}");
                Diagnostic::new(Code::TooLarge, message)
                    .help("use `--random N`, or `stuckat atpg`, which proves faults untestable without trying every vector")
            })?
        } else if self.vector.is_empty() {
            return Ok(None);
        } else {
            let read = |text| pattern::read_vector(view, &Arc::new(Source::new("--vector", text)));
            let vectors =
                Patterns::from_rows(width, self.vector.iter().map(read).collect::<Result<Vec<_>, _>>()?);
            console.diagnose(pattern::check_fixed(view, &vectors).map(|found| found.warning).as_slice());
            vectors
        };
        Ok(Some(fitted(patterns, view)?))
    }

    /// For a command that cannot work without patterns.
    pub(crate) fn require(&self, view: &View<'_>, console: &mut Console<'_>) -> Result<Patterns, Failure> {
        self.load(view, console)?.ok_or_else(|| {
            Diagnostic::new(Code::Usage, "no patterns are given")
                .help("add `--vector VALUES`, `--patterns FILE`, `--random N` or `--exhaustive`")
                .into()
        })
    }
}

/// The stimuli, and how many stored response bits contradict the netlist.
fn read_patterns(
    source: &Arc<Source>,
    view: &View<'_>,
    console: &mut Console<'_>,
) -> Result<(Patterns, usize), Error> {
    let file = pattern::read_file(view, source)?;
    console.diagnose(&file.warnings);
    let check = || file.check_responses(view, &good_responses(view, &file.stimuli));
    let Some(mismatches) = file.has_responses().then(check).flatten() else { return Ok((file.stimuli, 0)) };
    console.diagnose(&[mismatches.warning]);
    Ok((file.stimuli, mismatches.bits))
}

/// The forms in which [`write_patterns`] can write the patterns of `view`.
pub(crate) fn pattern_forms(view: &View<'_>) -> &'static [Form] {
    match view.model() {
        _ if view.pins().is_some() => &[Form::Stil],
        Model::StuckAt => &[Form::Patterns, Form::Atalanta],
        Model::Transition => &[Form::Patterns],
    }
}

/// Writes patterns with their good responses.
pub(crate) fn write_patterns(
    output: &Output,
    view: &View<'_>,
    patterns: &Patterns,
    console: &mut Console<'_>,
) -> Result<(), Failure> {
    let style = if output.form() == Form::Atalanta { FileStyle::Atalanta } else { FileStyle::Native };
    let responses = good_responses(view, patterns);
    console.write(output, |out| pattern::write_file(out, view, patterns, &responses, style))
}

#[derive(Clone, Debug, Default, clap::Args)]
pub(crate) struct FaultArgs {
    /// A fault, such as 11/0, 11->16/1 or "11 s-a-0" (repeatable, or comma-separated)
    #[arg(long, value_name = "FAULT", help_heading = "Faults")]
    pub(crate) fault: Vec<String>,
    /// Read the faults from a file
    #[arg(long, value_name = "FILE", help_heading = "Faults")]
    pub(crate) faults: Option<PathBuf>,
}

impl FaultArgs {
    /// The named faults in the order given and without repeats, or `None` when no fault option was given.
    pub(crate) fn load(
        &self,
        model: &FaultModel<'_>,
        console: &mut Console<'_>,
    ) -> Result<Option<Vec<Fault>>, Failure> {
        let mut sources = Vec::new();
        if !self.fault.is_empty() {
            sources.push(Source::new("--fault", self.fault.join("\n")));
        }
        sources.extend(self.faults.as_deref().map(|path| console.files.read(path)).transpose()?);
        if sources.is_empty() {
            return Ok(None);
        }
        let mut faults = Vec::new();
        for source in sources {
            faults.extend(model.read_faults(&Arc::new(source))?);
        }
        let mut seen = rustc_hash::FxHashSet::default();
        faults.retain(|&fault| seen.insert(fault));
        Ok(Some(faults))
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Sites {
    /// Stems and fanout branches
    #[default]
    All,
    /// Stems only
    Nets,
}

#[derive(Clone, Debug, Default, clap::Args)]
pub(crate) struct GradingArgs {
    /// The lines that have faults
    #[arg(long, value_enum, default_value_t, help_heading = "Faults")]
    pub(crate) sites: Sites,
    /// Write the results as one HTML page
    #[arg(long, value_name = "FILE.html")]
    pub(crate) report: Option<PathBuf>,
    /// Write the faults that are not detected, as a list for --faults
    #[arg(long, value_name = "FILE")]
    pub(crate) undetected: Option<PathBuf>,
    /// Count up to N different patterns that detect each fault; `atpg` gives it that many, or all that exist
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1000))]
    detect: Option<u16>,
    /// Exit with status 3 if fault coverage is below this
    #[arg(long, value_name = "PERCENT", value_parser = parse_percent)]
    pub(crate) fail_under: Option<f64>,
}

fn parse_percent(text: &str) -> Result<f64, &'static str> {
    let number = text.trim_end_matches('%').parse().ok();
    number.filter(|number| (0.0..=100.0).contains(number)).ok_or("expected a number from 0 to 100")
}

impl GradingArgs {
    pub(crate) fn detect(&self) -> Option<usize> {
        self.detect.map(usize::from)
    }

    /// The faults to grade: those that are `named`, or else all, on the chosen sites.
    pub(crate) fn classes(
        &self,
        model: &FaultModel<'_>,
        named: Option<Vec<Fault>>,
    ) -> Result<Classes, Diagnostic> {
        let is_named = named.as_ref().is_some_and(|faults| !faults.is_empty());
        let mut faults = named.unwrap_or_else(|| model.faults().collect());
        if self.sites == Sites::Nets {
            faults.retain(|fault| model.line(fault.line()).branch.is_none());
        }
        if is_named && faults.is_empty() {
            let error = Diagnostic::new(Code::Usage, "every named fault is on a fanout branch");
            return Err(error.help("leave out `--sites nets`, which keeps only stems"));
        }
        Ok(Classes::of(model, faults))
    }

    pub(crate) fn claim(&self, files: &mut Files) -> Result<GradingOutputs, Diagnostic> {
        Ok(GradingOutputs {
            report: files.claim_if(self.report.as_deref(), &[Form::Html])?,
            undetected: files.claim_if(self.undetected.as_deref(), &[Form::FaultList])?,
        })
    }

    /// How the command ends once its report is `printed`. `--fail-under` counts even if nobody read it.
    pub(crate) fn conclude(&self, printed: Result<(), Failure>, grade: &Grade) -> Result<(), Failure> {
        if let Err(Failure::Diagnosed(_)) = printed {
            return printed;
        }
        let coverage = fault_coverage(&grade.fault_tally());
        // The margin is for rounding: 57 of 100 faults must meet 57%.
        match self.fail_under.filter(|least| coverage * 100.0 < least - 1e-9) {
            Some(least) => {
                let message = format!("fault coverage is {}, below the required {least}%", percent(coverage));
                Err(Diagnostic::new(Code::LowCoverage, message).into())
            }
            None => printed,
        }
    }
}

/// The files that [`GradingArgs`] asks for.
pub(crate) struct GradingOutputs {
    report: Option<Output>,
    undetected: Option<Output>,
}

impl GradingOutputs {
    pub(crate) fn write(
        &self,
        summary: &Summary<'_>,
        patterns: &Patterns,
        console: &mut Console<'_>,
    ) -> Result<(), Failure> {
        if let Some(report) = &self.report {
            console.write(report, |out| html::write_page(out, summary, patterns))?;
        }
        if let Some(list) = &self.undetected {
            let verdicts = [Verdict::Undetected, Verdict::Aborted, Verdict::Blocked, Verdict::Untestable];
            let groups =
                verdicts.map(|verdict| (verdict.name(), summary.grade.faults_with(verdict).collect()));
            console.write(list, |out| summary.model.write_faults(out, &groups))?;
        }
        Ok(())
    }
}
