//! `stuckat sim`.

use std::path::PathBuf;

use super::Command;
use crate::cli::console::{Console, Failure};
use crate::cli::files::Form;
use crate::cli::selection::{FaultArgs, PatternArgs};
use crate::cli::view_args::ViewArgs;
use crate::diagnostic::{Code, Diagnostic};
use crate::report::schematic;
use crate::report::sim::SimReport;
use crate::{Netlist, Value, simulate};

/// The JSON form is built in memory, at about 200 bytes for each value.
const MOST_JSON_VALUES: usize = 5_000_000;

#[derive(Clone, Debug, clap::Args)]
#[command(after_help = "Examples:
  stuckat sim c17.bench --vector 00111 --vector 1X100
  stuckat sim c17.bench --vector 00111 --fault 16/0,11/1 --lines
  stuckat sim c17.bench --vector 01010 --fault 11/0 --svg c17.svg")]
pub(crate) struct Args {
    /// Show the value of every line
    #[arg(long)]
    lines: bool,
    /// Inject all the faults at once, not one at a time
    #[arg(long)]
    together: bool,
    /// Draw the circuit with its values and the path of D, for one vector
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
    /// Draw only the gates that feed this net
    #[arg(long, value_name = "NET", requires = "svg")]
    cone: Option<String>,
    #[command(flatten)]
    patterns: PatternArgs,
    #[command(flatten)]
    faults: FaultArgs,
    #[command(flatten)]
    view: ViewArgs,
}

impl Command for Args {
    fn run(&self, netlist: &Netlist, console: &mut Console<'_>) -> Result<(), Failure> {
        let given = self.patterns.given(&self.view, netlist, console)?;
        let model = &given.model;
        let patterns = &given.patterns;
        let faults = self.faults.load(model, console)?.unwrap_or_default();
        if self.together {
            // Whether faults can be present together does not depend on the stimulus.
            simulate(model, &vec![Value::X; patterns.width()], &faults)?;
        }
        if let Some(output) = &console.files.claim_if(self.svg.as_deref(), &[Form::Svg])? {
            if patterns.len() != 1 || (faults.len() > 1 && !self.together) {
                let help = "give one `--vector`, and one fault or several with `--together`";
                return Err(Diagnostic::new(Code::Usage, "`--svg` draws one simulation").help(help).into());
            }
            let svg =
                schematic::draw_simulation(model, self.cone.as_deref(), &patterns.stimulus(0), &faults)?;
            console.write(output, |out| out.write_all(svg.as_bytes()))?;
        }
        let injections = faults.chunks(if self.together { faults.len().max(1) } else { 1 }).collect();
        let report = SimReport { model, patterns, injections, lines: self.lines };
        if console.args.json && report.value_count() > MOST_JSON_VALUES {
            let count = report.value_count();
            let message =
                format!("the answer has {count} values, and the limit for JSON is {MOST_JSON_VALUES}");
            let help = "give fewer patterns or faults, or leave out `--json`: text has no limit";
            return Err(Diagnostic::new(Code::TooLarge, message).help(help).into());
        }
        console.print(&report)
    }
}
