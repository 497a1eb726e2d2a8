//! A netlist in another form.

use crate::diagnostic::{Diagnostic, Error};
use crate::emit::convert::{self as forms, Parity};
use crate::netlist::Netlist;

/// A form that a netlist can be written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Conversion {
    /// ISCAS .bench.
    Bench(Parity),
    /// The .ckt dialect with `$` comments.
    Ckt(Parity),
    /// One flat module of gate primitives and assignments.
    Verilog,
    /// Everything, cells and hierarchy included.
    Json,
    /// A Graphviz graph.
    Dot,
}

/// A netlist as text.
#[derive(Debug)]
#[non_exhaustive]
pub struct Converted {
    /// The whole file.
    pub text: String,
    /// What the form leaves out.
    pub warnings: Vec<Diagnostic>,
}

/// Writes a netlist so that, DOT aside, it reads back with the same function and columns.
///
/// ```
/// use stuckat::{Conversion, Source};
///
/// let netlist = stuckat::compile([Source::read("benchmarks/c17.bench")?], Default::default())?;
/// let verilog = stuckat::convert(&netlist, Conversion::Verilog)?;
/// let again = stuckat::compile([Source::new("c17.v", verilog.text)], Default::default())?;
/// assert_eq!(again.statistics(), netlist.statistics());
/// # Ok::<(), stuckat::Error>(())
/// ```
///
/// # Errors
///
/// The form cannot hold the design, as .bench cannot hold a latch.
pub fn convert(netlist: &Netlist, form: Conversion) -> Result<Converted, Error> {
    let warnings = match form {
        Conversion::Bench(parity) | Conversion::Ckt(parity) => forms::gate_list_losses(netlist, parity)?,
        Conversion::Verilog => forms::verilog_losses(netlist)?,
        Conversion::Json | Conversion::Dot => Vec::new(),
    };
    let text = match form {
        Conversion::Bench(parity) => forms::bench(netlist, parity),
        Conversion::Ckt(parity) => forms::ckt(netlist, parity),
        Conversion::Verilog => forms::verilog(netlist),
        Conversion::Json => forms::json(netlist),
        Conversion::Dot => forms::dot(netlist),
    };
    Ok(Converted { text, warnings })
}
