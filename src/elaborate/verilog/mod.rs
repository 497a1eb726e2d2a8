//! Elaborates Verilog in two steps. Each module that the design uses is compiled once, to a
//! [`Template`], and most mistakes are found there. Then the templates are stamped out flat.

mod always;
mod body;
mod cell_instance;
mod cone;
mod constant;
mod dag;
mod declare;
mod expression;
mod flatten;
mod instance;

mod masters;
mod module_instance;
mod naming;
mod nets;
mod probes;
mod refusal;
mod scoped;
mod template;
mod top;

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::cells::Library;
use super::{Builder, CompileOptions};
use crate::diagnostic::{Code, Diagnostic, Error, Log};
use crate::limits;
use crate::netlist::Netlist;
use crate::source::{Source, Span};
use crate::syntax::verilog::tree::{Module, Tree};
use crate::syntax::verilog::{self, Symbol, Symbols};
use scoped::Scoped;
use template::Template;

/// Modules and expressions are walked by recursion, each to [`limits::NESTING`] levels, which
/// the caller's stack may not have room for.
const STACK_BYTES: usize = 64 << 20;

/// An error has been reported, here or earlier.
struct Failed;

type Outcome<T = ()> = Result<T, Failed>;

/// What all the modules of a design share while they are compiled.
struct Compiler<'t> {
    tree: &'t Tree,
    symbols: &'t Symbols,
    modules: FxHashMap<Symbol, &'t Module>,
    library: Library,
    builder: Builder,
    masters: masters::Masters<'t>,
    templates: Vec<Template>,
    names: Scoped<declare::Meaning>,
    instance_names: Scoped<Span>,
    cones: cone::Cones,
    /// Bits and operations so far, which bounds the time that a small file can ask for.
    work: usize,
    most_parts: usize,
    needs_synthesis: bool,
    /// The files that were given, for the command that synthesizes them.
    sources: &'t [Arc<Source>],
}

pub(super) fn elaborate(sources: &[Arc<Source>], options: CompileOptions) -> Result<Netlist, Error> {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES);
        match thread.spawn_scoped(scope, || compile(sources, options)) {
            Ok(running) => running.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            Err(cause) => Err(Diagnostic::new(Code::Limit, format!("cannot start a thread: {cause}")).into()),
        }
    })
}

fn compile(sources: &[Arc<Source>], mut options: CompileOptions) -> Result<Netlist, Error> {
    let mut log = Log::default();
    let (tree, symbols) = verilog::parse(sources, options.include_root.as_deref(), &mut log);
    let library = Library::read(&mut options, &mut log);
    let modules = top::by_name(&tree, &symbols, &mut log);
    let Some(top) = top::choose(&tree, &symbols, &modules, &library, options.top.as_deref(), &mut log) else {
        return Err(log.into_error());
    };
    let mut compiler = Compiler {
        tree: &tree,
        symbols: &symbols,
        modules,
        library,
        builder: Builder::new(symbols.name(top.name.symbol), log),
        masters: Default::default(),
        templates: Vec::new(),
        names: Scoped::new(symbols.len()),
        instance_names: Scoped::new(symbols.len()),
        cones: Default::default(),
        work: 0,
        needs_synthesis: false,
        sources,
        most_parts: options.most_parts.unwrap_or(limits::PARTS),
    };
    let outcome = compiler.template(top, Vec::new(), top.name.span);
    compiler.report_unknown_masters();
    let is_flat_enough = outcome.is_ok() && !compiler.is_stopped();
    let (mut builder, templates) = compiler.into_results();
    drop((tree, symbols));
    if !is_flat_enough {
        return Err(builder.log.into_error());
    }
    let origin = flatten::flatten(templates, &mut builder);
    let mut netlist = builder.finish(&options)?;
    netlist.verilog_origin = Some(origin);
    Ok(netlist)
}

impl Compiler<'_> {
    fn into_results(self) -> (Builder, Vec<Template>) {
        (self.builder, self.templates)
    }

    fn is_stopped(&self) -> bool {
        self.work > self.most_parts || self.builder.log.is_full()
    }

    /// Reports that a limit is passed, and ends the compilation.
    fn refuse(&mut self, span: Span, message: String) -> Failed {
        if !self.is_stopped() {
            self.builder.log.report(Code::Limit, span, message).label("the limit is passed here");
        }
        self.work = self.most_parts + 1;
        Failed
    }

    fn spend(&mut self, work: usize, span: Span) -> Outcome {
        if self.work.saturating_add(work) > self.most_parts {
            return Err(self.refuse_size(span));
        }
        self.work += work;
        Ok(())
    }

    fn refuse_size(&mut self, span: Span) -> Failed {
        self.refuse(span, format!("the design has more than {} wires, pins and operations", self.most_parts))
    }
}
