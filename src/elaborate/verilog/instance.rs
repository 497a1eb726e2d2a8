//! Instances of gates and modules.

use std::rc::Rc;

use super::body::Body;
use super::masters::{Found, Overrides};
use super::template::{Bit, Label, Part, TemplateId, Void, Wire, nth_index, share, width_of};
use super::{Failed, Outcome};
use crate::diagnostic::{Code, counted, quoted, quoted_list};
use crate::elaborate::cells::power_value;
use crate::logic::GateKind;
use crate::netlist::ElementKind;
use crate::source::Span;
use crate::syntax::verilog::Symbol;
use crate::syntax::verilog::tree::{
    Connection, Direction, ExpressionId, Form, Instance, Master, Module, Name,
};

/// One instance, or an array of them.
#[derive(Clone, Copy)]
pub(super) struct Placed<'t> {
    pub(super) instance: &'t Instance,
    bounds: Option<(i32, i32)>,
}

impl Placed<'_> {
    pub(super) fn count(&self) -> usize {
        self.bounds.map_or(1, width_of)
    }

    pub(super) fn label(&self, position: usize) -> Label {
        let span = self.instance.name.map(|name| name.span).unwrap_or_default();
        Label { span, index: self.bounds.map(|bounds| nth_index(bounds, position)) }
    }
}

/// What a connection is made to.
#[derive(Clone, Copy)]
pub(super) struct Pin<'a> {
    /// Empty for a gate's pin.
    pub(super) name: &'a str,
    pub(super) width: usize,
    pub(super) direction: Direction,
    pub(super) declared: Option<Span>,
}

