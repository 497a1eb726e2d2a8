//! Instances, gates, and the connection of a net to a pin.

use std::rc::Rc;

use super::body::Body;
use super::masters::Found;
use super::template::{Bit, Label, Part, Wire, nth_index, width_of};
use super::{Failed, Outcome};
use crate::diagnostic::{Code, counted, quoted};
use crate::elaborate::cells::power_value;
use crate::logic::GateKind;
use crate::netlist::ElementKind;
use crate::source::Span;

use crate::syntax::verilog::tree::{Connection, Direction, ExpressionId, Form, Instance, Master, Name};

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
    /// Set for a module's port.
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
    pub(super) fn connect(
        &mut self,
        net: ExpressionId,
        pin: Pin<'_>,
        placed: Placed<'_>,
    ) -> Outcome<Vec<Bit>> {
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
                let label = if pin.declared.is_none() && !pin.name.is_empty() {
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
}
