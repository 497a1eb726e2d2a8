//! Instances of modules: their ports, and their share of the flat design.

use super::body::Body;
use super::connection::{self, Connected, InstanceArray, Pin};
use super::context::{Failed, Outcome};
use super::template::{Part, TemplateId, Wire};
use crate::diagnostic::Code;
use crate::syntax::verilog::tree::{ExpressionId, Instance, Module};

/// What is connected to each port of `module`, which is compiled to `id`.
pub(super) fn match_ports(
    body: &mut Body<'_, '_>,
    module: &Module,
    id: TemplateId,
    instance: &Instance,
) -> Outcome<Vec<Option<ExpressionId>>> {
    let symbols = body.context.symbols;
    let names = module.ports.iter().map(|port| symbols.name(port.name.symbol));
    let find = |body: &Body<'_, '_>, pin| body.context.template(id).port_positions.get(&pin).copied();
    connection::match_pins(body, instance, names, Some(module.name.span), find)
}

/// Connects port number `position`, and returns it with its bits. `None` if it has had an error.
pub(super) fn connect_port(
    body: &mut Body<'_, '_>,
    id: TemplateId,
    position: usize,
    net: ExpressionId,
    array: InstanceArray<'_>,
) -> Outcome<Option<(Wire, Connected)>> {
    let child = body.context.template(id);
    let (symbol, wire) = child.ports[position];
    let wire = *child.wire(wire);
    let Some(direction) = wire.direction else {
        body.excuse_nets(net);
        return Ok(None);
    };
    let pin = Pin::new(body.name(symbol), wire.width(), direction);
    let pin = Pin { is_signed: wire.is_signed, declared: Some(wire.span), ..pin };
    Ok(Some((wire, connection::connect(body, net, pin, array)?)))
}

pub(super) fn compile(
    body: &mut Body<'_, '_>,
    module: &Module,
    id: TemplateId,
    array: InstanceArray<'_>,
) -> Outcome {
    let instance = array.instance;
    let Some(name) = instance.name else {
        body.report(Code::Syntax, instance.span, "an instance of a module needs a name")
            .label("no name")
            .help("put one before the `(`, such as `u1`");
        return Err(Failed);
    };
    let nets = match_ports(body, module, id, instance)?.into_iter().enumerate();
    let ports: Vec<_> = nets
        .filter_map(|(position, net)| connect_port(body, id, position, net?, array).transpose())
        .collect();
    let ports = ports.into_iter().collect::<Outcome<Vec<_>>>()?;
    let child = body.context.template(id).size;
    let path_bytes = (name.span.end - name.span.start) as usize + 1;
    body.context.spend(array.count(), instance.span)?;
    for position in 0..array.count() {
        let pairs = ports.iter().flat_map(|(wire, bits)| wire.bits().zip(bits.share(wire.width(), position)));
        let part = Part::Child { template: id, label: array.label(position), span: instance.span };
        body.template.add(part, pairs.filter_map(|(inner, &outer)| Some([inner, outer?])).flatten());
        let size = &mut body.template.size;
        size.gates += child.gates;
        size.bits += child.bits;
        size.parts += child.parts;
        size.names += child.names;
        size.name_bytes += child.name_bytes + child.names * path_bytes;
        size.depth = size.depth.max(child.depth + 1);
        body.check_size(instance.span)?;
    }
    Ok(())
}
