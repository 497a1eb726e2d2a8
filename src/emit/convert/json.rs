//! The netlist as JSON, which keeps all of the design, with one item to a line.

use rustc_hash::FxHashMap;
use serde::Serialize;

use crate::netlist::{CellType, CellTypeId, ElementId, ElementKind, NetId, Netlist, Term, TermId};
use crate::syntax::json::{Cell, CellOutput, Element, FORMAT, FlipFlop, Name, NetName, Scope, VERSION};

pub(crate) fn json(netlist: &Netlist) -> String {
    let design = netlist.design();
    let net = |net: &NetId| name(design.net_name(*net));
    let mut cells: Vec<&CellType> = Vec::new();
    let mut cell_indexes: FxHashMap<CellTypeId, u32> = FxHashMap::default();
    let element = |id: ElementId| {
        let element = design.element(id);
        let cell = match element.kind {
            ElementKind::Gate(_) => None,
            ElementKind::Cell(cell) => Some(*cell_indexes.entry(cell).or_insert_with(|| {
                cells.push(design.cell_type(cell));
                cells.len() as u32 - 1
            })),
        };
        Element {
            kind: name(design.kind_name(element.kind)),
            cell,
            name: (!element.name.is_empty()).then(|| name(element.name)),
            scope: (element.scope.index() as u32).checked_sub(1),
            inputs: element.inputs.iter().map(net).collect(),
            outputs: element.outputs.iter().map(net).collect(),
        }
    };
    let elements = list(design.element_ids().map(element));
    let outputs =
        design.primary_outputs().iter().map(|port| NetName { name: name(&port.name), net: net(&port.net) });
    let aliases = design.aliases().map(|(alias, id)| NetName { name: name(alias), net: net(&id) });
    let scopes = design.scopes()[1..]
        .iter()
        .map(|scope| Scope { path: name(&scope.path), module: name(&scope.module) });
    let keys = [
        ("format", compact(FORMAT)),
        ("version", compact(VERSION)),
        ("name", compact(design.name())),
        ("inputs", list(design.primary_inputs().iter().map(net))),
        ("outputs", list(outputs)),
        ("aliases", list(aliases)),
        ("scopes", list(scopes)),
        ("cells", list(cells.into_iter().map(cell))),
        ("elements", elements),
    ];
    format!("{{\n{}\n}}\n", keys.map(|(key, value)| format!("  \"{key}\": {value}")).join(",\n"))
}

fn name(text: &str) -> Name<'_> {
    Name(text.into())
}

fn cell(cell: &CellType) -> Cell<'_> {
    let index = |term: TermId| term.index() as u32;
    let term = |term: &Term| match term {
        Term::Pin(pin) => (name("PIN"), vec![*pin]),
        Term::State => (name("STATE"), Vec::new()),
        Term::Gate(kind, operands) => (name(kind.name()), operands.iter().copied().map(index).collect()),
    };
    Cell {
        name: name(&cell.name),
        inputs: cell.inputs.iter().map(|pin| name(pin)).collect(),
        outputs: cell
            .outputs
            .iter()
            .map(|(pin, term)| CellOutput { name: name(pin), term: index(*term) })
            .collect(),
        terms: cell.terms.iter().map(term).collect(),
        flip_flop: cell.storage.as_ref().map(|storage| FlipFlop {
            next_state: index(storage.next_state),
            clock: storage.clock.map(index),
            clear: storage.clear.map(index),
            preset: storage.preset.map(index),
        }),
    }
}

fn compact(value: impl Serialize) -> String {
    serde_json::to_string(&value).expect("names and numbers always serialise")
}

fn list(items: impl Iterator<Item = impl Serialize>) -> String {
    let mut text = String::from("[");
    items.for_each(|item| text.extend(["\n    ", &compact(item), ","]));
    if text.pop() == Some(',') { text + "\n  ]" } else { "[]".to_owned() }
}
