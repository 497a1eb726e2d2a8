//! The gate types of .bench and the course formats.

use super::logic::{Logic, gate_of_table};
use super::{Builder, CompileOptions};
use crate::diagnostic::{Code, Log, counted, quoted};
use crate::limits;
use crate::logic::GateKind;
use crate::netlist::{CellType, ElementKind};
use crate::source::{Span, Text};
use crate::syntax::flat::{Extra, Flat, Gate, Statement};

#[derive(Clone, Copy)]
enum GateType {
    Primitive(GateKind),
    FlipFlop,
    /// ABC's flip-flop, with four more pins that it ties to ground.
    WideFlipFlop,
    Mux,
    Majority,
    Lut,
}

const NAMED: &[(&str, GateType)] = {
    use {GateKind::*, GateType::*};
    &[
        ("NAND", Primitive(Nand)),
        ("NOT", Primitive(Not)),
        ("AND", Primitive(And)),
        ("OR", Primitive(Or)),
        ("NOR", Primitive(Nor)),
        ("DFF", FlipFlop),
        ("XOR", Primitive(Xor)),
        ("XNOR", Primitive(Xnor)),
        ("NXOR", Primitive(Xnor)),
        ("BUF", Primitive(Buf)),
        ("BUFF", Primitive(Buf)),
        ("INV", Primitive(Not)),
        ("MUX", Mux),
        ("MAJ", Majority),
        ("LUT", Lut),
        ("DFFRSE", WideFlipFlop),
        ("GND", Primitive(Const0)),
        ("VDD", Primitive(Const1)),
        ("CONST0", Primitive(Const0)),
        ("CONST1", Primitive(Const1)),
        ("0", Primitive(Const0)),
        ("1", Primitive(Const1)),
    ]
};

const NUMBERED: &[(&str, GateType)] = {
    use {GateKind::*, GateType::*};
    &[
        ("2", Primitive(Xor)),
        ("3", Primitive(Or)),
        ("4", Primitive(Nor)),
        ("5", Primitive(Not)),
        ("6", Primitive(Nand)),
        ("7", Primitive(And)),
    ]
};

/// What a gate is, and the inputs that it reads, or `None` after an error.
pub(super) fn resolve<'f>(
    flat: &'f Flat,
    gate: &Gate,
    text: Text<'_>,
    options: &CompileOptions,
    builder: &mut Builder,
) -> Option<(ElementKind, &'f [Span])> {
    let (word, mut inputs) = (text.get(gate.kind), flat.inputs(gate));
    let known = if flat.has_numbered_kinds { NUMBERED } else { NAMED };
    let Some(&(name, gate_type)) = known.iter().find(|(name, _)| name.eq_ignore_ascii_case(word)) else {
        report_unknown(flat, gate, text, builder);
        return None;
    };
    let (least, most) = match gate_type {
        GateType::Primitive(GateKind::Const0 | GateKind::Const1) => (0, 0),
        GateType::Primitive(GateKind::Buf | GateKind::Not) | GateType::FlipFlop => (1, 1),
        GateType::Primitive(_) => (1, usize::MAX),
        GateType::WideFlipFlop => (5, 5),
        GateType::Mux | GateType::Majority => (3, 3),
        GateType::Lut => (0, limits::LUT_INPUTS),
    };
    if !(least..=most).contains(&inputs.len()) {
        let (bound, count) = if inputs.len() < least { ("at least ", least) } else { ("at most ", most) };
        let wanted = format!("{}{}", if least == most { "" } else { bound }, counted(count, "input"));
        let name = if let GateType::Primitive(kind) = gate_type { kind.name() } else { name };
        let message = format!("{name} takes {wanted}, but this one has {}", inputs.len());
        match inputs.get(most..).filter(|extra| !extra.is_empty()) {
            Some(extra) => builder
                .log
                .report(Code::PinCount, extra[0].to(extra[extra.len() - 1]), message)
                .label("too many"),
            None => builder.log.report(Code::PinCount, gate.span, message).label("too few inputs"),
        };
        return None;
    }
    let cell = match (gate_type, gate.extra) {
        (GateType::Lut, _) => return lut(gate, inputs.len(), text, builder).map(|kind| (kind, inputs)),
        (_, Extra::Table(table)) => {
            let message = format!("expected `(`, found {}", quoted(text.get(table)));
            builder.log.report(Code::Syntax, table, message).label("only a LUT has a truth table");
            return None;
        }
        (GateType::Primitive(kind), _) => return Some((ElementKind::Gate(kind), inputs)),
        (GateType::Mux, _) => multiplexer(options.mux_first.unwrap_or(true)),
        (GateType::Majority, _) => majority(),
        (GateType::FlipFlop | GateType::WideFlipFlop, _) => {
            if let Some(&pin) = inputs[1..].iter().find(|pin| !text.get(**pin).eq_ignore_ascii_case("gnd")) {
                builder
                    .log
                    .report(Code::BadFlipFlop, pin, "DFFRSE is read only with its last four pins at `gnd`")
                    .label("expected `gnd`")
                    .help("write the logic of this pin as gates before a DFF");
                return None;
            }
            inputs = &inputs[..1];
            CellType::plain_flip_flop()
        }
    };
    Some((ElementKind::Cell(builder.cell_type(cell)), inputs))
}

