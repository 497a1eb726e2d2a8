//! The user's Verilog files, parsed again for the places of their modules and instances.

use std::path::Path;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::uneditable::Uneditable;
use crate::diagnostic::Log;
use crate::netlist::Written;
use crate::source::{Source, Sources, Span};
use crate::syntax::verilog::tree::{Instance, Item, Master, Module, ModuleState, Tree};
use crate::syntax::verilog::{self, Symbols};

pub(super) struct VerilogFiles {
    given: Vec<Arc<Source>>,
    /// Its spans are those of the netlist, as the files are read in the same order.
    pub(super) sources: Sources,
    tree: Tree,
    symbols: Symbols,
    modules: FxHashMap<String, usize>,
    /// By the span of an instance's name, its module and its place among the items.
    instances: FxHashMap<Span, (usize, usize)>,
}

/// One connection of an instance.
pub(super) struct Connection<'f> {
    pub(super) pin: &'f str,
    /// Where the pin is named, unless it is connected by position.
    pub(super) pin_span: Option<Span>,
    /// Empty for an open pin.
    pub(super) value: Span,
}

impl VerilogFiles {
    pub(super) fn parse(sources: &[Source], include_root: Option<&Path>) -> Self {
        let given: Vec<Arc<Source>> = sources.iter().cloned().map(Arc::new).collect();
        let mut log = Log::default();
        let (tree, symbols) = verilog::parse(&given, include_root, &mut log);
        let mut modules = FxHashMap::default();
        let mut instances = FxHashMap::default();
        for (index, module) in tree.modules.iter().enumerate() {
            modules.entry(symbols.name(module.name.symbol).to_owned()).or_insert(index);
            for (place, item) in module.items.iter().enumerate() {
                if let Item::Instance(Instance { name: Some(name), .. }) = item {
                    instances.insert(name.span, (index, place));
                }
            }
        }
        Self { given, sources: log.sources, tree, symbols, modules, instances }
    }

    /// Every name in the files, so that new ones can differ.
    pub(super) fn words(&self) -> FxHashSet<String> {
        self.symbols.names().map(str::to_owned).collect()
    }

    pub(super) fn module(&self, name: &str) -> Result<&Module, Uneditable> {
        let module = self.modules.get(name).map(|&index| &self.tree.modules[index]);
        let is_given = |module: &&Module| self.file_of(module).is_some();
        module.filter(is_given).ok_or(Uneditable("flip-flops in an included file"))
    }

    fn file_of(&self, module: &Module) -> Option<usize> {
        let source = self.sources.place(module.name.span).source;
        self.given.iter().position(|given| Arc::ptr_eq(given, &source))
    }

    pub(super) fn instance(&self, name: Option<&Written>) -> Result<&Instance, Uneditable> {
        let found = name.filter(|name| name.index.is_none()).and_then(|name| self.instances.get(&name.span));
        match found.map(|&(module, place)| &self.tree.modules[module].items[place]) {
            Some(Item::Instance(instance)) => Ok(instance),
            _ => Err(Uneditable("arrays of instances")),
        }
    }

    /// Whether the statement of `instance` places no other.
    pub(super) fn stands_alone(&self, instance: &Instance) -> bool {
        let Some(&(module, place)) = instance.name.and_then(|name| self.instances.get(&name.span)) else {
            return false;
        };
        let neighbours =
            [place.wrapping_sub(1), place + 1].map(|place| self.tree.modules[module].items.get(place));
        !neighbours.iter().any(
            |item| matches!(item, Some(Item::Instance(other)) if other.master_span == instance.master_span),
        )
    }

    pub(super) fn connections(&self, instance: &Instance) -> Result<Vec<Connection<'_>>, Uneditable> {
        let master = match instance.master {
            Master::Named(symbol) => {
                self.modules.get(self.symbols.name(symbol)).map(|&index| &self.tree.modules[index])
            }
            _ => None,
        };
        let mut connections = Vec::new();
        for (position, connection) in self.tree.connections(&instance.connections).iter().enumerate() {
            let value = self.tree.expression(connection.value);
            let listed = master
                .and_then(|master| master.ports.get(position))
                .filter(|port| port.is_named)
                .map(|port| port.name);
            let is_in_place = instance.span.start <= value.span.start && value.span.end <= instance.span.end;
            match connection.pin.or(listed) {
                None if value.is_empty() && instance.connections.len() == 1 => {}
                Some(name) if is_in_place => connections.push(Connection {
                    pin: self.symbols.name(name.symbol),
                    pin_span: connection.pin.map(|pin| pin.span),
                    value: value.span,
                }),
                _ => return Err(Uneditable("connections that come from macros, or ports without names")),
            }
        }
        Ok(connections)
    }

    /// The given files as one, with each span of `replacements` replaced. A file that has nothing
    /// but the models of library cells is left out.
    pub(super) fn joined(
        &self,
        mut replacements: Vec<(Span, String)>,
        is_library_cell: impl Fn(&str) -> bool,
    ) -> String {
        replacements.sort_by_key(|(span, _)| span.start);
        let is_cell = |module: &&Module| is_library_cell(self.symbols.name(module.name.symbol));
        let is_model = |module: &Module| {
            module.is_cell_model || module.state == ModuleState::Primitive || is_cell(&module)
        };
        let mut text = String::new();
        for (index, source) in self.given.iter().enumerate() {
            let places = replacements.iter().map(|(span, new)| (self.sources.place(*span), new));
            let own: Vec<_> = places.filter(|(place, _)| Arc::ptr_eq(&place.source, source)).collect();
            let mut modules = self.tree.modules.iter().filter(|module| self.file_of(module) == Some(index));
            if own.is_empty() && modules.clone().any(|module| is_cell(&module)) && modules.all(is_model) {
                continue;
            }
            let mut done = 0;
            for (place, new) in own {
                text.extend([&source.text()[done..place.range.start], new]);
                done = place.range.end;
            }
            text.push_str(&source.text()[done..]);
            if !text.ends_with('\n') {
                text.push('\n');
            }
        }
        text
    }
}
