//! Gives the parameters of a module their values, as IEEE 1364-2005 section 12.2 has it.

use super::body::{Body, Constant, ParameterValue, Parameters};
use super::context::{Failed, Outcome};
use super::expression;
use super::literal::{self, INTEGER_BITS};
use super::template::Bounds;
use crate::diagnostic::{Code, quoted_list};
use crate::syntax::verilog::tree::{ExpressionId, Instance, Module, ModuleState, ParameterKind};

/// The parameters of `module` in `instance`, which is in `body`. `None` if it overrides none.
pub(super) fn of_instance<'t>(
    body: &mut Body<'_, 't>,
    module: &'t Module,
    instance: &Instance,
) -> Outcome<Option<Parameters>> {
    let given = body.tree.connections(&instance.parameters);
    // A module that cannot be read has its own error, and may not know its parameters.
    if given.is_empty() || module.state != ModuleState::Readable {
        return Ok(None);
    }
    body.spend(given.len() * module.parameters.len(), instance.span)?;
    let open: Vec<usize> =
        (0..module.parameters.len()).filter(|&at| module.parameters[at].kind.can_be_overridden).collect();
    let mut overrides = vec![None; module.parameters.len()];
    for (position, each) in given.iter().enumerate() {
        let found = match each.pin {
            Some(name) => open.iter().find(|&&at| module.parameters[at].name.symbol == name.symbol),
            // For a module without parameters, this is a delay.
            None if open.is_empty() => continue,
            None => open.get(position),
        };
        let Some(&at) = found else {
            let span = each.pin.map_or(body.tree.span(each.value), |name| name.span);
            let names = open.iter().map(|&at| body.name(module.parameters[at].name.symbol));
            let help = format!("its parameters are {}", quoted_list(names, "and"));
            let message =
                format!("{} has no parameter for {}", body.quote(instance.master_span), body.quote(span));
            if module.unread.is_empty() {
                body.report(Code::UnknownPin, span, message).label("no such parameter").help(help);
            }
            return Err(Failed);
        };
        overrides[at] = Some(each.value).filter(|&value| !body.tree.expression(value).is_empty());
    }
    Ok(overrides.iter().any(Option::is_some).then(|| evaluate(body, module, &overrides)))
}

/// `overrides` are expressions of `body`, by the positions of the parameters in `module`.
pub(super) fn evaluate<'t>(
    body: &mut Body<'_, 't>,
    module: &'t Module,
    overrides: &[Option<ExpressionId>],
) -> Parameters {
    let mut known = Parameters::default();
    for (position, parameter) in module.parameters.iter().enumerate() {
        body.begin_item();
        let kind = parameter.kind;
        let bounds = inside(body, module, &mut known, |body| expression::bounds(body, kind.bounds));
        let value = bounds.and_then(|bounds| match overrides.get(position) {
            Some(&Some(given)) => constant(body, given, kind, bounds),
            _ => inside(body, module, &mut known, |body| constant(body, parameter.value, kind, bounds)),
        });
        known.values.push(value.unwrap_or(ParameterValue::Spoilt));
        let first = *known.positions.entry(parameter.name.symbol).or_insert(position);
        if first != position {
            body.report_redefined(parameter.name, module.parameters[first].name.span);
        }
    }
    known
}

/// Runs `work` where the only names are the `known` parameters of `module`.
fn inside<'c, 't, T>(
    body: &mut Body<'c, 't>,
    module: &'t Module,
    known: &mut Parameters,
    work: impl FnOnce(&mut Body<'c, 't>) -> T,
) -> T {
    let outer_module = std::mem::replace(&mut body.module, module);
    let has_implicit_wires = std::mem::replace(&mut body.has_implicit_wires, false);
    std::mem::swap(&mut body.parameters, known);
    body.context.wire_names.enter();
    let result = work(body);
    body.context.wire_names.leave();
    std::mem::swap(&mut body.parameters, known);
    body.has_implicit_wires = has_implicit_wires;
    body.module = outer_module;
    result
}

/// A parameter with a range or a type takes its value as by an assignment. One with neither takes
/// the width and the sign of its value too.
fn constant(
    body: &mut Body<'_, '_>,
    id: ExpressionId,
    kind: ParameterKind,
    bounds: Option<Bounds>,
) -> Outcome<ParameterValue> {
    if literal::is_real(body, id) {
        return Ok(ParameterValue::NotWhole);
    }
    let declared = bounds.or(kind.is_integer.then_some(Bounds::of_width(INTEGER_BITS)));
    let shape = expression::shape(body, id)?;
    let nodes = expression::assigned(body, id, shape, declared.map_or(shape.width, Bounds::width))?;
    let bits: Option<Vec<_>> = nodes.into_iter().map(|node| node.digit()).collect();
    let Some(bits) = bits.filter(|bits| !bits.is_empty()) else { return Ok(ParameterValue::NotWhole) };
    Ok(ParameterValue::Bits(Constant {
        bounds: declared.unwrap_or(Bounds::of_width(bits.len())),
        is_signed: kind.is_signed || (declared.is_none() && shape.is_signed),
        bits,
    }))
}
