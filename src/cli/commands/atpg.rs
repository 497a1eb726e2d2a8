//! `stuckat atpg`.

use std::path::PathBuf;

use super::Command;
use crate::atpg::{self, AtpgOptions, Effort, Engine, Fill};
use crate::cli::console::{Console, Failure};
use crate::cli::files;
use crate::cli::selection::{FaultArgs, GradingArgs, write_patterns};
use crate::diagnostic::{Code, Diagnostic};
use crate::fault::FaultModel;
use crate::netlist::Netlist;
use crate::report::atpg::AtpgReport;
use crate::report::grade::fault_coverage;
use crate::report::trace::TraceReport;

#[derive(Clone, Debug, clap::Args)]
#[command(after_help = "Examples:
  stuckat atpg c17.bench -o c17.pat
  stuckat atpg c17.bench --fault 11/0 --trace")]
pub(crate) struct Args {
    /// Write the patterns and their responses here; FILE.test gives Atalanta's format
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// How hard to work for a short test set
    #[arg(long, value_enum, default_value_t)]
    effort: Effort,
    /// What finds each fault a test, or proves that it has none
    #[arg(long, value_enum, default_value_t)]
    engine: Engine,
    /// Give each fault a test of its own
    #[arg(long)]
    each: bool,
    /// Show each step of PODEM for the named faults
    #[arg(long)]
    trace: bool,
    /// The value of inputs that a pattern does not need [default: random, or x with --each]
    #[arg(long, value_enum, ignore_case = true)]
    fill: Option<Fill>,
    /// The most backtracks on one fault [default: 20 before SAT, or 1000 for PODEM alone]
    #[arg(long, value_name = "N")]
    backtracks: Option<u32>,
    /// The most conflicts of the SAT solver on one fault
    #[arg(long, value_name = "N", default_value_t = AtpgOptions::DEFAULT_CONFLICTS)]
    conflicts: u64,
    #[command(flatten)]
    faults: FaultArgs,
    #[command(flatten)]
    grading: GradingArgs,
}

impl Command for Args {
    fn run(&self, netlist: &Netlist, console: &mut Console<'_>) -> Result<(), Failure> {
        let model = FaultModel::new(netlist);
        let named = self.faults.load(&model)?;
        let is_each = self.each || self.trace;
        let options = AtpgOptions {
            effort: self.effort,
            seed: console.args.seed,
            engine: self.engine,
            fill: self.fill.unwrap_or(if is_each { Fill::X } else { Fill::Random }),
            backtracks: self.backtracks,
            conflicts: self.conflicts,
        };
        let usage = |message: &str| Err(Diagnostic::new(Code::Usage, message).into());
        let traced = match (&named, self.trace) {
            (_, false) => &[][..],
            (None, true) => return usage("--trace needs a fault to follow: name one with --fault"),
            (_, true) if self.engine == Engine::Sat => return usage("--trace shows PODEM, not --engine sat"),
            (Some(named), true) => named,
        };
        self.output.iter().chain(&self.grading.report).try_for_each(|path| files::check_writable(path))?;
        let trace =
            |&fault| TraceReport { model: &model, fault, trace: atpg::trace::trace(&model, fault, &options) };
        let traces: Vec<TraceReport<'_>> = traced.iter().map(trace).collect();

        let classes = self.grading.classes(&model, named);
        let generate = if is_each { atpg::generate_each } else { atpg::generate };
        let tests = generate(&model, classes, &options, &console.progress());
        self.output.iter().try_for_each(|path| write_patterns(path, netlist, &tests.patterns))?;
        let file = self.output.as_ref().map(|path| path.display().to_string());
        let report = AtpgReport { model: &model, tests: &tests, is_each, traces: &traces, file };
        self.grading.write_report(&report.summary(), &tests.patterns)?;
        console.print(&report)?;
        self.grading.check_coverage(fault_coverage(&tests.grade.fault_tally()))
    }
}
