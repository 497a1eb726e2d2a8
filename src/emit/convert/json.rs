//! The netlist as JSON, which keeps all of the design, with one item to a line.

use rustc_hash::FxHashMap;
use serde::Serialize;

use crate::logic::{GateKind, Value};
use crate::netlist::{
    CellType, CellTypeId, ElementId, ElementKind, NetId, Netlist, Storage, Term, TermId, Wiring,
};
use crate::syntax::json::{self, Cell, CellOutput, Element, FORMAT, Name, NetName, Scope, VERSION};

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
    let wired =
        |wiring: Wiring| design.nets().filter(move |&id| design.wiring(id) == wiring).map(|id| net(&id));
    let wirings = [("wired_and", Wiring::And), ("wired_or", Wiring::Or)]
        .into_iter()
        .filter(|&(_, wiring)| wired(wiring).next().is_some());
    let mut later_keys: Vec<_> = wirings.map(|(key, wiring)| (key, list(wired(wiring)))).collect();
    later_keys.extend(netlist.has_loops_of_gates().then(|| ("cut_loops", compact(true))));
    let fits_version_1 = later_keys.is_empty()
        && cells.iter().all(|cell| is_of_version_1(cell))
        && design.nets().all(|id| !design.is_bus(id))
        && design.element_ids().all(|id| design.kind_of(id) != ElementKind::Gate(GateKind::Unknown));
    let keys = [
        ("format", compact(FORMAT)),
        ("version", compact(if fits_version_1 { 1 } else { VERSION })),
        ("name", compact(design.name())),
        ("inputs", list(design.primary_inputs().iter().map(net))),
        ("outputs", list(outputs)),
        ("aliases", list(aliases)),
        ("scopes", list(scopes)),
        ("cells", list(cells.into_iter().map(cell))),
        ("elements", elements),
    ];
    let lines: Vec<String> =
        keys.into_iter().chain(later_keys).map(|(key, value)| format!("  \"{key}\": {value}")).collect();
    format!("{{\n{}\n}}\n", lines.join(",\n"))
}

fn is_of_version_1(cell: &CellType) -> bool {
    let is_plain_flip_flop =
        |stored: &Storage| both_active(stored).is_none() && stored.inverted_state.is_none();
    !cell.has_unknown() && (cell.is_plain_logic() || cell.storage.as_ref().is_some_and(is_plain_flip_flop))
}

/// `None` where it says nothing.
fn both_active(stored: &Storage) -> Option<[Option<bool>; 2]> {
    let matters = stored.clear.and(stored.preset).is_some() && stored.both_active != [Value::X; 2];
    matters.then(|| stored.both_active.map(Value::known))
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
    let storage = |stored: &Storage| json::Storage {
        next_state: index(stored.next_state),
        clock: stored.clock.map(index),
        clear: stored.clear.map(index),
        preset: stored.preset.map(index),
        both_active: both_active(stored),
        inverted_state: stored.inverted_state.map(index),
    };
    let outputs = cell.outputs.iter().enumerate();
    Cell {
        name: name(&cell.name),
        inputs: cell.inputs.iter().map(|pin| name(pin)).collect(),
        outputs: outputs
            .map(|(at, (pin, term))| CellOutput {
                name: name(pin),
                term: index(*term),
                enable: cell.enable_of(at).map(index),
            })
            .collect(),
        terms: cell.terms.iter().map(term).collect(),
        flip_flop: cell.storage.as_ref().map(storage),
        latch: cell.latch.as_ref().map(storage),
        weak: cell.is_weak,
        black_box: cell.is_black_box,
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
