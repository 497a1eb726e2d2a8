//! Matches connections to pins, and places cells.

use std::rc::Rc;

use super::body::Body;
use super::instance::{Pin, Placed};
use super::template::Part;
use super::{Failed, Outcome};
use crate::diagnostic::{Code, counted, quoted, quoted_list};
use crate::elaborate::cells::{Cell, Role, power_value};
use crate::netlist::ElementKind;
use crate::source::Span;
use crate::syntax::verilog::Symbol;
use crate::syntax::verilog::tree::{Direction, ExpressionId, Instance};

/// A module with more is a flip-flop and the logic before it.
const MOST_FLIP_FLOP_PINS: usize = 8;

impl Body<'_, '_> {
    /// What is connected to each of `pins`. `find` gives the position of a named one.
    pub(super) fn match_pins(
        &mut self,
        instance: &Instance,
        pins: Vec<&str>,
        defined: Option<Span>,
        find: impl Fn(&Self, Symbol) -> Option<usize>,
    ) -> Outcome<Vec<Option<ExpressionId>>> {
        self.spend(pins.len(), instance.span)?;
        let connections = self.tree.connections(&instance.connections);
        let is_named = connections.first().is_none_or(|first| first.pin.is_some());
        if let Some(odd) = connections.iter().find(|each| each.pin.is_some() != is_named) {
            let span = odd.pin.map_or(self.tree.span(odd.value), |pin| pin.span);
            self.report(Code::Syntax, span, "this instance connects some pins by name and some by position")
                .label("not like the first")
                .help("write them all as `.PIN(net)`");
            return Err(Failed);
        }
        let master = |body: &Self| body.quote(instance.master_span);
        if !is_named && connections.len() != pins.len() {
            let (wanted, given) = (counted(pins.len(), "pin"), connections.len());
            let message = format!("{} has {wanted}, but this instance connects {given}", master(self));
            let mut entry =
                self.report(Code::PinCount, instance.span, message).label(counted(given, "connection"));
            if let Some(defined) = defined {
                entry = entry.also(defined, format!("defined with {wanted}"));
            }
            entry.help(format!("the pins are {}, in that order", quoted_list(pins, "and")));
            return Err(Failed);
        }
        let (mut nets, mut outcome) = (vec![None; pins.len()], Ok(()));
        for (position, connection) in connections.iter().enumerate() {
            let Some(pin) = connection.pin else {
                nets[position] = Some((connection.value, Span::default()));
                continue;
            };
            let name = self.name(pin.symbol);
            match (find(self, pin.symbol), power_value(name)) {
                (Some(position), _) => {
                    if let Some((_, first)) = nets[position].replace((connection.value, pin.span)) {
                        self.report(
                            Code::Redefined,
                            pin.span,
                            format!("pin {} is connected twice", quoted(name)),
                        )
                        .label("again here")
                        .also(first, "first here");
                        outcome = Err(Failed);
                    }
                }
                (None, Some(value)) => self.power(connection.value, value),
                (None, None) => {
                    let message = format!("{} has no pin {}", master(self), quoted(name));
                    let mut entry = self.report(Code::UnknownPin, pin.span, message).label("no such pin");
                    if let Some(defined) = defined {
                        entry = entry.also(defined, "defined here");
                    }

                    entry
                        .suggest(name, &pins)
                        .help(format!("its pins are {}", quoted_list(pins.iter().take(1000), "and")));
                    outcome = Err(Failed);
                }
            }
            if self.shared.is_stopped() {
                return Err(Failed);
            }
        }
        let connected = |net: Option<(ExpressionId, Span)>| {
            Some(net?.0).filter(|&net| !self.tree.expression(net).is_empty())
        };
        outcome.map(|()| nets.into_iter().map(connected).collect())
    }

