//! The parts of a drawing, in columns.
//!
//! Every connection joins neighbouring columns: a net that skips a column has a `Wire` part there.

use super::mark::Mark;
use super::symbol::{GRID, Symbol, gate_width, shortened, text_width};
use crate::logic::GateKind;

/// An output pin of a part.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Source {
    pub(super) part: usize,
    pub(super) pin: usize,
}

pub(super) struct Input {
    pub(super) from: Source,
    pub(super) pin_name: String,
    /// The mark of the branch into this pin, or else just the value of its net.
    pub(super) mark: Mark,
}

#[derive(Clone, Default)]
pub(super) struct Output {
    pub(super) net_name: String,
    pub(super) pin_name: String,
    pub(super) mark: Mark,
}

pub(super) struct Part {
    pub(super) symbol: Symbol,
    /// The height of its middle.
    pub(super) y: i32,
    /// From top to bottom, once the columns are in order.
    pub(super) inputs: Vec<Input>,
    pub(super) outputs: Vec<Output>,
}

#[derive(Default)]
pub(super) struct Sheet {
    pub(super) parts: Vec<Part>,
    /// The parts of each column, from top to bottom.
    pub(super) columns: Vec<Vec<usize>>,
}

impl Sheet {
    pub(super) fn add(
        &mut self,
        symbol: Symbol,
        column: usize,
        inputs: Vec<Input>,
        outputs: Vec<Output>,
    ) -> usize {
        self.columns.resize(self.columns.len().max(column + 1), Vec::new());
        self.columns[column].push(self.parts.len());
        self.parts.push(Part { symbol, y: 0, inputs, outputs });
        self.parts.len() - 1
    }

    /// The height of an output pin.
    pub(super) fn y_of(&self, source: Source) -> i32 {
        self.parts[source.part].y + self.parts[source.part].output_offset(source.pin)
    }
}

impl Part {
    pub(super) fn input_offset(&self, pin: usize) -> i32 {
        (2 * pin as i32 + 1 - self.inputs.len() as i32) * GRID
    }

    /// Outputs are twice as far apart as inputs, to leave room for their labels.
    pub(super) fn output_offset(&self, pin: usize) -> i32 {
        (2 * pin as i32 + 1 - self.outputs.len() as i32) * 2 * GRID
    }

    pub(super) fn half_height(&self) -> i32 {
        self.inputs.len().max(2 * self.outputs.len()).max(2) as i32 * GRID
    }

    /// The space that it needs above and below its middle.
    pub(super) fn room(&self) -> (i32, i32) {
        let half = self.half_height();
        match self.symbol {
            Symbol::Gate(_) => (half + GRID, half + GRID),
            Symbol::Box { .. } | Symbol::Bus(_) => (half + 2 * GRID, half + GRID),
            Symbol::Input { .. } if self.outputs[0].mark.cross.is_some() => (GRID, 3 * GRID),
            _ => (GRID, GRID),
        }
    }

    pub(super) fn width(&self) -> i32 {
        let widest = |names: &mut dyn Iterator<Item = &String>| {
            names.map(|name| text_width(&shortened(name))).max().unwrap_or(0)
        };
        match &self.symbol {
            Symbol::Gate(kind) => gate_width(*kind),
            Symbol::Bus(_) => 6,
            Symbol::Box { title, .. } => {
                let inputs = widest(&mut self.inputs.iter().map(|input| &input.pin_name));
                let outputs = widest(&mut self.outputs.iter().map(|output| &output.pin_name));
                (inputs + outputs + 20).max(text_width(&shortened(title))).max(40)
            }
            Symbol::Input { .. } => text_width(&shortened(&self.outputs[0].net_name)) + 16,
            Symbol::Output { name, .. } => text_width(&shortened(name)) + 16,
            Symbol::Wire => 0,
        }
    }

    /// How far into the symbol an input wire runs to meet its outline.
    pub(super) fn inset(&self, pin: usize) -> i32 {
        let Symbol::Gate(GateKind::Or | GateKind::Nor | GateKind::Xor | GateKind::Xnor) = self.symbol else {
            return 0;
        };
        // The back of the shield is a parabola, 7 deep.
        7 - 7 * self.input_offset(pin).pow(2) / self.half_height().pow(2)
    }
}
