//! `stuckat diff`.

use std::path::PathBuf;

use super::Command;
use crate::Timing;
use crate::cli::console::{Console, Failure};
use crate::cli::files::Form;
use crate::cli::selection::{pattern_forms, write_patterns};
use crate::cli::view_args::ViewArgs;
use crate::diagnostic::{Code, Diagnostic};
use crate::netlist::Netlist;
use crate::report::diff::DiffReport;
use crate::symbolic::{Analyzer, DEFAULT_BUDGET};

#[derive(Clone, Debug, clap::Args)]
#[command(after_help = "Examples:
  stuckat diff c17.bench --fault 3/0
  stuckat diff adder.v --fault G1/0 --output carry -o tests.pat --dot tests.dot")]
pub(crate) struct Args {
    /// The fault, such as 11/0 for a stem or '11->16/1' for a branch
    #[arg(long, value_name = "F")]
    pub(crate) fault: String,
    /// Look only at this output or bus (repeatable) [default: all]
    #[arg(long = "output", value_name = "NET")]
    pub(crate) outputs: Vec<String>,
    /// The most cubes to list for each output
    #[arg(long, value_name = "N", default_value_t = 16)]
    pub(crate) limit: usize,
    /// Write long expressions out, with their shared subterms named
    #[arg(long)]
    pub(crate) full: bool,
    /// Steps of BDD work before a SAT solver takes over
    #[arg(long, value_name = "STEPS", default_value_t = DEFAULT_BUDGET)]
    pub(crate) budget: usize,
    /// Write the listed cubes as a pattern file
    #[arg(short = 'o', value_name = "FILE")]
    pub(crate) pattern_file: Option<PathBuf>,
    /// Write the BDD of the test condition for Graphviz
    #[arg(long, value_name = "FILE")]
    pub(crate) dot: Option<PathBuf>,
    /// Write the test condition as a Verilog module
    #[arg(long, value_name = "FILE")]
    pub(crate) verilog: Option<PathBuf>,
    #[command(flatten)]
    view: ViewArgs,
}

impl Command for Args {
    fn run(&self, netlist: &Netlist, console: &mut Console<'_>) -> Result<(), Failure> {
        let model = self.view.ideal_scan_model("diff", netlist, console)?;
        let fault = model.find_fault(&self.fault)?;
        let pattern_file =
            console.files.claim_if(self.pattern_file.as_deref(), pattern_forms(model.view()))?;
        let dot_file = console.files.claim_if(self.dot.as_deref(), &[Form::Dot])?;
        let verilog_file = console.files.claim_if(self.verilog.as_deref(), &[Form::Verilog])?;

        let mut analyzer = Analyzer::with_budget(&model, self.budget);
        let answer = match &self.outputs[..] {
            [] => analyzer.difference(fault),
            outputs => analyzer.difference_at(fault, outputs)?,
        };
        drop(analyzer);
        let report = DiffReport::new(&model, fault, &answer, self.limit, self.full)?;

        // The files come first, so that a reader who closes the pipe does not lose them.
        if let Some(output) = &pattern_file {
            let rows = report.cubes.iter().map(|cube| &cube.inputs);
            write_patterns(output, &model, &model.patterns(rows)?, Timing::default(), console)?;
        }
        if let Some(output) = &verilog_file {
            let module = answer.any_output.condition.to_verilog_module("test_condition");
            console.write(output, |out| out.write_all(module.as_bytes()))?;
        }
        if let Some((path, output)) = self.dot.as_ref().zip(dot_file.as_ref()) {
            let Some(dot) = answer.any_output.to_dot() else {
                console.print(&report)?;
                let message =
                    format!("there is no BDD to write to `{}`, because the budget ran out", path.display());
                let help = "`--verilog` writes the test condition in any case";
                return Err(Diagnostic::new(Code::Unsupported, message).help(help).into());
            };
            console.write(output, |out| out.write_all(dot.as_bytes()))?;
        }
        console.print(&report)
    }
}
