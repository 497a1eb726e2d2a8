//! `stuckat table`.

use std::path::{Path, PathBuf};

use super::Command;
use crate::cli::console::{Console, Failure};
use crate::cli::files::{Files, Form, Output};
use crate::cli::selection::{FaultArgs, PatternArgs, pattern_forms, write_patterns};
use crate::cli::view_args::ViewArgs;
use crate::diagnostic::{Code, Diagnostic};
use crate::report::table::{TableReport, columns};
use crate::table::{DEFAULT_BUDGET, FaultTable};
use crate::view::View;
use crate::{Classes, Netlist, Timing, fault_table};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
enum Collapse {
    /// A column for every fault
    #[default]
    None,
    /// A column for each class of equivalent faults
    Equivalence,
}

#[derive(Clone, Debug, clap::Args)]
#[command(after_help = "Without a pattern option the table has every vector.

Examples:
  stuckat table c17.bench --collapse equivalence --steps
  stuckat table c17.bench -o table.html -o minimum.pat")]
pub(crate) struct Args {
    /// The columns of the table
    #[arg(long, value_enum, default_value_t)]
    collapse: Collapse,
    /// Show each step of choosing tests and pruning the table
    #[arg(long)]
    steps: bool,
    /// The most work to spend on proving a minimum, in steps of about a nanosecond
    #[arg(long, value_name = "STEPS", default_value_t = DEFAULT_BUDGET)]
    budget: usize,
    /// Write the table (.csv, .html, .txt) or the smallest test set (.pat, .test) (repeatable)
    #[arg(short, long, value_name = "FILE")]
    output: Vec<PathBuf>,
    #[command(flatten)]
    patterns: PatternArgs,
    #[command(flatten)]
    faults: FaultArgs,
    #[command(flatten)]
    view: ViewArgs,
}

/// Fails before any work is done if a table of `cells` cannot be written to `path`.
fn claim(path: &Path, cells: usize, view: &View<'_>, files: &mut Files) -> Result<Output, Diagnostic> {
    let output = files.claim(path, &[&[Form::Text, Form::Csv, Form::Html], pattern_forms(view)].concat())?;
    if Form::of(path).is_none() && output.path().is_some() {
        let unknown =
            Diagnostic::new(Code::Usage, format!("cannot tell what to write to `{}`", path.display()));
        return Err(unknown.help(
            "end the name in .csv, .html or .txt for the table, or .pat or .test for the smallest test set",
        ));
    }
    // A browser stalls on more cells than this, and the other files would pass a gigabyte.
    let most = match output.form() {
        Form::Csv => 500_000_000,
        Form::Html => 500_000,
        Form::Text => 100_000_000,
        _ => usize::MAX,
    };
    if cells > most {
        let suffix = output.form().suffix();
        let message = format!("the table has {cells} cells, and the limit for .{suffix} is {most}");
        let help = "use `--collapse equivalence`, fewer patterns or fewer faults; .csv holds the most";
        return Err(Diagnostic::new(Code::TooLarge, message).help(help));
    }
    Ok(output)
}

fn write(output: &Output, report: &TableReport<'_>, console: &mut Console<'_>) -> Result<(), Failure> {
    match output.form() {
        Form::Csv => console.write(output, |out| report.write_csv(out)),
        Form::Html => console.write(output, |out| report.write_html(out)),
        Form::Text => console.write(output, |out| report.write(out, true)),
        _ => {
            let all = report.table.patterns;
            let rows = report.minimum.patterns.iter().map(|&pattern| all.stimulus(pattern));
            write_patterns(output, report.model, &report.model.patterns(rows)?, Timing::default(), console)
        }
    }
}

impl Command for Args {
    fn run(&self, netlist: &Netlist, console: &mut Console<'_>) -> Result<(), Failure> {
        let model = &self.view.ideal_scan_model("table", netlist, console)?;
        let classes = &self
            .faults
            .load(model, console)?
            .map_or_else(|| Classes::of_all(model), |faults| Classes::of(model, faults));
        let given = if self.patterns.exhaustive { None } else { self.patterns.load(model, console)? };
        let patterns = &FaultTable::rows(given, model.view(), classes.len())?;
        let is_collapsed = self.collapse == Collapse::Equivalence;
        let columns = columns(classes, is_collapsed);
        let cells = patterns.len() * columns.len();
        let outputs = self.output.iter().map(|path| claim(path, cells, model.view(), &mut console.files));
        let outputs: Vec<Output> = outputs.collect::<Result<_, _>>()?;

        let progress = console.progress();
        let table = &fault_table(model, classes, patterns, &progress)?;
        let greedy =
            table.select_greedily(|class| if is_collapsed { 1 } else { classes.members(class).len() });
        let minimum = table.minimum(&greedy, self.budget, &progress);
        let verdicts = table.verdicts(model, &progress);
        drop(progress);

        let report = TableReport {
            model,
            table,
            columns,
            verdicts,
            greedy,
            minimum,
            budget: self.budget,
            shows_steps: self.steps,
        };
        for output in &outputs {
            write(output, &report, console)?;
        }
        console.print(&report)
    }
}
