//! The pattern columns of the pins view.
//!
//! A stimulus has the pins of a cycle, then the chains' cells, then any strobes, then for transition
//! faults the pins again. A response has the outputs, then the cells. The pins of a cycle are the
//! inputs, with 1 for a pulse on a clock, and then for each `inout` whether the tester drives it.

use std::ops::Range;

use crate::logic::Value;
use crate::netlist::{Design, ElementId, NetId};
use crate::scan::ScanSetup;
use crate::view::columns::{Columns, state_name};
use crate::view::options::{Fixed, Model, Settings};

/// What a tester does with an input in a capture cycle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Data,
    /// An `inout`, with the place among a cycle's pins of the column that says whether it is driven.
    Bidirectional(usize),
    Held(Value),
    /// With its index in the protocol.
    Clock {
        index: usize,
        off: bool,
        may_pulse: bool,
    },
}

#[derive(Debug)]
pub(crate) struct PinColumns {
    /// For each primary input.
    pub(crate) roles: Vec<Role>,
    /// The cells of all chains, each chain from its input on.
    pub(crate) cells: Vec<ElementId>,
    pub(crate) cell_columns: Range<usize>,
    /// One for each response column, if the patterns choose what they strobe: 0 to strobe, X not to.
    pub(crate) strobe_columns: Range<usize>,
    /// The first column of each capture cycle.
    pub(crate) cycles: Vec<usize>,
    pub(crate) width: usize,
}

impl PinColumns {
    pub(super) fn new(design: &Design, setup: &ScanSetup, settings: &Settings) -> Self {
        let mut pin_count = design.primary_inputs().len();
        let role = |&pin: &NetId| {
            let held = settings
                .held_input(pin)
                .map(|hold| hold.value)
                .or(setup.protocol.held_value(pin).map(Value::from));
            match (setup.protocol.clocks.iter().position(|clock| clock.pin == pin), held) {
                (Some(index), _) if held != Some((!setup.protocol.clocks[index].off).into()) => {
                    let is_timed = settings.model == Model::StuckAt || setup.clocking.clocks_anything(index);
                    Role::Clock {
                        index,
                        off: setup.protocol.clocks[index].off,
                        may_pulse: held.is_none() && is_timed,
                    }
                }
                (_, Some(value)) => Role::Held(value),
                _ if design.is_bus(pin) => {
                    pin_count += 1;
                    Role::Bidirectional(pin_count - 1)
                }
                _ => Role::Data,
            }
        };
        let roles = design.primary_inputs().iter().map(role).collect();
        let cells: Vec<ElementId> =
            setup.chains.iter().flat_map(|chain| &chain.cells).map(|cell| cell.id).collect();
        let cell_columns = pin_count..pin_count + cells.len();
        let strobes = if settings.chooses_strobes { design.primary_outputs().len() + cells.len() } else { 0 };
        let strobe_columns = cell_columns.end..cell_columns.end + strobes;
        let (cycles, width) = match settings.model {
            Model::StuckAt => (vec![0], strobe_columns.end),
            Model::Transition => (vec![0, strobe_columns.end], strobe_columns.end + pin_count),
        };
        Self { roles, cells, cell_columns, strobe_columns, cycles, width }
    }

    pub(super) fn named(&self, design: &Design, settings: &Settings) -> Columns {
        let inputs = design.primary_inputs();
        let mut input_names: Vec<String> =
            inputs.iter().map(|&pin| design.net_name(pin).to_owned()).collect();
        for (&pin, role) in inputs.iter().zip(&self.roles) {
            input_names.extend(
                matches!(role, Role::Bidirectional(_)).then(|| format!("{}.drive", design.net_name(pin))),
            );
        }
        input_names.extend(self.cells.iter().map(|&id| state_name(design, id)));
        let outputs = design.primary_outputs().iter().map(|output| output.name.clone());
        let unloads = input_names[self.cell_columns.clone()].iter().map(|state| format!("{state}.next"));
        let output_names: Vec<String> = outputs.chain(unloads).collect();
        input_names
            .extend(output_names.iter().take(self.strobe_columns.len()).map(|name| format!("{name}.mask")));
        if self.cycles.len() > 1 {
            input_names.extend_from_within(..self.cell_columns.start);
        }
        Columns {
            input_names,
            output_names,
            inputs: inputs.to_vec(),
            by_net: inputs.iter().copied().zip(0..).collect(),
            second_cycle: self.strobe_columns.end..self.width,
            fixed: self.fixed(settings),
        }
    }

    fn fixed(&self, settings: &Settings) -> Vec<(usize, Fixed)> {
        let mut fixed = Vec::new();
        for &start in &self.cycles {
            let repeats = start > 0 && !settings.at_speed_pins;
            for (input, role) in self.roles.iter().enumerate() {
                match *role {
                    Role::Held(value) => fixed.push((start + input, Fixed::Value(value))),
                    Role::Clock { may_pulse: false, .. } => {
                        fixed.push((start + input, Fixed::Value(Value::Zero)))
                    }
                    Role::Data if repeats => fixed.push((start + input, Fixed::SameAs(input))),
                    Role::Bidirectional(drive) if repeats => {
                        fixed.extend([input, drive].map(|column| (start + column, Fixed::SameAs(column))));
                    }
                    _ => {}
                }
            }
        }
        for (&id, column) in self.cells.iter().zip(self.cell_columns.clone()) {
            fixed.extend(settings.held_state(id).map(|hold| (column, Fixed::Value(hold.value))));
        }
        fixed.sort_unstable_by_key(|&(column, _)| column);
        fixed
    }
}
