//! The names of a module: its parameters, wires and ports.

use super::body::Body;
use super::masters::Overrides;
use super::template::{Bit, Label, Part, Wire, WireId, width_of};
use super::{Failed, Outcome};
use crate::diagnostic::{Code, quoted};
use crate::limits;
use crate::source::Span;
use crate::syntax::verilog::Symbol;
use crate::syntax::verilog::tree::{Bounds, Declaration, Direction, Name, NetKind};

#[derive(Clone, Copy, Default)]
pub(super) enum Meaning {
    Wire(WireId),
    /// A position among the module's parameters.
    Parameter(u32),
    /// Its declaration has an error, so its uses get none.
    #[default]
    Spoilt,
}

impl Body<'_, '_> {
    pub(super) fn declare(&mut self, overrides: &Overrides) -> Outcome {
        for (position, parameter) in self.module.parameters.iter().enumerate() {
            self.begin_item();
            let given = overrides.binary_search_by_key(&position, |each| each.0).map(|at| &overrides[at].1);
            let value = self.parameter(parameter, given.ok());
            let meaning = if value.is_ok() { Meaning::Parameter(position as u32) } else { Meaning::Spoilt };
            self.parameters.push(value.ok().flatten());
            match self.shared.names.get(parameter.name.symbol) {
                Some(Meaning::Parameter(first)) => {
                    self.report_redefined(parameter.name, self.module.parameters[first as usize].name.span);
                }
                _ => self.shared.names.set(parameter.name.symbol, meaning),
            }
        }
        self.template.wires.reserve(self.module.declarations.len());
        for declaration in &self.module.declarations {
            self.begin_item();
            if self.declaration(declaration).is_err() {
                self.excuse(declaration.name.symbol);
                self.shared.names.set(declaration.name.symbol, Meaning::Spoilt);
            }
        }
        self.ports()?;
        for Declaration { name, net_type } in &self.module.declarations {
            if let (Some(NetKind::Supply(value)), Some(wire)) =
                (net_type.kind, self.declared_wire(name.symbol))
                && matches!(wire.direction, None | Some(Direction::Output))
                && self.drivers[wire.first.index()] == Span::default()
            {
                self.drive(&Vec::from_iter(wire.bits()), name.span)?;
                self.template.add(Part::Supply(value, name.span), wire.bits());
            }
        }
        if self.shared.is_stopped() { Err(Failed) } else { Ok(()) }
    }

    pub(super) fn declared_wire(&self, symbol: Symbol) -> Option<Wire> {
        match self.shared.names.get(symbol)? {
            Meaning::Wire(id) => Some(*self.template.wire(id)),
            _ => None,
        }
    }

    pub(super) fn bounds(&mut self, (left, right): Bounds) -> Outcome<(i32, i32)> {
        let bounds = (self.integer(left)?, self.integer(right)?);
        self.check_width(width_of(bounds), self.tree.span(left).to(self.tree.span(right)))?;
        Ok(bounds)
    }

    pub(super) fn check_width(&mut self, width: usize, span: Span) -> Outcome<usize> {
        if width <= limits::WIDTH {
            return Ok(width);
        }
        let message = format!("this is {width} bits wide, and the limit is {}", limits::WIDTH);
        self.report(Code::Limit, span, message).label("too wide");
        Err(Failed)
    }

    fn declaration(&mut self, &Declaration { name, net_type }: &Declaration) -> Outcome {
        let wire = Wire {
            bounds: net_type.bounds.map(|bounds| self.bounds(bounds)).transpose()?,
            direction: net_type.direction,
            is_signed: net_type.is_signed,
            has_net_type: net_type.kind.is_some(),
            ..Wire::scalar(name.span)
        };
        match self.shared.names.get(name.symbol) {
            None => {
                let id = self.add_wire(wire)?;
                self.shared.names.set(name.symbol, Meaning::Wire(id));
                Ok(())
            }
            Some(Meaning::Wire(id)) => self.redeclare(id, wire, name),
            Some(Meaning::Parameter(first)) => {
                Err(self.report_redefined(name, self.module.parameters[first as usize].name.span))
            }
            Some(Meaning::Spoilt) => Err(Failed),
        }
    }

    /// A port is often declared twice, as in `output q; reg q;`.
    fn redeclare(&mut self, id: WireId, again: Wire, name: Name) -> Outcome {
        let (first, text) = (*self.template.wire(id), self.name(name.symbol));
        if first.bounds != again.bounds {
            let range = |wire: Wire| {
                wire.bounds.map_or("one bit".into(), |(left, right)| format!("[{left}:{right}]"))
            };
            self.report(Code::Width, name.span, format!("{} is declared with two ranges", quoted(text)))
                .label(format!("{} here", range(again)))
                .also(first.span, format!("{} here", range(first)))
                .help("give both declarations the same range");
            return Err(Failed);
        }
        match (first.direction, again.direction) {
            (Some(one), Some(other)) if one != other => return Err(self.report_redefined(name, first.span)),
            (one, other) if (one.is_some() && one == other) || (first.has_net_type && again.has_net_type) => {
                self.report(Code::Repeated, name.span, format!("{} is declared twice", quoted(text)))
                    .label("this one is ignored")
                    .also(first.span, "first declared here");
            }
            _ => {}
        }
        self.template.wires[id.index()] = Wire {
            span: if first.direction.is_none() && again.direction.is_some() {
                again.span
            } else {
                first.span
            },
            direction: first.direction.or(again.direction),
            is_signed: first.is_signed || again.is_signed,
            has_net_type: first.has_net_type || again.has_net_type,
            ..first
        };
        Ok(())
    }

