//! Inputs that `assign` statements join. Place-and-route tools write the pins of one wire so.
//!
//! A tester must drive only one pin of a wire, so in the top module the others cease to be inputs.

use rustc_hash::{FxHashMap, FxHashSet};

use super::body::{AssignedInput, Body};
use super::naming::Style;
use super::template::{Bit, Part};
use crate::diagnostic::{Code, quoted};
use crate::elaborate::checks;
use crate::source::Span;

pub(super) fn settle(body: &mut Body<'_, '_>, is_top: bool) {
    if body.assigned_inputs.is_empty() {
        return;
    }
    let is_used = used_bits(body);
    let mut assigns = std::mem::take(&mut body.assigned_inputs);
    let mut pairs = FxHashSet::default();
    assigns.retain(|&AssignedInput { target, source, span }| {
        if is_used[target.index()] && is_used[source.index()] {
            refuse(body, target, span);
            return false;
        }
        target != source && pairs.insert((target.min(source), target.max(source)))
    });
    if is_top {
        assigns = from_one_pin_each(body, &assigns, &is_used);
    }
    for AssignedInput { target, source, span } in assigns {
        body.template.add(Part::Assign(span), [target, source]);
        body.template.assigned_inputs.insert(target);
        let [name, other] = [target, source].map(|bit| quoted(&body.bit_name(bit, Style::Shown)));
        body.report(Code::AssignedInput, span, format!("input {name} is assigned from another input"))
            .label(format!("read as a second name of {other}"))
            .help("no pattern sets it, so leave this pin undriven");
    }
}

fn used_bits(body: &Body<'_, '_>) -> Vec<bool> {
    let mut is_used = vec![false; body.template.bit_count];
    for (part, bits) in body.template.parts() {
        let step = match part {
            Part::Power(_) | Part::Declared(..) | Part::Same => continue,
            Part::Child { .. } => 2,
            _ => 1,
        };
        for bit in bits.iter().rev().step_by(step) {
            is_used[bit.index()] = true;
        }
    }
    is_used
}

fn refuse(body: &mut Body<'_, '_>, input: Bit, assign: Span) {
    let name = body.bit_name(input, Style::Shown);
    checks::driven_input(&name, body.drivers[input.index()], assign, &mut body.context.builder.log);
}

/// Where several pins are assigned to one, keeps one of those assigns and turns the others round.
/// The pin that stays an input must reach every pin that logic reads along the assigns as written.
fn from_one_pin_each(
    body: &mut Body<'_, '_>,
    assigns: &[AssignedInput],
    is_used: &[bool],
) -> Vec<AssignedInput> {
    let mut touching: FxHashMap<Bit, Vec<AssignedInput>> = FxHashMap::default();
    for &assign in assigns {
        for pin in [assign.target, assign.source] {
            touching.entry(pin).or_default().push(assign);
        }
    }
    let pins = assigns.iter().flat_map(|assign| [assign.target, assign.source]);
    let mut settled = FxHashSet::default();
    let mut kept = Vec::new();
    for start in pins.clone().filter(|pin| is_used[pin.index()]).chain(pins) {
        if settled.contains(&start) {
            continue;
        }
        let mut driven = start;
        let mut passed = FxHashSet::from_iter([start]);
        while let Some(above) =
            touching[&driven].iter().find(|each| each.target == driven && passed.insert(each.source))
        {
            driven = above.source;
        }
        settled.insert(driven);
        // Each pin, and whether the assigns as written carry the driven pin's value to it.
        let mut pending = vec![(driven, true)];
        while let Some((pin, is_reached)) = pending.pop() {
            for &AssignedInput { target, source, span } in &touching[&pin] {
                let other = if source == pin { target } else { source };
                if settled.insert(other) {
                    let is_reached = is_reached && source == pin;
                    if is_used[other.index()] && !is_reached {
                        refuse(body, target, span);
                    }
                    kept.push(AssignedInput { target: other, source: pin, span });
                    pending.push((other, is_reached));
                }
            }
        }
    }
    kept.sort_by_key(|assign| assign.span);
    kept
}
