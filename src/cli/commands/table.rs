//! `stuckat table`.

use std::path::{Path, PathBuf};

use super::Command;
use crate::cli::console::{Console, Failure};
use crate::cli::files;
use crate::cli::selection::{FaultArgs, PatternArgs, write_patterns};
use crate::diagnostic::{Code, Diagnostic, Error};
use crate::fault::{Classes, FaultModel};
use crate::netlist::Netlist;
use crate::pattern::Patterns;
use crate::report::table::{TableReport, columns};
use crate::table::{DEFAULT_BUDGET, FaultTable};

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
}

#[derive(Clone, Copy)]
enum Form {
    Csv,
    Html,
    Text,
    Patterns,
}

impl Form {
    /// Fails before any work is done if a table of `cells` cannot be written to `path`.
    fn of(path: &Path, cells: usize) -> Result<Self, Error> {
        // A browser stalls on more cells than this, and the other files would pass a gigabyte.
        let forms = [
            ("csv", Self::Csv, 500_000_000),
            ("html", Self::Html, 500_000),
            ("htm", Self::Html, 500_000),
            ("txt", Self::Text, 100_000_000),
            ("pat", Self::Patterns, usize::MAX),
            ("test", Self::Patterns, usize::MAX),
        ];
        let Some((extension, form, most)) = forms.into_iter().find(|form| files::has_extension(path, form.0))
        else {
            let unknown =
                Diagnostic::new(Code::Usage, format!("cannot tell what to write to `{}`", path.display()));
            return Err(unknown.help("end the name in .csv, .html or .txt for the table, or .pat or .test for the smallest test set").into());
        };
        if cells > most {
            let message = format!("the table has {cells} cells, and the limit for .{extension} is {most}");
            let help = "use `--collapse equivalence`, fewer patterns or fewer faults; .csv holds the most";
            return Err(Diagnostic::new(Code::TooLarge, message).help(help).into());
        }
        Ok(form)
    }

    fn write(self, path: &Path, report: &TableReport<'_>) -> Result<(), Error> {
        match self {
            Self::Csv => files::write(path, |out| report.write_csv(out)),
            Self::Html => files::write(path, |out| report.write_html(out)),
            Self::Text => files::write(path, |out| report.write(out, true)),
            Self::Patterns => {
                let all = report.table.patterns;
                let rows = report.minimum.patterns.iter().map(|&pattern| all.stimulus(pattern));
                write_patterns(path, report.model.view(), &Patterns::from_rows(all.width(), rows))
            }
        }
    }
}

impl Command for Args {
    fn run(&self, netlist: &Netlist, console: &mut Console<'_>) -> Result<(), Failure> {
        let model = &FaultModel::new(netlist);
        let classes = &self
            .faults
            .load(model)?
            .map_or_else(|| Classes::of_all(model), |faults| Classes::of(model, faults));
        let given =
            if self.patterns.exhaustive { None } else { self.patterns.load(model.view(), console)? };
        let patterns = &FaultTable::rows(given, netlist.input_names().len(), classes.len())?;
        let is_collapsed = self.collapse == Collapse::Equivalence;
        let columns = columns(classes, is_collapsed);
        let forms = self.output.iter().map(|path| Form::of(path, patterns.len() * columns.len()));
        let forms: Vec<Form> = forms.collect::<Result<_, _>>()?;
        files::check_outputs(netlist, &self.output)?;

        let progress = console.progress();
        let table = &FaultTable::new(model, classes, patterns, &progress);
        let greedy =
            table.select_greedily(|class| if is_collapsed { 1 } else { classes.members(class).len() });
        let minimum = table.minimum(&greedy, self.budget, &progress);
        drop(progress);

        let report = TableReport {
            model,
            table,
            columns,
            greedy,
            minimum,
            budget: self.budget,
            shows_steps: self.steps,
        };
        forms.into_iter().zip(&self.output).try_for_each(|(form, path)| form.write(path, &report))?;
        console.print(&report)
    }
}
