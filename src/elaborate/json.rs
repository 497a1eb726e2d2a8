//! Reads the JSON that `convert` writes, and checks all that the IR takes for granted.

use std::cell::Cell;

use rustc_hash::FxHashMap;
use serde::Deserialize;

use super::{Builder, CompileOptions};
use crate::diagnostic::{Code, Error, Log, quoted};
use crate::logic::GateKind::{self, And, Buf, Const0, Const1, Nand, Nor, Not, Or, Unknown, Xnor, Xor};
use crate::logic::Value;
use crate::netlist::{
    CellType, CellTypeId, Element, ElementKind, NetId, Netlist, Scope, ScopeId, Storage, Term, TermId, Wiring,
};
use crate::source::{Span, Text};
use crate::syntax::json::{self, Document, FORMAT, Header, Name, VERSION};

const GATES: [GateKind; 11] = [And, Nand, Or, Nor, Xor, Xnor, Buf, Not, Const0, Const1, Unknown];

pub(super) fn elaborate(text: Text<'_>, options: &CompileOptions, mut log: Log) -> Result<Netlist, Error> {
    let Some(document) = parse(text, &mut log) else { return Err(log.into_error()) };
    let mut reader = Reader {
        text,
        builder: Builder::new(&document.name.0, log),
        nets: FxHashMap::default(),
        cells: Vec::new(),
        last_span: Cell::new(Span::new(text.base, text.base + 1)),
    };
    for input in &document.inputs {
        let net = reader.net(input);
        reader.builder.add_input(net, reader.span(input));
    }
    for json::Scope { path, module } in &document.scopes {
        reader.builder.design.add_scope(Scope { path: path.0.to_string(), module: module.0.to_string() });
    }
    for cell in &document.cells {
        let id = reader.cell_type(cell).map(|cell| reader.builder.cell_type(cell));
        reader.builder.library_cells.extend(id.filter(|_| document.version > 1));
        reader.cells.push(id);
    }
    for element in &document.elements {
        let outputs: Vec<NetId> = element.outputs.iter().map(|name| reader.net(name)).collect();
        if reader.element(element, &outputs).is_none() {
            reader.builder.excused.extend(outputs);
        }
    }
    let outputs: Vec<NetId> = document.outputs.iter().map(|port| reader.net(&port.net)).collect();
    for alias in &document.aliases {
        let net = reader.net(&alias.net);
        reader.second_name(&alias.name, net);
    }
    for (port, net) in document.outputs.iter().zip(outputs) {
        reader.second_name(&port.name, net);
        reader.builder.add_output(&port.name.0, net, reader.span(&port.name));
    }
    for (names, wiring) in [(&document.wired_and, Wiring::And), (&document.wired_or, Wiring::Or)] {
        for name in names {
            match reader.nets.get(&*name.0) {
                Some(&net) => reader.builder.design.set_wiring(net, wiring),
                None => drop(reader.reject::<()>(Code::UnknownNet, name, "is no net of this netlist")),
            }
        }
    }
    let cut_loops = options.cut_loops || document.cut_loops;
    reader.builder.finish(&CompileOptions {
        cut_loops,
        allow_undriven: options.allow_undriven,
        ..CompileOptions::default()
    })
}

fn parse<'a>(text: Text<'a>, log: &mut Log) -> Option<Document<'a>> {
    let header: Header = deserialize(text, log)?;
    let start = Span::new(text.base, text.base + 1);
    if header.format.is_none_or(|format| format != FORMAT) {
        log.report(Code::UnknownFormat, start, "this JSON is not a stuckat netlist")
            .label(format!("expected the key `\"format\": \"{FORMAT}\"` in this object"))
            .help("only the JSON of `stuckat convert` is read; from Yosys, use `write_verilog`");
        return None;
    }
    if header
        .version
        .as_ref()
        .and_then(|version| version.as_u64())
        .is_none_or(|version| !(1..=VERSION).contains(&version))
    {
        let found =
            header.version.map_or_else(|| "no version".to_owned(), |found| format!("version {found}"));
        log.report(Code::UnknownFormat, start, format!("this JSON netlist has {found}"))
            .label(format!("expected a `\"version\"` from 1 to {VERSION} in this object"))
            .help("a file from a later stuckat needs that release or a newer one");
        return None;
    }
    deserialize(text, log)
}

