//! Compiles a module, item by item, and each module that it instantiates when that is first met.
//! An item with an error is left out, and the nets that it names are excused from needing a driver.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::body::{Body, ParameterValue, Parameters};
use super::connection::InstanceArray;
use super::context::{Context, Failed, Outcome};
use super::masters::{CellMaster, Found, Masters};
use super::template::{Template, TemplateId};
use super::{
    always, assign, assigned_inputs, black_box, cell_instance, declare, expression, implicit,
    module_instance, parameters, ports, primitive, refusal,
};
use crate::diagnostic::{Code, quoted};
use crate::limits;
use crate::source::Span;
use crate::syntax::verilog::Symbol;
use crate::syntax::verilog::tree::{Instance, Item, Master, Module, Name, Statement};

/// A longer circle of modules is shown by its start.
const CIRCLE_STEPS_SHOWN: usize = 3;

/// What is asked of a module.
struct Request<'t> {
    module: &'t Module,
    /// `None` for its own values.
    parameters: Option<Parameters>,
    /// The instance that asks, unless it is the top.
    used: Option<Span>,
    is_ports_only: bool,
}

#[derive(Clone)]
struct Compiled {
    id: TemplateId,
    /// Set for a module that is nothing but a flip-flop, which is then not a level of hierarchy.
    cell: Option<Rc<CellMaster>>,
}

struct Hierarchy<'m, 't> {
    masters: &'m mut Masters<'t>,
    /// A module is compiled once for each set of values.
    compiled: FxHashMap<(Symbol, Vec<ParameterValue>), Outcome<Compiled>>,
    /// The modules being compiled, outermost first, each with the place that asked for it.
    open: Vec<(Symbol, Span)>,
}

/// Leaves the top module's template last in `context`.
pub(super) fn compile_top<'t>(
    context: &mut Context<'t>,
    masters: &mut Masters<'t>,
    module: &'t Module,
) -> Outcome {
    let mut hierarchy = Hierarchy { masters, compiled: FxHashMap::default(), open: Vec::new() };
    hierarchy
        .compile_once(context, Request { module, parameters: None, used: None, is_ports_only: false })
        .map(drop)
}

