//! What an instance can be an instance of: a cell, or a module with its parameters' values.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::body::Body;
use super::constant::Constant;
use super::template::TemplateId;
use super::{Compiler, Failed, Outcome};
use crate::diagnostic::{Code, nearest, quoted, quoted_list};
use crate::elaborate::cells::Cell;
use crate::limits;
use crate::source::Span;
use crate::syntax::verilog::Symbol;
use crate::syntax::verilog::tree::{Module, Name};

const PRIMITIVES: [&str; 8] = ["and", "nand", "or", "nor", "xor", "xnor", "buf", "not"];
/// Past this many unknown cells, a library is missing and one error says so.
const UNKNOWN_SHOWN: usize = 3;

/// Values for parameters, by their position in the module. `None` is not a number.
pub(super) type Overrides = Vec<(usize, Option<Constant>)>;

#[derive(Clone)]
pub(super) enum Found<'t> {
    Cell(Rc<Cell>),
    Module(&'t Module),
    Unknown,
    Refused,
}

#[derive(Default)]
pub(super) struct Masters<'t> {
    found: FxHashMap<Symbol, Found<'t>>,
    compiled: FxHashMap<(Symbol, Overrides), Option<TemplateId>>,
    /// The modules being compiled, outermost first, each with the place that asked for it.
    open: Vec<(Symbol, Span)>,
    /// The uses of unknown masters, and whether each could be of a gate.
    unknown: Vec<(Name, bool)>,
}

impl<'t> Compiler<'t> {
    /// A cell goes before a module of the same name, which then only gives the order of its pins.
    pub(super) fn master(&mut self, name: Name) -> Found<'t> {
        if let Some(found) = self.masters.found.get(&name.symbol) {
            return found.clone();
        }
        let module = self.modules.get(&name.symbol).copied();
        let ports = module
            .filter(|module| module.has_header)
            .map(|module| module.ports.iter().map(|port| self.symbols.name(port.symbol)).collect());
        let log = &mut self.builder.log;
        let found = match self.library.cell(self.symbols.name(name.symbol), name.span, ports, log) {
            Some(Some(cell)) => Found::Cell(Rc::new(cell)),
            Some(None) => Found::Refused,
            None => module.map_or(Found::Unknown, Found::Module),
        };
        self.masters.found.insert(name.symbol, found.clone());
        found
    }

    pub(super) fn note_unknown(&mut self, name: Name, could_be_gate: bool) -> Failed {
        self.masters.unknown.push((name, could_be_gate));
        Failed
    }

    pub(super) fn report_unknown_masters(&mut self) {
        if self.tree.is_incomplete || self.library.is_incomplete {
            return;
        }
        let mut seen = rustc_hash::FxHashSet::default();
        let mut unknown = std::mem::take(&mut self.masters.unknown);
        unknown.retain(|(name, _)| seen.insert(name.symbol));
        let text = |name: &Name| self.symbols.name(name.symbol);
        let modules = self.tree.modules.iter().map(|module| text(&module.name));
        let known: Vec<&str> = modules.chain(self.library.names()).collect();
        let candidates =
            |could_be_gate: bool| known.iter().chain(PRIMITIVES.iter().filter(move |_| could_be_gate));
        let help = "give the Verilog file that defines it or, for a library cell, `--liberty FILE`";
        if unknown.len() > UNKNOWN_SHOWN
            && nearest(text(&unknown[0].0), candidates(unknown[0].1), 1).is_empty()
        {
            let (count, names) = (unknown.len(), unknown.iter().map(|(name, _)| text(name)));
            let message =
                format!("{count} kinds of module or cell are unknown: {}", quoted_list(names, "and"));
            self.builder
                .log
                .report(Code::UnknownGate, unknown[0].0.span, message)
                .label("the first of them")
                .help(help);
            return;
        }
        for (name, could_be_gate) in &unknown {
            let message = format!("unknown module or cell {}", quoted(text(name)));
            let entry = self.builder.log.report(Code::UnknownGate, name.span, message).label("not defined");
            if text(name).starts_with('$') {
                entry.help(
                    "run `synth` in Yosys before `write_verilog`, so that only its gate cells are left",
                );
            } else {
                entry.suggest(text(name), candidates(*could_be_gate)).help(help);
            }
        }
    }

    /// Compiles a module, once for each set of values. `used` is where it is asked for.
    pub(super) fn template(
        &mut self,
        module: &'t Module,
        overrides: Overrides,
        used: Span,
    ) -> Outcome<TemplateId> {
        let key = (module.name.symbol, overrides);
        if let Some(&known) = self.masters.compiled.get(&key) {
            return known.ok_or(Failed);
        }
        self.check_not_open(module, used)?;
        let is_top = self.masters.open.is_empty();
        self.masters.open.push((module.name.symbol, used));
        self.names.enter();
        self.instance_names.enter();
        let compiled = Body::compile(self, module, &key.1, (!is_top).then_some(used));
        self.instance_names.leave();
        self.names.leave();
        self.masters.open.pop();
        let id = compiled.ok().map(|template| {
            self.templates.push(template);
            TemplateId::new(self.templates.len() - 1)
        });
        self.masters.compiled.insert(key, id);
        id.ok_or(Failed)
    }

    fn check_not_open(&mut self, module: &Module, used: Span) -> Outcome {
        if self.masters.open.len() >= limits::NESTING {
            return Err(self.refuse_depth(used));
        }
        let Some(start) = self.masters.open.iter().position(|&(open, _)| open == module.name.symbol) else {
            return Ok(());
        };
        let name = |symbol: Symbol| quoted(self.symbols.name(symbol));
        let circle = &self.masters.open[start..];
        let path: Vec<String> = circle.iter().chain(&circle[..1]).map(|&(symbol, _)| name(symbol)).collect();
        let message = format!("module {} contains itself: {}", path[0], path.join(" → "));
        let label = |step: usize| format!("{} instantiates {}", path[step - 1], path[step]);
        let mut entry = self.builder.log.report(Code::Recursive, used, message).label(label(circle.len()));
        for (step, &(_, span)) in circle.iter().enumerate().skip(1).take(UNKNOWN_SHOWN) {
            entry = entry.also(span, label(step));
        }
        entry.help("a circuit has a fixed size, so one of these instances must be of another module");
        Err(Failed)
    }

    pub(super) fn refuse_depth(&mut self, span: Span) -> Failed {
        self.refuse(span, format!("modules nest more than {} deep", limits::NESTING))
    }
}
