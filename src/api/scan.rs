//! Inserting and checking scan chains.

use std::borrow::Cow;
use std::io::{self, Write};

use super::view::ViewOptions;
use crate::diagnostic::{Diagnostic, Error};
use crate::elaborate::CompileOptions;
use crate::emit::{self, Scanned};
use crate::netlist::Netlist;
use crate::pins;
use crate::scan::ScanSetup;
use crate::scan::insert::InsertOptions;
use crate::source::Source;

/// A chain that shifts soundly.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ScanChain<'n> {
    /// The input pin.
    pub scan_in: &'n str,
    /// The output pin.
    pub scan_out: &'n str,
    /// The flip-flops' instance names, from the input on.
    pub cells: Vec<&'n str>,
}

/// A design's chains, as they are traced by function.
#[derive(Debug)]
pub struct ScanChains<'n> {
    pub(crate) netlist: &'n Netlist,
    pub(crate) setup: Cow<'n, ScanSetup>,
}

impl<'n> ScanChains<'n> {
    /// The sound chains.
    pub fn chains(&self) -> Vec<ScanChain<'n>> {
        let design = self.netlist.design();
        let chains = self.setup.protocol.chains.iter().zip(&self.setup.chains);
        let named = chains.map(|(ends, chain)| ScanChain {
            scan_in: design.net_name(ends.scan_in),
            scan_out: &design.primary_outputs()[ends.scan_out].name,
            cells: chain.cells.iter().map(|cell| design.element_label(cell.id)).collect(),
        });
        named.collect()
    }

    /// The instance names of the flip-flops that are on none of them.
    pub fn unscanned(&self) -> Vec<&'n str> {
        let design = self.netlist.design();
        self.setup.unscanned(design).into_iter().map(|id| design.element_label(id)).collect()
    }

    /// The rules that the design breaks, such as where a chain stops.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.setup.warnings
    }

    /// Writes the STIL procedure file of the sound chains, for [`Scan::Protocol`](crate::Scan::Protocol).
    pub fn write_protocol(&self, out: &mut dyn Write) -> io::Result<()> {
        pins::write_protocol(out, self.netlist.design(), &self.setup)
    }
}

/// Traces the chains of the options' protocol, or with none those that the netlist shows.
///
/// ```
/// use stuckat::{Source, ViewOptions};
///
/// let text = "module m (input clk, se, si, a, output reg q); always @(posedge clk) q <= se ? si : q ^ a; endmodule";
/// let netlist = stuckat::compile([Source::new("m.v", text)], Default::default())?;
/// let traced = stuckat::check_scan(&netlist, &ViewOptions::default())?;
/// assert_eq!(traced.chains()[0].cells, ["q"]);
/// assert!(traced.unscanned().is_empty() && traced.warnings().is_empty());
/// # Ok::<(), stuckat::Error>(())
/// ```
///
/// # Errors
///
/// A hold or the protocol does not fit the netlist.
pub fn check_scan<'n>(netlist: &'n Netlist, options: &ViewOptions) -> Result<ScanChains<'n>, Error> {
    let protocol = options.protocol(netlist)?;
    Ok(ScanChains {
        netlist,
        setup: Cow::Owned(options.settings(netlist)?.scan_setup(netlist, protocol.as_ref())),
    })
}

/// Writes a design again with scan chains in it. `netlist` is what `sources` compile to under `reading`.
///
/// ```
/// use stuckat::{CompileOptions, InsertOptions, Source};
///
/// let text = "INPUT(a)\nOUTPUT(q)\np = DFF(a)\nq = DFF(d)\nd = XOR(p, q)\n";
/// let (sources, reading) = ([Source::new("two.bench", text)], CompileOptions::default());
/// let netlist = stuckat::compile(sources.clone(), reading.clone())?;
/// let scanned = stuckat::insert_scan(&netlist, &sources, &reading, &InsertOptions::default())?;
/// assert_eq!(scanned.chains().chains()[0].cells.len(), 2);
/// assert!(scanned.verilog().contains("scan_in0"));
/// # Ok::<(), stuckat::Error>(())
/// ```
///
/// # Errors
///
/// The design has no flip-flop, or a named pin cannot serve.
pub fn insert_scan(
    netlist: &Netlist,
    sources: &[Source],
    reading: &CompileOptions,
    options: &InsertOptions,
) -> Result<Scanned, Error> {
    emit::insert_scan(netlist, sources, reading, options, options.file_name.as_deref().unwrap_or("scanned.v"))
}

impl Scanned {
    /// The text of the design with its chains.
    pub fn verilog(&self) -> &str {
        &self.text
    }

    /// That text, compiled.
    pub fn netlist(&self) -> &Netlist {
        &self.netlist
    }

    /// The chains, as they are traced in that text.
    pub fn chains(&self) -> ScanChains<'_> {
        ScanChains { netlist: &self.netlist, setup: Cow::Borrowed(&self.setup) }
    }

    /// The ports that were added.
    pub fn new_pins(&self) -> &[String] {
        &self.new_pins
    }

    /// What could not be made testable, and the rules that the result breaks.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }
}
