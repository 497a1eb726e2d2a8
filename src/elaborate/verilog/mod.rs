//! Elaborates Verilog in two steps. Each module that the design uses is compiled once, to a
//! template, and most mistakes are found there. Then the templates are stamped out flat.
//!
//! A file uses only those in the rows below its own.
//!
//! | Files | Their job |
//! | --- | --- |
//! | `top`, `flatten` | Choosing the top module; from templates to one flat design |
//! | `module` | One module, item by item, and the modules that it instantiates |
//! | `primitive`, `cell_instance`, `module_instance`, `black_box` | Each kind of instance |
//! | `connection`, `always`, `ports`, `declare`, `parameters` | Pins; flip-flops and latches; declarations |
//! | `assign`, `assigned_inputs`, `probes`, `masters`, `implicit`, `refusal` | From logic to elements; what names stand for |
//! | `one_bit`, then `expression`, then `literal`, `select`, `operators`, `arithmetic` | From expressions to logic |
//! | `body`, `context` | The state of one module, and of the whole design |
//! | `cone`, `dag`, `naming`, `template`, `scoped` | Data |

mod always;
mod arithmetic;
mod assign;
mod assigned_inputs;
mod black_box;
mod body;
mod cell_instance;
mod cone;
mod connection;
mod context;
mod dag;
mod declare;
mod expression;
mod flatten;
mod implicit;
mod literal;
mod masters;
mod module;
mod module_instance;
mod naming;
mod one_bit;
mod operators;
mod parameters;
mod ports;
mod primitive;
mod probes;
mod refusal;
mod scoped;
mod select;
mod template;
mod top;

use std::sync::Arc;

use super::cells::Library;
use super::{Builder, CompileOptions};
use crate::diagnostic::{Code, Diagnostic, Error, Log};
use crate::netlist::Netlist;
use crate::source::Source;
use crate::syntax::verilog;
use context::Context;
use masters::Masters;

/// Modules and expressions are walked by recursion, each to [`crate::limits::NESTING`] levels,
/// which the caller's stack may not have room for.
const STACK_BYTES: usize = 64 << 20;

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

    let builder = Builder::new(symbols.name(top.name.symbol), log);
    let mut context = Context::new(&tree, &symbols, sources, &options, builder);
    let mut masters = Masters::new(modules, library);
    let outcome = module::compile_top(&mut context, &mut masters, top);
    masters.report_unknown(&mut context);
    let can_be_flattened = outcome.is_ok() && !context.is_stopped();
    let (mut builder, templates) = context.into_results();
    drop(masters);
    let has_lookalikes = symbols.has_lookalikes;
    drop((tree, symbols));
    if !can_be_flattened {
        return Err(builder.log.into_error());
    }

    let origin = flatten::flatten(templates, has_lookalikes, &mut builder);
    let mut netlist = builder.finish(&options)?;
    netlist.verilog_origin = Some(origin);
    Ok(netlist)
}