fn report_unknown(flat: &Flat, gate: &Gate, text: Text<'_>, builder: &mut Builder) {
    let word = text.get(gate.kind);
    let message = format!("unknown gate type {}", quoted(word));
    let entry = builder.log.report(Code::UnknownGate, gate.kind, message).label("not a gate type");
    if flat.has_numbered_kinds {
        entry.help("the types are 2 XOR, 3 OR, 4 NOR, 5 NOT, 6 NAND and 7 AND");
    } else if gate.inputs.is_empty() {
        entry.help(format!("to copy a net, use a BUF gate with {} as its input", quoted(word)));
    } else {
        entry
            .suggest_gate(word, NAMED.iter().map(|(name, _)| name).filter(|name| name.len() > 1))
            .help("the types are AND, NAND, OR, NOR, XOR, XNOR, NOT, BUF, DFF, MUX, MAJ, LUT, GND and VDD");
    }
}

/// Tools disagree on which way a MUX selects, and a file does not say.
pub(super) fn warn_of_multiplexers(flat: &Flat, text: Text<'_>, options: &CompileOptions, log: &mut Log) {
    let first = flat.statements.iter().find_map(|statement| match statement {
        Statement::Gate(gate) if text.get(gate.kind).eq_ignore_ascii_case("MUX") => Some(gate),
        _ => None,
    });
    if let Some(gate) = first.filter(|_| options.mux_first.is_none())
        && let &[select, data, _] = flat.inputs(gate)
    {
        log.report(
            Code::AmbiguousMux,
            gate.kind,
            "a MUX is taken to pass its first data input while its select is 1",
        )
        .label(format!("{} while {} is 1", quoted(text.get(data)), quoted(text.get(select))))
        .help("ABC means this, and `--mux-first 1` says so; logic-locking tools mean `--mux-first 0`");
    }
}

/// `MUX(S, A, B)` is A while S is `first`.
fn multiplexer(first: bool) -> CellType {
    let mut logic = Logic::default();
    let [select, a, b] = [0, 1, 2].map(|pin| logic.pin(pin));
    let output = if first { logic.mux(select, b, a) } else { logic.mux(select, a, b) };
    logic.into_cell("MUX", ["S", "A", "B"].map(String::from).into(), vec![("Y".into(), output)], None)
}

fn majority() -> CellType {
    let mut logic = Logic::default();
    let [a, b, c] = [0, 1, 2].map(|pin| logic.pin(pin));
    let either = logic.gate(GateKind::Or, [a, b]);
    let pairs = [[a, b], [either, c]].map(|pair| logic.gate(GateKind::And, pair));
    let output = logic.gate(GateKind::Or, pairs);
    logic.into_cell("MAJ", ["A", "B", "C"].map(String::from).into(), vec![("Y".into(), output)], None)
}

fn lut(gate: &Gate, pins: usize, text: Text<'_>, builder: &mut Builder) -> Option<ElementKind> {
    let table = if let Extra::Table(table) = gate.extra { table } else { gate.kind };
    let spelling = text.get(table).to_ascii_lowercase();
    let digits = spelling.strip_prefix("0x").filter(|digits| !digits.is_empty());
    let digits = digits.and_then(|digits| digits.chars().rev().map(|digit| digit.to_digit(16)).collect());
    let Some(digits): Option<Vec<u32>> = digits else {
        builder
            .log
            .report(Code::Syntax, table, "a LUT needs its truth table in hexadecimal")
            .label("expected a table such as `0x8`")
            .help("an AND of two inputs is `y = LUT 0x8 (a, b)`");
        return None;
    };
    let mut rows: Vec<bool> =
        digits.iter().flat_map(|digit| (0..4).map(move |bit| digit >> bit & 1 == 1)).collect();
    if rows.iter().skip(1 << pins).any(|&row| row) {
        let message = format!("this truth table is too long for {}", counted(pins, "input"));
        builder
            .log
            .report(Code::Width, table, message)
            .label(format!("expected {}", counted(1 << pins, "bit")));
        return None;
    }
    rows.resize(1 << pins, false);
    if let Some(kind) = gate_of_table(&rows) {
        return Some(ElementKind::Gate(kind));
    }
    let mut logic = Logic::default();
    let output = logic.table(&rows);
    let inputs = (0..pins).map(|pin| format!("I{pin}")).collect();
    let cell = logic.into_cell(format!("LUT {spelling}"), inputs, vec![("Y".into(), output)], None);
    Some(ElementKind::Cell(builder.cell_type(cell)))
}
