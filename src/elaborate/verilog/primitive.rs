//! Instances of Verilog's own primitives: gates, three-state drivers and pulls.

use super::body::{Body, Drive};
use super::cone::{pull_cell, three_state_cell};
use super::connection::{self, InstanceArray, Pin};
use super::context::{Failed, Outcome};
use super::refusal;
use super::template::Part;
use crate::diagnostic::{Code, counted};
use crate::elaborate::logic::{Logic, constant_gate};
use crate::logic::GateKind;
use crate::netlist::ElementKind;
use crate::syntax::verilog::tree::{Direction, Strength, Switch};

pub(super) fn gate(body: &mut Body<'_, '_>, kind: GateKind, array: InstanceArray<'_>) -> Outcome {
    let pins = array.instance.connections.len();
    check_pins(body, array, pins >= 2, "an output and an input")?;
    let outputs = if matches!(kind, GateKind::Buf | GateKind::Not) { pins - 1 } else { 1 };
    place(
        body,
        ElementKind::Gate(kind),
        array,
        outputs,
        Pin { drive: Drive::Exclusive, ..Pin::new("", 1, Direction::Output) },
    )
}

pub(super) fn switch(body: &mut Body<'_, '_>, switch: Switch, array: InstanceArray<'_>) -> Outcome {
    let instance = array.instance;
    let pins = instance.connections.len();
    let output = Pin::new("", 1, Direction::Output);
    match switch {
        Switch::Transistor => Err(refusal::transistor(body, instance.master_span)),
        Switch::Pull(value) => {
            check_pins(body, array, pins >= 1, "a net")?;
            if instance.strength >= Some(Strength::Strong) {
                return place(body, ElementKind::Gate(constant_gate(value)), array, pins, output);
            }
            let kind = ElementKind::Cell(body.context.builder.cell_type(pull_cell(value)));
            // An input port may have a pull too.
            place(body, kind, array, pins, Pin { drive: Drive::Weak, ..output })
        }
        Switch::ThreeState { inverts, enabled_by } => {
            check_pins(body, array, pins == 3, "an output, an input and an enable")?;
            refusal::check_strength(body, instance.strength, instance.span)?;
            let mut logic = Logic::default();
            let [data, enable] = [(0, inverts), (1, !enabled_by)].map(|(pin, is_inverted)| {
                let pin = logic.pin(pin);
                if is_inverted { logic.not(pin) } else { pin }
            });
            let cell = three_state_cell(
                logic,
                body.text(instance.master_span),
                vec!["A".into(), "E".into()],
                data,
                enable,
            );
            let kind = ElementKind::Cell(body.context.builder.cell_type(cell));
            place(body, kind, array, 1, output)
        }
    }
}

fn check_pins(
    body: &mut Body<'_, '_>,
    array: InstanceArray<'_>,
    is_count_right: bool,
    needs: &str,
) -> Outcome {
    let instance = array.instance;
    let connections = body.tree.connections(&instance.connections);
    if let Some(pin) = connections.iter().find_map(|each| each.pin) {
        body.report(Code::UnknownPin, pin.span, "the pins of a gate primitive have no names")
            .label("a named pin")
            .help("list the nets in order, with the output first: `nand (y, a, b);`");
        return Err(Failed);
    }
    if !is_count_right {
        let message = format!("{} needs {needs}", body.quote(instance.master_span));
        body.report(Code::PinCount, instance.span, message)
            .label(format!("it has {}", counted(connections.len(), "pin")));
        return Err(Failed);
    }
    Ok(())
}

/// Adds an element for each instance of the array and each of the first `outputs` connections.
fn place(
    body: &mut Body<'_, '_>,
    kind: ElementKind,
    array: InstanceArray<'_>,
    outputs: usize,
    output: Pin<'_>,
) -> Outcome {
    let connections = body.tree.connections(&array.instance.connections);
    let mut bits = std::mem::take(&mut body.spare_bits);
    bits.clear();
    let mut outcome = Ok(());
    for (position, connection) in connections.iter().enumerate() {
        let pin = if position < outputs { output } else { Pin { direction: Direction::Input, ..output } };
        outcome = connection::connect_scalar(body, connection.value, pin, array, &mut bits).and(outcome);
    }
    outcome?;
    let count = array.count();
    for position in 0..count {
        for output in 0..outputs {
            let part =
                Part::Element { kind, label: array.label(position), span: array.instance.span, outputs: 1 };
            let pins = [output].into_iter().chain(outputs..connections.len());
            body.template.add(part, pins.map(|pin| bits[pin * count + position]));
        }
    }
    body.spare_bits = bits;
    Ok(())
}
