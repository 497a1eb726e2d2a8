//! Buses and latches as Verilog expressions that are X wherever ideal scan does not know them.
//!
//! Verilog's own latches remember, and its strengths have none between a pull and a gate, so
//! neither would give the values that the patterns were made for.

use crate::emit::statements::{Statements, wrapped};
use crate::logic::Value;
use crate::netlist::{CellType, Storage, Term, TermId, Wiring};

pub(super) fn literal(value: Value) -> String {
    format!("1'b{}", value.to_char().to_ascii_lowercase())
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Strength {
    Pull,
    Tester,
    Gate,
}

/// What one driver puts on a net.
pub(super) struct Drive {
    pub(super) value: String,
    /// `None` if it always drives.
    enable: Option<String>,
    strength: Strength,
}

impl Drive {
    pub(super) fn strong(value: String, enable: Option<String>) -> Self {
        Self { value, enable, strength: Strength::Gate }
    }

    pub(super) fn from_tester(value: String) -> Self {
        Self { value, enable: None, strength: Strength::Tester }
    }

    pub(super) fn weakened(self) -> Self {
        Self { strength: Strength::Pull, ..self }
    }

    /// 1 while it drives `level`.
    fn drives(&self, level: bool) -> String {
        let value = format!("{}({})", if level { "" } else { "~" }, self.value);
        self.enable.as_ref().map_or_else(|| value.clone(), |enable| format!("({enable}) & {value}"))
    }
}

/// The value on which the strongest enabled drivers agree, or X.
pub(super) fn bus_value(body: &mut Statements<'_>, wiring: Wiring, drives: &[Drive]) -> String {
    let contested = literal(match wiring {
        Wiring::Wire => Value::X,
        Wiring::And => Value::Zero,
        Wiring::Or => Value::One,
    });
    let mut value = literal(Value::X);
    for strength in [Strength::Pull, Strength::Tester, Strength::Gate] {
        let equals: Vec<&Drive> = drives.iter().filter(|drive| drive.strength == strength).collect();
        if !equals.is_empty() {
            let [low, high] = [("low", false), ("high", true)].map(|(name, level)| {
                body.wire(name, &format!("|{{{}}}", wrapped(equals.iter().map(|drive| drive.drives(level)))))
            });
            value = format!("{low} ? ({high} ? {contested} : 1'b0) : {high} ? 1'b1 : ({value})");
        }
    }
    value
}

/// An expression for each of `roots`, in a latch that holds its data while it is enabled and else X.
pub(super) fn latch_terms(
    body: &mut Statements<'_>,
    cell: &CellType,
    latch: &Storage,
    roots: &[TermId],
    pins: &[String],
) -> Vec<String> {
    let unknown = literal(Value::X);
    let mut term = |term: TermId| format!("({})", body.expressions(cell, &[term], pins, &unknown).concat());
    let data = term(latch.next_state);
    let [enable, clear, preset] = [latch.clock, latch.clear, latch.preset]
        .map(|each| each.map_or_else(|| literal(Value::Zero), &mut term));
    let stored = body.wire("stored", &format!("{enable} ? {data} : {unknown}"));
    let overridden = |stored: &str, lower: &str, raise: &str, both: Value| {
        let lowered = format!("({stored} | {raise}) & ~{lower}");
        match both {
            Value::Zero => lowered,
            Value::One => format!("{lowered} | {raise}"),
            Value::X => format!("{lowered} | {lower} & {raise} & {unknown}"),
        }
    };
    let [plain_both, inverted_both] = latch.both_active;
    let state = body.wire("state", &overridden(&stored, &clear, &preset, plain_both));
    let has_both = latch.clear.is_some() && latch.preset.is_some();
    let Some(inverted) = latch.inverted_state.filter(|_| has_both && inverted_both != !plain_both) else {
        return body.expressions(cell, roots, pins, &state);
    };
    // The inverted state is then no complement, so it comes in as one more pin.
    let mut cell = cell.clone();
    cell.terms[inverted.index()] = Term::Pin(pins.len() as u32);
    let inverted =
        body.wire("inverted_state", &overridden(&format!("~{stored}"), &preset, &clear, inverted_both));
    body.expressions(&cell, roots, &[pins, &[inverted]].concat(), &state)
}
