//! `stuckat scan insert`.

use std::path::{Path, PathBuf};

use crate::cli::console::{Console, Failure};
use crate::cli::design_args::DesignArgs;
use crate::cli::files::Form;
use crate::report::scan_insert::InsertionReport;
use crate::{InsertOptions, insert_scan};

const PINS: &str = "Test pins, each a new name or a pin of the design";

#[derive(Clone, Debug, clap::Args)]
#[command(after_help = "Examples:
  stuckat scan insert chip.v --liberty cells.lib -o scanned.v --write-protocol chip.spf
  stuckat scan insert chip.v --liberty cells.lib -o scanned.v --chains 8
  stuckat scan insert chip.v --liberty cells.lib -o scanned.v \\
    --scan-enable 'uio_in[7]' --scan-in 'ui_in[0]' --scan-out 'uo_out[0]'")]
pub(crate) struct Args {
    /// Write the netlist with its chains to this file, not to standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// How many chains to make [default: 1, or one for each --scan-in]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    chains: Option<u32>,
    /// Also write how to drive the chains, as a STIL procedure file for --protocol
    #[arg(long, value_name = "FILE")]
    write_protocol: Option<PathBuf>,
    /// The input that is 1 while shifting [default: scan_en]
    #[arg(long, value_name = "PIN", help_heading = PINS)]
    scan_enable: Option<String>,
    /// The input of each chain (repeatable, or comma-separated) [default: scan_in0 and so on]
    #[arg(long, value_name = "PIN", value_delimiter = ',', help_heading = PINS)]
    scan_in: Vec<String>,
    /// The output of each chain (repeatable, or comma-separated) [default: scan_out0 and so on]
    #[arg(long, value_name = "PIN", value_delimiter = ',', help_heading = PINS)]
    scan_out: Vec<String>,
    /// The input that is 1 throughout a test, if a clock or reset is bypassed [default: test_mode]
    #[arg(long, value_name = "PIN", help_heading = PINS)]
    test_mode: Option<String>,
    /// The input that takes the place of clocks from logic [default: test_clk]
    #[arg(long, value_name = "PIN", help_heading = PINS)]
    test_clock: Option<String>,
    /// The input that takes the place of resets from logic [default: test_rst]
    #[arg(long, value_name = "PIN", help_heading = PINS)]
    test_reset: Option<String>,
    #[command(flatten)]
    design: DesignArgs,
}

impl Args {
    fn options(&self, file_name: String) -> InsertOptions {
        InsertOptions {
            chains: self.chains.map(|count| count as usize),
            scan_enable: self.scan_enable.clone(),
            test_mode: self.test_mode.clone(),
            test_clock: self.test_clock.clone(),
            test_reset: self.test_reset.clone(),
            scan_inputs: self.scan_in.clone(),
            scan_outputs: self.scan_out.clone(),
            file_name: Some(file_name),
        }
    }

    pub(crate) fn run(&self, console: &mut Console<'_>) -> Result<(), Failure> {
        let output = console.files.claim_or_print(self.output.as_deref(), &[Form::Verilog])?;
        let protocol_file = console.files.claim_if(self.write_protocol.as_deref(), &[Form::Protocol])?;
        let design = self.design.load_with_text(&mut console.files)?;
        console.diagnose(design.netlist.warnings());
        let name = output.path().unwrap_or(Path::new("<stdout>")).display().to_string();
        let scanned = insert_scan(&design.netlist, &design.sources, &design.options, &self.options(name))?;
        console.diagnose(scanned.warnings());
        console.write(&output, |out| out.write_all(scanned.verilog().as_bytes()))?;
        if let Some(file) = &protocol_file {
            console.write(file, |out| scanned.chains().write_protocol(out))?;
        }
        let files = [&output].into_iter().chain(&protocol_file).filter_map(|file| file.path()).collect();
        console.print(&InsertionReport { scanned: &scanned, files })
    }
}
