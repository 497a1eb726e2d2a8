//! Finds the top module.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::diagnostic::{Code, Diagnostic, Log, nearest, quoted, quoted_list};
use crate::elaborate::cells::{Library, power_value};
use crate::limits;
use crate::syntax::verilog::tree::{Instance, Item, Master, Module, ModuleState, Tree};
use crate::syntax::verilog::{Symbol, Symbols};

pub(super) fn by_name<'t>(tree: &'t Tree, symbols: &Symbols, log: &mut Log) -> FxHashMap<Symbol, &'t Module> {
    let mut modules = FxHashMap::default();
    for module in &tree.modules {
        let first: &Module = modules.entry(module.name.symbol).or_insert(module);
        if !std::ptr::eq(first, module) {
            let message = format!("module {} is defined twice", quoted(symbols.name(module.name.symbol)));
            log.report(Code::Redefined, module.name.span, message)
                .label("defined again here")
                .also(first.name.span, "first defined here")
                .help("rename one, or see that no file is both given and included");
        }
    }
    modules
}

/// Returns `None` after an error.
pub(super) fn choose<'t>(
    tree: &'t Tree,
    symbols: &Symbols,
    modules: &FxHashMap<Symbol, &'t Module>,
    library: &Library,
    wanted: Option<&str>,
    log: &mut Log,
) -> Option<&'t Module> {
    let name = |module: &&Module| symbols.name(module.name.symbol);
    let mut all: Vec<&Module> = tree.modules.iter().collect();
    all.retain(|module| std::ptr::eq(modules[&module.name.symbol], *module));
    if all.is_empty() {
        if !log.has_errors() {
            log.push(Diagnostic::new(Code::NoCircuit, "the Verilog has no module"));
        }
        return None;
    }
    if let Some(wanted) = wanted {
        let found = all.iter().copied().find(|module| name(module) == wanted);
        if found.is_none() && !tree.is_incomplete {
            let help = match nearest(wanted, all.iter().map(name), 1).first() {
                Some(near) => format!("did you mean {}?", quoted(near)),
                None => format!("the modules are {}", quoted_list(all.iter().map(name), "and")),
            };
            log.push(
                Diagnostic::new(Code::NoTop, format!("there is no module {}", quoted(wanted))).help(help),
            );
        }
        return found;
    }
    // Testbenches have no ports; models of cells and empty shells are there to be instantiated.
    prefer(&mut all, |module| !module.ports.is_empty() || !module.has_header);
    prefer(&mut all, |module| !library.has(name(module)) && module.state != ModuleState::Primitive);
    prefer(&mut all, |module| !module.is_cell_model);
    let instantiated: FxHashSet<Symbol> = all.iter().flat_map(|module| children(module)).collect();
    if !prefer(&mut all, |module| !instantiated.contains(&module.name.symbol)) {
        // They instantiate each other, which compiling one will report.
        prefer(&mut all, |module| children(module).any(|child| modules.contains_key(&child)));
        return all.last().copied();
    }
    prefer(&mut all, |module| !module.is_empty());
    if all.len() > 1 {
        // A module whose name is misspelt where it is used seems not to be used.
        let is_wired = |instance: &&Instance| {
            tree.connections(&instance.connections)
                .iter()
                .any(|each| each.pin.is_none_or(|pin| power_value(symbols.name(pin.symbol)).is_none()))
        };
        let used = all
            .iter()
            .flat_map(|module| instances(module))
            .filter(is_wired)
            .filter_map(master)
            .filter(|child| !modules.contains_key(child));
        let unknown =
            used.map(|child| symbols.name(child)).filter(|child| !library.has(child)).take(limits::ERRORS);
        let meant: Vec<&str> = unknown.flat_map(|child| nearest(child, all.iter().map(name), 1)).collect();
        prefer(&mut all, |module| !meant.contains(&name(module)));
    }
    if all.len() > 1 && !log.has_errors() {
        let largest = all.iter().max_by_key(|module| module.items.len()).unwrap_or(&all[0]);
        let message = format!("the top module could be {}", quoted_list(all.iter().map(name), "or"));
        log.report(Code::NoTop, all[0].name.span, message)
            .label("nothing instantiates this")
            .also(all[1].name.span, "nor this")
            .help(format!("say which, as in `--top {}`", name(largest)));
    }
    (all.len() == 1).then(|| all[0])
}

/// Keeps only the modules that pass, unless none does.
fn prefer(modules: &mut Vec<&Module>, passes: impl Fn(&&Module) -> bool) -> bool {
    let is_any = modules.iter().any(&passes);
    modules.retain(|module| !is_any || passes(module));
    is_any
}

fn instances(module: &Module) -> impl Iterator<Item = &Instance> {
    module
        .items
        .iter()
        .filter_map(|item| if let Item::Instance(instance) = item { Some(instance) } else { None })
}

fn master(instance: &Instance) -> Option<Symbol> {
    if let Master::Named(symbol) = instance.master { Some(symbol) } else { None }
}

/// The other modules that this one instantiates, or names where it could not be read.
fn children(module: &Module) -> impl Iterator<Item = Symbol> {
    let named = instances(module).filter_map(master).chain(module.unread.iter().copied());
    named.filter(|&child| child != module.name.symbol)
}
