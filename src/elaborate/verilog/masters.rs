//! What the name in an instance stands for: a cell, a module, a black box, or nothing.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::context::{Context, Failed};
use crate::diagnostic::{Code, nearest, quoted, quoted_list};
use crate::elaborate::cells::{Cell, Library};
use crate::syntax::verilog::Symbol;
use crate::syntax::verilog::tree::{Direction, Module, ModuleState, Name};

const PRIMITIVES: [&str; 8] = ["and", "nand", "or", "nor", "xor", "xnor", "buf", "not"];
/// Past this many unknown cells, a library is missing and one error says so.
const UNKNOWN_SHOWN: usize = 3;

/// A cell, with its pins grouped into the ports that an instance connects.
pub(super) struct CellMaster {
    pub(super) cell: Cell,
    pub(super) ports: Vec<CellPort>,
    pub(super) port_positions: FxHashMap<String, usize>,
}

pub(super) struct CellPort {
    pub(super) name: String,
    /// Positions in [`Cell::pins`], leftmost first. Only a bus has more than one.
    pub(super) pins: Vec<usize>,
}

impl CellMaster {
    pub(super) fn new(cell: Cell) -> Self {
        let mut ports = Vec::new();
        let mut port_positions = FxHashMap::default();
        for (position, (pin, _)) in cell.pins.iter().enumerate() {
            let bus = pin.rsplit_once('[').and_then(|(name, _)| Some((name, cell.bus(name)?)));
            let own = [position];
            let (name, pins) = bus.unwrap_or((pin, &own));
            port_positions.entry(name.to_owned()).or_insert_with(|| {
                ports.push(CellPort { name: name.to_owned(), pins: pins.to_vec() });
                ports.len() - 1
            });
        }
        Self { cell, ports, port_positions }
    }
}

