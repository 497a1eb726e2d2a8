//! `stuckat atpg`.

use std::path::PathBuf;
use std::time::Duration;

use super::Command;
use super::atpg_runs::RunArgs;
use crate::atpg::{self, Answer, AtpgOptions, Effort, Engine, Fill};
use crate::cli::console::{Console, Failure};
use crate::cli::files::Form;
use crate::cli::selection::{FaultArgs, GradingArgs, pattern_forms, write_patterns};
use crate::cli::view_args::{PeriodArgs, ViewArgs};
use crate::coverage;
use crate::diagnostic::{Code, Diagnostic};
use crate::netlist::Netlist;
use crate::report::atpg::AtpgReport;
use crate::report::trace::TraceReport;

#[derive(Clone, Debug, clap::Args)]
#[command(after_help = "Examples:
  stuckat atpg c17.bench -o c17.pat
  stuckat atpg c17.bench --fault 11/0 --trace")]
pub(crate) struct Args {
    /// Write the patterns and their responses here; FILE.stil is for a tester, FILE.test gives Atalanta's format, and - prints
    /// them in place of the summary
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// How hard to work for a short test set
    #[arg(long, value_enum, default_value_t)]
    effort: Effort,
    /// What finds each fault a test, or proves that it has none
    #[arg(long, value_enum, default_value_t)]
    engine: Engine,
    /// Give each fault a test of its own
    #[arg(long, conflicts_with = "detect")]
    each: bool,
    /// Show each step of PODEM for the named faults
    #[arg(long, conflicts_with = "detect")]
    trace: bool,
    /// The value of inputs that a pattern does not need [default: random, or x with --each]
    #[arg(long, value_enum, ignore_case = true)]
    fill: Option<Fill>,
    /// The most backtracks on one fault [default: 20 before SAT, or 1000 for PODEM alone]
    #[arg(long, value_name = "N")]
    backtracks: Option<u32>,
    /// The most conflicts of the SAT solver on one fault; to give it lifts the limit on the whole run's work [default: 1000000]
    #[arg(long, value_name = "N")]
    conflicts: Option<u64>,
    /// Stop after this time, and keep the best patterns so far
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    time_limit: Option<Duration>,
    #[command(flatten)]
    faults: FaultArgs,
    #[command(flatten)]
    grading: GradingArgs,
    #[command(flatten)]
    view: ViewArgs,
    #[command(flatten)]
    periods: PeriodArgs,
    #[command(flatten)]
    runs: RunArgs,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds.ok_or("it must be a number of seconds, 0 or more")
}

impl Command for Args {
    fn run(&self, netlist: &Netlist, console: &mut Console<'_>) -> Result<(), Failure> {
        let model = match self.output.as_deref().and_then(Form::of) {
            Some(Form::Stil) => self.view.pins_model(netlist, console)?,
            _ => self.view.model(netlist, console)?,
        };
        let timing = self.periods.timing(&model)?;
        let named = self.faults.load(&model, console)?;
        let is_each = self.each || self.trace;
        let options = AtpgOptions {
            effort: self.effort,
            seed: console.args.seed,
            engine: self.engine,
            fill: self.fill.unwrap_or(if is_each { Fill::X } else { Fill::Random }),
            detect: self.grading.detect(),
            backtracks: self.backtracks,
            conflicts: self.conflicts,
            ..AtpgOptions::default()
        };
        let usage = |message: &str| Err(Diagnostic::new(Code::Usage, message).into());
        let traced = match (&named, self.trace) {
            (_, false) => &[][..],
            (None, true) => return usage("--trace needs a fault to follow: name one with --fault"),
            (_, true) if self.engine == Engine::Sat => return usage("--trace shows PODEM, not --engine sat"),
            (Some(named), true) => named,
        };
        let output = console.files.claim_if(self.output.as_deref(), pattern_forms(model.view()))?;
        let grading_outputs = self.grading.claim(&mut console.files)?;
        let trace =
            |&fault| TraceReport { model: &model, fault, trace: atpg::trace::trace(&model, fault, &options) };
        let traces: Vec<TraceReport<'_>> = traced.iter().map(trace).collect();

        let classes = self.grading.classes(&model, named)?;
        console.diagnose(model.coverage_warning().as_slice());
        let deadline = self.time_limit.and_then(|limit| console.started.checked_add(limit));
        let runs = self.runs.prepare(&model, deadline, console)?;
        let progress = console.progress().stopping(deadline);
        let tests = if self.trace {
            let found = traces.iter().filter_map(|report| match &report.trace.answer {
                Answer::Test(cube) => Some((report.fault, &cube[..])),
                _ => None,
            });
            let mut tests =
                atpg::generate_each(&model, classes, &found.collect::<Vec<_>>(), &options, &progress);
            coverage::complete(&model, &mut tests, &progress);
            tests
        } else if self.each {
            crate::generate_each(&model, classes, &options, &progress)?
        } else {
            runs.with_run(|run| crate::generate(&model, classes, &options, run, &progress))?
        };
        drop(progress);
        if self.runs.is_task() {
            return Ok(runs.finish()?);
        }
        console.diagnose(tests.warnings());
        if let Some(output) = &output {
            write_patterns(output, &model, tests.patterns(), timing, console)?;
        }
        let file = output.as_ref().and_then(|output| Some(output.path()?.display().to_string()));
        let histogram = self.grading.histogram(&model, tests.grade(), tests.patterns())?;
        let report = AtpgReport { model: &model, tests: &tests, histogram, is_each, traces: &traces, file };
        grading_outputs.write(&report.summary(), &tests.patterns, console)?;
        runs.finish()?;
        self.grading.conclude(console.print(&report), &tests.grade)
    }
}
