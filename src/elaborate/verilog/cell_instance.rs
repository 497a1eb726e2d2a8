//! Instances of cells: from a library, built in, or a module that is one flip-flop.

use super::body::Body;
use super::connection::{self, Connected, InstanceArray, Pin};
use super::context::{Context, Failed, Outcome};
use super::masters::CellMaster;
use super::probes;
use super::template::{Bit, Part, Template, Void};
use crate::diagnostic::{Code, quoted};
use crate::elaborate::cells::{Cell, Role, power_value};
use crate::netlist::ElementKind;
use crate::syntax::verilog::tree::{Direction, ExpressionId, Instance, Module};

/// A module with more is a flip-flop and the logic before it.
const MOST_FLIP_FLOP_PINS: usize = 8;

/// What is connected to each port of the cell. Power pins are dealt with.
pub(super) fn match_ports(
    body: &mut Body<'_, '_>,
    master: &CellMaster,
    instance: &Instance,
) -> Outcome<Vec<Option<ExpressionId>>> {
    let cell = &master.cell;
    let is_by_position =
        body.tree.connections(&instance.connections).first().is_some_and(|first| first.pin.is_none());
    if is_by_position && !cell.is_ordered {
        let message = format!("the order of the pins of {} is not known", body.quote(instance.master_span));
        body.report(Code::UnknownPin, instance.span, message)
            .label("connected by position")
            .help("connect them as `.PIN(net)`, or also give the Verilog file that declares the cell");
        return Err(Failed);
    }
    let names = master.ports.iter().map(|port| port.name.as_str());
    let find = |body: &Body<'_, '_>, pin| master.port_positions.get(body.name(pin)).copied();
    let nets = connection::match_pins(body, instance, names, cell.span, find)?;
    for (port, &net) in master.ports.iter().zip(&nets) {
        match (cell.pins[port.pins[0]].1, net) {
            (Role::Power(value), Some(net)) => connection::power(body, net, value),
            (Role::Undeclared, Some(net)) => {
                let message = format!("`--flip-flop` does not say what pin {} does", quoted(&port.name));
                body.report(Code::BadFlipFlop, body.tree.span(net), message).label("connected here").help(
                    format!("add it as `qn`, `enable`, `clear` or `preset`, or as `ignore={}`", port.name),
                );
                return Err(Failed);
            }
            _ => {}
        }
    }
    Ok(nets)
}

/// What one pin of a cell is connected to.
#[derive(Clone, Copy)]
enum Link {
    Open,
    Scalar(ExpressionId),
    /// A position in a list of connected buses, and the pin's place in that bus of `width`.
    Bus {
        index: usize,
        place: usize,
        width: usize,
    },
}

pub(super) fn compile(body: &mut Body<'_, '_>, master: &CellMaster, array: InstanceArray<'_>) -> Outcome {
    let cell = &master.cell;
    let span = array.instance.span;
    let nets = match_ports(body, master, array.instance)?;
    if cell.logic.outputs.is_empty() {
        return Ok(());
    }
    let (links, buses) = link_pins(body, master, &nets, array)?;
    let mut is_connected = vec![false; cell.logic.outputs.len()];
    for ((_, role), link) in cell.pins.iter().zip(&links) {
        if let Role::Output(output) = *role {
            is_connected[output] |= !matches!(link, Link::Open);
        }
    }
    let form = cell.form(is_connected, &mut body.context.builder);
    let mut bits = std::mem::take(&mut body.spare_bits);
    bits.clear();
    let mut outcome = Ok(());
    for (index, &position) in form.pins.iter().enumerate() {
        let direction = if index < form.outputs { Direction::Output } else { Direction::Input };
        let pin = Pin::new(&cell.pins[position].0, 1, direction);
        match links[position] {
            Link::Scalar(net) => {
                outcome = connection::connect_scalar(body, net, pin, array, &mut bits).and(outcome)
            }
            Link::Bus { index, place, width } => {
                bits.extend(
                    (0..array.count()).filter_map(|instance| buses[index].share(width, instance)[place]),
                );
            }
            Link::Open => open_pin(body, pin, array, &mut bits)?,
        }
    }
    outcome?;
    for position in 0..array.count() {
        let label = array.label(position);
        let part =
            Part::Element { kind: ElementKind::Cell(form.id), label, span, outputs: form.outputs as u32 };
        body.template.add(part, bits.iter().copied().skip(position).step_by(array.count()));
        if cell.logic.storage.is_some() {
            probes::add_instance(body, cell, &form, label);
        }
    }
    body.spare_bits = bits;
    Ok(())
}

