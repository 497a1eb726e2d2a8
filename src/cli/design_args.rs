//! The arguments that name a design, and reading it.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::console::{Console, Failure};
use super::files::Files;
use crate::diagnostic::Error;
use crate::elaborate::{CompileOptions, FlipFlop, compile};
use crate::netlist::Netlist;
use crate::source::Source;
use crate::syntax::Format;

#[derive(Clone, Debug, Default, clap::Args)]
pub(crate) struct DesignArgs {
    /// The netlist: one file, several for Verilog, or - for standard input
    #[arg(required = true, value_name = "NETLIST")]
    pub(crate) netlist: Vec<PathBuf>,
    /// The netlist's language [default: recognised from the content]
    #[arg(long, ignore_case = true, value_parser = format_parser(), help_heading = "Netlist options")]
    pub(crate) format: Option<Format>,
    /// The top module [default: the one that no other instantiates]
    #[arg(long, value_name = "MODULE", help_heading = "Netlist options")]
    pub(crate) top: Option<String>,
    /// A Liberty file that describes the cells (repeatable)
    #[arg(long, value_name = "FILE", help_heading = "Netlist options")]
    pub(crate) liberty: Vec<PathBuf>,
    /// Read a module as a flip-flop, as in dff:d=D,q=Q,clock=CK (repeatable). Other pins: qn, enable,
    /// clear, preset, ignore; !PIN is active low
    #[arg(long, value_name = "MODULE:PINS", value_parser = flip_flop, help_heading = "Netlist options")]
    pub(crate) flip_flop: Vec<FlipFlop>,
    /// Leave a module's logic out: its outputs are X. It needs no definition (repeatable)
    #[arg(long, value_name = "MODULE", help_heading = "Netlist options")]
    pub(crate) black_box: Vec<String>,
    /// Break each loop of gates by making a few nets X
    #[arg(long, help_heading = "Netlist options")]
    pub(crate) cut_loops: bool,
    /// Read a net that has no driver as X
    #[arg(long, help_heading = "Netlist options")]
    pub(crate) allow_undriven: bool,
    /// The value of s at which MUX(s, a, b) in .bench is a [default: 1]
    #[arg(long, value_name = "VALUE", value_parser = bit_parser(), help_heading = "Netlist options")]
    pub(crate) mux_first: Option<bool>,
}

fn flip_flop(text: &str) -> Result<FlipFlop, String> {
    text.parse().map_err(|error: Error| {
        format!("{}; write it as dff:d=D,q=Q,clock=CK", error.diagnostics()[0].message())
    })
}

fn bit_parser() -> impl TypedValueParser<Value = bool> {
    PossibleValuesParser::new(["0", "1"]).map(|bit| bit == "1")
}

fn format_parser() -> impl TypedValueParser<Value = Format> {
    PossibleValuesParser::new(["bench", "ckt", "verilog"]).map(|name| match name.to_lowercase().as_str() {
        "bench" => Format::Bench,
        "ckt" => Format::Ckt,
        _ => Format::Verilog,
    })
}

impl DesignArgs {
    /// Reads the design and shows its warnings.
    pub(crate) fn read(&self, console: &mut Console<'_>) -> Result<Netlist, Failure> {
        let netlist = self.load(&mut console.files)?;
        console.diagnose(netlist.warnings());
        Ok(netlist)
    }

    pub(crate) fn load(&self, files: &mut Files) -> Result<Netlist, Error> {
        let sources = read_all(&self.netlist, files)?;
        let options = self.options(files)?;
        compile_and_protect(sources, options, files)
    }

    /// For a command that writes the design's text again.
    pub(crate) fn load_with_text(&self, files: &mut Files) -> Result<DesignText, Error> {
        let sources = read_all(&self.netlist, files)?;
        let options = self.options(files)?;
        Ok(DesignText {
            netlist: compile_and_protect(sources.clone(), options.clone(), files)?,
            sources,
            options,
        })
    }

    pub(crate) fn options(&self, files: &mut Files) -> Result<CompileOptions, Error> {
        Ok(CompileOptions {
            format: self.format,
            top: self.top.clone(),
            liberty: read_all(&self.liberty, files)?,
            flip_flops: self.flip_flop.clone(),
            black_boxes: self.black_box.clone(),
            cut_loops: self.cut_loops,
            allow_undriven: self.allow_undriven,
            mux_first: self.mux_first,
            ..CompileOptions::default()
        })
    }
}

/// A design, and what it was compiled from.
pub(crate) struct DesignText {
    pub(crate) netlist: Netlist,
    pub(crate) sources: Vec<Source>,
    pub(crate) options: CompileOptions,
}

fn compile_and_protect(
    sources: Vec<Source>,
    options: CompileOptions,
    files: &mut Files,
) -> Result<Netlist, Error> {
    let netlist = compile(sources, options)?;
    for included in netlist.sources().paths() {
        files.protect(included)?;
    }
    Ok(netlist)
}

fn read_all(paths: &[PathBuf], files: &mut Files) -> Result<Vec<Source>, Error> {
    paths.iter().map(|path| files.read(path)).collect()
}
