//! `stuckat fsim`.

use std::path::PathBuf;
use std::time::Instant;

use super::Command;
use crate::cli::console::{Console, Failure};
use crate::cli::files::Form;
use crate::cli::selection::{FaultArgs, GradingArgs, PatternArgs};
use crate::cli::view_args::ViewArgs;
use crate::coverage;
use crate::diagnostic::Diagnostic;
use crate::fault::{Classes, FaultModel};
use crate::faultsim::{Detections, Grade, Histogram, deductive, parallel, serial};
use crate::netlist::Netlist;
use crate::pattern::Patterns;
use crate::pins::credit_chain_tests;
use crate::progress::Progress;
use crate::report::curve::Curve;
use crate::report::deduction::Deductions;
use crate::report::fsim::FsimReport;
use crate::report::grade::{Method, Summary};

/// Up to this many faults get a row each without being asked for.
const MOST_FAULTS_LISTED: usize = 128;

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum Engine {
    /// Hundreds of patterns at once: the fastest
    Parallel,
    /// One pattern and all faults at once, by fault lists
    Deductive,
    /// One pattern and one fault at a time
    Serial,
}

#[derive(Clone, Debug, clap::Args)]
#[command(after_help = "Examples:
  stuckat fsim c17.bench --patterns c17.pat
  stuckat fsim c17.bench --random 100 --curve coverage.svg
  stuckat fsim c17.bench --vector 00111 --lists")]
pub(crate) struct Args {
    /// All give the same verdicts [default: parallel, or deductive with --lists]
    #[arg(long, value_enum)]
    engine: Option<Engine>,
    /// Show the deductive fault list on every line
    #[arg(long)]
    lists: bool,
    /// Show every fault with its first detecting pattern, however many there are
    #[arg(long)]
    each: bool,
    /// Write coverage against pattern count: FILE.csv or FILE.svg
    #[arg(long, value_name = "FILE")]
    curve: Option<PathBuf>,
    #[command(flatten)]
    patterns: PatternArgs,
    #[command(flatten)]
    faults: FaultArgs,
    #[command(flatten)]
    grading: GradingArgs,
    #[command(flatten)]
    view: ViewArgs,
}

impl Engine {
    fn name(self) -> &'static str {
        match self {
            Self::Parallel => "parallel",
            Self::Deductive => "deductive",
            Self::Serial => "serial",
        }
    }

    fn grade(
        self,
        model: &FaultModel<'_>,
        classes: Classes,
        patterns: &Patterns,
        progress: &dyn Progress,
    ) -> Result<Grade, Diagnostic> {
        let faults = &classes.representatives();
        let mut first = match self {
            Self::Parallel => parallel::first_detections(model, faults, patterns, progress),
            Self::Deductive => deductive::first_detections(model, faults, patterns, progress)?,
            Self::Serial => serial::first_detections(model, faults, patterns, progress),
        };
        credit_chain_tests(model, patterns, faults, &mut first);
        let mut grade = Grade::from_detections(classes, &first, patterns);
        coverage::classify(model, &mut grade, progress);
        Ok(grade)
    }
}

impl Command for Args {
    fn run(&self, netlist: &Netlist, console: &mut Console<'_>) -> Result<(), Failure> {
        let curve_file = console.files.claim_if(self.curve.as_deref(), &[Form::Csv, Form::Svg])?;
        let grading_outputs = self.grading.claim(&mut console.files)?;
        let given = self.patterns.given(&self.view, netlist, console)?;
        let (model, patterns) = (&given.model, &given.patterns);
        let classes = self.grading.classes(model, self.faults.load(model, console)?)?;
        let deductions = self.lists.then(|| Deductions::of(model, classes.faults(), patterns)).transpose()?;

        console.diagnose(model.view().optimism().as_slice());
        let engine = self.engine.unwrap_or(if self.lists { Engine::Deductive } else { Engine::Parallel });
        let start = Instant::now();
        let grade = &engine.grade(model, classes, patterns, &console.progress())?;
        let time = start.elapsed();

        let curve = Curve::of(grade);
        match &curve_file {
            Some(output) if output.form() == Form::Svg => {
                console.write(output, |out| curve.write_svg(out, netlist.name()))?
            }
            Some(output) => console.write(output, |out| curve.write_csv(out))?,
            None => {}
        }
        let lists_each = self.each || grade.classes.faults().len() <= MOST_FAULTS_LISTED;
        let detections = lists_each.then(|| Detections::of(model, grade, patterns));
        let method = if patterns.is_exhaustive() { Method::Exhaustion } else { Method::Simulation };
        let summary = Summary { model, grade, method };
        grading_outputs.write(&summary, patterns, console)?;
        let report = FsimReport {
            summary,
            curve,
            engine: engine.name(),
            time,
            detections,
            deductions,
 histogram: self.grading.detect().map(|most| Histogram::of(model, grade, patterns, most)),
            mismatches: given.mismatches,
            tester_cycles: given.stil.as_ref().map(|&(_, cycles)| cycles),
        };
        self.grading.conclude(console.print(&report), grade)
    }
}