/// Connects the buses now. A scalar waits until it is known that the cell's logic has use for it.
fn link_pins(
    body: &mut Body<'_, '_>,
    master: &CellMaster,
    nets: &[Option<ExpressionId>],
    array: InstanceArray<'_>,
) -> Outcome<(Vec<Link>, Vec<Connected>)> {
    let mut links = vec![Link::Open; master.cell.pins.len()];
    let mut buses = Vec::new();
    for (port, net) in master.ports.iter().zip(nets) {
        let Some(net) = *net else { continue };
        let width = port.pins.len();
        if width == 1 {
            links[port.pins[0]] = Link::Scalar(net);
            continue;
        }
        let is_output = matches!(master.cell.pins[port.pins[0]].1, Role::Output(_));
        let direction = if is_output { Direction::Output } else { Direction::Input };
        let bus = connection::connect(body, net, Pin::new(&port.name, width, direction), array)?;
        for (place, &pin) in
            port.pins.iter().enumerate().filter(|&(place, _)| bus.share(width, 0)[place].is_some())
        {
            links[pin] = Link::Bus { index: buses.len(), place, width };
        }
        buses.push(bus);
    }
    Ok((links, buses))
}

/// Gives an open pin a net of its own in each instance of the array.
fn open_pin(body: &mut Body<'_, '_>, pin: Pin<'_>, array: InstanceArray<'_>, bits: &mut Vec<Bit>) -> Outcome {
    let span = array.instance.span;
    for position in 0..array.count() {
        let bit = body.add_unnamed_wire(array.label(position), pin.name, span)?;
        if pin.direction == Direction::Input {
            body.template.add(Part::Void(Void::Open, span), [bit]);
        }
        bits.push(bit);
    }
    Ok(())
}

/// Leaves out an instance of an unknown cell if it can have no logic: libraries often lack their
/// tap, fill and decap cells, which have only power pins, and their antenna diodes.
pub(super) fn skip_physical_only(body: &mut Body<'_, '_>, name: &str, instance: &Instance) -> bool {
    let connections = body.tree.connections(&instance.connections);
    let supply = |pin: Option<crate::syntax::verilog::tree::Name>| power_value(body.name(pin?.symbol));
    let supplies: Vec<_> =
        connections.iter().filter_map(|each| Some((each.value, supply(each.pin)?))).collect();
    let is_physical = match connections.len() - supplies.len() {
        0 => true,
        1 => ["diode", "antenna"].iter().any(|word| name.to_ascii_lowercase().contains(word)),
        _ => false,
    };
    for (net, value) in supplies.into_iter().filter(|_| is_physical) {
        connection::power(body, net, value);
    }
    is_physical
}

/// A module as a cell, if it is one flip-flop with a port for each pin.
pub(super) fn of_flip_flop_module(
    context: &Context<'_>,
    module: &Module,
    template: &Template,
) -> Option<CellMaster> {
    let [Part::Element { kind: ElementKind::Cell(id), outputs: 1, .. }] = template.parts[..] else {
        return None;
    };
    let bits = template.pins.row(0);
    let mut logic = context.builder.design.cell_type(id).clone();
    if logic.storage.is_none() || template.ports.len() != bits.len() || bits.len() > MOST_FLIP_FLOP_PINS {
        return None;
    }
    logic.name = context.symbols.name(module.name.symbol).into();
    let mut pins = Vec::new();
    for &(symbol, wire) in &template.ports {
        let wire = template.wire(wire);
        let name = context.symbols.name(symbol).to_owned();
        let position = bits.iter().position(|&bit| bit == wire.first).filter(|_| wire.bounds.is_none())?;
        let (role, pin_name) = match (position, wire.direction?) {
            (0, Direction::Output) => (Role::Output(0), &mut logic.outputs[0].0),
            (1.., Direction::Input) => (Role::Input(position - 1), &mut logic.inputs[position - 1]),
            _ => return None,
        };
        pin_name.clone_from(&name);
        pins.push((name, role));
    }
    let mut cell = Cell::new(logic, pins, true, Some(module.name.span));
    cell.body = template.probes.get(&0).cloned();
    Some(CellMaster::new(cell))
}
