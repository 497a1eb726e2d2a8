//! Stamps the templates out as one flat design.

mod joins;
mod ports;

use rustc_hash::FxHashMap;

use super::naming::{self, Style, Taken};
use super::template::{Bit, Part, Template, Void, Wire, WireId};
use crate::diagnostic::{Code, quoted};
use crate::elaborate::Builder;
use crate::elaborate::cells::TRI_STATE_HELP;
use crate::elaborate::logic::constant_gate;
use crate::netlist::{Element, ElementKind, NetId, ScopeId, VerilogOrigin};
use crate::source::{Sources, Span};
use joins::Joins;

const X_HELP: &str = "write 0 or 1; in Yosys, run `setundef -zero` before `write_verilog`";

struct Flattener<'a> {
    templates: &'a [Template],
    sources: Sources,
    builder: &'a mut Builder,
    joins: Joins,
    /// The net of each used bit that leads one.
    nets: Vec<NetId>,
    /// The leading bits that have no value, and why.
    voids: FxHashMap<usize, (Void, Span)>,
    /// The leading bits that feed power pins and nothing else.
    powers: FxHashMap<usize, bool>,
    /// Where each constant is first read.
    constant_uses: [Option<Span>; 2],
    next_scope: usize,
    origin: VerilogOrigin,
}

/// The top module is the last template.
pub(super) fn flatten(templates: Vec<Template>, builder: &mut Builder) -> VerilogOrigin {
    let sources = builder.log.sources.clone();
    let joins = Joins::of(&templates, &sources, &mut builder.design);
    let powers = joins.powers.iter().map(|&(number, value)| (joins.leader(number), value));
    let mut flattener = Flattener {
        templates: &templates,
        nets: vec![NetId::default(); joins.is_used.len()],
        voids: joins.voids.iter().map(|&(number, void, span)| (joins.leader(number), (void, span))).collect(),
        powers: powers.filter(|&(leader, _)| !joins.is_used[leader]).collect(),
        constant_uses: [None; 2],
        next_scope: 0,
        origin: VerilogOrigin { module: builder.design.name().to_owned(), ..VerilogOrigin::default() },
        sources,
        builder,
        joins,
    };
    flattener.mark_ports();
    flattener.add_nets();
    flattener.add_elements();
    flattener.add_supplies();
    flattener.add_ports();
    flattener.origin
}

