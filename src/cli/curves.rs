//! `stuckat curves`, the one command that works on several circuits.

use std::path::PathBuf;

use super::console::{Console, Failure};
use super::design_args::DesignArgs;
use super::files::Form;
use super::selection::PatternArgs;
use super::view_args::ViewArgs;
use crate::diagnostic::{Code, Diagnostic, counted};
use crate::report::curve::{Comparison, Curve, NamedCurve};
use crate::{AtpgOptions, Classes, FaultModel, Grade, Simulator, generate_tests, grade};

#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  stuckat curves c17.bench --patterns c17.pat --random 20 --atpg -o c17.svg
  stuckat curves c432.bench c880.bench c1908.bench --random 10000 -o random.svg")]
#[command(mut_arg("netlist", |netlist| netlist.help("A file for each circuit or, with --top, the files of one")))]
#[command(group = clap::ArgGroup::new("sets").required(true).multiple(true))]
pub(super) struct Args {
    /// Write the chart, FILE.svg, or its points, FILE.csv
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// A pattern file (repeatable). Several circuits take one each, in order
    #[arg(long, value_name = "FILE", group = "sets", help_heading = "Patterns")]
    patterns: Vec<PathBuf>,
    /// N random patterns
    #[arg(long, value_name = "N", group = "sets", help_heading = "Patterns", value_parser = clap::value_parser!(u32).range(1..))]
    random: Option<u32>,
    /// Every vector, in counting order
    #[arg(long, group = "sets", help_heading = "Patterns")]
    exhaustive: bool,
    /// The patterns that `stuckat atpg` generates
    #[arg(long, group = "sets", help_heading = "Patterns")]
    atpg: bool,
    #[command(flatten)]
    design: DesignArgs,
    #[command(flatten)]
    view: ViewArgs,
}

impl Args {
    pub(super) fn run(&self, console: &mut Console<'_>) -> Result<(), Failure> {
        let output = console.files.claim_if(self.output.as_deref(), &[Form::Svg, Form::Csv])?;
        let files = &self.design.netlist;
        let circuits: Vec<&[PathBuf]> =
            files.chunks(if self.design.top.is_some() { files.len() } else { 1 }).collect();
        let files_each = self.patterns.len() / circuits.len();
        if circuits.len() > 1 && ![0, circuits.len()].contains(&self.patterns.len()) {
            let given = counted(self.patterns.len(), "pattern file");
            let error = Diagnostic::new(Code::Usage, format!("{} circuits have {given}", circuits.len()));
            return Err(error.help("give `--patterns` once for each circuit, in their order").into());
        }

        let mut curves = Vec::new();
        for (index, files) in circuits.iter().enumerate() {
            let netlist =
                DesignArgs { netlist: files.to_vec(), ..self.design.clone() }.load(&mut console.files)?;
            console.diagnose(netlist.warnings());
            let model = self.view.model(&netlist, console)?;
            // Versions of one design share its name, but not their files'.
            let circuit =
                if circuits.len() > 1 { files[0].display().to_string() } else { netlist.name().to_owned() };
            for (set, grade) in
                self.grades(&model, &self.patterns[index * files_each..][..files_each], console)?
            {
                curves.push(NamedCurve { name: format!("{circuit}, {set}"), curve: Curve::of(&grade) });
            }
        }
        let comparison = Comparison(curves);
        match &output {
            Some(output) if output.form() == Form::Csv => {
                console.write(output, |out| comparison.write_csv(out))?
            }
            Some(output) => console.write(output, |out| comparison.write_svg(out))?,
            None => {}
        }
        console.print(&comparison)
    }

    /// The name and the result of each pattern set on one circuit.
    fn grades(
        &self,
        model: &FaultModel<'_>,
        files: &[PathBuf],
        console: &mut Console<'_>,
    ) -> Result<Vec<(String, Grade)>, Failure> {
        let none = PatternArgs::default;
        let from_file = |path: &PathBuf| {
            (path.display().to_string(), PatternArgs { patterns: Some(path.clone()), ..none() })
        };
        let computed = [
            ("random".to_owned(), PatternArgs { random: self.random, ..none() }),
            ("exhaustive".to_owned(), PatternArgs { exhaustive: self.exhaustive, ..none() }),
        ];
        let mut grades = Vec::new();
        for (name, choice) in files.iter().map(from_file).chain(computed) {
            let Some(patterns) = choice.load(model, console)? else { continue };
            let grade =
                grade(model, Classes::of_all(model), &patterns, Simulator::Parallel, &console.progress())?;
            grades.push((name, grade));
        }
        if self.atpg {
            let options = AtpgOptions { seed: console.args.seed, ..AtpgOptions::default() };
            grades.push(("atpg".to_owned(), generate_tests(model, &options).grade));
        }
        Ok(grades)
    }
}