impl<'t> Body<'_, 't> {
    pub(super) fn instance(&mut self, instance: &'t Instance) -> Outcome {
        if let Some(name) = instance.name {
            match self.shared.instance_names.get(name.symbol) {
                Some(first) => return Err(self.report_redefined(name, first)),
                None => self.shared.instance_names.set(name.symbol, name.span),
            }
            self.template.size.name_bytes += (name.span.end - name.span.start) as usize;
        }
        let placed =
            Placed { instance, bounds: instance.bounds.map(|bounds| self.bounds(bounds)).transpose()? };
        let connections = self.tree.connections(&instance.connections);
        let name = match instance.master {
            Master::Gate(kind) => return self.gate(kind, placed, connections),
            Master::Switch => return Err(self.refuse_switch(instance.master_span)),
            Master::Named(symbol) => Name { symbol, span: instance.master_span },
        };
        match self.shared.master(name) {
            Found::Cell(cell) => self.cell_instance(&cell, placed),
            Found::Module(module) => {
                let overrides = self.overrides(module, instance)?;
                let id = self.shared.template(module, overrides, instance.master_span)?;
                self.begin_item();
                match self.shared.templates[id.index()].cell.as_ref().map(Rc::clone) {
                    Some(cell) => self.cell_instance(&cell, placed),
                    None => self.module_instance(module, id, placed),
                }
            }
            Found::Refused => Err(Failed),
            // Libraries often leave out their tap and fill cells.
            Found::Unknown => {
                let power = |each: &Connection| Some((each.value, power_value(self.name(each.pin?.symbol))?));
                let pins: Option<Vec<_>> = connections.iter().map(power).collect();
                let pins =
                    pins.ok_or_else(|| self.shared.note_unknown(name, connections[0].pin.is_none()))?;
                pins.into_iter().for_each(|(net, value)| self.power(net, value));
                Ok(())
            }
        }
    }

    fn gate(&mut self, kind: GateKind, placed: Placed<'_>, connections: &[Connection]) -> Outcome {
        let span = placed.instance.span;
        if let Some(pin) = connections.iter().find_map(|each| each.pin) {
            self.report(Code::UnknownPin, pin.span, "the pins of a gate primitive have no names")
                .label("a named pin")
                .help("list the nets in order, with the output first: `nand (y, a, b);`");
            return Err(Failed);
        }
        if connections.len() < 2 {
            let message = format!("{} needs an output and an input", self.quote(placed.instance.master_span));
            self.report(Code::PinCount, span, message)
                .label(format!("it has {}", counted(connections.len(), "pin")));
            return Err(Failed);
        }
        let outputs = if matches!(kind, GateKind::Buf | GateKind::Not) { connections.len() - 1 } else { 1 };
        let mut bits = std::mem::take(&mut self.spare_bits);
        bits.clear();
        let mut outcome = Ok(());
        for (position, connection) in connections.iter().enumerate() {
            let direction = if position < outputs { Direction::Output } else { Direction::Input };
            let pin = Pin { name: "", width: 1, direction, declared: None };
            outcome = self.connect_scalar(connection.value, pin, placed, &mut bits).and(outcome);
        }
        outcome?;
        let count = placed.count();
        for (position, output) in
            (0..count).flat_map(|position| (0..outputs).map(move |output| (position, output)))
        {
            let part = Part::Element {
                kind: ElementKind::Gate(kind),
                label: placed.label(position),
                span,
                outputs: 1,
            };
            let pins = [output].into_iter().chain(outputs..connections.len());
            self.template.add(part, pins.map(|pin| bits[pin * count + position]));
        }
        self.spare_bits = bits;
        Ok(())
    }

    /// Appends to `bits` one for each instance of the array.
    pub(super) fn connect_scalar(
        &mut self,
        net: ExpressionId,
        pin: Pin<'_>,
        placed: Placed<'_>,
        bits: &mut Vec<Bit>,
    ) -> Outcome {
        // Nearly every pin of a large netlist has one plain net.
        if let (Form::Name(symbol), 1) = (&self.tree.expression(net).form, placed.count())
            && let Some(wire @ Wire { bounds: None, .. }) = self.declared_wire(*symbol)
        {
            bits.push(wire.first);
            let driven = if pin.direction == Direction::Output { &[wire.first][..] } else { &[] };
            return self.shared.spend(1, wire.span).and_then(|()| self.drive(driven, self.tree.span(net)));
        }
        let connected = self.connect(net, pin, placed)?;
        bits.extend(connected.iter().cycle().take(placed.count()));
        Ok(())
    }

    /// The bits on a pin, leftmost first: as many as it has, or as the whole array has.
    fn connect(&mut self, net: ExpressionId, pin: Pin<'_>, placed: Placed<'_>) -> Outcome<Vec<Bit>> {
        let (span, total) = (self.tree.span(net), pin.width.saturating_mul(placed.count()));
        self.spend(total, span)?;
        let shape = self.shape(net)?;
        let is_constant =
            matches!(self.tree.expression(net).form, Form::Number | Form::Based { size: None, .. });
        let is_fitted = (shape.width > pin.width || is_constant) && shape.needed <= pin.width;
        let width = match shape.width {
            width if width == total => total,
            width if pin.direction != Direction::Output && (width == pin.width || is_fitted) => pin.width,
            _ if pin.direction == Direction::Output && is_constant => return self.target(net),
            width => return Err(self.report_width(span, width, pin, placed)),
        };
        let is_net = matches!(self.tree.expression(net).form, Form::Name(_) | Form::Select { .. });
        if pin.direction == Direction::Output
            || (pin.direction == Direction::Inout && is_net && shape.width == width)
        {
            let bits = self.target(net)?;
            return self
                .drive(if pin.direction == Direction::Output { &bits } else { &[] }, span)
                .map(|()| bits);
        }
        let nodes = self.fitted(net, shape, width)?;
        let bit = |(position, node)| match self.dag.bit_of(node) {
            Some(bit) => Ok(bit),
            None => {
                let label = if pin.width == 1 && !pin.name.is_empty() {
                    placed.label(position)
                } else {
                    Label::default()
                };
                let bit = self.make_wire(label, pin.name, span)?;
                self.give_value(bit, node, span).map(|()| bit)
            }
        };
        nodes.into_iter().enumerate().map(bit).collect()
    }

    fn report_width(&mut self, span: Span, width: usize, pin: Pin<'_>, placed: Placed<'_>) -> Failed {
        let name =
            if pin.name.is_empty() { "a gate's pin".to_owned() } else { format!("pin {}", quoted(pin.name)) };
        let mut message =
            format!("{name} takes {}, but {} has {width}", counted(pin.width, "bit"), self.quote(span));
        if placed.count() > 1 {
            message += &format!("; the array of {} takes {}", placed.count(), placed.count() * pin.width);
        }
        let mut entry = self.report(Code::Width, span, message).label(counted(width, "bit"));
        if let Some(declared) = pin.declared {
            entry = entry.also(declared, format!("declared with {}", counted(pin.width, "bit")));
        }
        entry.help(match width > pin.width {
            true => "select the bits that are meant",
            false => "declare the net with a range, or fill it out with a concatenation",
        });
        Failed
    }

    /// A supply net needs no declaration and no driver, as nothing reads it.
    pub(super) fn power(&mut self, net: ExpressionId, value: bool) {
        if let Form::Name(symbol) = self.tree.expression(net).form
            && let Some(wire @ Wire { bounds: None, .. }) = self.declared_wire(symbol)
        {
            self.template.add(Part::Power(value), [wire.first]);
        }
    }

    fn overrides(&mut self, module: &Module, instance: &Instance) -> Outcome<Overrides> {
        let given = self.tree.connections(&instance.parameters);
        if given.is_empty() {
            return Ok(Vec::new());
        }
        self.spend(given.len() * module.parameters.len(), instance.span)?;
        let open: Vec<usize> =
            (0..module.parameters.len()).filter(|&at| module.parameters[at].can_be_overridden).collect();
        let mut overrides = Vec::new();
        for (position, each) in given.iter().enumerate() {
            let found = match each.pin {
                Some(name) => open.iter().find(|&&at| module.parameters[at].name.symbol == name.symbol),
                // For a module without parameters, this is a delay.
                None if open.is_empty() => continue,
                None => open.get(position),
            };
            let Some(&at) = found else {
                let span = each.pin.map_or(self.tree.span(each.value), |name| name.span);
                let names: Vec<&str> =
                    open.iter().map(|&at| self.name(module.parameters[at].name.symbol)).collect();
                let message =
                    format!("{} has no parameter for {}", self.quote(instance.master_span), self.quote(span));
                if module.unread.is_empty() {
                    let help = format!("its parameters are {}", quoted_list(names, "and"));
                    self.report(Code::UnknownPin, span, message).label("no such parameter").help(help);
                }
                return Err(Failed);
            };
            if !self.tree.expression(each.value).is_empty() {
                overrides.push((at, self.constant(each.value, None)?));
            }
        }
        overrides.sort_by_key(|(at, _)| *at);
        Ok(overrides)
    }

    fn module_instance(&mut self, module: &Module, id: TemplateId, placed: Placed<'t>) -> Outcome {
        let instance = placed.instance;
        let Some(name) = instance.name else {
            self.report(Code::Syntax, instance.span, "an instance of a module needs a name")
                .label("no name")
                .help("put one before the `(`, such as `u1`");
            return Err(Failed);
        };
        let pins = module.ports.iter().map(|port| self.shared.symbols.name(port.symbol));
        let find =
            |body: &Self, pin: Symbol| body.shared.templates[id.index()].port_positions.get(&pin).copied();
        let nets = self.match_pins(instance, pins.collect(), Some(module.name.span), find)?;
        let mut ports = Vec::new();
        for (position, net) in nets.into_iter().enumerate() {
            let child = &self.shared.templates[id.index()];
            let (symbol, wire) = (child.ports[position].0, *child.wire(child.ports[position].1));
            let (name, width) = (self.name(symbol), wire.width());
            let bits = match (net, wire.direction) {
                (Some(net), Some(direction)) => {
                    self.connect(net, Pin { name, width, direction, declared: Some(wire.span) }, placed)
                }
                (None, Some(Direction::Input)) => {
                    self.spend(width.saturating_mul(placed.count()), instance.span).and_then(|()| {
                        let bit = self.make_wire(placed.label(0), name, instance.span)?;
                        self.template.add(Part::Void(Void::Unconnected(wire.span), instance.span), [bit]);
                        Ok(vec![bit; width])
                    })
                }
                (net, _) => {
                    net.into_iter().for_each(|net| self.excuse_nets(net));
                    continue;
                }
            };
            ports.push(bits.map(|bits| (wire, bits)));
        }
        let ports = ports.into_iter().collect::<Outcome<Vec<_>>>()?;
        let (child, path) =
            (self.shared.templates[id.index()].size, (name.span.end - name.span.start) as usize + 1);
        self.shared.spend(placed.count(), instance.span)?;
        for position in 0..placed.count() {
            let pairs = ports.iter().flat_map(|(wire, bits)| {
                wire.bits()
                    .zip(&bits[share(bits.len(), wire.width(), position)])
                    .flat_map(|(inner, &outer)| [inner, outer])
            });
            self.template.add(Part::Child { template: id, label: placed.label(position) }, pairs);
            let size = &mut self.template.size;
            size.gates += child.gates;
            size.parts += child.parts;
            size.names += child.names;
            size.name_bytes += child.name_bytes + child.names * path;
            size.depth = size.depth.max(child.depth + 1);
            self.check_size(instance.span)?;
        }
        Ok(())
    }
}
