//! Turns source files into a netlist: resolves names, flattens, expands cells and checks.

use crate::diagnostic::Error;
use crate::netlist::Netlist;
use crate::source::Source;

/// How to read a design.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct CompileOptions {}

/// Compiles one netlist file, or several of Verilog.
pub fn compile(sources: impl IntoIterator<Item = Source>, options: CompileOptions) -> Result<Netlist, Error> {
    todo!()
}

/// Compiles a test's own text, which must be right.
#[cfg(test)]
pub(crate) fn compile_text(text: &str) -> Netlist {
    compile([Source::new("test", text)], CompileOptions::default()).unwrap_or_else(|error| panic!("{error}"))
}
