//! The wires that a module declares.

use super::body::{Body, Drive};
use super::context::{Failed, Outcome};
use super::template::{Part, Wire, WireId};
use super::{expression, refusal};
use crate::diagnostic::{Code, quoted};
use crate::source::Span;
use crate::syntax::verilog::tree::{Declaration, Direction, Name, NetKind};

pub(super) fn wires(body: &mut Body<'_, '_>) {
    body.template.wires.reserve(body.module.declarations.len());
    for declaration in &body.module.declarations {
        body.begin_item();
        if wire(body, declaration).is_err() {
            body.excuse(declaration.name.symbol);
            body.context.wire_names.set(declaration.name.symbol, None);
        }
    }
    for variable in &body.module.variables {
        if body.named_wire(variable.symbol).is_some() {
            let message = format!("{} is a variable, not a net", body.quote(variable.span));
            refusal::behavioural(body, variable.span, message, "this needs synthesis");
        }
    }
}

/// Adds what `supply0`, `tri1`, `wand` and their kin say of a wire. Directions must be known.
pub(super) fn net_types(body: &mut Body<'_, '_>) -> Outcome {
    for &Declaration { name, net_type } in &body.module.declarations {
        let Some(kind) = net_type.kind.filter(|kind| !matches!(kind, NetKind::Wire | NetKind::Register))
        else {
            continue;
        };
        let Some(&wire) = body.named_wire(name.symbol) else { continue };
        if let NetKind::Supply(_) = kind {
            let is_from_outside = matches!(wire.direction, Some(Direction::Input | Direction::Inout));
            if is_from_outside || body.drivers[wire.first.index()] != Span::default() {
                continue;
            }
            wire.bits().try_for_each(|bit| body.drive(bit, Drive::Exclusive, name.span))?;
        }
        body.template.add(Part::Declared(kind, name.span), wire.bits());
    }
    Ok(())
}

fn wire(body: &mut Body<'_, '_>, &Declaration { name, net_type }: &Declaration) -> Outcome {
    let wire = Wire {
        bounds: expression::bounds(body, net_type.bounds)?,
        direction: net_type.direction,
        kind: net_type.kind,
        is_signed: net_type.is_signed,
        ..Wire::scalar(name.span)
    };
    if let Some(&position) = body.parameters.positions.get(&name.symbol) {
        return Err(body.report_redefined(name, body.module.parameters[position].name.span));
    }
    if let Some(first) = body.context.wire_names.get(name.symbol) {
        return redeclare(body, first.ok_or(Failed)?, wire, name);
    }
    let id = body.add_wire(wire)?;
    body.context.wire_names.set(name.symbol, Some(id));
    Ok(())
}

/// A port is often declared twice, as in `output q; reg q;`.
fn redeclare(body: &mut Body<'_, '_>, id: WireId, again: Wire, name: Name) -> Outcome {
    let first = *body.template.wire(id);
    let text = body.name(name.symbol);
    if first.bounds != again.bounds {
        let range = |wire: Wire| wire.bounds.map_or("one bit".into(), |bounds| bounds.to_string());
        body.report(Code::Width, name.span, format!("{} is declared with two ranges", quoted(text)))
            .label(format!("{} here", range(again)))
            .also(first.span, format!("{} here", range(first)))
            .help("give both declarations the same range");
        return Err(Failed);
    }
    match (first.direction, again.direction) {
        (Some(one), Some(other)) if one != other => return Err(body.report_redefined(name, first.span)),
        (one, other) if (one.is_some() && one == other) || (first.kind.is_some() && again.kind.is_some()) => {
            body.report(Code::Repeated, name.span, format!("{} is declared twice", quoted(text)))
                .label("this one is ignored")
                .also(first.span, "first declared here");
        }
        _ => {}
    }
    body.template.wires[id.index()] = Wire {
        span: if first.direction.is_none() && again.direction.is_some() { again.span } else { first.span },
        direction: first.direction.or(again.direction),
        kind: first.kind.or(again.kind),
        is_signed: first.is_signed || again.is_signed,
        ..first
    };
    Ok(())
}