    pub(super) fn cell_instance(&mut self, cell: &Cell, placed: Placed<'_>) -> Outcome {
        let instance = placed.instance;
        if !cell.is_ordered
            && self.tree.connections(&instance.connections).first().is_some_and(|first| first.pin.is_none())
        {
            let message =
                format!("the order of the pins of {} is not known", self.quote(instance.master_span));
            self.report(Code::UnknownPin, instance.span, message)
                .label("connected by position")
                .help("connect them as `.PIN(net)`, or also give the Verilog file that declares the cell");
            return Err(Failed);
        }
        let pins = cell.pins.iter().map(|(name, _)| name.as_str()).collect();
        let nets = self.match_pins(instance, pins, cell.span, |body, pin| cell.position(body.name(pin)))?;
        let mut is_connected = vec![false; cell.logic.outputs.len()];
        for ((name, role), net) in cell.pins.iter().zip(&nets) {
            match (*role, *net) {
                (Role::Output(output), Some(_)) => is_connected[output] = true,
                (Role::Power(value), Some(net)) => self.power(net, value),
                (Role::Undeclared, Some(net)) => {
                    let message = format!("`--flip-flop` does not say what pin {} does", quoted(name));
                    self.report(Code::BadFlipFlop, self.tree.span(net), message)
                        .label("connected here")
                        .help(format!(
                            "add it as `qn`, `enable`, `clear` or `preset`, or as `ignore={name}`"
                        ));
                    return Err(Failed);
                }
                _ => {}
            }
        }
        if is_connected.is_empty() {
            return Ok(());
        }
        let form = cell.form(is_connected, &mut self.shared.builder);
        let (mut bits, mut outcome) = (Vec::new(), Ok(()));
        for (index, &position) in form.pins.iter().enumerate() {
            let direction = if index < form.outputs { Direction::Output } else { Direction::Input };
            let pin = Pin { name: &cell.pins[position].0, width: 1, direction, declared: None };
            let connected = match (nets[position], direction) {
                (Some(net), _) => self.connect_scalar(net, pin, placed, &mut bits),
                (None, Direction::Output) => (0..placed.count()).try_for_each(|position| {
                    self.make_wire(placed.label(position), pin.name, instance.span).map(|bit| bits.push(bit))
                }),
                (None, _) => {
                    let message = format!(
                        "input {} of {} is not connected",
                        quoted(pin.name),
                        self.quote(instance.master_span)
                    );
                    self.report(Code::PinCount, instance.span, message)
                        .label("in this instance")
                        .help(format!("connect it, or tie it off as `.{}(1'b0)`", pin.name));
                    Err(Failed)
                }
            };
            outcome = outcome.and(connected);
        }
        outcome?;
        for position in 0..placed.count() {
            let (kind, label) = (ElementKind::Cell(form.id), placed.label(position));
            let part = Part::Element { kind, label, span: instance.span, outputs: form.outputs as u32 };
            self.template.add(part, bits.iter().copied().skip(position).step_by(placed.count()));
            if cell.logic.storage.is_some() {
                self.probe_instance(cell, &form, label);
            }
        }
        Ok(())
    }

    /// The module as a cell, if it is one flip-flop with a port for each pin.
    pub(super) fn as_flip_flop(&self) -> Option<Rc<Cell>> {
        let (template, design) = (&self.template, &self.shared.builder.design);
        let [Part::Element { kind: ElementKind::Cell(id), outputs: 1, .. }] = template.parts[..] else {
            return None;
        };
        let (mut logic, bits) = (design.cell_type(id).clone(), template.pins.row(0));
        logic.storage.as_ref()?;
        logic.name = self.name(self.module.name.symbol).into();
        if template.ports.len() != bits.len() || bits.len() > MOST_FLIP_FLOP_PINS {
            return None;
        }
        let mut pins = Vec::new();
        for &(symbol, wire) in &template.ports {
            let (wire, name) = (template.wire(wire), self.name(symbol).to_owned());
            let position =
                bits.iter().position(|&bit| bit == wire.first).filter(|_| wire.bounds.is_none())?;
            let (role, pin_name) = match (position, wire.direction?) {
                (0, Direction::Output) => (Role::Output(0), &mut logic.outputs[0].0),
                (1.., Direction::Input) => (Role::Input(position - 1), &mut logic.inputs[position - 1]),
                _ => return None,
            };
            pin_name.clone_from(&name);
            pins.push((name, role));
        }
        let mut cell = Cell::new(logic, pins, true, Some(self.module.name.span));
        cell.body = template.probes.get(&0).cloned();
        Some(Rc::new(cell))
    }
}
