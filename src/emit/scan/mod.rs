//! Writes a design again with scan chains in it.
//!
//! The user's own text is edited, so all that insertion does not touch stays as it was. A design
//! whose text cannot be edited that way is first written flat.

mod editor;
mod module_text;
mod routing;
mod taken_outputs;
mod uneditable;
mod verilog_files;

use super::flat::{self, Style};
use crate::diagnostic::{Code, Diagnostic, Error};
use crate::elaborate::{self, CompileOptions, LibraryCell, compile};
use crate::netlist::{NetId, Netlist, VerilogOrigin};
use crate::scan::ScanSetup;
use crate::scan::insert::{self, InsertOptions};
use crate::source::Source;
use uneditable::Uneditable;
use verilog_files::VerilogFiles;

/// A design with its new chains.
#[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the program uses it"))]
pub struct Scanned {
    pub(crate) text: String,
    /// `text`, compiled.
    pub(crate) netlist: Netlist,
    /// The chains as they are traced in `netlist`, not as they were planned.
    pub(crate) setup: ScanSetup,
    pub(crate) new_pins: Vec<String>,
    pub(crate) counts: insert::Counts,
    pub(crate) warnings: Vec<Diagnostic>,
}

struct Inserter<'a> {
    options: &'a InsertOptions,
    compile_options: &'a CompileOptions,
    library: Vec<LibraryCell>,
    /// What diagnostics call the new text.
    name: &'a str,
}

/// `netlist` is what `sources` compile to under `compile_options`. Diagnostics call the result `name`.
pub(crate) fn insert_scan(
    netlist: &Netlist,
    sources: &[Source],
    compile_options: &CompileOptions,
    options: &InsertOptions,
    name: &str,
) -> Result<Scanned, Error> {
    let inserter =
        Inserter { options, compile_options, library: elaborate::library_cells(compile_options), name };
    let Uneditable(reason) = match inserter.edit(netlist, sources)? {
        Ok(scanned) => return Ok(scanned),
        Err(reason) => reason,
    };
    let is_defined_elsewhere = |name: &str| {
        inserter.library.iter().any(|cell| cell.logic.name == name)
            || compile_options.black_boxes.iter().any(|module| module == name)
    };
    let flat = Source::new(
        format!("{}, written flat", netlist.name()),
        flat::module(netlist, Style::Editable(&is_defined_elsewhere)),
    );
    let mut scanned =
        inserter.edit(&inserter.compile(flat.clone())?, &[flat])?.map_err(|Uneditable(reason)| {
            Diagnostic::new(
                Code::Unsupported,
                format!("scan chains cannot be inserted into a design with {reason}"),
            )
        })?;
    if netlist.verilog_origin.is_some() {
        let warning =
            Diagnostic::new(Code::Flattened, format!("the design is written flat, because it has {reason}"));
        scanned.warnings.push(
            warning.help(
                "names are kept, but not hierarchy, comments, initial values, supply pins or fill cells",
            ),
        );
    }
    Ok(scanned)
}

impl Inserter<'_> {
    fn compile(&self, source: Source) -> Result<Netlist, Error> {
        compile([source], CompileOptions { format: None, ..self.compile_options.clone() })
    }

    fn edit(&self, netlist: &Netlist, sources: &[Source]) -> Result<Result<Scanned, Uneditable>, Error> {
        let design = netlist.design();
        let Some(origin) = &netlist.verilog_origin else { return Ok(Err(Uneditable("another language"))) };
        if design.storage_cells().any(|(_, _, storage)| storage.clock.is_none()) {
            return Ok(Err(Uneditable("flip-flops without a clock")));
        }
        if design.flip_flops().iter().any(|&id| design.element(id).name.is_empty()) {
            return Ok(Err(Uneditable("flip-flops that are not named instances")));
        }
        let files = VerilogFiles::parse(sources, self.compile_options.include_root.as_deref());
        let scanned = self.edit_text(netlist, origin, &files, &[])?;
        // Only the design with its chains shows which buses shifting puts at risk.
        let names = scanned.iter().flat_map(|scanned| {
            scanned.setup.contended.iter().map(|&net| scanned.netlist.design().net_name(net))
        });
        let contended: Vec<NetId> = names.filter_map(|name| netlist.find_net(name)).collect();
        if contended.is_empty() { Ok(scanned) } else { self.edit_text(netlist, origin, &files, &contended) }
    }

    fn edit_text(
        &self,
        netlist: &Netlist,
        origin: &VerilogOrigin,
        files: &VerilogFiles,
        contended: &[NetId],
    ) -> Result<Result<Scanned, Uneditable>, Error> {
        let plan = insert::plan(netlist, &self.library, self.options, contended)?;
        let text = match editor::apply(&plan.edit, netlist, origin, files, &self.library) {
            Ok(text) => text,
            Err(reason) => return Ok(Err(reason)),
        };
        // Conditional text and macros can hide from the editor what the compiler sees.
        let compiled = self.compile(Source::new(self.name, text.clone())).ok();
        let Some((protocol, scanned)) =
            compiled.and_then(|scanned| Some((plan.protocol(&scanned)?, scanned)))
        else {
            return Ok(Err(Uneditable("text that does not stand alone when it is edited")));
        };
        let setup = ScanSetup::trace(&scanned, &protocol);
        let new_outputs = plan.edit.new_outputs.iter().map(|(name, _)| name);
        Ok(Ok(Scanned {
            text,
            netlist: scanned,
            new_pins: plan.edit.new_inputs.iter().chain(new_outputs).cloned().collect(),
            counts: plan.counts,
            warnings: plan.warnings.into_iter().chain(setup.warnings.iter().cloned()).collect(),
            setup,
        }))
    }
}

#[cfg(test)]
mod tests;
