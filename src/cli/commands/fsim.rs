//! `stuckat fsim`.

use std::path::PathBuf;
use std::time::Instant;

use clap::ValueEnum;

use super::Command;
use crate::cli::console::{Console, Failure};
use crate::cli::files::Form;
use crate::cli::selection::{FaultArgs, GradingArgs, PatternArgs};
use crate::cli::view_args::ViewArgs;
use crate::faultsim::Detections;
use crate::report::curve::Curve;
use crate::report::deduction::Deductions;
use crate::report::fsim::FsimReport;
use crate::report::grade::{Method, Summary};
use crate::{Netlist, Simulator};

/// Up to this many faults get a row each without being asked for.
const MOST_FAULTS_LISTED: usize = 128;

#[derive(Clone, Debug, clap::Args)]
#[command(after_help = "Examples:
  stuckat fsim c17.bench --patterns c17.pat
  stuckat fsim c17.bench --random 100 --curve coverage.svg
  stuckat fsim c17.bench --vector 00111 --lists")]
pub(crate) struct Args {
    /// All give the same verdicts [default: parallel, or deductive with --lists]
    #[arg(long, value_enum)]
    engine: Option<Simulator>,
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

impl Command for Args {
    fn run(&self, netlist: &Netlist, console: &mut Console<'_>) -> Result<(), Failure> {
        let curve_file = console.files.claim_if(self.curve.as_deref(), &[Form::Csv, Form::Svg])?;
        let grading_outputs = self.grading.claim(&mut console.files)?;
        let given = self.patterns.given(&self.view, netlist, console)?;
        let (model, patterns) = (&given.model, &given.patterns);
        let classes = self.grading.classes(model, self.faults.load(model, console)?)?;
        let deductions = self.lists.then(|| Deductions::of(model, classes.faults(), patterns)).transpose()?;

        console.diagnose(model.coverage_warning().as_slice());
        let engine =
            self.engine.unwrap_or(if self.lists { Simulator::Deductive } else { Simulator::Parallel });
        let start = Instant::now();
        let grade = &crate::grade(model, classes, patterns, engine, &console.progress())?;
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
            engine: engine.to_possible_value().expect("every engine has a name").get_name().to_owned(),
            time,
            detections,
            deductions,
            histogram: self.grading.histogram(model, grade, patterns)?,
            mismatches: given.mismatches,
            tester_cycles: given.stil.as_ref().map(|&(_, cycles)| cycles),
        };
        self.grading.conclude(console.print(&report), grade)
    }
}
