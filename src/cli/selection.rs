//! The arguments that choose patterns and faults, and those that say how they are graded.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::console::{Console, Failure};
use super::files::{Files, Form, Output};
use super::view_args::ViewArgs;
use crate::diagnostic::Code;
use crate::pattern;
use crate::report::grade::Summary;
use crate::report::{html, percent};
use crate::stil::StilFile;
use crate::view::View;
use crate::{
    Classes, Diagnostic, Fault, FaultModel, Grade, Histogram, Model, Netlist, PatternFormat, Patterns,
    Source, StilPatterns, StoredPatterns, Timing, Verdict,
};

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
        let StilPatterns { model, stored, tester_cycles, file } = if console.files.leave_to_stream(path)? {
            view.stil_patterns(|options| crate::read_stil_file(netlist, path, options), console)?
        } else {
            let source = console.files.read(path)?;
            if !crate::is_stil(&source) {
                let model = view.model(netlist, console)?;
                let StoredPatterns { patterns, mismatches, .. } = read_patterns(&model, source, console)?;
                return Ok(Self { model, patterns, mismatches, stil: None });
            }
            view.stil_patterns(|options| crate::read_stil(netlist, source, options), console)?
        };
        Ok(Self {
            model,
            patterns: stored.patterns,
            mismatches: stored.mismatches,
            stil: Some((file, tester_cycles)),
        })
    }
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
        Ok(Given { patterns: self.require(&model, console)?, model, mismatches: 0, stil: None })
    }

    /// `None` when no pattern option was given.
    pub(crate) fn load(
        &self,
        model: &FaultModel<'_>,
        console: &mut Console<'_>,
    ) -> Result<Option<Patterns>, Failure> {
        Ok(Some(if let Some(path) = &self.patterns {
            read_patterns(model, console.files.read(path)?, console)?.patterns
        } else if let Some(count) = self.random {
            model.random_patterns(count as usize, console.args.seed)?
        } else if self.exhaustive {
            model.all_patterns()?
        } else if self.vector.is_empty() {
            return Ok(None);
        } else {
            let read = |text| pattern::read_vector(model.view(), &Arc::new(Source::new("--vector", text)));
            let vectors = self.vector.iter().map(read).collect::<Result<Vec<_>, _>>()?;
            let as_given = Patterns::from_rows(model.input_names().len(), &vectors);
            console.diagnose(
                pattern::check_fixed(model.view(), &as_given).map(|found| found.warning).as_slice(),
            );
            model.patterns(vectors)?
        }))
    }

    /// For a command that cannot work without patterns.
    pub(crate) fn require(
        &self,
        model: &FaultModel<'_>,
        console: &mut Console<'_>,
    ) -> Result<Patterns, Failure> {
        self.load(model, console)?.ok_or_else(|| {
            Diagnostic::new(Code::Usage, "no patterns are given")
                .help("add `--vector VALUES`, `--patterns FILE`, `--random N` or `--exhaustive`")
                .into()
        })
    }
}

fn read_patterns(
    model: &FaultModel<'_>,
    source: Source,
    console: &mut Console<'_>,
) -> Result<StoredPatterns, Failure> {
    let stored = crate::read_patterns(model, source)?;
    console.diagnose(&stored.warnings);
    Ok(stored)
}

/// The forms in which [`write_patterns`] can write the patterns of `view`.
pub(crate) fn pattern_forms(view: &View<'_>) -> &'static [Form] {
    match view.model() {
        _ if view.pins().is_some() => &[Form::Stil],
        Model::StuckAt => &[Form::Patterns, Form::Atalanta],
        Model::Transition => &[Form::Patterns],
    }
}

/// Writes patterns with their good responses. `timing` counts only for STIL.
pub(crate) fn write_patterns(
    output: &Output,
    model: &FaultModel<'_>,
    patterns: &Patterns,
    timing: Timing,
    console: &mut Console<'_>,
) -> Result<(), Failure> {
    let format = match output.form() {
        Form::Stil => PatternFormat::Stil(timing),
        Form::Atalanta => PatternFormat::Atalanta,
        _ => PatternFormat::Native,
    };
    console.write(output, |out| crate::write_patterns(out, model, patterns, format))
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
            faults.extend(crate::read_faults(model, source)?);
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
    pub(crate) fn detect(&self) -> usize {
        self.detect.map_or(1, usize::from)
    }

    pub(crate) fn histogram(
        &self,
        model: &FaultModel<'_>,
        grade: &Grade,
        patterns: &Patterns,
    ) -> Result<Option<Histogram>, Failure> {
        Ok(self.detect.map(|most| crate::count_detections(model, grade, patterns, most)).transpose()?)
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
        let coverage = grade.fault_tally().fault_coverage();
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