impl<'t> Hierarchy<'_, 't> {
    fn compile_once(&mut self, context: &mut Context<'t>, request: Request<'t>) -> Outcome<Compiled> {
        let module = request.module;
        let key = (
            module.name.symbol,
            request.parameters.as_ref().map_or(Vec::new(), |given| given.values.clone()),
        );
        if let Some(known) = self.compiled.get(&key) {
            return known.clone();
        }
        let used = request.used.unwrap_or(module.name.span);
        self.check_not_open(context, module, used)?;
        self.open.push((module.name.symbol, used));
        context.wire_names.enter();
        context.instance_names.enter();
        let could_be_box = request.used.is_some() && !request.is_ports_only;
        let earlier = context.builder.log.mark();
        let template = self.compile(context, request);
        if could_be_box {
            refusal::offer_black_box(
                &mut context.builder.log,
                earlier,
                context.symbols.name(module.name.symbol),
            );
        }
        context.instance_names.leave();
        context.wire_names.leave();
        self.open.pop();
        let compiled = template.map(|template| {
            let cell = cell_instance::of_flip_flop_module(context, module, &template).map(Rc::new);
            context.templates.push(template);
            Compiled { id: TemplateId::new(context.templates.len() - 1), cell }
        });
        self.compiled.insert(key, compiled.clone());
        compiled
    }

    fn compile(&mut self, context: &mut Context<'t>, request: Request<'t>) -> Outcome<Template> {
        let Request { module, parameters, used, is_ports_only } = request;
        let mut body = Body::new(context, module);
        if !is_ports_only {
            refusal::check_structural(&mut body, used)?;
        }
        body.context
            .spend(module.items.len() + module.declarations.len() + module.unread.len(), module.name.span)?;
        body.parameters = parameters.unwrap_or_else(|| parameters::evaluate(&mut body, module, &[]));
        declare::wires(&mut body);
        ports::declare(&mut body, used.is_none())?;
        if is_ports_only {
            return Ok(body.template);
        }
        declare::net_types(&mut body)?;
        body.template.parts.reserve(module.items.len());
        for item in &module.items {
            body.begin_item();
            if self.item(&mut body, item).is_err() {
                if body.context.is_stopped() {
                    return Err(Failed);
                }
                excuse_item(&mut body, item);
            }
        }
        for &symbol in &module.unread {
            body.excuse(symbol);
        }
        implicit::check(&mut body);
        assigned_inputs::settle(&mut body, used.is_none());

        let template = &mut body.template;
        template.size.bits += template.bit_count;
        template.size.parts += template.bit_count + template.pins.items().len();
        template.size.names += template.bit_count + template.parts.len();
        if used.is_some() {
            template.read_bits = template.find_read_bits(&body.context.templates);
        }
        body.check_size(module.name.span)?;
        Ok(body.template)
    }

    fn item(&mut self, body: &mut Body<'_, 't>, item: &'t Item) -> Outcome {
        match item {
            Item::Assign { target, value, strength } => assign::compile(body, *target, *value, *strength),
            Item::Always { keyword, events, body: statement } => {
                always::compile(body, *keyword, events, *statement)
            }
            Item::Instance(instance) => {
                if let Some(name) = instance.name {
                    if let Some(end) = body.context.instance_names.set(name.symbol, name.span.end) {
                        let first = Span::new(end - body.name(name.symbol).len() as u32, end);
                        return Err(body.report_redefined(name, first));
                    }
                    body.template.size.name_bytes += (name.span.end - name.span.start) as usize;
                }
                let array = InstanceArray { instance, bounds: expression::bounds(body, instance.bounds)? };
                match instance.master {
                    Master::Gate(kind) => primitive::gate(body, kind, array),
                    Master::Switch(switch) => primitive::switch(body, switch, array),
                    Master::Named(symbol) => {
                        self.instance(body, Name { symbol, span: instance.master_span }, array)
                    }
                }
            }
        }
    }

    fn instance(&mut self, body: &mut Body<'_, 't>, master: Name, array: InstanceArray<'t>) -> Outcome {
        let instance = array.instance;
        match self.masters.find(body.context, master) {
            Found::Cell(cell) => cell_instance::compile(body, &cell, array),
            Found::Module(module) => match self.child(body, module, instance, false)? {
                Compiled { cell: Some(cell), .. } => cell_instance::compile(body, &cell, array),
                Compiled { id, .. } => module_instance::compile(body, module, id, array),
            },
            Found::Macro(cell) => black_box::of_cell(body, &cell, array),
            Found::Shell(module) => {
                let id = self.child(body, module, instance, true)?.id;
                black_box::of_module(body, module, id, array)
            }
            Found::Opaque(module) => black_box::of_instance(body, module, array),
            Found::Refused => Err(Failed),
            Found::Unknown if cell_instance::skip_physical_only(body, body.name(master.symbol), instance) => {
                Ok(())
            }
            Found::Unknown => {
                let is_by_position = body.tree.connections(&instance.connections)[0].pin.is_none();
                Err(self.masters.note_unknown(master, is_by_position))
            }
        }
    }

    fn child(
        &mut self,
        body: &mut Body<'_, 't>,
        module: &'t Module,
        instance: &Instance,
        is_ports_only: bool,
    ) -> Outcome<Compiled> {
        let parameters = parameters::of_instance(body, module, instance)?;
        let request = Request { module, parameters, used: Some(instance.master_span), is_ports_only };
        let compiled = self.compile_once(body.context, request);
        body.begin_item();
        compiled
    }

    fn check_not_open(&self, context: &mut Context<'t>, module: &Module, used: Span) -> Outcome {
        if self.open.len() >= limits::NESTING {
            return Err(context.refuse_depth(used));
        }
        let Some(start) = self.open.iter().position(|&(open, _)| open == module.name.symbol) else {
            return Ok(());
        };
        let circle = &self.open[start..];
        let path: Vec<String> = circle
            .iter()
            .chain(&circle[..1])
            .map(|&(symbol, _)| quoted(context.symbols.name(symbol)))
            .collect();
        let message = format!("module {} contains itself: {}", path[0], path.join(" → "));
        let label = |step: usize| format!("{} instantiates {}", path[step - 1], path[step]);
        let mut entry = context.builder.log.report(Code::Recursive, used, message).label(label(circle.len()));
        for (step, &(_, span)) in circle.iter().enumerate().skip(1).take(CIRCLE_STEPS_SHOWN) {
            entry = entry.also(span, label(step));
        }
        entry.help("a circuit has a fixed size, so one of these instances must be of another module");
        Err(Failed)
    }
}

fn excuse_item(body: &mut Body<'_, '_>, item: &Item) {
    match item {
        Item::Assign { target, .. } => body.excuse_nets(*target),
        Item::Instance(instance) => {
            for connection in body.tree.connections(&instance.connections) {
                body.excuse_nets(connection.value);
            }
        }
        Item::Always { body: statement, .. } => {
            let mut pending = vec![*statement];
            while let Some(next) = pending.pop() {
                match body.tree.statement(next) {
                    Statement::Assign { target, .. } => body.excuse_nets(*target),
                    Statement::If { then, otherwise, .. } => pending.extend(otherwise.iter().chain([then])),
                    Statement::Block(inner) => pending.extend(inner),
                }
            }
        }
    }
}
