//! Adds the elements of the flat design: those that the source has, and then the drivers that
//! it only implies.

use rustc_hash::{FxHashMap, FxHashSet};

use super::boxes::BoxCell;
use super::groups::{FlatBit, Uses};
use super::hierarchy::{Assign, Hierarchy, Noted, Stamp};
use super::nets::{self, Nets};
use crate::diagnostic::{Code, quoted};
use crate::elaborate::Builder;
use crate::elaborate::logic::constant_gate;
use crate::elaborate::verilog::cone::pull_cell;
use crate::elaborate::verilog::naming::{self, Style};
use crate::elaborate::verilog::refusal;
use crate::elaborate::verilog::template::{Bit, Part, Void};
use crate::logic::GateKind;
use crate::netlist::{Element, ElementId, ElementKind, NetId, ScopeId, VerilogOrigin, Wiring, Written};
use crate::source::{Sources, Span};
use crate::syntax::verilog::tree::NetKind;

struct Elements<'e, 'a> {
    hierarchy: &'e mut Hierarchy<'a>,
    nets: &'e mut Nets,
    builder: &'e mut Builder,
    origin: &'e mut VerilogOrigin,
    sources: Sources,
    /// Those of the instances that are still to come.
    boxes: std::vec::IntoIter<BoxCell>,
    next_scope: usize,
    /// Where each constant, and each group with no value, is first read.
    first_readers: FxHashMap<FlatBit, Span>,
    /// The nets of the element that is being added: its outputs, then its inputs.
    pins: Vec<NetId>,
}

pub(super) fn add(
    hierarchy: &mut Hierarchy<'_>,
    nets: &mut Nets,
    boxes: Vec<BoxCell>,
    buffers: &[Assign],
    builder: &mut Builder,
    origin: &mut VerilogOrigin,
) {
    let mut elements = Elements {
        sources: builder.log.sources.clone(),
        hierarchy,
        nets,
        builder,
        origin,
        boxes: boxes.into_iter(),
        next_scope: 0,
        first_readers: FxHashMap::default(),
        pins: Vec::new(),
    };
    elements.add_next_scope(&mut String::new());
    for &Assign { target, source, scope, span } in buffers {
        elements.connect([target, source], span);
        elements.add(ElementKind::Gate(GateKind::Buf), 1, "", Written { scope, ..Written::default() }, span);
    }
    elements.add_constants();
    elements.add_declared();
    elements.add_unknowns();
    elements.add_rails();
}

impl Elements<'_, '_> {
    /// Adds those of the next scope and the scopes inside it, in source order. `path` comes
    /// before its names.
    fn add_next_scope(&mut self, path: &mut String) {
        let stamp = self.hierarchy.stamps[self.next_scope];
        self.next_scope += 1;
        let prefix_length = path.len();
        for (index, (part, bits)) in stamp.template.parts().enumerate() {
            let (kind, outputs, label, span) = match *part {
                Part::Element { kind, label, span, outputs } => {
                    self.connect(bits.iter().map(|&bit| stamp.flat(bit)), span);
                    self.name_at_drivers(&stamp, &bits[..outputs as usize]);
                    (kind, outputs as usize, label, span)
                }
                Part::BlackBox { label, span, .. } => {
                    let Some(BoxCell { cell, bits }) = self.boxes.next().filter(|each| !each.bits.is_empty())
                    else {
                        continue;
                    };
                    self.connect(bits, span);
                    let outputs = cell.outputs.len();
                    (ElementKind::Cell(self.builder.cell_type(cell)), outputs, label, span)
                }
                Part::Child { label, .. } => {
                    path.truncate(prefix_length);
                    naming::label(label, &self.sources, Style::Shown, path);
                    path.push('.');
                    self.add_next_scope(path);
                    continue;
                }
                _ => continue,
            };
            path.truncate(prefix_length);
            if label.is_named() {
                naming::label(label, &self.sources, Style::Shown, path);
            }
            let written = Written { scope: stamp.scope, span: label.span, index: label.index };
            let added = self.add(kind, outputs, if label.is_named() { path } else { "" }, written, span);
            if added.is_some_and(|id| self.builder.design.is_flip_flop(id)) {
                let prefix = self.origin.scope_reference(stamp.scope, &self.sources);
                self.origin.flip_flops.push(stamp.template.probes[&index].clone().under(&prefix));
            }
        }
    }

    /// Finds the nets for the next element, which is at `span`.
    fn connect(&mut self, bits: impl IntoIterator<Item = FlatBit>, span: Span) {
        self.pins.clear();
        for bit in bits {
            let leader = self.hierarchy.groups.find(bit);
            if leader.index() < Bit::CONSTANTS || self.nets.voids.contains_key(&leader) {
                self.first_readers.entry(leader).or_insert(span);
            }
            self.pins.extend(self.nets.get(leader));
        }
    }

