//! From names and selects to bits.

use std::ops::Range;

use super::body::Body;
use super::declare::Meaning;
use super::template::{Bit, Part, Wire, width_of};
use super::{Failed, Outcome};
use crate::diagnostic::{Code, quoted};
use crate::source::Span;
use crate::syntax::verilog::Symbol;
use crate::syntax::verilog::tree::{ExpressionId, Form, SelectKind};

/// What a name or a select stands for.
pub(super) struct Selection {
    pub(super) whole: Whole,
    /// Positions in the whole, from the left.
    pub(super) positions: Range<usize>,
    pub(super) is_signed: bool,
}

#[derive(Clone, Copy)]
pub(super) enum Whole {
    /// The wire's leftmost bit.
    Wire(Bit),
    Parameter(usize),
}

impl Body<'_, '_> {
    /// `id` must be a name or a select.
    pub(super) fn selection(&mut self, id: ExpressionId) -> Outcome<Selection> {
        let (name, select) = match self.tree.expression(id).form {
            Form::Select { name, kind, first, second } => (name, Some((kind, first, second))),
            _ => (id, None),
        };
        let span = self.tree.span(name);
        let Form::Name(symbol) = self.tree.expression(name).form else { return Err(Failed) };
        let (whole, bounds, is_signed, declared) = match self.meaning(symbol, span, select.is_none())? {
            Meaning::Wire(id) => {
                let wire = self.template.wire(id);
                (Whole::Wire(wire.first), wire.bounds, wire.is_signed, wire.span)
            }
            Meaning::Parameter(position) => {
                let declared = self.module.parameters[position as usize].name.span;
                let Some(value) = &self.parameters[position as usize] else {
                    let message = format!("parameter {} is not a whole number", self.quote(span));
                    self.report(Code::UnknownValue, span, message)
                        .label("used here")
                        .also(declared, "declared here");
                    return Err(Failed);
                };
                (Whole::Parameter(position as usize), Some(value.bounds), value.is_signed, declared)
            }
            Meaning::Spoilt => return Err(Failed),
        };
        let Some((kind, first, second)) = select else {
            return Ok(Selection { whole, positions: 0..bounds.map_or(1, width_of), is_signed });
        };
        let first = i64::from(self.integer(first)?);
        let second = if kind == SelectKind::Bit { first } else { i64::from(self.integer(second)?) };
        match positions(bounds, kind, first, second) {
            Ok(positions) => Ok(Selection { whole, positions, is_signed: false }),
            Err(problem) => {
                let message = format!("{} {problem} {}", self.quote(self.tree.span(id)), self.quote(span));
                let range =
                    bounds.map_or("without a range".into(), |(left, right)| format!("[{left}:{right}]"));
                self.report(Code::BadSelect, self.tree.span(id), message)
                    .label("selected here")
                    .also(declared, format!("declared {range}"));
                Err(Failed)
            }
        }
    }

    fn meaning(&mut self, symbol: Symbol, span: Span, can_be_implicit: bool) -> Outcome<Meaning> {
        if let Some(meaning) = self.shared.names.get(symbol) {
            return Ok(meaning);
        }
        let meaning = if self.module.unread.contains(&symbol) {
            Meaning::Spoilt
        } else if can_be_implicit && self.has_implicit_wires {
            let id = self.add_wire(Wire::scalar(span))?;
            self.implicit.push(id);
            Meaning::Wire(id)
        } else {
            self.report_undeclared(span, "not declared", "declare it in this module");
            Meaning::Spoilt
        };
        self.shared.names.set(symbol, meaning);
        Ok(meaning)
    }

    fn report_undeclared(&mut self, span: Span, label: &str, help: &str) {
        let (module, symbols) = (self.module, self.shared.symbols);
        let sources = self.shared.builder.log.sources.clone();
        let text = |span| super::naming::unescaped(sources.text(span));
        let declared = module
            .declarations
            .iter()
            .map(|each| each.name)
            .chain(module.parameters.iter().map(|each| each.name));
        let driven = self.implicit.iter().map(|&id| self.template.wire(id));
        let driven = driven.filter(|wire| self.drivers[wire.first.index()] != Span::default());
        let known = declared.map(|name| symbols.name(name.symbol)).chain(driven.map(|wire| text(wire.span)));
        let log = &mut self.shared.builder.log;
        let entry = log.report(Code::UnknownNet, span, format!("unknown name {}", quoted(text(span))));
        entry.label(label).suggest(text(span), known).help(help);
    }

