//! Matches a module's list of ports with its declarations.

use rustc_hash::FxHashSet;

use super::assign;
use super::body::Body;
use super::context::{Failed, Outcome};
use super::naming::Style;
use super::template::{Bit, Bounds, Part, Spelling, Wire, WireId};
use crate::diagnostic::{Code, nearest, quoted};
use crate::syntax::verilog::tree::{Direction, ExpressionId, Form, Name, Port, Tree};

/// A port with an error is kept without a direction, and nothing is asked of it.
pub(super) fn declare(body: &mut Body<'_, '_>, is_top: bool) -> Outcome {
    let module = body.module;
    let mut listed = Vec::new();
    for (position, port) in module.ports.iter().enumerate() {
        let first = *body.template.port_positions.entry(port.name.symbol).or_insert(position);
        if first != position {
            let message = format!("port {} is listed twice", quoted(body.name(port.name.symbol)));
            let first = module.ports[first].name.span;
            body.report(Code::BadPort, port.name.span, message).label("again here").also(first, "first here");
            return Err(Failed);
        }
        match port.nets {
            Some(nets) => names_in(body.tree, nets, &mut listed),
            None => listed.push(port.name),
        }
    }
    check_directions(body, &listed)?;
    for port in &module.ports {
        body.begin_item();
        let id = match port.nets {
            Some(nets) => expression_port(body, port, nets, is_top)?,
            None => match body.context.wire_names.get(port.name.symbol) {
                Some(Some(id)) => id,
                _ => {
                    let id = body.add_wire(Wire::scalar(port.name.span))?;
                    body.template.add(Part::Excused, body.template.wire(id).bits());
                    id
                }
            },
        };
        body.template.ports.push((port.name.symbol, id));
    }
    Ok(())
}

fn names_in(tree: &Tree, id: ExpressionId, names: &mut Vec<Name>) {
    match tree.expression(id).form {
        Form::Name(symbol) => names.push(Name { symbol, span: tree.span(id) }),
        Form::Select { name, .. } => names_in(tree, name, names),
        Form::Concatenation(parts) => {
            for &part in tree.parts(&parts) {
                names_in(tree, part, names);
            }
        }
        _ => {}
    }
}

/// The nets in the port list, and no others, must have a direction.
fn check_directions(body: &mut Body<'_, '_>, listed: &[Name]) -> Outcome {
    let symbols: FxHashSet<_> = listed.iter().map(|name| name.symbol).collect();
    let directed = body.module.declarations.iter().filter(|each| each.net_type.direction.is_some());
    let mut unlisted: Vec<Name> =
        directed.map(|each| each.name).filter(|name| !symbols.contains(&name.symbol)).collect();
    for &name in listed {
        match body.named_wire(name.symbol) {
            Some(&wire) if wire.is_input() => {
                body.drivers[wire.first.index()..][..wire.width()].fill(wire.span)
            }
            Some(Wire { direction: Some(_), .. }) => {}
            _ => {
                let has_had_error = body.context.wire_names.get(name.symbol) == Some(None);
                if !has_had_error && !body.module.unread.contains(&name.symbol) {
                    report_undirected(body, name, &mut unlisted);
                }
                body.context.wire_names.set(name.symbol, None);
            }
        }
    }
    for name in unlisted {
        let message = format!("{} has a direction, but is not a port", quoted(body.name(name.symbol)));
        let module = body.module.name.span;
        body.report(Code::BadPort, name.span, message)
            .label("declared as a port here")
            .also(module, "not in this module's port list")
            .help("add it to the list, or declare it as a `wire`");
        body.excuse(name.symbol);
    }
    if body.context.is_stopped() { Err(Failed) } else { Ok(()) }
}

/// One misspelling makes both a port without a direction and the reverse, but is one error.
fn report_undirected(body: &mut Body<'_, '_>, port: Name, unlisted: &mut Vec<Name>) {
    if body.context.is_stopped() {
        return;
    }
    let text = body.name(port.symbol);
    let near = nearest(text, unlisted.iter().map(|each| body.name(each.symbol)), 1);
    let meant = unlisted.iter().position(|each| near.contains(&body.name(each.symbol)));
    let entry = body.report(Code::BadPort, port.span, format!("port {} has no direction", quoted(text)));
    let entry = entry.label("listed here");
    let Some(meant) = meant.map(|at| unlisted.remove(at)) else {
        entry.help("declare it as an `input` or an `output`");
        return;
    };
    entry.also(meant.span, "this is not in the port list").help(format!("did you mean {}?", quoted(near[0])));
    body.excuse(meant.symbol);
}

/// A port such as `.a({a1, a0})` is a wire of its own, which is the same net as those it lists.
fn expression_port(
    body: &mut Body<'_, '_>,
    port: &Port,
    nets: ExpressionId,
    is_top: bool,
) -> Outcome<WireId> {
    let bits =
        if body.tree.expression(nets).is_empty() { Vec::new() } else { assign::target_bits(body, nets)? };
    let inner: Vec<WireId> = bits.iter().map(|&bit| body.template.wire_of(bit)).collect();
    let mut directions = inner.iter().map(|&id| body.template.wire(id).direction);
    let first_direction = directions.next().flatten();
    let is_mixed = directions.any(|other| other != first_direction);
    if is_top && (is_mixed || !port.is_named) {
        let problem = if is_mixed { "has bits of two directions" } else { "has no name" };
        body.report(Code::BadPort, port.name.span, format!("this port of the top module {problem}"))
            .label("a tester could not connect to it")
            .help("list its nets as ports of their own");
        return Err(Failed);
    }

    let own_bounds = split_bus_bounds(body, port.name, &bits);
    let is_whole_wire = matches!(body.tree.expression(nets).form, Form::Name(_));
    let id = body.add_wire(Wire {
        bounds: own_bounds.or((bits.len() > 1).then(|| Bounds::of_width(bits.len()))),
        direction: first_direction.filter(|_| !is_mixed).or(Some(Direction::Inout)),
        is_signed: is_whole_wire && body.template.wire(inner[0]).is_signed,
        spelling: if is_top || bits.is_empty() { Spelling::AsWritten } else { Spelling::Hidden },
        ..Wire::scalar(port.name.span)
    })?;
    if is_top {
        if let Some(Some(namesake)) = body.context.wire_names.get(port.name.symbol) {
            body.template.wires[namesake.index()].spelling = Spelling::Shadowed;
        }
        for inner in inner.iter().filter(|_| own_bounds.is_some()) {
            body.template.wires[inner.index()].spelling = Spelling::Hidden;
        }
    }
    let pairs = body.template.wire(id).bits().zip(bits);
    let named_first = |(outer, inner)| if is_top { [outer, inner] } else { [inner, outer] };
    body.template.add(Part::Same, pairs.flat_map(named_first));
    Ok(id)
}

/// The range of a bus that is split into escaped names, as in `.a({\a[4] , \a[3] })`.
fn split_bus_bounds(body: &Body<'_, '_>, port: Name, bits: &[Bit]) -> Option<Bounds> {
    let index = |&bit: &Bit| {
        let name = body.bit_name(bit, Style::Reference);
        let select = name.strip_prefix('\\')?.strip_prefix(body.name(port.symbol))?;
        select.strip_prefix('[')?.strip_suffix("] ")?.parse::<i32>().ok()
    };
    let indexes: Vec<i32> = bits.iter().map(index).collect::<Option<_>>()?;
    let bounds = Bounds { left: *indexes.first()?, right: *indexes.last()? };
    (bounds.width() == bits.len() && (0..bits.len()).map(|position| bounds.index(position)).eq(indexes))
        .then_some(bounds)
}
