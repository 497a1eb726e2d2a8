//! Decides which pins of each black box are its outputs, and makes it a cell.

use super::groups::{FlatBit, Groups, Uses};
use super::hierarchy::{BoxInstance, Hierarchy};
use crate::logic::GateKind;
use crate::netlist::{CellType, Term};
use crate::syntax::verilog::tree::Direction;

pub(super) struct BoxCell {
    pub(super) cell: CellType,
    /// The outputs, then the inputs.
    pub(super) bits: Vec<FlatBit>,
}

/// One for each of [`Hierarchy::boxes`]. All outputs are found first, as they may be others' inputs.
pub(super) fn settle(hierarchy: &mut Hierarchy<'_>) -> Vec<BoxCell> {
    let Hierarchy { boxes, stamps, groups, .. } = hierarchy;
    let bits_of = |each: &BoxInstance<'_>| -> Vec<FlatBit> {
        each.bits.iter().map(|&bit| stamps[each.scope.index()].flat(bit)).collect()
    };
    let mut outputs: Vec<Vec<bool>> = Vec::new();
    for each in &*boxes {
        let pins = bits_of(each).into_iter().zip(&each.outline.pins);
        outputs.push(pins.map(|(bit, (_, direction))| claim_output(groups, bit, *direction)).collect());
    }
    let mut cells = Vec::new();
    for (each, is_output) in boxes.iter().zip(outputs) {
        let mut cell =
            CellType { name: each.outline.module.clone(), is_black_box: true, ..CellType::default() };
        let mut bits = Vec::new();
        let mut inputs = Vec::new();
        for ((bit, (name, direction)), is_output) in
            bits_of(each).into_iter().zip(&each.outline.pins).zip(is_output)
        {
            if is_output {
                let unknown = cell.add(Term::Gate(GateKind::Unknown, Vec::new()));
                cell.outputs.push((name.clone(), unknown));
                bits.push(bit);
            } else if claim_input(groups, bit, *direction) {
                cell.inputs.push(name.clone());
                inputs.push(bit);
            }
        }
        bits.extend(inputs);
        cells.push(BoxCell { cell, bits });
    }
    cells
}

/// A pin that may be either is an output if its net has no other driver. But a supply is not, nor
/// an inout port of the top module that nothing else reads, as an analog pin is.
fn claim_output(groups: &mut Groups, bit: FlatBit, direction: Option<Direction>) -> bool {
    if let Some(known @ (Direction::Input | Direction::Output)) = direction {
        return known == Direction::Output;
    }
    let uses = groups.uses(bit);
    // A floating bus is X in any case, but the box might override a pull.
    let is_driven = uses.contains(Uses::ORDINARY)
        || (uses.contains(Uses::THREE_STATE) && !uses.intersects(Uses::WEAK | Uses::PULLED));
    let is_only_port =
        uses.contains(Uses::INOUT) && !uses.intersects(Uses::READ | Uses::OBSERVED | Uses::DRIVEN);
    let is_output = !is_driven && !is_only_port && uses.supply().is_none();
    if is_output {
        groups.mark(bit, Uses::ORDINARY | Uses::KEPT);
    }
    is_output
}

/// An input that nothing drives is left out: it is open, and could not be seen if it were not.
fn claim_input(groups: &mut Groups, bit: FlatBit, direction: Option<Direction>) -> bool {
    let uses = groups.uses(bit);
    let is_driven =
        uses.intersects(Uses::DRIVEN) || (uses.contains(Uses::INOUT) && direction == Some(Direction::Input));
    let is_input = is_driven && (uses.supply().is_none() || uses.contains(Uses::KEPT));
    if is_input {
        groups.mark(bit, Uses::READ | Uses::KEPT);
    }
    is_input
}
