//! Reads `NET=VALUE`, which holds an input, a bus of inputs or a flip-flop.

use super::columns::state_name;
use super::options::Hold;
use crate::diagnostic::{Code, Diagnostic, nearest, quoted};
use crate::logic::Value;
use crate::netlist::{Design, Driver, ElementId, NetId, Netlist, PortBit};

/// The holds of `texts`, each of which is a comma-separated list.
pub(crate) fn read_holds<S: AsRef<str>>(netlist: &Netlist, texts: &[S]) -> Result<Vec<Hold>, Diagnostic> {
    let mut holds: Vec<Hold> = Vec::new();
    let items = texts.iter().flat_map(|text| text.as_ref().split(',')).map(str::trim);
    for item in items.filter(|item| !item.is_empty()) {
        for hold in read_item(netlist, item)? {
            let is_same = |other: &&Hold| {
                other.flip_flop == hold.flip_flop && (hold.flip_flop.is_some() || other.net == hold.net)
            };
            match holds.iter().find(is_same) {
                None => holds.push(hold),
                Some(other) if other.value == hold.value => {}
                Some(_) => {
                    let name = quoted(netlist.design().net_name(hold.net));
                    return Err(Diagnostic::new(Code::Usage, format!("{name} is held at two values")));
                }
            }
        }
    }
    Ok(holds)
}

fn read_item(netlist: &Netlist, item: &str) -> Result<Vec<Hold>, Diagnostic> {
    let malformed = || {
        Diagnostic::new(Code::Usage, format!("cannot hold {}", quoted(item)))
            .help("write `NET=0`, `NET=1` or `NET=X`; a bus takes one value for all bits, or one for each")
    };
    let (name, values) = item.rsplit_once('=').ok_or_else(malformed)?;
    let values: Vec<Value> =
        values.trim().chars().map(Value::from_char).collect::<Option<_>>().ok_or_else(malformed)?;
    let name = name.trim();
    let bits = bus_bits(netlist, name).filter(|_| netlist.find_net(name).is_none());
    match (bits, &values[..]) {
        (None, &[value]) => Ok(vec![hold_by_name(netlist, name, value)?]),
        (Some(bits), _) if values.len() == 1 || values.len() == bits.len() => {
            let held = bits.into_iter().zip(values.into_iter().cycle());
            Ok(held.filter_map(|(net, value)| Some(Hold { net: net?, flip_flop: None, value })).collect())
        }
        _ => Err(malformed()),
    }
}

/// The input of each bit of a port, leftmost first.
fn bus_bits(netlist: &Netlist, name: &str) -> Option<Vec<Option<NetId>>> {
    let port = netlist.verilog_origin.as_ref()?.ports.iter().find(|port| port.name == name)?;
    let bits: Vec<Option<NetId>> = port.bits.iter().copied().map(PortBit::input).collect();
    bits.iter().any(Option::is_some).then_some(bits)
}

fn hold_by_name(netlist: &Netlist, name: &str, value: Value) -> Result<Hold, Diagnostic> {
    let design = netlist.design();
    let Some(net) = netlist.find_net(name).or_else(|| netlist.find_net(name.trim_start_matches('\\'))) else {
        let is_named = |&&id: &&ElementId| design.element(id).name == name || state_name(design, id) == name;
        let flip_flop =
            design.flip_flops().iter().find(is_named).ok_or_else(|| unknown_name(design, name))?;
        return Ok(Hold { net: design.outputs_of(*flip_flop)[0], flip_flop: Some(*flip_flop), value });
    };
    if design.drivers(net).any(|driver| driver == Driver::PrimaryInput) {
        return Ok(Hold { net, flip_flop: None, value });
    }
    if let Some(Driver::Element(id)) = design.driver(net)
        && let Some(cell) = design.cell_of(id).filter(|_| design.is_flip_flop(id))
        && let Some(pin) = design.outputs_of(id).iter().position(|&output| output == net)
    {
        let inverts = cell.term_values(|_| Value::X, Value::One)[cell.outputs[pin].1.index()] == Value::Zero;
        return Ok(Hold { net, flip_flop: Some(id), value: if inverts { !value } else { value } });
    }
    let place = netlist.sources().place(design.net_span(net));
    Err(Diagnostic::new(
        Code::UnknownName,
        format!("{} is no input or flip-flop, so it cannot be held", quoted(name)),
    )
    .label(place, "logic drives this net")
    .help("hold the inputs or flip-flops that decide it"))
}

fn unknown_name(design: &Design, name: &str) -> Diagnostic {
    let states = design.flip_flops().iter().flat_map(|&id| design.outputs_of(id));
    let names = design.primary_inputs().iter().chain(states).map(|&net| design.net_name(net));
    let error =
        Diagnostic::new(Code::UnknownName, format!("the circuit has no input or flip-flop {}", quoted(name)));
    match nearest(name, names, 1).first() {
        Some(near) => error.help(format!("did you mean {}?", quoted(near))),
        None => error,
    }
}
