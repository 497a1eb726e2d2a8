//! Assignments: the bits that they drive, and the elements that their logic becomes.

use super::body::{AssignedInput, Body, Drive};
use super::cone::Roots;
use super::context::{Failed, Outcome};
use super::dag::Node;
use super::expression::{self, Selection, Whole};
use super::template::{Bit, Label, Part, Void};
use super::{one_bit, refusal};
use crate::diagnostic::{Code, counted};
use crate::elaborate::logic::constant_gate;
use crate::netlist::ElementKind;
use crate::source::Span;
use crate::syntax::verilog::tree::{ExpressionId, Form, Strength};

/// A continuous assignment.
pub(super) fn compile(
    body: &mut Body<'_, '_>,
    target: ExpressionId,
    value: ExpressionId,
    strength: Option<Strength>,
) -> Outcome {
    let target_span = body.tree.span(target);
    let span = target_span.to(body.tree.span(value));
    let assign_bit = |body: &mut Body<'_, '_>, bit: Bit, node: Node| {
        let source = body.dag.bit_of(node).filter(|source| source.value().is_none());
        if let Some(source) = source.filter(|&source| is_input(body, bit) && is_input(body, source)) {
            body.assigned_inputs.push(AssignedInput { target: bit, source, span: target_span });
            return Ok(());
        }
        let roots = roots_of(body, node, span)?;
        let is_three_state = matches!(roots, Roots::ThreeState(_));
        if is_three_state {
            refusal::check_strength(body, strength, span)?;
        }
        let is_shared = is_three_state || source.is_some() || node == Node::Z;
        body.drive(bit, if is_shared { Drive::Shared } else { Drive::Exclusive }, target_span)?;
        add_driver(body, bit, roots, span)
    };
    if let Some(bit) = one_bit::bit(body, target)
        && let Some(node) = one_bit::value(body, value)
    {
        return assign_bit(body, bit, node);
    }
    evaluate(body, target, value)?.try_for_each(|(bit, node)| assign_bit(body, bit, node))
}

fn is_input(body: &Body<'_, '_>, bit: Bit) -> bool {
    body.drivers[bit.index()] != Span::default() && body.template.wire(body.template.wire_of(bit)).is_input()
}

/// Each bit of `target` with its value, leftmost first.
pub(super) fn evaluate(
    body: &mut Body<'_, '_>,
    target: ExpressionId,
    value: ExpressionId,
) -> Outcome<impl Iterator<Item = (Bit, Node)> + use<>> {
    let bits = target_bits(body, target);
    let shape = expression::shape(body, value)?;
    let bits = bits?;
    let nodes = expression::assigned(body, value, shape, bits.len())?;
    let is_constant = || nodes.iter().all(|node| node.digit().is_some());
    if shape.needed > bits.len() || (shape.width < bits.len() && !is_constant()) {
        let (width, effect) = match shape.needed > bits.len() {
            true => (shape.needed, "the upper bits are dropped"),
            false => (shape.width, "the upper bits are filled in"),
        };
        let [target, value] = [target, value].map(|id| body.tree.span(id));
        let [given, wanted] = [width, bits.len()].map(|width| counted(width, "bit"));
        body.report(Code::Resized, value, format!("a value of {given} is assigned to {wanted}"))
            .label(format!("{given}: {effect}"))
            .also(target, wanted);
    }
    Ok(bits.into_iter().zip(nodes))
}

/// The bits that `id` names, leftmost first, for something that is to drive them.
pub(super) fn target_bits(body: &mut Body<'_, '_>, id: ExpressionId) -> Outcome<Vec<Bit>> {
    let span = body.tree.span(id);
    match body.tree.expression(id).form {
        Form::Name(_) | Form::Select { .. } => {
            if let Selection { whole: Whole::Wire(first), positions, .. } = expression::selection(body, id)? {
                body.spend(positions.len(), span)?;
                return Ok(positions.map(|position| Bit::new(first.index() + position)).collect());
            }
        }
        Form::Concatenation(parts) => {
            let parts: Vec<_> = body.tree.parts(&parts).iter().map(|&part| target_bits(body, part)).collect();
            let bits = parts.into_iter().collect::<Outcome<Vec<_>>>()?.concat();
            return body.check_width(bits.len(), span).map(|_| bits);
        }
        _ => {}
    }
    body.report(
        Code::NotDrivable,
        span,
        format!("{} is not a net, so it cannot be driven", body.quote(span)),
    )
    .label("expected a net")
    .help("check the order of the pins; a gate's output comes first");
    Err(Failed)
}

/// A value that is z only some of the time is a three-state driver.
pub(super) fn roots_of(body: &mut Body<'_, '_>, node: Node, span: Span) -> Outcome<Roots> {
    if body.first_unknown.is_none() {
        return Ok(Roots::Value(node));
    }
    let (gated, work) = body.dag.split(node, Node::Z);
    body.spend(work, span)?;
    Ok(if gated.enable.value().is_some() { Roots::Value(node) } else { Roots::ThreeState(gated) })
}

/// Adds the part that drives `bit`.
pub(super) fn add_driver(body: &mut Body<'_, '_>, bit: Bit, roots: Roots, span: Span) -> Outcome {
    let element = |kind| Part::Element { kind, label: Label::default(), span, outputs: 1 };
    if let Roots::Value(node) = roots {
        if node.is_unknown() {
            let void = if node == Node::X { Void::X } else { Void::Z };
            body.template.add(Part::Void(void, body.first_unknown.unwrap_or(span)), [bit]);
            return Ok(());
        }
        if let Some(source) = body.dag.bit_of(node) {
            match source.value() {
                Some(value) => body.template.add(element(ElementKind::Gate(constant_gate(value))), [bit]),
                None => body.template.add(Part::Assign(span), [bit, source]),
            }
            return Ok(());
        }
    }
    let work = body.context.cones.cut(&body.dag, roots);
    body.spend(work, span)?;
    if let Some(unknown) = body.first_unknown.filter(|_| body.context.cones.has_unknown()) {
        refusal::warn_unknown(&mut body.context.builder.log, unknown, span);
    }
    let kind = body.context.cones.kind(&mut body.context.builder);
    body.template.add(element(kind), [bit].into_iter().chain(body.context.cones.pins.iter().copied()));
    Ok(())
}
