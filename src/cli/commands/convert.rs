//! `stuckat convert`.

use std::path::PathBuf;

use clap::ValueEnum;

use super::Command;
use crate::cli::console::{Console, Failure};
use crate::cli::files;
use crate::diagnostic::{Code, Diagnostic};
use crate::report::schematic;
use crate::{Conversion, FaultModel, Netlist, Parity, convert};

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum Form {
    /// ISCAS .bench
    Bench,
    /// The .ckt dialect with $ comments
    Ckt,
    /// One flat module of gate primitives and assignments
    #[value(alias = "v")]
    Verilog,
    /// Everything, cells and hierarchy included
    Json,
    /// A Graphviz graph
    #[value(alias = "gv")]
    Dot,
    /// A schematic
    Svg,
}

impl Form {
    fn of_file(self) -> files::Form {
        match self {
            Self::Bench => files::Form::Bench,
            Self::Ckt => files::Form::Ckt,
            Self::Verilog => files::Form::Verilog,
            Self::Json => files::Form::Json,
            Self::Dot => files::Form::Dot,
            Self::Svg => files::Form::Svg,
        }
    }
}

#[derive(Clone, Debug, clap::Args)]
#[command(after_help = "Examples:
  stuckat convert c17.bench --to verilog
  stuckat convert adder.v --cone 'sum[2]' -o sum2.svg")]
pub(crate) struct Args {
    /// The form to write [default: by the extension of -o]
    #[arg(long, value_enum, value_name = "FORM", ignore_case = true)]
    to: Option<Form>,
    /// Write to this file, not to standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Draw only the gates that feed this net (with svg)
    #[arg(long, value_name = "NET")]
    cone: Option<String>,
    /// Write each XOR and XNOR as gates of two inputs, as ABC needs (with bench or ckt)
    #[arg(long)]
    two_input_xor: bool,
}

impl Args {
    fn form(&self) -> Result<Form, Diagnostic> {
        let promised = self.output.as_deref().and_then(files::Form::of);
        let by_suffix = Form::value_variants().iter().copied().find(|form| Some(form.of_file()) == promised);
        match self.to.or(by_suffix) {
            None => Err(Diagnostic::new(Code::Usage, "no form is given to convert to")
                .help("add `--to` with bench, ckt, verilog, json, dot or svg")),
            Some(form) if self.cone.is_some() && form != Form::Svg => {
                Err(Diagnostic::new(Code::Usage, "`--cone` is only for a schematic").help("use `--to svg`"))
            }
            Some(form) if self.two_input_xor && !matches!(form, Form::Bench | Form::Ckt) => {
                Err(Diagnostic::new(Code::Usage, "`--two-input-xor` is only for a list of gates")
                    .help("use `--to bench` or `--to ckt`"))
            }
            Some(form) => Ok(form),
        }
    }
}

impl Command for Args {
    fn run(&self, netlist: &Netlist, console: &mut Console<'_>) -> Result<(), Failure> {
        let form = self.form()?;
        let output = console.files.claim_or_print(self.output.as_deref(), &[form.of_file()])?;
        let parity = if self.two_input_xor { Parity::TwoInputs } else { Parity::AsItIs };
        let (conversion, description) = match form {
            Form::Bench => (Some(Conversion::Bench(parity)), ".bench"),
            Form::Ckt => (Some(Conversion::Ckt(parity)), ".ckt"),
            Form::Verilog => (Some(Conversion::Verilog), "Verilog"),
            Form::Json => (Some(Conversion::Json), "JSON"),
            Form::Dot => (Some(Conversion::Dot), "a Graphviz graph"),
            Form::Svg => (None, "a schematic"),
        };
        let text = if let Some(conversion) = conversion {
            let converted = convert(netlist, conversion)?;
            console.diagnose(&converted.warnings);
            converted.text
        } else {
            let unmarked = |_| schematic::Mark::default();
            schematic::draw(&FaultModel::new(netlist), self.cone.as_deref(), netlist.name(), &unmarked)?
        };
        console.deliver(&text, &output, &format!("{} as {description}", netlist.name()))
    }
}