fn deserialize<'a, T: Deserialize<'a>>(text: Text<'a>, log: &mut Log) -> Option<T> {
    let report = |error: serde_json::Error| {
        let lines_before = text.text.split_inclusive('\n').take(error.line().saturating_sub(1));
        let offset = lines_before.map(str::len).sum::<usize>() + error.column();
        let start = text.text.floor_char_boundary(offset.min(text.text.trim_end().len()).saturating_sub(1));
        let end = text.text.ceil_char_boundary(start + 1);
        let message = error.to_string();
        let (code, message) = match message.rsplit_once(" at line ") {
            _ if error.is_eof() => (Code::Truncated, "the file ends in the middle of the JSON"),
            parts => (Code::Syntax, parts.map_or(message.as_str(), |(message, _)| message)),
        };
        log.report(code, Span::new(text.base + start as u32, text.base + end as u32), message);
    };
    serde_json::from_str(text.text).map_err(report).ok()
}

struct Reader<'a> {
    text: Text<'a>,
    builder: Builder,
    nets: FxHashMap<&'a str, NetId>,
    /// `None` for a cell that was wrong.
    cells: Vec<Option<CellTypeId>>,
    last_span: Cell<Span>,
}

impl<'a> Reader<'a> {
    /// A name with escapes is a copy, and takes the place of the name that was read before it.
    fn span(&self, name: &Name<'_>) -> Span {
        let offset = name.0.as_ptr().addr().wrapping_sub(self.text.text.as_ptr().addr());
        if offset < self.text.text.len() {
            let start = self.text.base + offset as u32;
            self.last_span.set(Span::new(start, start + name.0.len() as u32));
        }
        self.last_span.get()
    }

    fn reject<T>(&mut self, code: Code, name: &Name<'_>, problem: &str) -> Option<T> {
        let span = self.span(name);
        self.builder.log.report(code, span, format!("{} {problem}", quoted(&name.0)));
        None
    }

    /// Pattern files and fault lists separate names with spaces.
    fn check_spelling(&mut self, name: &Name<'_>) {
        if name.0.is_empty() || name.0.contains(|each: char| each == ' ' || each.is_ascii_control()) {
            self.reject::<()>(Code::Syntax, name, "cannot name a net: it is empty or has white space");
        }
    }

    fn net(&mut self, name: &'a Name<'a>) -> NetId {
        let span = self.span(name);
        self.check_spelling(name);
        *self.nets.entry(&name.0).or_insert_with(|| self.builder.design.add_net(&name.0, span))
    }

    fn second_name(&mut self, name: &'a Name<'a>, net: NetId) {
        self.check_spelling(name);
        match self.nets.insert(&name.0, net) {
            None => self.builder.design.add_alias(&name.0, net),
            Some(same) if same == net => {}
            Some(_) => drop(self.reject::<()>(Code::Redefined, name, "names two different nets")),
        }
    }

    fn gate(&mut self, name: &Name<'_>, inputs: usize) -> Option<GateKind> {
        let Some(kind) = GATES.into_iter().find(|kind| kind.name().eq_ignore_ascii_case(&name.0)) else {
            let problem = format!("is not one of the gate types {}", GATES.map(GateKind::name).join(", "));
            return self.reject(Code::UnknownGate, name, &problem);
        };
        match (kind, inputs) {
            (Const0 | Const1 | Unknown, 1..) | (Buf | Not, 2..) => {
                self.reject(Code::PinCount, name, "has too many inputs")
            }
            (Const0 | Const1 | Unknown, _) | (_, 1..) => Some(kind),
            _ => self.reject(Code::PinCount, name, "has no inputs"),
        }
    }