#[derive(Clone)]
pub(super) enum Found<'t> {
    Cell(Rc<CellMaster>),
    /// A cell that is to be a black box.
    Macro(Rc<CellMaster>),
    Module(&'t Module),
    /// A module of which only the ports are read.
    Shell(&'t Module),
    /// A black box whose pins have no known directions. A module gives only their order.
    Opaque(Option<&'t Module>),
    Unknown,
    Refused,
}

pub(super) struct Masters<'t> {
    modules: FxHashMap<Symbol, &'t Module>,
    library: Library,
    found: FxHashMap<Symbol, Found<'t>>,
    /// The uses of unknown masters, and whether each could be of a gate.
    unknown: Vec<(Name, bool)>,
}

impl<'t> Masters<'t> {
    pub(super) fn new(modules: FxHashMap<Symbol, &'t Module>, library: Library) -> Self {
        Self { modules, library, found: FxHashMap::default(), unknown: Vec::new() }
    }

    pub(super) fn find(&mut self, context: &mut Context<'t>, name: Name) -> Found<'t> {
        if let Some(found) = self.found.get(&name.symbol) {
            return found.clone();
        }
        let found = self.look_up(context, name);
        self.found.insert(name.symbol, found.clone());
        found
    }

    /// A cell goes before a module of the same name, which then only gives the order of its pins.
    /// But the gates of a macro are better than its outline in a library.
    fn look_up(&self, context: &mut Context<'t>, name: Name) -> Found<'t> {
        let symbols = context.symbols;
        let text = symbols.name(name.symbol);
        let is_named_box = context.options.black_boxes.iter().any(|each| each == text);
        let module = self.modules.get(&name.symbol).copied();
        let headed = module.filter(|module| module.has_header);
        let ports =
            headed.map(|module| module.ports.iter().map(|port| symbols.name(port.name.symbol)).collect());
        let netlist = module.filter(|module| {
            module.state == ModuleState::Readable && !module.is_empty() && !module.is_cell_model
        });
        let found = match (self.library.cell(text, name.span, ports, &mut context.builder.log), module) {
            (Some(None), _) => Found::Refused,
            (Some(Some(cell)), _) if is_named_box => Found::Macro(Rc::new(CellMaster::new(cell))),
            (Some(Some(cell)), _) if cell.logic.is_black_box => {
                netlist.map_or_else(|| Found::Macro(Rc::new(CellMaster::new(cell))), Found::Module)
            }
            (Some(Some(cell)), _) => Found::Cell(Rc::new(CellMaster::new(cell))),
            (None, Some(module)) if is_named_box && module.state == ModuleState::Readable => {
                Found::Shell(module)
            }
            (None, _) if is_named_box => Found::Opaque(headed),
            (None, Some(module)) if module.is_empty() && has_output(module) => Found::Shell(module),
            (None, module) => module.map_or(Found::Unknown, Found::Module),
        };
        if matches!(found, Found::Macro(_) | Found::Shell(_) | Found::Opaque(_)) {
            let entry = context.builder.log.report(
                Code::Boxed,
                name.span,
                format!("{} is a black box", quoted(text)),
            );
            let entry = entry.label("its outputs are X, and its inputs are not seen");
            if !is_named_box {
                entry.help("to test it too, give the Verilog of its gates; if it is a flip-flop, say so with `--flip-flop`");
            }
        }
        found
    }

    pub(super) fn note_unknown(&mut self, name: Name, could_be_gate: bool) -> Failed {
        self.unknown.push((name, could_be_gate));
        Failed
    }

    pub(super) fn report_unknown(&mut self, context: &mut Context<'t>) {
        if context.tree.is_incomplete || self.library.is_incomplete {
            return;
        }
        let mut seen = FxHashSet::default();
        let mut unknown = std::mem::take(&mut self.unknown);
        unknown.retain(|(name, _)| seen.insert(name.symbol));
        let symbols = context.symbols;
        let text = |name: &Name| symbols.name(name.symbol);
        let mut modules: Vec<&str> = context.tree.modules.iter().map(|module| text(&module.name)).collect();
        modules.retain(|&module| module != context.builder.design.name());
        let known: Vec<&str> = modules.iter().copied().chain(self.library.names()).collect();
        let candidates =
            |could_be_gate: bool| known.iter().chain(PRIMITIVES.iter().filter(move |_| could_be_gate));
        let log = &mut context.builder.log;
        if unknown.len() > UNKNOWN_SHOWN
            && nearest(text(&unknown[0].0), candidates(unknown[0].1), 1).is_empty()
        {
            let names = quoted_list(unknown.iter().map(|(name, _)| text(name)), "and");
            let message = format!("{} kinds of module or cell are unknown: {names}", unknown.len());
            log.report(Code::UnknownGate, unknown[0].0.span, message)
                .label("the first of them")
                .help(help("MODULE"));
            return;
        }
        for (name, could_be_gate) in &unknown {
            let message = format!("unknown module or cell {}", quoted(text(name)));
            let entry = log.report(Code::UnknownGate, name.span, message).label("not defined");
            if text(name).starts_with('$') {
                entry.help(
                    "run `synth` in Yosys before `write_verilog`, so that only its gate cells are left",
                );
            } else {
                // The user's own modules have names of any kind, and may be misspelt in any way.
                let entry =
                    entry.suggest(text(name), &modules).suggest_gate(text(name), candidates(*could_be_gate));
                entry.more_help(&help(text(name))).help(help(text(name)));
            }
        }
    }
}

fn help(name: &str) -> String {
    let lower = name.to_ascii_lowercase();
    if lower.contains("flop") || lower.replace("buff", "").contains("ff") {
        return format!(
            "give its Verilog file or `--liberty FILE`, its pins as in `--flip-flop {name}:d=D,q=Q,clock=CK`, or `--black-box {name}`"
        );
    }
    format!(
        "give its Verilog file, `--liberty FILE` for a library cell, or `--black-box {name}` to leave it untested"
    )
}

fn has_output(module: &Module) -> bool {
    module.declarations.iter().any(|each| each.net_type.direction == Some(Direction::Output))
}