    pub(super) fn report_redefined(&mut self, name: Name, first: Span) -> Failed {
        let message = format!("the name {} is given to two things", quoted(self.name(name.symbol)));
        self.report(Code::Redefined, name.span, message)
            .label("given again here")
            .also(first, "first given here")
            .help("rename one of them");
        Failed
    }

    pub(super) fn add_wire(&mut self, wire: Wire) -> Outcome<WireId> {
        self.shared.spend(wire.width(), wire.span)?;
        self.template.wires.push(Wire { first: Bit::new(self.template.bit_count), ..wire });
        self.template.bit_count += wire.width();
        self.template.size.name_bytes += wire.width() * (wire.span.end - wire.span.start) as usize;
        self.drivers.resize(self.template.bit_count, Span::default());
        Ok(WireId::new(self.template.wires.len() - 1))
    }

    /// A wire that the source has no name for, on the pin of an instance if `label` names one.
    pub(super) fn make_wire(&mut self, label: Label, pin: &str, span: Span) -> Outcome<Bit> {
        let id = self.add_wire(Wire::scalar(Span::new(span.start, span.start)))?;
        self.template.wires[id.index()].span = span;
        self.template.size.name_bytes += pin.len() + (label.span.end - label.span.start) as usize;
        self.template.made.insert(id, (label, pin.to_owned()));
        Ok(self.template.wire(id).first)
    }

    /// A port with an error is kept without a direction, and nothing is asked of it.
    fn ports(&mut self) -> Outcome {
        let module = self.module;
        for &port in &module.ports {
            if let Some(&first) = self.template.port_positions.get(&port.symbol) {
                let first = module.ports[first].span;
                let message = format!("port {} is listed twice", quoted(self.name(port.symbol)));
                self.report(Code::BadPort, port.span, message).label("again here").also(first, "first here");
                return Err(Failed);
            }
            self.template.port_positions.insert(port.symbol, self.template.port_positions.len());
        }
        let positions = &self.template.port_positions;
        let is_unlisted = |each: &&Declaration| {
            each.net_type.direction.is_some() && !positions.contains_key(&each.name.symbol)
        };
        let mut unlisted: Vec<Name> =
            module.declarations.iter().filter(is_unlisted).map(|each| each.name).collect();
        for &port in &module.ports {
            let id = match self.shared.names.get(port.symbol) {
                Some(Meaning::Wire(id)) if self.template.wire(id).direction.is_some() => id,
                meaning => {
                    if !matches!(meaning, Some(Meaning::Spoilt)) && !module.unread.contains(&port.symbol) {
                        self.report_undirected(port, &mut unlisted);
                    }
                    self.shared.names.set(port.symbol, Meaning::Spoilt);
                    let id = self.add_wire(Wire::scalar(port.span))?;
                    self.template.add(Part::Excused, self.template.wire(id).bits());
                    id
                }
            };
            self.template.ports.push((port.symbol, id));
            let wire = *self.template.wire(id);
            if wire.direction == Some(Direction::Input) {
                wire.bits().for_each(|bit| self.drivers[bit.index()] = wire.span);
            }
        }
        for name in unlisted {
            let message = format!("{} has a direction, but is not a port", quoted(self.name(name.symbol)));
            self.report(Code::BadPort, name.span, message)
                .label("declared as a port here")
                .also(module.name.span, "not in this module's port list")
                .help("add it to the list, or declare it as a `wire`");
            self.excuse(name.symbol);
        }
        Ok(())
    }

    /// One misspelling makes both a port without a direction and the reverse, but is one error.
    fn report_undirected(&mut self, port: Name, unlisted: &mut Vec<Name>) {
        if self.shared.is_stopped() {
            return;
        }
        let text = self.name(port.symbol);
        let near = crate::diagnostic::nearest(text, unlisted.iter().map(|each| self.name(each.symbol)), 1);
        let meant = unlisted.iter().position(|each| near.contains(&self.name(each.symbol)));
        let meant = meant.map(|at| unlisted.remove(at));
        let entry = self.report(Code::BadPort, port.span, format!("port {} has no direction", quoted(text)));
        let entry = entry.label("listed here");
        let Some(meant) = meant else {
            entry.help("declare it as an `input` or an `output`");
            return;
        };
        entry
            .also(meant.span, "this is not in the port list")
            .help(format!("did you mean {}?", quoted(near[0])));
        self.excuse(meant.symbol);
    }
}
