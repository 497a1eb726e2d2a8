//! The gate cells of Yosys, such as `$_ANDNOT_` and `$_SDFFE_PN0P_`.

use super::Cell;
use super::sketch::Sketch;
use crate::logic::GateKind::{And, Or, Xor};
use crate::logic::Value;
use crate::netlist::{CellType, Storage, TermId};

pub(super) fn cell(name: &str) -> Option<Cell> {
    let inner = name.strip_prefix("$_")?.strip_suffix('_')?;
    let (family, letters) = inner.split_once('_').unwrap_or((inner, ""));
    let logic = match inner {
        "TBUF" => tri_state_buffer(name),
        _ => gate(name, inner).or_else(|| stored_bit(name, family, letters))?,
    };
    // Yosys itself connects its cells by name.
    Some(Cell::of_logic(logic, Vec::new(), None))
}

fn tri_state_buffer(name: &str) -> CellType {
    let mut sketch = Sketch::default();
    let outputs = vec![("Y".into(), sketch.pin("A"))];
    let three_state = vec![(0, sketch.pin("E"))];
    sketch.finish_as(name, CellType { outputs, three_state, ..CellType::default() })
}

fn gate(name: &str, family: &str) -> Option<CellType> {
    let (data, selects) = match family {
        "BUF" | "NOT" => (1, 0),
        "AND" | "NAND" | "OR" | "NOR" | "XOR" | "XNOR" | "ANDNOT" | "ORNOT" => (2, 0),
        "AOI3" | "OAI3" => (3, 0),
        "AOI4" | "OAI4" => (4, 0),
        "MUX" | "NMUX" => (2, 1),
        "MUX4" => (4, 2),
        "MUX8" => (8, 3),
        "MUX16" => (16, 4),
        _ => return None,
    };
    let mut sketch = Sketch::default();
    let mut terms: Vec<TermId> = ('A'..).take(data).map(|pin| sketch.pin(&pin.to_string())).collect();
    for select in ('S'..).take(selects) {
        let select = sketch.pin(&select.to_string());
        terms = terms.chunks(2).map(|pair| sketch.logic.mux(select, pair[0], pair[1])).collect();
    }
    let logic = &mut sketch.logic;
    let kind = match family {
        "AND" | "NAND" | "ANDNOT" | "OAI3" | "OAI4" => And,
        "XOR" | "XNOR" => Xor,
        _ => Or,
    };
    if matches!(family, "ANDNOT" | "ORNOT") {
        terms[1] = logic.not(terms[1]);
    } else if terms.len() > 2 {
        let inner = if kind == And { Or } else { And };
        terms = terms.chunks(2).map(|pair| logic.gate(inner, pair.iter().copied())).collect();
    }
    let mut output = logic.gate(kind, terms);
    if matches!(family, "NOT" | "NAND" | "NOR" | "XNOR" | "NMUX" | "AOI3" | "OAI3" | "AOI4" | "OAI4") {
        output = logic.not(output);
    }
    Some(sketch.finish(name, vec![("Y".into(), output)], None))
}

/// A flip-flop or a latch. Each letter gives the polarity of one pin, or the value that the reset loads.
fn stored_bit(name: &str, family: &str, letters: &str) -> Option<CellType> {
    let meanings = match (family, letters.len()) {
        ("FF", 0) => "",
        ("DFF", 1) => "C",
        ("DFFE", 2) => "CE",
        ("DFF" | "SDFF", 3) => "CR=",
        ("DFFE" | "SDFFE" | "SDFFCE", 4) => "CR=E",
        ("DFFSR", 3) => "CSR",
        ("DFFSRE", 4) => "CSRE",
        ("ALDFF", 2) => "CL",
        ("ALDFFE", 3) => "CLE",
        ("DLATCH", 1) => "G",
        ("DLATCH", 3) => "GR=",
        ("DLATCHSR", 3) => "GSR",
        ("SR", 2) => "SR",
        _ => return None,
    };
    let mut sketch = Sketch::default();
    let mut storage = Storage::new(if family == "SR" { sketch.state() } else { sketch.pin("D") });
    if meanings.contains("SR") {
        storage.both_active = [Value::Zero, Value::One];
    }
    let (mut enable, mut synchronous) = (None, None);
    for (meaning, letter) in meanings.chars().zip(letters.chars()) {
        let is_high = match (meaning, letter) {
            ('=', '0' | '1') => letter == '1',
            ('C' | 'G' | 'E' | 'R' | 'S' | 'L', 'N' | 'P') => letter == 'P',
            _ => return None,
        };
        match meaning {
            'C' => storage.clock = Some(sketch.control("C", is_high)),
            'G' => storage.clock = Some(sketch.control("E", is_high)),
            'E' => enable = Some(sketch.control("E", is_high)),
            'R' => storage.clear = Some(sketch.control("R", is_high)),
            'S' => storage.preset = Some(sketch.control("S", is_high)),
            'L' => {
                let (load, value) = (sketch.control("L", is_high), sketch.pin("AD"));
                let inverse = sketch.logic.not(value);
                [storage.clear, storage.preset] =
                    [inverse, value].map(|term| Some(sketch.logic.gate(And, [load, term])));
            }
            _ if family.starts_with('S') => {
                synchronous = storage.clear.take().zip(Some(sketch.logic.constant(is_high)))
            }
            _ if is_high => storage.preset = storage.clear.take(),
            _ => {}
        }
    }
    // In `SDFFCE` the reset acts only while enabled; in `SDFFE` it always does.
    let (inner, outer) = if family == "SDFFCE" { (None, enable) } else { (enable, None) };
    let mut next = inner.map_or(storage.next_state, |enable| sketch.enabled(enable, storage.next_state));
    next = synchronous.map_or(next, |(reset, value)| sketch.logic.mux(reset, next, value));
    storage.next_state = outer.map_or(next, |enable| sketch.enabled(enable, next));
    let outputs = vec![("Q".into(), sketch.state())];
    let (storage, latch) = if family.contains("FF") { (Some(storage), None) } else { (None, Some(storage)) };
    Some(sketch.finish_as(name, CellType { outputs, storage, latch, ..CellType::default() }))
}
