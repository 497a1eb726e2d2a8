//! Reads the JSON that `convert` writes, and checks all that the IR takes for granted.

use std::cell::Cell;

use rustc_hash::FxHashMap;
use serde::Deserialize;

use super::{Builder, CompileOptions};
use crate::diagnostic::{Code, Error, Log, quoted};
use crate::logic::GateKind::{self, And, Buf, Const0, Const1, Nand, Nor, Not, Or, Xnor, Xor};
use crate::netlist::{
    CellType, CellTypeId, Element, ElementKind, NetId, Netlist, Scope, ScopeId, Storage, Term, TermId,
};
use crate::source::{Span, Text};
use crate::syntax::json::{self, Document, FORMAT, Header, Name, VERSION};

const GATES: [GateKind; 10] = [And, Nand, Or, Nor, Xor, Xnor, Buf, Not, Const0, Const1];

pub(super) fn elaborate(text: Text<'_>, options: &CompileOptions, mut log: Log) -> Result<Netlist, Error> {
    let Some(document) = parse(text, &mut log) else { return Err(log.into_error()) };
    let mut reader = Reader {
        text,
        builder: Builder::new(&document.name.0, log),
        nets: FxHashMap::default(),
        cells: Vec::new(),
        expanded_size: 0,
        last_span: Cell::new(Span::new(text.base, text.base + 1)),
    };
    for input in &document.inputs {
        let net = reader.net(input);
        reader.builder.add_input(net, reader.span(input));
    }
    for json::Scope { path, module } in &document.scopes {
        reader.builder.design.add_scope(Scope { path: path.0.to_string(), module: module.0.to_string() });
    }
    document.cells.iter().for_each(|cell| reader.cell(cell));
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
    reader.builder.finish(options)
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
    if header.version.as_ref().is_none_or(|version| version != VERSION) {
        let found =
            header.version.map_or_else(|| "no version".to_owned(), |found| format!("version {found}"));
        log.report(Code::UnknownFormat, start, format!("this JSON netlist has {found}"))
            .label(format!("expected `\"version\": {VERSION}` in this object"))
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
    /// Each cell with the size of its logic, or `None` for one that was wrong.
    cells: Vec<Option<(CellTypeId, usize)>>,
    expanded_size: usize,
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
            (Const0 | Const1, 1..) | (Buf | Not, 2..) => {
                self.reject(Code::PinCount, name, "has too many inputs")
            }
            (Const0 | Const1, _) | (_, 1..) => Some(kind),
            _ => self.reject(Code::PinCount, name, "has no inputs"),
        }
    }

    fn cell(&mut self, cell: &json::Cell<'_>) {
        let size = cell.terms.iter().map(|(_, operands)| 1 + operands.len()).sum();
        let checked = self.cell_type(cell).map(|cell| (self.builder.cell_type(cell), size));
        self.cells.push(checked);
    }

    fn cell_type(&mut self, written: &json::Cell<'_>) -> Option<CellType> {
        let id = |term: u32| TermId::new(term as usize);
        let mut cell = CellType {
            name: written.name.0.to_string(),
            inputs: written.inputs.iter().map(|pin| pin.0.to_string()).collect(),
            outputs: written.outputs.iter().map(|pin| (pin.name.0.to_string(), id(pin.term))).collect(),
            terms: Vec::new(),
            storage: written.flip_flop.as_ref().map(|stored| Storage {
                next_state: id(stored.next_state),
                clock: stored.clock.map(id),
                clear: stored.clear.map(id),
                preset: stored.preset.map(id),
                ..Storage::new(TermId::default())
            }),
            ..CellType::default()
        };
        for (operator, operands) in &written.terms {
            let term = match (&*operator.0, operands.as_slice()) {
                ("PIN", &[pin]) if (pin as usize) < cell.inputs.len() => Term::Pin(pin),
                ("PIN", _) => self.reject(Code::UnknownPin, operator, "needs the index of one input pin")?,
                ("STATE", []) if cell.storage.is_some() => Term::State,
                ("STATE", _) => {
                    self.reject(Code::BadFlipFlop, operator, "has no operands, and needs a `flip_flop`")?
                }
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
        let outputs = cell.outputs.iter().map(|(_, term)| *term);
        let stored =
            cell.storage.iter().flat_map(|each| [Some(each.next_state), each.clock, each.clear, each.preset]);
        if cell.outputs.is_empty()
            || outputs.clone().chain(stored.flatten()).any(|term| term.index() >= cell.terms.len())
        {
            return self.reject(
                Code::Syntax,
                &written.name,
                "has no output, or uses a term that it does not have",
            );
        }
        let reads_pin = |(term, uses): (&Term, u32)| matches!(term, Term::Pin(_)) && uses > 0;
        if cell.storage.is_some() && cell.terms.iter().zip(cell.term_uses(outputs)).any(reads_pin) {
            return self.reject(
                Code::BadFlipFlop,
                &written.name,
                "has an output that depends on more than its state",
            );
        }
        Some(cell)
    }

    fn element(&mut self, element: &'a json::Element<'a>, outputs: &[NetId]) -> Option<()> {
        let name = &element.kind;
        let inputs: Vec<NetId> = element.inputs.iter().map(|input| self.net(input)).collect();
        let (kind, pins) = match element.cell.map(|index| self.cells.get(index as usize).copied()) {
            None => (ElementKind::Gate(self.gate(name, inputs.len())?), (inputs.len(), 1)),
            Some(None) => self.reject(Code::UnknownGate, name, "has a `cell` that is not in `cells`")?,
            Some(Some(checked)) => {
                let (id, size) = checked?;
                self.expanded_size += size;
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
        let (span, scope) =
            (self.span(name).to(self.span(&element.outputs[outputs.len() - 1])), ScopeId::new(scope));
        let name = element.name.as_ref().map_or("", |name| &name.0);
        self.builder.add_element(Element { kind, name, span, scope, inputs: &inputs, outputs }).map(drop)
    }
}
