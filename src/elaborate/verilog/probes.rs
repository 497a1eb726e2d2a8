//! Notes where a testbench finds each flip-flop, as the part for it is added.

use super::body::Body;
use super::naming::{self, Style};
use super::template::{Bit, Label};
use crate::elaborate::cells::{Cell, Form, Role};
use crate::netlist::{Control, FlipFlopProbe, Probe, Register};

/// The last part is a bit of an `always` block. Each edge is a bit and its active level.
pub(super) fn add_register(
    body: &mut Body<'_, '_>,
    clock: (Bit, bool),
    resets: impl Iterator<Item = (Bit, bool)>,
    is_blocking: bool,
) {
    let part = body.template.parts.len() - 1;
    let inputs = &body.template.pins.row(part)[1..];
    let control = |(bit, active)| Some(Control { pin: inputs.iter().position(|&each| each == bit)?, active });
    let resets = resets.filter_map(control).collect();
    let register = control(clock).map(|clock| Register { clock, resets, is_blocking });
    let probe = FlipFlopProbe { register, ..connected_nets(body, part, 1) };
    body.template.probes.insert(part, probe);
}

/// The last part is an instance of a flip-flop.
pub(super) fn add_instance(body: &mut Body<'_, '_>, cell: &Cell, form: &Form, label: Label) {
    let part = body.template.parts.len() - 1;
    // Nothing inside an instance can be referred to unless it has a name.
    let probe = if !label.is_named() {
        connected_nets(body, part, form.outputs)
    } else {
        let mut prefix = String::new();
        naming::label(label, &body.context.builder.log.sources, Style::Reference, &mut prefix);
        prefix.push('.');
        cell.body
            .as_ref()
            .map_or_else(|| own_pins(cell, form), |inner| inside(inner, cell, form))
            .under(&prefix)
    };
    body.template.probes.insert(part, probe);
}

fn connected_nets(body: &Body<'_, '_>, part: usize, outputs: usize) -> FlipFlopProbe {
    let probe = |&bit: &Bit| {
        bit.value().map_or_else(|| Probe::Path(body.bit_name(bit, Style::Reference)), Probe::Constant)
    };
    of_pins(body.template.pins.row(part).iter().map(probe).collect(), outputs)
}

/// `pins` has the outputs first.
fn of_pins(mut pins: Vec<Probe>, outputs: usize) -> FlipFlopProbe {
    FlipFlopProbe { inputs: pins.split_off(outputs), outputs: pins, register: None }
}

fn own_pins(cell: &Cell, form: &Form) -> FlipFlopProbe {
    let probe = |&position: &usize| {
        let name = &cell.pins[position].0;
        // No keyword starts with a capital, and an escape is right for any name.
        let is_plain = name.starts_with(|first: char| first.is_ascii_uppercase())
            && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
        Probe::Path(if is_plain { name.clone() } else { format!("\\{name} ") })
    };
    of_pins(form.pins.iter().map(probe).collect(), form.outputs)
}

/// The flip-flop in a module that is read as a cell, with only the inputs that `form` keeps.
fn inside(body: &FlipFlopProbe, cell: &Cell, form: &Form) -> FlipFlopProbe {
    let input = |&position: &usize| match cell.pins[position].1 {
        Role::Input(index) => Some(index),
        _ => None,
    };
    let kept: Vec<usize> = form.pins.iter().filter_map(input).collect();
    let renumber = |control: &Control| {
        Some(Control { pin: kept.iter().position(|&index| index == control.pin)?, ..*control })
    };
    let register = body.register.as_ref().and_then(|register| {
        let resets = register.resets.iter().filter_map(renumber).collect();
        Some(Register { clock: renumber(&register.clock)?, resets, ..*register })
    });
    let inputs = kept.iter().map(|&index| body.inputs[index].clone()).collect();
    FlipFlopProbe { inputs, outputs: body.outputs.clone(), register }
}
