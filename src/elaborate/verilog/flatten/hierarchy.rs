//! Walks the tree of instances: joins each port to its net, and lists what is settled later.

use super::groups::{FlatBit, Groups, Uses};
use crate::elaborate::verilog::naming::{self, Style};
use crate::elaborate::verilog::template::{Bit, BlackBox, Part, Template, TemplateId, Void, WireId};
use crate::netlist::{Design, ElementKind, LocalName, ScopeId, ScopedName, Written};
use crate::source::{Sources, Span};
use crate::syntax::verilog::tree::{Direction, NetKind};

/// One instance of a module. They are numbered as their scopes are, each before those inside it.
#[derive(Clone, Copy)]
pub(super) struct Stamp<'a> {
    pub(super) template: &'a Template,
    pub(super) scope: ScopeId,
    /// The name of the template's first bit, which those of the others follow. Not for the top module.
    first_name: LocalName,
    /// What is added to the template's bits.
    base: u32,
}

impl Stamp<'_> {
    #[inline]
    pub(super) fn flat(&self, bit: Bit) -> FlatBit {
        FlatBit::new(if bit.value().is_some() { bit.index() } else { self.base as usize + bit.index() })
    }

    /// `None` in the top module, whose names nothing shares.
    pub(super) fn local_name(&self, bit: Bit) -> Option<LocalName> {
        (self.scope != ScopeId::default())
            .then(|| LocalName::new(self.first_name.index() + bit.index() - Bit::CONSTANTS))
    }
}

/// A bit of which the statement at `span` says something.
#[derive(Clone, Copy)]
pub(super) struct Noted<T> {
    pub(super) what: T,
    pub(super) scope: ScopeId,
    pub(super) bit: Bit,
    pub(super) span: Span,
}

/// An `assign` without logic.
#[derive(Clone, Copy)]
pub(super) struct Assign {
    pub(super) target: FlatBit,
    pub(super) source: FlatBit,
    pub(super) scope: ScopeId,
    pub(super) span: Span,
}

pub(super) struct BoxInstance<'a> {
    pub(super) outline: &'a BlackBox,
    pub(super) scope: ScopeId,
    pub(super) bits: &'a [Bit],
}

pub(super) struct Hierarchy<'a> {
    pub(super) stamps: Vec<Stamp<'a>>,
    /// The instance name of each stamp.
    pub(super) instances: Vec<Written>,
    pub(super) groups: Groups,
    pub(super) assigns: Vec<Assign>,
    pub(super) boxes: Vec<BoxInstance<'a>>,
    pub(super) declared: Vec<Noted<NetKind>>,
    pub(super) voids: Vec<Noted<Void>>,
    pub(super) excused: Vec<FlatBit>,
    templates: &'a [Template],
    /// The name of each module but the top. Those of its bits follow it.
    module_names: Vec<LocalName>,
    /// Kept from instance to instance, to spare each an allocation.
    name: String,
}

impl<'a> Hierarchy<'a> {
    /// The top module is the last template. Adds a scope to `design` for each other instance.
    pub(super) fn of(templates: &'a [Template], sources: &Sources, design: &mut Design) -> Self {
        let top = TemplateId::new(templates.len() - 1);
        let mut hierarchy = Self {
            stamps: Vec::new(),
            instances: Vec::new(),
            groups: Groups::with_capacity(templates[top.index()].size.bits),
            assigns: Vec::new(),
            boxes: Vec::new(),
            declared: Vec::new(),
            voids: Vec::new(),
            excused: Vec::new(),
            templates,
            name: String::new(),
            module_names: templates[..top.index()]
                .iter()
                .map(|each| add_names(each, sources, design))
                .collect(),
        };
        hierarchy.groups.grow(Bit::CONSTANTS, 0);
        let stamp = hierarchy.add_stamp(top, Written::default(), 1);
        let constants = [false, true].map(|value| (Bit::constant(value), Direction::Input));
        let ports = stamp
            .template
            .port_wires()
            .flat_map(|wire| wire.bits().filter_map(|bit| Some((bit, wire.direction?))));
        for (bit, direction) in constants.into_iter().chain(ports) {
            if stamp.template.assigned_inputs.contains(&bit) {
                continue;
            }
            let uses = match direction {
                Direction::Input => Uses::ORDINARY | Uses::FIXED,
                Direction::Inout => Uses::INOUT,
                Direction::Output => Uses::OBSERVED,
            };
            hierarchy.groups.mark(stamp.flat(bit), uses);
            if direction != Direction::Output {
                hierarchy.groups.promote(stamp.flat(bit));
            }
        }
        hierarchy.walk(stamp, 1, sources, design);
        hierarchy
    }

