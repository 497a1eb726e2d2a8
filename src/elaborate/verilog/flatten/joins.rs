//! Gives every bit of every instance a number, and joins those that are one net.
//!
//! A net is named after its bit in the outermost module. Within one module, that is the bit on
//! the driving side of an `assign`.

use crate::elaborate::verilog::naming::{self, Style};
use crate::elaborate::verilog::template::{Bit, Label, Part, Template, TemplateId, Void};
use crate::netlist::{Design, Scope, ScopeId};
use crate::source::{Sources, Span};
use crate::syntax::verilog::tree::Direction;

/// One instance of a module. They are numbered as their scopes are, each before those inside it.
#[derive(Clone, Copy)]
pub(super) struct Stamp {
    pub(super) template: TemplateId,
    /// What is added to the template's bits.
    base: usize,
    pub(super) parent: ScopeId,
    pub(super) label: Label,
}

impl Stamp {
    pub(super) fn number(&self, bit: Bit) -> usize {
        if bit.value().is_some() { bit.index() } else { self.base + bit.index() }
    }
}

#[derive(Default)]
pub(super) struct Joins {
    pub(super) stamps: Vec<Stamp>,
    /// Each bit leads, through others, to the one that stands for its net.
    leaders: Vec<u32>,
    /// The lowest in a net leads it.
    ranks: Vec<u16>,
    pub(super) supplies: Vec<(usize, bool, Span, ScopeId)>,
    pub(super) powers: Vec<(usize, bool)>,
    pub(super) voids: Vec<(usize, Void, Span)>,
    pub(super) excused: Vec<usize>,
    /// The bits on the pins of gates and cells.
    pub(super) is_used: Vec<bool>,
}

impl Joins {
    /// The top module is the last template. Adds a scope to `design` for each other instance.
    pub(super) fn of(templates: &[Template], sources: &Sources, design: &mut Design) -> Self {
        let (mut joins, top) = (Self::default(), TemplateId::new(templates.len() - 1));
        let stamp = joins.add(templates, top, ScopeId::default(), Label::default(), 1);
        joins.ranks[..Bit::CONSTANTS].fill(0);
        for wire in &templates[top.index()].wires {
            if matches!(wire.direction, Some(Direction::Input | Direction::Inout)) {
                wire.bits().for_each(|bit| joins.ranks[stamp.number(bit)] = 0);
            }
        }
        joins.walk(templates, ScopeId::default(), 1, sources, design);
        for bit in 0..joins.leaders.len() {
            let leader = joins.find(bit);
            joins.leaders[bit] = leader as u32;
            joins.is_used[leader] |= joins.is_used[bit];
        }
        joins.ranks = Vec::new();
        joins
    }

    pub(super) fn leader(&self, number: usize) -> usize {
        self.leaders[number] as usize
    }

    fn add(
        &mut self,
        templates: &[Template],
        template: TemplateId,
        parent: ScopeId,
        label: Label,
        rank: u16,
    ) -> Stamp {
        let stamp = Stamp { template, base: self.leaders.len(), parent, label };
        let end = stamp.base + templates[template.index()].bit_count;
        self.leaders.extend(stamp.base as u32..end as u32);
        self.ranks.resize(end, rank);
        self.is_used.resize(end, false);
        self.stamps.push(stamp);
        stamp
    }

    fn walk(
        &mut self,
        templates: &[Template],
        scope: ScopeId,
        rank: u16,
        sources: &Sources,
        design: &mut Design,
    ) {
        let stamp = self.stamps[scope.index()];
        for (part, bits) in templates[stamp.template.index()].parts() {
            let numbers = bits.iter().map(|&bit| stamp.number(bit));
            match *part {
                Part::Element { .. } => numbers.for_each(|number| self.is_used[number] = true),
                Part::Alias => self.join(stamp.number(bits[1]), stamp.number(bits[0])),
                Part::Supply(value, span) => {
                    self.supplies.extend(numbers.map(|number| (number, value, span, scope)))
                }
                Part::Power(value) => self.powers.extend(numbers.map(|number| (number, value))),
                Part::Void(void, span) => self.voids.extend(numbers.map(|number| (number, void, span))),
                Part::Excused => self.excused.extend(numbers),
                Part::Child { template, label } => {
                    let child = self.add(templates, template, scope, label, rank + 1);
                    bits.chunks(2).for_each(|pair| self.join(stamp.number(pair[1]), child.number(pair[0])));
                    let mut path = design.scopes()[scope.index()].prefix();
                    naming::label(label, sources, Style::Shown, &mut path);
                    let module = naming::unescaped(sources.text(templates[template.index()].name)).to_owned();
                    let inner = design.add_scope(Scope { path, module });
                    self.walk(templates, inner, rank + 1, sources, design);
                }
            }
        }
    }

    fn find(&mut self, mut number: usize) -> usize {
        while self.leader(number) != number {
            self.leaders[number] = self.leaders[self.leader(number)];
            number = self.leader(number);
        }
        number
    }

    fn join(&mut self, source: usize, other: usize) {
        let (source, other) = (self.find(source), self.find(other));
        let (leader, led) =
            if self.ranks[other] < self.ranks[source] { (other, source) } else { (source, other) };
        self.leaders[led] = leader as u32;
    }
}
