//! Turns source files into a netlist: resolves names, flattens, expands cells and checks.

mod builder;
mod cells;
mod checks;
mod finish;
mod flat;
mod gate_types;
mod json;
mod logic;
mod shared_nets;
mod verilog;

use std::path::{Path, PathBuf};
use std::sync::Arc;

pub(crate) use builder::Builder;
pub use cells::FlipFlop;
pub(crate) use cells::{LibraryCell, power_value};

use crate::decode::too_much_text;
use crate::diagnostic::{Code, Diagnostic, Error, Log};
use crate::limits;
use crate::netlist::Netlist;
use crate::source::{Source, Text};
use crate::syntax::{self, Content, Format};

/// How to read a design.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct CompileOptions {
    /// The language of the files. By default it is recognised from their content.
    pub format: Option<Format>,
    /// The top module of a Verilog design. By default it is the one that no other instantiates.
    pub top: Option<String>,
    /// Liberty files that describe the design's cells.
    pub liberty: Vec<Source>,
    /// Verilog modules that are to be read as flip-flops.
    pub flip_flops: Vec<FlipFlop>,
    /// Verilog modules whose logic is not to be modelled, and which need no definition.
    pub black_boxes: Vec<String>,
    /// Make a few nets unknown to break each loop of gates, which is otherwise an error.
    pub cut_loops: bool,
    /// Read a net without a driver as unknown, which is otherwise an error.
    pub allow_undriven: bool,
    /// The value of `s` at which `MUX(s, a, b)` in .bench is `a`. By default it is 1, with a warning.
    pub mux_first: Option<bool>,
    /// A lower limit than [`limits::PARTS`] on what Verilog may expand to.
    pub(crate) most_parts: Option<usize>,
    /// If set, `include` reads nothing outside this folder.
    pub(crate) include_root: Option<PathBuf>,
}

/// Compiles one netlist file, or several of Verilog.
pub fn compile(sources: impl IntoIterator<Item = Source>, options: CompileOptions) -> Result<Netlist, Error> {
    let sources: Vec<Arc<Source>> = sources.into_iter().map(Arc::new).collect();
    let content_of = |source: &Source| match (syntax::recognise(source.text()), options.format) {
        (Content::Blank, _) => Content::Blank,
        (_, Some(format)) => Content::Netlist(format),
        (Content::Unknown, None) => format_by_name(source.name()).map_or(Content::Unknown, Content::Netlist),
        (content, None) => content,
    };
    let contents: Vec<Content> = sources.iter().map(|source| content_of(source)).collect();
    let verilog = Content::Netlist(Format::Verilog);
    // Beside a Verilog file, another may hold nothing but comments.
    let odd = contents.iter().position(|&content| content != verilog && content != Content::Blank);
    let (source, content) = match (odd, sources.len()) {
        (None, _) if contents.contains(&verilog) => return verilog::elaborate(&sources, options),
        (_, 0) => return Err(Diagnostic::new(Code::NoCircuit, "no netlist is given").into()),
        (Some(odd), 2..) if matches!(contents[odd], Content::Netlist(_) | Content::Json) => {
            let message =
                format!("`{}` is not Verilog, and only Verilog can be in several files", sources[odd].name());
            return Err(Diagnostic::new(Code::UnknownFormat, message)
                .help("give one netlist at a time")
                .into());
        }
        _ => (&sources[odd.unwrap_or(0)], contents[odd.unwrap_or(0)]),
    };
    if source.text().len() > limits::TEXT_BYTES {
        return Err(too_much_text(source.name()).into());
    }
    let mut log = Log::default();
    let text = Text { text: source.text(), base: log.sources.add(Arc::clone(source)) };
    let tree = match content {
        Content::Netlist(Format::Bench) => syntax::bench::parse(text, &mut log),
        Content::Netlist(Format::Ckt) => syntax::ckt::parse(text, &mut log),
        Content::Json => return json::elaborate(text, &options, log),
        content => return Err(not_a_netlist(source, content).into()),
    };
    flat::elaborate(tree, text, circuit_name(source.name()), &options, log)
}

/// The cells of the Liberty files among `options`, as far as they can be read.
pub(crate) fn library_cells(options: &CompileOptions) -> Vec<LibraryCell> {
    let mut log = Log::default();
    cells::Library::read(&mut options.clone(), &mut log).catalogue(&mut log)
}

/// The name settles the format only where the content does not, so that a badly broken file
/// still gets the errors of its own language.
fn format_by_name(name: &str) -> Option<Format> {
    name.to_ascii_lowercase().rsplit('.').take(2).find_map(|extension| match extension {
        "bench" => Some(Format::Bench),
        "ckt" | "isc" => Some(Format::Ckt),
        "v" | "sv" | "vg" | "vh" => Some(Format::Verilog),
        _ => None,
    })
}

/// The file's name without its folder and extensions.
fn circuit_name(file: &str) -> &str {
    let name = Path::new(file).file_name().and_then(|name| name.to_str()).unwrap_or(file);
    name.trim_matches(['<', '>']).split('.').find(|part| !part.is_empty()).unwrap_or("circuit")
}

fn not_a_netlist(source: &Source, content: Content) -> Diagnostic {
    let name = source.name();
    let unknown = |message: String| Diagnostic::new(Code::UnknownFormat, message);
    match content {
        Content::Blank if source.text().trim().is_empty() => {
            Diagnostic::new(Code::NoCircuit, format!("`{name}` is empty"))
        }
        Content::Blank => Diagnostic::new(Code::NoCircuit, format!("`{name}` holds nothing but comments")),
        Content::Liberty => unknown(format!("`{name}` is a Liberty file, not a netlist"))
            .help(format!("give the netlist, and this file as `--liberty {name}`")),
        Content::Foreign(format) => unknown(format!("`{name}` is {format}, which is not read"))
            .help("convert it to Verilog or .bench first, for example with Yosys or ABC"),
        _ => unknown(format!("`{name}` does not look like .bench, .ckt or Verilog"))
            .help("if it is one of them, say which with `--format` to see what is wrong with it"),
    }
}

/// Compiles a test's own text, which must be right.
#[cfg(test)]
pub(crate) fn compile_text(text: &str) -> Netlist {
    compile([Source::new("test", text)], CompileOptions::default()).unwrap_or_else(|error| panic!("{error}"))
}
