//! Instances whose logic is not known. Each becomes one part with a pin for each connected bit.

use super::body::Body;
use super::connection::{self, Connected, InstanceArray, Pin};
use super::context::Outcome;
use super::masters::CellMaster;
use super::naming::unescaped;
use super::template::{BlackBox, Bounds, Part, TemplateId};
use super::{cell_instance, expression, module_instance};
use crate::elaborate::cells::{Role, power_value};
use crate::syntax::verilog::tree::{Direction, Module};

/// A connected port.
struct BoxPort {
    /// One for each bit, leftmost first.
    pin_names: Vec<String>,
    direction: Option<Direction>,
    bits: Connected,
}

fn pin_names(port: &str, bounds: Option<Bounds>) -> Vec<String> {
    match bounds {
        Some(bounds) => (0..bounds.width()).map(|place| format!("{port}[{}]", bounds.index(place))).collect(),
        None => vec![port.to_owned()],
    }
}

/// A macro of a library.
pub(super) fn of_cell(body: &mut Body<'_, '_>, master: &CellMaster, array: InstanceArray<'_>) -> Outcome {
    let mut ports = Vec::new();
    for (port, net) in master.ports.iter().zip(cell_instance::match_ports(body, master, array.instance)?) {
        let direction = match master.cell.pins[port.pins[0]].1 {
            Role::Input(_) => Direction::Input,
            Role::Output(_) => Direction::Output,
            Role::Inout => Direction::Inout,
            _ => continue,
        };
        let Some(net) = net else { continue };
        let bits = connection::connect(body, net, Pin::new(&port.name, port.pins.len(), direction), array)?;
        let pin_names = port.pins.iter().map(|&pin| master.cell.pins[pin].0.clone()).collect();
        ports.push(BoxPort { pin_names, direction: Some(direction), bits });
    }
    place(body, &ports, array)
}

/// A module whose ports are compiled to `id`.
pub(super) fn of_module(
    body: &mut Body<'_, '_>,
    module: &Module,
    id: TemplateId,
    array: InstanceArray<'_>,
) -> Outcome {
    let mut ports = Vec::new();
    for (position, net) in
        module_instance::match_ports(body, module, id, array.instance)?.into_iter().enumerate()
    {
        let Some(net) = net else { continue };
        let name = body.name(module.ports[position].name.symbol);
        if let Some(value) = power_value(name).filter(|_| !is_output(body, id, position)) {
            connection::power(body, net, value);
        } else if let Some((wire, bits)) = module_instance::connect_port(body, id, position, net, array)? {
            ports.push(BoxPort { pin_names: pin_names(name, wire.bounds), direction: wire.direction, bits });
        }
    }
    place(body, &ports, array)
}

fn is_output(body: &Body<'_, '_>, id: TemplateId, position: usize) -> bool {
    let template = body.context.template(id);
    template.wire(template.ports[position].1).direction == Some(Direction::Output)
}

/// A box whose pins are known from this instance alone. `module` may name those given by position.
pub(super) fn of_instance(
    body: &mut Body<'_, '_>,
    module: Option<&Module>,
    array: InstanceArray<'_>,
) -> Outcome {
    connection::check_all_named_or_none(body, array.instance)?;
    let mut ports = Vec::new();
    for (position, each) in body.tree.connections(&array.instance.connections).iter().enumerate() {
        let listed = || Some(module?.ports.get(position)?.name);
        let name = each
            .pin
            .or_else(listed)
            .map_or(format!("{}", position + 1), |name| body.name(name.symbol).to_owned());
        if let Some(value) = power_value(&name) {
            connection::power(body, each.value, value);
        } else if !body.tree.expression(each.value).is_empty() {
            // The instances of an array share out a bus that is wide enough.
            let total = expression::shape(body, each.value)?.width;
            let width = if total % array.count() == 0 { total / array.count() } else { total };
            let bits =
                connection::connect(body, each.value, Pin::new(&name, width, Direction::Inout), array)?;
            let bounds = (width > 1).then(|| Bounds::of_width(width));
            ports.push(BoxPort { pin_names: pin_names(&name, bounds), direction: None, bits });
        }
    }
    place(body, &ports, array)
}

fn place(body: &mut Body<'_, '_>, ports: &[BoxPort], array: InstanceArray<'_>) -> Outcome {
    let instance = array.instance;
    let pins_of = |position: usize| {
        ports.iter().flat_map(move |port| {
            let bits = port.bits.share(port.pin_names.len(), position);
            port.pin_names.iter().zip(bits).filter_map(|(name, &bit)| Some((name, port.direction, bit?)))
        })
    };
    let module = unescaped(body.text(instance.master_span)).to_owned();
    let pins = pins_of(0).map(|(name, direction, _)| (name.clone(), direction)).collect();
    let index = body.template.black_boxes.len() as u32;
    body.template.black_boxes.push(BlackBox { module, pins });
    body.spend(array.count(), instance.span)?;
    for position in 0..array.count() {
        let part = Part::BlackBox { index, label: array.label(position), span: instance.span };
        body.template.add(part, pins_of(position).map(|(.., bit)| bit));
    }
    Ok(())
}