    fn cell_type(&mut self, written: &json::Cell<'_>) -> Option<CellType> {
        let id = |term: u32| TermId::new(term as usize);
        let storage = |stored: &json::Storage| Storage {
            next_state: id(stored.next_state),
            clock: stored.clock.map(id),
            clear: stored.clear.map(id),
            preset: stored.preset.map(id),
            both_active: stored.both_active.unwrap_or_default().map(|bit| bit.map_or(Value::X, Value::from)),
            inverted_state: stored.inverted_state.map(id),
        };
        let mut cell = CellType {
            name: written.name.0.to_string(),
            inputs: written.inputs.iter().map(|pin| pin.0.to_string()).collect(),
            outputs: written.outputs.iter().map(|pin| (pin.name.0.to_string(), id(pin.term))).collect(),
            terms: Vec::new(),
            storage: written.flip_flop.as_ref().map(storage),
            latch: written.latch.as_ref().map(storage),
            three_state: written
                .outputs
                .iter()
                .enumerate()
                .filter_map(|(at, pin)| Some((at, id(pin.enable?))))
                .collect(),
            is_weak: written.weak,
            is_black_box: written.black_box,
        };
        for (operator, operands) in &written.terms {
            let term = match (&*operator.0, operands.as_slice()) {
                ("PIN", &[pin]) if (pin as usize) < cell.inputs.len() => Term::Pin(pin),
                ("PIN", _) => self.reject(Code::UnknownPin, operator, "needs the index of one input pin")?,
                ("STATE", []) if cell.storage.is_some() || cell.latch.is_some() => Term::State,
                ("STATE", _) => self.reject(
                    Code::BadFlipFlop,
                    operator,
                    "has no operands, and needs a `flip_flop` or a `latch`",
                )?,
                _ if operands.iter().any(|&operand| operand as usize >= cell.terms.len()) => {
                    self.reject(Code::Syntax, operator, "reads a term that does not come before it")?
                }
                _ => Term::Gate(
                    self.gate(operator, operands.len())?,
                    operands.iter().copied().map(id).collect(),
                ),
            };
            cell.add(term);
        }
        match inconsistency(&cell) {
            Some((code, problem)) => self.reject(code, &written.name, problem),
            None => Some(cell),
        }
    }

    fn element(&mut self, element: &'a json::Element<'a>, outputs: &[NetId]) -> Option<()> {
        let name = &element.kind;
        let inputs: Vec<NetId> = element.inputs.iter().map(|input| self.net(input)).collect();
        let (kind, pins) = match element.cell.map(|index| self.cells.get(index as usize).copied()) {
            None => (ElementKind::Gate(self.gate(name, inputs.len())?), (inputs.len(), 1)),
            Some(None) => self.reject(Code::UnknownGate, name, "has a `cell` that is not in `cells`")?,
            Some(Some(checked)) => {
                let id = checked?;
                let cell = self.builder.design.cell_type(id);
                (ElementKind::Cell(id), (cell.inputs.len(), cell.outputs.len()))
            }
        };
        if pins != (inputs.len(), outputs.len()) {
            return self.reject(
                Code::PinCount,
                name,
                &format!("needs {} `inputs` and {} `outputs`", pins.0, pins.1),
            );
        }
        let scope = element.scope.map_or(0, |index| index as usize + 1);
        if scope >= self.builder.design.scopes().len() {
            return self.reject(Code::Syntax, name, "has a `scope` that is not in `scopes`");
        }
        let span = element.outputs.last().map_or(self.span(name), |last| self.span(name).to(self.span(last)));
        let scope = ScopeId::new(scope);
        let name = element.name.as_ref().map_or("", |name| &name.0);
        self.builder.add_element(Element { kind, name, span, scope, inputs: &inputs, outputs }).map(drop)
    }
}

/// What is wrong with a cell whose terms are each in order.
fn inconsistency(cell: &CellType) -> Option<(Code, &'static str)> {
    let stored = cell.storage.as_ref().or(cell.latch.as_ref());
    let inverted_state = stored.and_then(|stored| stored.inverted_state);
    let stored_terms = stored.into_iter().flat_map(|stored| stored.controls().chain([stored.next_state]));
    let mut roots = cell.output_terms().chain(stored_terms).chain(inverted_state);
    let kinds = [cell.storage.is_some(), cell.latch.is_some(), cell.is_weak, cell.is_black_box];
    let inverts_state = |term: TermId| matches!(&cell.terms[term.index()], Term::Gate(Not, inner) if cell.terms[inner[0].index()] == Term::State);
    if (cell.outputs.is_empty() && !cell.is_black_box) || roots.any(|term| term.index() >= cell.terms.len()) {
        Some((Code::Syntax, "has no output, or uses a term that it does not have"))
    } else if kinds.into_iter().filter(|&is_kind| is_kind).count() > 1 {
        Some((Code::Syntax, "has more than one of `flip_flop`, `latch`, `weak` and `black_box`"))
    } else if !inverted_state.is_none_or(inverts_state) {
        Some((Code::BadFlipFlop, "has an `inverted_state` that is not the NOT of its state"))
    } else if cell.storage.is_some()
        && !(cell.three_state.is_empty() && cell.pins_under(cell.output_terms()).is_empty())
    {
        Some((Code::BadFlipFlop, "has an output that depends on more than its state"))
    } else {
        None
    }
}
