//! Black boxes and library cells as instances, and empty modules for the boxes.

use std::collections::BTreeMap;

use crate::emit::statements::{Statements, wrapped};
use crate::netlist::{CellType, ElementId};
use crate::text::identifier;

/// The port and the index that a pin such as `D[3]` has, if buses are kept.
fn port_of(pin: &str, keeps_buses: bool) -> (&str, Option<i64>) {
    let bit = pin.strip_suffix(']').and_then(|pin| pin.rsplit_once('[')).filter(|_| keeps_buses);
    bit.and_then(|(port, index)| Some((port, Some(index.parse().ok()?)))).unwrap_or((pin, None))
}

/// The bits of a bus are in the cell's own order, which is leftmost first.
pub(super) fn instance(
    body: &mut Statements<'_>,
    id: ElementId,
    cell: &CellType,
    pins: &[String],
    keeps_buses: bool,
) {
    let element = body.netlist.design().element(id);
    let outputs = cell.outputs.iter().zip(element.outputs).map(|((pin, _), &net)| (pin, body.net(net)));
    let mut ports: Vec<(&str, Vec<String>)> = Vec::new();
    for (pin, net) in cell.inputs.iter().zip(pins.iter().cloned()).chain(outputs) {
        let (name, _) = port_of(pin, keeps_buses);
        match ports.last_mut() {
            Some((last, bits)) if *last == name => bits.push(net),
            _ => ports.push((name, vec![net])),
        }
    }
    let value =
        |bits: &[String]| if let [only] = bits { only.clone() } else { format!("{{{}}}", bits.join(", ")) };
    // A module without a definition, connected by position, has numbers for pins.
    let places: Option<BTreeMap<usize, String>> =
        ports.iter().map(|(name, bits)| Some((name.parse().ok()?, value(bits)))).collect();
    let connections = match places.filter(|_| keeps_buses) {
        Some(places) => wrapped(
            (1..=places.keys().max().map_or(0, |&last| last))
                .map(|place| places.get(&place).map_or("", String::as_str)),
        ),
        None => wrapped(ports.iter().map(|(name, bits)| format!(".{}({})", identifier(name), value(bits)))),
    };
    let name = body.namer.fresh(if element.name.is_empty() { "box" } else { element.name });
    put!(body.text, "  {} {} ({connections});", identifier(&cell.name), identifier(&name));
}

/// What the instances of a box show of one of its ports.
struct Port {
    direction: &'static str,
    /// The leftmost and the rightmost index.
    bounds: Option<[i64; 2]>,
}

/// A module for each name among `boxes`, with the pins of all its instances.
pub(super) fn empty_modules<'a>(boxes: impl Iterator<Item = &'a CellType>, keeps_buses: bool) -> String {
    let mut modules: BTreeMap<&str, BTreeMap<&str, Port>> = BTreeMap::new();
    for cell in boxes {
        let ports = modules.entry(&cell.name).or_default();
        let inputs = cell.inputs.iter().map(|pin| (pin, "input"));
        for (pin, direction) in inputs.chain(cell.outputs.iter().map(|(pin, _)| (pin, "output"))) {
            let (name, index) = port_of(pin, keeps_buses);
            let port = ports.entry(name).or_insert(Port { direction, bounds: index.map(|index| [index; 2]) });
            if port.direction != direction {
                port.direction = "inout";
            }
            if let (Some([left, right]), Some(index)) = (&mut port.bounds, index)
                && index.abs_diff(*left) > right.abs_diff(*left)
            {
                *right = index;
            }
        }
    }
    let mut text = String::new();
    for (name, ports) in modules {
        let declaration = |(name, port): (&&str, &Port)| {
            let bounds = port.bounds.map(|[left, right]| format!(" [{left}:{right}]")).unwrap_or_default();
            format!("{}{bounds} {}", port.direction, identifier(name))
        };
        put!(text, "\nmodule {} ({});\nendmodule", identifier(name), wrapped(ports.iter().map(declaration)));
    }
    text
}
