//! The shapes of parts. Lengths are in pixels.

use crate::emit::formula;
use crate::logic::{GateKind, Value};
use crate::netlist::{CellType, ElementId, ElementKind, Netlist, Wiring};

/// Every pin lies at a multiple of this.
pub(super) const GRID: i32 = 10;

const BUBBLE: i32 = 8;
const LONGEST_LABEL: usize = 24;

#[derive(Clone, Debug)]
pub(super) enum Symbol {
    Gate(GateKind),
    /// A cell, or half a flip-flop or black box.
    Box {
        title: String,
        is_opaque: bool,
    },
    /// Where the drivers of one net meet.
    Bus(Wiring),
    /// A primary input, or a net whose driver is left out.
    Input {
        is_cut: bool,
    },
    /// A primary output, or the driven end of a net that was cut to open a loop.
    Output {
        name: String,
        is_cut: bool,
    },
    /// A net that passes through a column.
    Wire,
}

impl Symbol {
    pub(super) fn titled(title: String) -> Self {
        Self::Box { title, is_opaque: false }
    }

    pub(super) fn of_element(netlist: &Netlist, id: ElementId) -> Self {
        let cell = match netlist.design().kind_of(id) {
            ElementKind::Gate(kind) => return Self::Gate(kind),
            ElementKind::Cell(cell) => netlist.design().cell_type(cell),
        };
        if cell.is_black_box {
            return Self::Box { title: netlist.design().element_label(id).to_owned(), is_opaque: true };
        }
        // A library cell's name says what it does, and what Verilog itself describes has no such name.
        let is_nameless = matches!(cell.name.as_str(), "assign" | "always");
        if !cell.is_plain_logic() {
            let kind = match cell.latch {
                Some(_) => "latch",
                None if cell.is_weak => "pull",
                None => "tri-state",
            };
            return Self::titled(if is_nameless {
                kind.to_owned()
            } else {
                format!("{} ({kind})", cell.name)
            });
        }
        if let Some(kind) = cell.as_gate().or_else(|| gate_with_function_of(cell)) {
            return Self::Gate(kind);
        }
        let function = is_nameless.then(|| formula(netlist, cell)).flatten();
        Self::titled(function.unwrap_or_else(|| cell.name.clone()))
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

/// The value that a gate with no inputs stands for.
fn fixed_value(kind: GateKind) -> Option<Value> {
    matches!(kind, GateKind::Const0 | GateKind::Const1 | GateKind::Unknown).then(|| kind.evaluate([]))
}

pub(super) fn gate_width(kind: GateKind) -> i32 {
    match fixed_value(kind) {
        Some(_) => 24,
        None => outline(kind, 0).1 + if kind.inverts() { BUBBLE } else { 0 },
    }
}

/// A gate's distinctive shape, with the middle of its left edge at the origin.
pub(super) fn gate_shape(kind: GateKind, half: i32) -> String {
    if let Some(value) = fixed_value(kind) {
        return format!(
            r#"<path d="M0-10h24v20h-24z"/><text x="12" y="4" text-anchor="middle">{value}</text>"#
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
