//! `stuckat testbench`.

use std::path::PathBuf;

use super::Command;
use crate::TestbenchOptions;
use crate::cli::console::{Console, Failure};
use crate::cli::files::Form;
use crate::cli::selection::{FaultArgs, Given, PatternArgs};
use crate::cli::view_args::ViewArgs;
use crate::netlist::Netlist;
use crate::pattern::Patterns;
use crate::report::counted;

#[derive(Clone, Debug, clap::Args)]
#[command(after_help = "Examples:
  stuckat testbench c17.bench --patterns c17.pat --all-faults -o tb.v
  iverilog tb.v && vvp -n a.out

  stuckat testbench adder.v --random 20 --fault cin/0 -o tb.v
  iverilog tb.v adder.v && vvp -n a.out

  stuckat testbench chip.v --liberty cells.lib --patterns chip.stil --first 10 -o tb.v
  iverilog -s stuckat_tb tb.v chip.v cells.v && vvp -n a.out")]
pub(crate) struct Args {
    /// Write to this file, not to standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    patterns: PatternArgs,
    /// Apply only the first N patterns
    #[arg(long, value_name = "N", help_heading = "Patterns", value_parser = clap::value_parser!(u32).range(1..))]
    first: Option<u32>,
    #[command(flatten)]
    faults: FaultArgs,
    /// Inject every fault, and require that the simulator detects exactly those that fsim does
    #[arg(long, help_heading = "Faults")]
    all_faults: bool,
    #[command(flatten)]
    view: ViewArgs,
}

impl Command for Args {
    fn run(&self, netlist: &Netlist, console: &mut Console<'_>) -> Result<(), Failure> {
        let output = console.files.claim_or_print(self.output.as_deref(), &[Form::Verilog])?;
        let Given { model, mut patterns, stil, .. } = self.patterns.given(&self.view, netlist, console)?;
        if let Some(count) = self.first {
            patterns = Patterns::from_rows(patterns.width(), patterns.iter().take(count as usize));
        }
        let faults = self.faults.load(&model, console)?.unwrap_or_default();
        let options = TestbenchOptions { faults, all_faults: self.all_faults };
        let (text, injected) = model.testbench(&patterns, stil.as_ref().map(|(file, _)| file), &options)?;
        let mut summary = format!(
            "a testbench of {} and {}",
            counted(patterns.len(), "pattern"),
            counted(injected, "fault")
        );
        if let Some(origin) = &netlist.verilog_origin {
            summary += &format!(", to compile together with module {}", origin.module);
        }
        console.deliver(&text, &output, &summary)
    }
}
