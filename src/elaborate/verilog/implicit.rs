//! Names that are used without a declaration: implicit wires, and misspellings.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::body::Body;
use super::context::{Failed, Outcome};
use super::naming::unescaped;
use super::refusal;
use super::template::{Bit, Part, Wire, WireId};
use crate::diagnostic::{Code, quoted};
use crate::netlist::ElementKind;
use crate::source::Span;
use crate::syntax::verilog::tree::{Direction, Name};

/// Declares `name` as a wire of one bit, if Verilog does so.
pub(super) fn declare(body: &mut Body<'_, '_>, name: Name, is_selected_from: bool) -> Outcome<WireId> {
    let mut wire = None;
    if body.module.variables.iter().any(|variable| variable.symbol == name.symbol) {
        let message = format!("{} is a variable, not a net", body.quote(name.span));
        refusal::behavioural(body, name.span, message, "this needs synthesis");
    } else if body.module.unread.contains(&name.symbol) {
        // It may be declared in a statement that has had an error.
    } else if body.has_implicit_wires && !is_selected_from {
        wire = Some(body.add_wire(Wire::scalar(name.span))?);
        body.implicit.extend(wire);
    } else {
        report(body, name.span, "not declared", "declare it in this module", |_| true);
    }
    body.context.wire_names.set(name.symbol, wire);
    wire.ok_or(Failed)
}

/// An implicit wire that logic of some use reads, and that nothing drives, is most likely misspelt.
pub(super) fn check(body: &mut Body<'_, '_>) {
    let has_no_gate = |id: &WireId| body.drivers[body.template.wire(*id).first.index()] == Span::default();
    if body.context.options.allow_undriven || !body.implicit.iter().any(has_no_gate) {
        return;
    }
    let driven = possibly_driven_bits(body);
    let mut read = body.template.find_read_bits(&body.context.templates);
    let assigns = body.template.parts().filter(|(part, _)| matches!(part, Part::Assign(_)));
    read.extend(assigns.map(|(_, bits)| bits[1].index()));
    let is_driven = |wire: &Wire| driven[wire.first.index()];
    let mut misspelt: Vec<Wire> = body.implicit.iter().map(|&id| *body.template.wire(id)).collect();
    misspelt.retain(|wire| read[wire.first.index()] && !is_driven(wire));
    if !misspelt.is_empty() {
        let is_of_use = bits_of_use(body);
        misspelt.retain(|wire| is_of_use[wire.first.index()]);
    }
    for wire in misspelt {
        if !body.context.is_stopped() {
            let help = "drive it or make it an input; `--allow-undriven` makes it X";
            report(body, wire.span, "not declared, and nothing drives it", help, is_driven);
        }
        body.template.add(Part::Excused, wire.bits());
    }
}

/// The bits that lead, through logic, to a port, a stored bit or another module.
fn bits_of_use(body: &Body<'_, '_>) -> FixedBitSet {
    let design = &body.context.builder.design;
    let mut pending: Vec<Bit> = body.template.port_wires().flat_map(Wire::bits).collect();
    let mut sources: FxHashMap<Bit, Vec<Bit>> = FxHashMap::default();
    for (part, bits) in body.template.parts() {
        let outputs = match *part {
            Part::Element { kind: ElementKind::Cell(id), .. } if design.cell_type(id).storage.is_some() => 0,
            Part::Element { outputs, .. } => outputs as usize,
            Part::Assign(_) => 1,
            _ => 0,
        };
        match bits.split_at(outputs) {
            ([], all) => pending.extend(all),
            (outputs, inputs) => {
                outputs.iter().for_each(|&bit| sources.entry(bit).or_default().extend(inputs))
            }
        }
    }
    let mut is_of_use = FixedBitSet::with_capacity(body.template.bit_count);
    while let Some(bit) = pending.pop() {
        is_of_use.insert(bit.index());
        pending.extend(sources.remove(&bit).unwrap_or_default());
    }
    is_of_use
}

/// What an inout port or a black box does with its net is known only after flattening.
fn possibly_driven_bits(body: &Body<'_, '_>) -> FixedBitSet {
    let mut driven = FixedBitSet::with_capacity(body.template.bit_count);
    for (part, bits) in body.template.parts() {
        let count = match *part {
            Part::Element { outputs, .. } => outputs as usize,
            Part::Assign(_) => 1,
            Part::Child { template, .. } => {
                let child = body.context.template(template);
                let outputs = bits
                    .chunks(2)
                    .filter(|pair| child.wire(child.wire_of(pair[0])).direction != Some(Direction::Input));
                driven.extend(outputs.map(|pair| pair[1].index()));
                0
            }
            _ => bits.len(),
        };
        driven.extend(bits[..count].iter().map(|bit| bit.index()));
    }
    driven
}

/// `could_be_meant` picks the implicit wires that may be suggested.
fn report(
    body: &mut Body<'_, '_>,
    span: Span,
    label: &str,
    help: &str,
    could_be_meant: impl Fn(&Wire) -> bool,
) {
    let module = body.module;
    let symbols = body.context.symbols;
    let sources = body.context.builder.log.sources.clone();
    let text = |span| unescaped(sources.text(span));
    let declared = module
        .declarations
        .iter()
        .map(|each| each.name)
        .chain(module.parameters.iter().map(|each| each.name));
    let implicit = body.implicit.iter().map(|&id| body.template.wire(id)).filter(|wire| could_be_meant(wire));
    let known = declared.map(|name| symbols.name(name.symbol)).chain(implicit.map(|wire| text(wire.span)));
    let entry = body.context.builder.log.report(
        Code::UnknownNet,
        span,
        format!("unknown name {}", quoted(text(span))),
    );
    entry.label(label).suggest(text(span), known).help(help);
}