impl<'a> Flattener<'a> {
    fn ports(&self) -> impl Iterator<Item = (WireId, &'a Wire)> + use<'a> {
        let top = &self.templates[self.templates.len() - 1];
        top.ports.iter().map(|&(_, id)| (id, top.wire(id)))
    }

    /// The net of a bit, unless nothing uses it.
    fn net(&self, number: usize) -> Option<NetId> {
        let leader = self.joins.leader(number);
        self.joins.is_used[leader].then(|| self.nets[leader])
    }

    fn add_nets(&mut self) {
        let mut taken = Taken::new(self.templates, &self.sources);
        // The second names of nets that are still to come.
        let (mut name, mut aliases) = (String::new(), Vec::new());
        for (scope, stamp) in self.joins.stamps.iter().enumerate() {
            let template = &self.templates[stamp.template.index()];
            let prefix = self.builder.design.scopes()[scope].prefix();
            for (id, wire) in template.wires.iter().enumerate() {
                for bit in wire.bits() {
                    let (number, leader) = (stamp.number(bit), self.joins.leader(stamp.number(bit)));
                    if !self.joins.is_used[leader] || self.voids.contains_key(&leader) {
                        continue;
                    }
                    name.clone_from(&prefix);
                    naming::bit(template, WireId::new(id), bit, &self.sources, Style::Shown, &mut name);
                    taken.claim(&mut name);
                    if number == leader {
                        self.nets[leader] = self.builder.design.add_net(&name, wire.span);
                    } else if (Bit::CONSTANTS..number).contains(&leader) {
                        self.builder.design.add_alias(&name, self.nets[leader]);
                    } else {
                        aliases.push((name.clone(), leader));
                    }
                }
            }
        }
        for (number, name) in ["1'b0", "1'b1"].into_iter().enumerate() {
            if self.joins.is_used[number] && self.joins.leader(number) == number {
                let mut name = name.to_owned();
                taken.claim(&mut name);
                self.nets[number] =
                    self.builder.design.add_net(&name, self.templates[self.templates.len() - 1].name);
            }
        }
        for (name, leader) in aliases {
            self.builder.design.add_alias(&name, self.nets[leader]);
        }
        let excused =
            self.joins.excused.iter().filter(|&&number| !self.voids.contains_key(&self.joins.leader(number)));
        let excused: Vec<NetId> = excused.filter_map(|&number| self.net(number)).collect();
        self.builder.excused.extend(excused);
    }

    /// Adds those of the next scope and the scopes inside it, in source order.
    fn add_elements(&mut self) {
        let (scope, stamp) = (ScopeId::new(self.next_scope), self.joins.stamps[self.next_scope]);
        self.next_scope += 1;
        let prefix = self.builder.design.scopes()[scope.index()].prefix();
        let (mut name, mut nets) = (String::new(), Vec::new());
        let template = &self.templates[stamp.template.index()];
        for (index, (part, bits)) in template.parts().enumerate() {
            let Part::Element { kind, label, span, outputs } = *part else {
                if let Part::Child { .. } = part {
                    self.add_elements();
                }
                continue;
            };
            nets.clear();
            let mut is_sound = true;
            for &bit in bits {
                let leader = self.joins.leader(stamp.number(bit));
                if let Some(&(void, cause)) = self.voids.get(&leader) {
                    self.report_void(void, cause, span);
                    is_sound = false;
                    continue;
                } else if leader < Bit::CONSTANTS {
                    self.constant_uses[leader].get_or_insert(span);
                }
                nets.push(self.nets[leader]);
            }
            if !is_sound {
                self.builder.excused.extend(&nets);
                continue;
            }
            name.clear();
            if label.span != Span::default() {
                name.push_str(&prefix);
                naming::label(label, &self.sources, Style::Shown, &mut name);
            }
            let (output_nets, inputs) = nets.split_at(outputs as usize);
            let added = self.builder.add_element(Element {
                kind,
                name: &name,
                span,
                scope,
                inputs,
                outputs: output_nets,
            });
            if added.is_some_and(|id| self.builder.design.is_flip_flop(id)) {
                self.origin.flip_flops.push(template.probes[&index].clone().under(&self.reference(scope)));
            }
        }
    }

    fn report_void(&mut self, void: Void, cause: Span, reader: Span) {
        let (code, message, label, help) = match void {
            Void::X => (Code::UnknownValue, "an x value reaches logic".into(), "this has an x", X_HELP),
            Void::Z => {
                (Code::TriState, "a z value makes this a tri-state".into(), "this has a z", TRI_STATE_HELP)
            }
            Void::Unconnected(port) => {
                let message = format!("input {} is not connected", quoted(self.sources.text(port)));
                (Code::PinCount, message, "in this instance", "connect it, or tie it to a constant")
            }
        };
        let mut entry = self.builder.log.report(code, cause, message).label(label);
        if !(reader.start..reader.end).contains(&cause.start) {
            entry = entry.also(reader, "read here");
        }
        entry.help(help);
    }

    /// What Verilog puts before a name in `scope`.
    fn reference(&self, scope: ScopeId) -> String {
        let stamps = &self.joins.stamps;
        let inside_out = std::iter::successors(Some(scope), |inner| Some(stamps[inner.index()].parent));
        let scopes: Vec<ScopeId> = inside_out.take_while(|each| each.index() > 0).collect();
        let mut path = String::new();
        for each in scopes.into_iter().rev() {
            naming::label(stamps[each.index()].label, &self.sources, Style::Reference, &mut path);
            path.push('.');
        }
        path
    }

    fn add_supplies(&mut self) {
        let module = self.templates[self.templates.len() - 1].name;
        let constant = |value: bool| {
            let number = usize::from(value);
            (number, value, self.constant_uses[number].unwrap_or(module), ScopeId::default())
        };
        for (number, value, span, scope) in
            [false, true].map(constant).into_iter().chain(std::mem::take(&mut self.joins.supplies))
        {
            if let Some(net) =
                self.net(number).filter(|_| !self.voids.contains_key(&self.joins.leader(number)))
            {
                let kind = ElementKind::Gate(constant_gate(value));
                self.builder.design.set_net_span(net, span);
                self.builder.add_element(Element {
                    kind,
                    name: "",
                    span,
                    scope,
                    inputs: &[],
                    outputs: &[net],
                });
            }
        }
    }
}
