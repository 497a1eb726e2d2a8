//! Tells what a file holds from its content.

use super::ckt::{Dialect, dialect_of_line};
use crate::spreadsheet::is_fence;

/// A netlist language.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// ISCAS `.bench`.
    Bench,
    /// Any of the four course dialects, or ISCAS'85's `.isc`.
    Ckt,
    /// Structural Verilog.
    Verilog,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Content {
    Netlist(Format),
    Json,
    Liberty,
    /// A known format that is not read, by name.
    Foreign(&'static str),
    /// Nothing but blanks and comments.
    Blank,
    Unknown,
}

/// Lines that settle nothing are passed over, up to this many.
const LINES_TRIED: usize = 200;

/// The first line that could belong to only one format decides.
pub(crate) fn recognise(text: &str) -> Content {
    let mut verdict = Content::Blank;
    let mut rest = text.trim_start();
    let mut tried = 0;
    while !rest.is_empty() && tried < LINES_TRIED {
        if let Some(comment) = rest.strip_prefix("/*") {
            let Some((_, after)) = comment.split_once("*/") else { return Content::Netlist(Format::Verilog) };
            rest = after.trim_start();
            continue;
        }
        let (line, after) = rest.split_once('\n').unwrap_or((rest, ""));
        rest = after.trim_start();
        if line.starts_with(['#', '$', '*']) || line.starts_with("//") || is_fence(line) {
            continue;
        }
        if let Some(content) = of_line(line, tried == 0) {
            return content;
        }
        verdict = Content::Unknown;
        tried += 1;
    }
    verdict
}

fn of_line(line: &str, is_first: bool) -> Option<Content> {
    let word_end = line.find(|each: char| each.is_whitespace() || "(=;".contains(each)).unwrap_or(line.len());
    let (word, after) = (line[..word_end].to_ascii_lowercase(), line[word_end..].trim_start());
    let is_call = after.starts_with('(');
    Some(match word.as_str() {
        _ if is_first && line.starts_with('{') => Content::Json,
        _ if line.starts_with('`') || line.starts_with("(*") => Content::Netlist(Format::Verilog),
        "input" | "output" if is_call => Content::Netlist(Format::Bench),
        _ if after.starts_with('=') && after.contains('(') && !after.contains(';') => {
            Content::Netlist(Format::Bench)
        }
        // `module inv (a, y)` has the shape of a gate that drives a net named `module`.
        "module" | "macromodule" | "primitive" if opens_ports(after) => Content::Netlist(Format::Verilog),
        _ if dialect_of_line(line).is_some() => Content::Netlist(Format::Ckt),
        "module" | "macromodule" | "primitive" | "endmodule" => Content::Netlist(Format::Verilog),
        "library" if is_call => Content::Liberty,
        "library" | "entity" if after.contains(';') || after.ends_with(" is") => Content::Foreign("VHDL"),
        ".model" => Content::Foreign("BLIF"),
        "aag" if is_first => Content::Foreign("AIGER"),
        "" if after.to_ascii_lowercase().starts_with("(edif") => Content::Foreign("EDIF"),
        _ => return None,
    })
}

/// Whether a name is followed by what only Verilog has there.
fn opens_ports(text: &str) -> bool {
    let after_name = text.trim_start_matches(|each: char| each.is_ascii_alphanumeric() || each == '_');
    after_name.trim_start().starts_with(['(', ';', '/'])
}

/// What `text` looks like, for the error when it is given as a list of patterns or faults.
pub(crate) fn describe(text: &str) -> Option<&'static str> {
    let start = text.trim_start();
    let is_array = start.starts_with('[') && text.trim_end().ends_with(']');
    let openings = [
        ("# stuckat patterns", "a pattern file"),
        ("# stuckat faults", "a fault list"),
        ("# stuckat save", "a saved run"),
        ("<", "HTML or XML"),
        ("STIL ", "STIL"),
    ];
    if let Some((_, kind)) = openings.iter().find(|(opening, _)| start.starts_with(opening)) {
        return Some(kind);
    }
    match recognise(text) {
        Content::Json => Some("JSON"),
        Content::Unknown if is_array => Some("JSON"),
        Content::Netlist(Format::Verilog) => Some("Verilog"),
        Content::Netlist(Format::Bench) => Some("a .bench netlist"),
        // Rows of bits are also rows of the numeric dialect, and `i a` is also two names.
        Content::Netlist(Format::Ckt) => {
            let dialect = text.lines().find_map(dialect_of_line)?;
            (!matches!(dialect, Dialect::Numeric | Dialect::Named)).then_some("a netlist")
        }
        Content::Liberty => Some("a Liberty file"),
        Content::Foreign(format) => Some(format),
        Content::Blank | Content::Unknown => None,
    }
}