    /// Forcing a net in a simulator reaches all its readers only from its driver's end.
    fn name_at_drivers(&mut self, stamp: &Stamp<'_>, outputs: &[Bit]) {
        let groups = &mut self.hierarchy.groups;
        for (&bit, net) in outputs.iter().zip(&self.pins).filter(|(bit, _)| bit.value().is_none()) {
            let flat = stamp.flat(bit);
            if groups.find(flat) != flat && !groups.uses(flat).intersects(Uses::SEVERAL | Uses::INOUT) {
                self.nets.written[net.index()] = nets::written(stamp, stamp.template.wire_of(bit), bit);
            }
        }
    }

    fn add(
        &mut self,
        kind: ElementKind,
        outputs: usize,
        name: &str,
        written: Written,
        span: Span,
    ) -> Option<ElementId> {
        let (outputs, inputs) = self.pins.split_at(outputs);
        let id =
            self.builder.add_element(Element { kind, name, span, scope: written.scope, inputs, outputs })?;
        self.origin.instances.push(written);
        Some(id)
    }

    /// Drives the group of `bit` by an element with no inputs, if the group is a net.
    fn add_source(&mut self, kind: ElementKind, bit: FlatBit, scope: ScopeId, span: Span) {
        let Some(net) = self.nets.get(self.hierarchy.groups.find(bit)) else { return };
        if self.builder.design.driver(net).is_none() {
            self.builder.design.set_net_span(net, span);
        }
        self.pins = vec![net];
        self.add(kind, 1, "", Written { scope, ..Written::default() }, span);
    }

    fn add_constants(&mut self) {
        let top = self.hierarchy.top();
        for value in [false, true] {
            let bit = top.flat(Bit::constant(value));
            let span = self.first_readers.get(&bit).copied().unwrap_or(top.template.name);
            self.add_source(ElementKind::Gate(constant_gate(value)), bit, top.scope, span);
        }
    }

    /// Adds supplies and the pulls of `tri0` and `tri1`, and says which nets are `wand` or `wor`.
    fn add_declared(&mut self) {
        let mut pulled = FxHashSet::default();
        for declared in std::mem::take(&mut self.hierarchy.declared) {
            let Noted { what, scope, span, .. } = declared;
            let leader = self.hierarchy.leader_of(&declared);
            let uses = self.hierarchy.groups.uses(leader);
            let Some(net) = self.nets.get(leader) else { continue };
            let is_tester_driven = uses.contains(Uses::INOUT) && !uses.intersects(Uses::DRIVEN);
            match what {
                NetKind::Supply(value) => {
                    self.add_source(ElementKind::Gate(constant_gate(value)), leader, scope, span)
                }
                NetKind::Pulled(value)
                    if !uses.contains(Uses::ORDINARY) && !is_tester_driven && pulled.insert((net, value)) =>
                {
                    let kind = ElementKind::Cell(self.builder.cell_type(pull_cell(value)));
                    self.add_source(kind, leader, scope, span);
                }
                NetKind::WiredAnd if uses.contains(Uses::SEVERAL) => {
                    self.builder.design.set_wiring(net, Wiring::And)
                }
                NetKind::WiredOr if uses.contains(Uses::SEVERAL) => {
                    self.builder.design.set_wiring(net, Wiring::Or)
                }
                _ => {}
            }
        }
    }

    /// Drives with X each x, z and open pin that logic reads.
    fn add_unknowns(&mut self) {
        for void in std::mem::take(&mut self.hierarchy.voids) {
            let leader = self.hierarchy.leader_of(&void);
            let is_alone = self.nets.voids.contains_key(&leader);
            let Some(net) = self.nets.get(leader) else { continue };
            let drives =
                if is_alone { self.builder.design.driver(net).is_none() } else { void.what == Void::X };
            if drives {
                self.add_source(ElementKind::Gate(GateKind::Unknown), leader, void.scope, void.span);
                self.warn(void, self.first_readers.get(&leader).copied().unwrap_or(void.span));
            }
        }
    }

    fn warn(&mut self, void: Noted<Void>, reader: Span) {
        if void.what != Void::Open {
            return refusal::warn_unknown(&mut self.builder.log, void.span, reader);
        }
        let template = self.hierarchy.stamps[void.scope.index()].template;
        let id = template.wire_of(void.bit);
        let pin = template.unnamed.get(&id).map_or(self.sources.text(template.wire(id).span), |(_, pin)| pin);
        self.builder
            .log
            .report(Code::UnknownRead, void.span, format!("input {} is not connected", quoted(pin)))
            .label("it is read as X in this instance")
            .help("connect it, or tie it to a constant");
    }

    /// A net on power pins is the rail, even if the netlist does not say what drives it.
    fn add_rails(&mut self) {
        let top = self.hierarchy.top();
        for leader in (0..self.hierarchy.groups.len()).map(FlatBit::new) {
            let Some(net) = self.nets.get(leader).filter(|&net| self.builder.design.driver(net).is_none())
            else {
                continue;
            };
            let uses = self.hierarchy.groups.uses(leader);
            if let Some(value) = uses.supply().filter(|_| !uses.intersects(Uses::FIXED | Uses::INOUT)) {
                let span = self.builder.design.net_span(net);
                self.add_source(ElementKind::Gate(constant_gate(value)), leader, top.scope, span);
            }
        }
    }
}