    /// An undeclared name that nothing drives is most likely misspelt.
    pub(super) fn check_implicit_wires(&mut self) {
        let mut suspects: Vec<Wire> = self.implicit.iter().map(|&id| *self.template.wire(id)).collect();
        suspects.retain(|wire| self.drivers[wire.first.index()] == Span::default());
        if suspects.is_empty() {
            return;
        }
        // What an inout port does with its net is known only after flattening.
        let mut is_settled = vec![false; self.template.bit_count];
        for (part, bits) in self.template.parts() {
            match part {
                Part::Excused => bits.iter().for_each(|bit| is_settled[bit.index()] = true),
                Part::Child { template, .. } => {
                    let child = &self.shared.templates[template.index()];
                    for pair in bits.chunks(2) {
                        is_settled[pair[1].index()] |= !child.wire(child.wire_of(pair[0])).is_input();
                    }
                }
                _ => {}
            }
        }
        for wire in suspects.into_iter().filter(|wire| !is_settled[wire.first.index()]) {
            if !self.shared.is_stopped() {
                self.report_undeclared(
                    wire.span,
                    "not declared, and nothing drives it",
                    "drive it, or make it an input",
                );
            }
            self.template.add(Part::Excused, wire.bits());
        }
    }

    /// The bits that `id` names, leftmost first, for something that is to drive them.
    pub(super) fn target(&mut self, id: ExpressionId) -> Outcome<Vec<Bit>> {
        let span = self.tree.span(id);
        match &self.tree.expression(id).form {
            Form::Name(_) | Form::Select { .. } => {
                if let Selection { whole: Whole::Wire(first), positions, .. } = self.selection(id)? {
                    self.spend(positions.len(), span)?;
                    return Ok(positions.map(|position| Bit::new(first.index() + position)).collect());
                }
            }
            Form::Concatenation(parts) => {
                let parts: Vec<_> = self.tree.parts(parts).iter().map(|&part| self.target(part)).collect();
                let bits = parts.into_iter().collect::<Outcome<Vec<_>>>()?.concat();
                return self.check_width(bits.len(), span).map(|_| bits);
            }
            _ => {}
        }
        self.report(
            Code::NotDrivable,
            span,
            format!("{} is not a net, so it cannot be driven", self.quote(span)),
        )
        .label("expected a net")
        .help("check the order of the pins; a gate's output comes first");
        Err(Failed)
    }

    pub(super) fn excuse(&mut self, symbol: Symbol) {
        if let Some(Meaning::Wire(id)) = self.shared.names.get(symbol)
            && !std::mem::replace(&mut self.template.wires[id.index()].is_excused, true)
        {
            self.template.add(Part::Excused, self.template.wire(id).bits());
        }
    }

    /// Excuses the nets that `id` could drive.
    pub(super) fn excuse_nets(&mut self, id: ExpressionId) {
        match &self.tree.expression(id).form {
            Form::Name(symbol) => {
                if self.shared.names.get(*symbol).is_none() {
                    self.shared.names.set(*symbol, Meaning::Spoilt);
                }
                self.excuse(*symbol);
            }
            Form::Select { name, .. } => self.excuse_nets(*name),
            Form::Concatenation(parts) => {
                self.tree.parts(parts).iter().for_each(|&part| self.excuse_nets(part))
            }
            _ => {}
        }
    }
}

/// The positions that a select covers, or the words that join it to its bus in an error.
fn positions(
    bounds: Option<(i32, i32)>,
    kind: SelectKind,
    first: i64,
    second: i64,
) -> Result<Range<usize>, &'static str> {
    let (left, right) = bounds.ok_or("selects from the single bit")?;
    let position = |index: i64| if left >= right { i64::from(left) - index } else { index - i64::from(left) };
    let (one, other) = match kind {
        SelectKind::Bit | SelectKind::Part => (position(first), position(second)),
        _ if second < 1 => return Err("takes no bits from"),
        SelectKind::Upwards => (position(first), position(first + second - 1)),
        SelectKind::Downwards => (position(first), position(first - second + 1)),
    };
    if one.min(other) < 0 || one.max(other) >= width_of((left, right)) as i64 {
        Err("is outside")
    } else if kind == SelectKind::Part && one > other {
        Err("runs the opposite way to")
    } else {
        Ok(one.min(other) as usize..one.max(other) as usize + 1)
    }
}