    pub(super) fn top(&self) -> Stamp<'a> {
        self.stamps[0]
    }

    /// The leader of the group of a noted bit.
    pub(super) fn leader_of<T>(&mut self, noted: &Noted<T>) -> FlatBit {
        self.groups.find(self.stamps[noted.scope.index()].flat(noted.bit))
    }

    fn add_stamp(&mut self, id: TemplateId, instance: Written, depth: u16) -> Stamp<'a> {
        let stamp = Stamp {
            template: &self.templates[id.index()],
            scope: ScopeId::new(self.stamps.len()),
            first_name: LocalName::new(self.module_names.get(id.index()).map_or(0, |name| name.index() + 1)),
            base: (self.groups.len() - Bit::CONSTANTS) as u32,
        };
        self.groups.grow(stamp.template.bit_count - Bit::CONSTANTS, depth);
        self.stamps.push(stamp);
        self.instances.push(instance);
        stamp
    }

    fn walk(&mut self, stamp: Stamp<'a>, depth: u16, sources: &Sources, design: &mut Design) {
        let scope = stamp.scope;
        for (part, bits) in stamp.template.parts() {
            match *part {
                Part::Element { kind, outputs, .. } => {
                    for (pin, &bit) in bits.iter().enumerate() {
                        let uses =
                            if pin < outputs as usize { driver(design, kind, pin) } else { Uses::READ };
                        self.groups.mark(stamp.flat(bit), uses | Uses::KEPT);
                    }
                }
                Part::Assign(span) => {
                    self.assigns.push(Assign {
                        target: stamp.flat(bits[0]),
                        source: stamp.flat(bits[1]),
                        scope,
                        span,
                    });
                }
                Part::Same => {
                    for pair in bits.chunks(2) {
                        self.groups.join(stamp.flat(pair[0]), stamp.flat(pair[1]));
                    }
                }
                Part::Child { template, label, span } => {
                    let child = self.add_stamp(
                        template,
                        Written { scope, span: label.span, index: label.index },
                        depth + 1,
                    );
                    self.connect(stamp, child, bits, span);
                    self.name.clear();
                    naming::label(label, sources, Style::Shown, &mut self.name);
                    let instance = ScopedName { scope, name: design.paths.add_local_name(&self.name) };
                    design.paths.add_scope(instance, self.module_names[template.index()]);
                    self.walk(child, depth + 1, sources, design);
                }
                Part::BlackBox { index, .. } => {
                    let outline = &stamp.template.black_boxes[index as usize];
                    for (&bit, (_, direction)) in bits.iter().zip(&outline.pins) {
                        let is_output = *direction == Some(Direction::Output);
                        self.groups.mark(
                            stamp.flat(bit),
                            if is_output { Uses::ORDINARY | Uses::KEPT } else { Uses::BOX_PIN },
                        );
                    }
                    self.boxes.push(BoxInstance { outline, scope, bits });
                }
                Part::Declared(what, span) => {
                    let uses = match what {
                        NetKind::Supply(_) => Uses::ORDINARY,
                        NetKind::Pulled(_) => Uses::PULLED,
                        _ => Uses::WIRED,
                    };
                    for &bit in bits {
                        self.groups.mark(stamp.flat(bit), uses);
                        self.declared.push(Noted { what, scope, bit, span });
                    }
                }
                Part::Power(value) => {
                    self.groups.mark(stamp.flat(bits[0]), if value { Uses::POWER } else { Uses::GROUND })
                }
                Part::Void(what, span) => {
                    self.groups.mark(
                        stamp.flat(bits[0]),
                        if what == Void::X { Uses::ORDINARY } else { Uses::empty() },
                    );
                    self.voids.push(Noted { what, scope, bit: bits[0], span });
                }
                Part::Excused => self.excused.extend(bits.iter().map(|&bit| stamp.flat(bit))),
            }
        }
    }

    /// `pairs` is the row of the part for `child`, which is at `span`.
    fn connect(&mut self, parent: Stamp<'a>, child: Stamp<'a>, pairs: &[Bit], span: Span) {
        for pair in pairs.chunks(2) {
            self.groups.join(parent.flat(pair[1]), child.flat(pair[0]));
        }
        for bit in child.template.port_wires().filter(|wire| wire.is_input()).flat_map(|wire| wire.bits()) {
            if self.groups.find(child.flat(bit)) == child.flat(bit) {
                self.voids.push(Noted { what: Void::Open, scope: child.scope, bit, span });
            }
        }
    }
}

/// Adds the name of a module, which is returned, and then that of each of its bits.
fn add_names(template: &Template, sources: &Sources, design: &mut Design) -> LocalName {
    let module = design.paths.add_local_name(naming::unescaped(sources.text(template.name)));
    let mut name = String::new();
    for (id, wire) in template.wires.iter().enumerate() {
        for bit in wire.bits() {
            name.clear();
            naming::bit(template, WireId::new(id), bit, sources, Style::Shown, &mut name);
            design.paths.add_local_name(&name);
        }
    }
    module
}

/// What kind of driver output number `pin` is.
fn driver(design: &Design, kind: ElementKind, pin: usize) -> Uses {
    match kind {
        ElementKind::Cell(id) if design.cell_type(id).is_weak => Uses::WEAK,
        ElementKind::Cell(id) if design.cell_type(id).enable_of(pin).is_some() => Uses::THREE_STATE,
        _ => Uses::ORDINARY,
    }
}
