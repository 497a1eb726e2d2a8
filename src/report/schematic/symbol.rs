//! The shapes of parts, and where their pins are. Lengths are in pixels.

use super::sheet::Part;
use crate::emit::formula;
use crate::logic::{GateKind, Value};
use crate::netlist::{CellType, ElementId, ElementKind, Netlist};

/// Every pin lies at a multiple of this.
pub(super) const GRID: i32 = 10;

const BUBBLE: i32 = 8;
const LONGEST_LABEL: usize = 24;

#[derive(Clone, Debug)]
pub(super) enum Symbol {
    Gate(GateKind),
    /// A cell or half a flip-flop, with its title.
    Box(String),
    /// A primary input, or a net whose driver is left out.
    Input {
        is_cut: bool,
    },
    Output(String),
    /// A net that passes through a column.
    Wire,
}

impl Symbol {
    pub(super) fn of_gate(netlist: &Netlist, id: ElementId) -> Self {
        let cell = match netlist.design().kind_of(id) {
            ElementKind::Gate(kind) => return Self::Gate(kind),
            ElementKind::Cell(cell) => netlist.design().cell_type(cell),
        };
        cell.as_gate().or_else(|| gate_with_function_of(cell)).map_or_else(
            || {
                // A library cell's name says what it does, and an assignment has no such name.
                let function = (cell.name == "assign").then(|| formula(netlist, cell)).flatten();
                Self::Box(function.unwrap_or_else(|| cell.name.clone()))
            },
            Self::Gate,
        )
    }
}

/// Libraries spell one gate in many ways, such as `!((A B) C)` or `!A | !B`, so this compares truth tables.
fn gate_with_function_of(cell: &CellType) -> Option<GateKind> {
    use GateKind::{And, Nand, Nor, Or, Xnor, Xor};
    let ([(_, output)], pins @ 2..=6) = (cell.outputs.as_slice(), cell.inputs.len() as u32) else {
        return None;
    };
    [And, Nand, Or, Nor, Xor, Xnor].into_iter().find(|kind| {
        (0..1 << pins).all(|row: u32| {
            let value = |pin: u32| Value::from(row >> pin & 1 == 1);
            cell.term_values(value, Value::X)[output.index()] == kind.evaluate((0..pins).map(value))
        })
    })
}

/// `name`, or its end if it is long.
pub(super) fn shortened(name: &str) -> String {
    match name.chars().count().checked_sub(LONGEST_LABEL) {
        Some(excess @ 1..) => std::iter::once('…').chain(name.chars().skip(excess + 1)).collect(),
        _ => name.to_owned(),
    }
}

/// The width of text in the monospaced font, where East Asian characters take two cells.
pub(super) fn text_width(text: &str) -> i32 {
    (text.chars().map(|character| if character < '\u{2e80}' { 73 } else { 130 }).sum::<i32>() + 9) / 10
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
            Symbol::Box(_) => (half + 2 * GRID, half + GRID),
            Symbol::Input { .. } if self.outputs[0].mark.cross.is_some() => (GRID, 3 * GRID),
            _ => (GRID, GRID),
        }
    }

    pub(super) fn width(&self) -> i32 {
        let widest = |names: &mut dyn Iterator<Item = &String>| {
            names.map(|name| text_width(&shortened(name))).max().unwrap_or(0)
        };
        match &self.symbol {
            Symbol::Gate(GateKind::Const0 | GateKind::Const1) => 24,
            Symbol::Gate(kind) => outline(*kind, 0).1 + if kind.inverts() { BUBBLE } else { 0 },
            Symbol::Box(title) => {
                let inputs = widest(&mut self.inputs.iter().map(|input| &input.pin_name));
                let outputs = widest(&mut self.outputs.iter().map(|output| &output.pin_name));
                (inputs + outputs + 20).max(text_width(&shortened(title))).max(40)
            }
            Symbol::Input { .. } => text_width(&shortened(&self.outputs[0].net_name)) + 16,
            Symbol::Output(name) => text_width(&shortened(name)) + 16,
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

/// A gate's distinctive shape, with the middle of its left edge at the origin.
pub(super) fn gate_shape(kind: GateKind, half: i32) -> String {
    if let GateKind::Const0 | GateKind::Const1 = kind {
        let digit = u8::from(kind.inverts());
        return format!(
            r#"<path d="M0-10h24v20h-24z"/><text x="12" y="4" text-anchor="middle">{digit}</text>"#
        );
    }
    let (path, width) = outline(kind, half);
    let mut shape = format!(r#"<path d="{path}"/>"#);
    if let GateKind::Xor | GateKind::Xnor = kind {
        shape += &format!(r#"<path class="open" d="M0 -{half}Q14 0 0 {half}"/>"#);
    }
    if kind.inverts() {
        shape += &format!(r#"<circle cx="{}" r="{}"/>"#, width + BUBBLE / 2, BUBBLE / 2);
    }
    shape
}

fn outline(kind: GateKind, half: i32) -> (String, i32) {
    let shield = |left: i32| {
        let (back, bulge, tip) = (left + 14, left + 34, left + 50);
        (
            format!(
                "M{left} -{half}Q{bulge} -{half} {tip} 0Q{bulge} {half} {left} {half}Q{back} 0 {left} -{half}z"
            ),
            tip,
        )
    };
    match kind {
        GateKind::And | GateKind::Nand => (format!("M0 -{half}h24a22 {half} 0 0 1 0 {}h-24z", 2 * half), 46),
        GateKind::Or | GateKind::Nor => shield(0),
        GateKind::Xor | GateKind::Xnor => shield(7),
        _ => ("M0 -15L28 0L0 15z".to_owned(), 28),
    }
}
