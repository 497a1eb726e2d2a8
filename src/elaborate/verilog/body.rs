//! Compiles the body of one module, item by item. An item with an error is left out, and the
//! nets that it names are excused from needing a driver.

use super::constant::Constant;
use super::dag::{Dag, Node};
use super::masters::Overrides;
use super::template::{Bit, Label, Part, Template, WireId};
use super::{Compiler, Failed, Outcome, naming};
use crate::diagnostic::{Code, Entry, counted, quoted};
use crate::elaborate::checks;
use crate::elaborate::logic::constant_gate;
use crate::limits;
use crate::netlist::ElementKind;
use crate::source::Span;
use crate::syntax::verilog::Symbol;
use crate::syntax::verilog::tree::{Direction, ExpressionId, Item, Module, Statement, Tree};

pub(super) struct Body<'c, 't> {
    pub(super) shared: &'c mut Compiler<'t>,
    pub(super) tree: &'t Tree,
    pub(super) module: &'t Module,
    pub(super) template: Template,
    /// Where each bit is driven, or an empty span.
    pub(super) drivers: Vec<Span>,
    pub(super) parameters: Vec<Option<Constant>>,
    /// The wires that are used without a declaration.
    pub(super) implicit: Vec<WireId>,
    pub(super) has_implicit_wires: bool,
    /// The logic of the current item.
    pub(super) dag: Dag,
    /// Kept from gate to gate, to spare each an allocation.
    pub(super) spare_bits: Vec<Bit>,
    /// [`Compiler::work`] when the current item was begun.
    work_before: usize,
}

impl<'c, 't> Body<'c, 't> {
    /// `used` is the instance that asks for the module, unless it is the top.
    pub(super) fn compile(
        shared: &'c mut Compiler<'t>,
        module: &'t Module,
        overrides: &Overrides,
        used: Option<Span>,
    ) -> Outcome<Template> {
        let mut body = Self {
            tree: shared.tree,
            work_before: shared.work,
            shared,
            module,
            template: Template { name: module.name.span, bit_count: Bit::CONSTANTS, ..Template::default() },
            drivers: vec![Span::default(); Bit::CONSTANTS],
            parameters: Vec::new(),
            implicit: Vec::new(),
            has_implicit_wires: module.has_implicit_wires,
            dag: Dag::default(),
            spare_bits: Vec::new(),
        };
        body.check_structural(used)?;
        body.shared
            .spend(module.items.len() + module.declarations.len() + module.unread.len(), module.name.span)?;
        body.declare(overrides)?;
        for item in &module.items {
            body.begin_item();
            if body.item(item).is_err() {
                if body.shared.is_stopped() {
                    return Err(Failed);
                }
                body.excuse_item(item);
            }
        }
        module.unread.iter().for_each(|&symbol| body.excuse(symbol));
        body.check_implicit_wires();
        body.finish()
    }

    fn finish(mut self) -> Outcome<Template> {
        let size = &mut self.template.size;
        size.parts += self.template.bit_count + self.template.pins.items().len();
        size.names += self.template.bit_count + self.template.parts.len();
        self.check_size(self.module.name.span)?;
        self.template.cell = self.as_flip_flop();
        Ok(self.template)
    }

    pub(super) fn check_size(&mut self, span: Span) -> Outcome {
        let size = self.template.size;
        if size.gates > limits::GATES {
            Err(self.shared.refuse(span, format!("the design flattens to more than {} gates", limits::GATES)))
        } else if size.parts > self.shared.most_parts {
            Err(self.shared.refuse_size(span))
        } else if size.depth >= limits::NESTING {
            Err(self.shared.refuse_depth(span))
        } else if size.name_bytes / limits::NAME_BYTES_FOR_A_PART > self.shared.most_parts {
            let most = (self.shared.most_parts * limits::NAME_BYTES_FOR_A_PART) >> 20;
            Err(self.shared.refuse(span, format!("the flattened names would take more than {most} MiB")))
        } else {
            Ok(())
        }
    }

    pub(super) fn begin_item(&mut self) {
        self.dag.clear();
        self.work_before = self.shared.work;
    }

    /// Counts operations on single bits.
    pub(super) fn spend(&mut self, work: usize, span: Span) -> Outcome {
        if (self.shared.work - self.work_before).saturating_add(work) > limits::STATEMENT_TERMS {
            let message = format!("this statement takes more than {} operations", limits::STATEMENT_TERMS);
            return Err(self.shared.refuse(span, message));
        }
        self.shared.spend(work, span)
    }

    pub(super) fn report(&mut self, code: Code, span: Span, message: impl Into<String>) -> Entry<'_> {
        self.shared.builder.log.report(code, span, message)
    }

    pub(super) fn name(&self, symbol: Symbol) -> &'t str {
        self.shared.symbols.name(symbol)
    }

    /// The source at `span`, in backquotes.
    pub(super) fn quote(&self, span: Span) -> String {
        quoted(self.shared.builder.log.sources.text(span))
    }

    fn item(&mut self, item: &'t Item) -> Outcome {
        match item {
            Item::Assign { target, value } => self.assign(*target, *value),
            Item::Instance(instance) => self.instance(instance),
            Item::Always { keyword, events, body } => self.always(*keyword, events, *body),
        }
    }

    fn assign(&mut self, target: ExpressionId, value: ExpressionId) -> Outcome {
        let (bits, nodes) = self.assignment(target, value)?;
        let span = self.tree.span(target).to(self.tree.span(value));
        self.drive(&bits, self.tree.span(target))?;
        bits.into_iter().zip(nodes).try_for_each(|(bit, node)| self.give_value(bit, node, span))
    }

    /// The bits of `target` and their values, leftmost first.
    pub(super) fn assignment(
        &mut self,
        target: ExpressionId,
        value: ExpressionId,
    ) -> Outcome<(Vec<Bit>, Vec<Node>)> {
        let (bits, shape) = (self.target(target), self.shape(value));
        let (bits, shape) = (bits?, shape?);
        let nodes = self.fitted(value, shape, bits.len())?;
        let is_constant = || nodes.iter().all(|node| node.value().is_some());
        if shape.needed > bits.len() || (shape.width < bits.len() && !is_constant()) {
            let (width, effect) = match shape.needed > bits.len() {
                true => (shape.needed, "the upper bits are dropped"),
                false => (shape.width, "the upper bits are filled in"),
            };
            let (target, value) = (self.tree.span(target), self.tree.span(value));
            let [given, wanted] = [width, bits.len()].map(|width| counted(width, "bit"));
            self.report(Code::Resized, value, format!("a value of {given} is assigned to {wanted}"))
                .label(format!("{given}: {effect}"))
                .also(target, wanted);
        }
        Ok((bits, nodes))
    }

    pub(super) fn give_value(&mut self, bit: Bit, node: Node, span: Span) -> Outcome {
        let element = |kind| Part::Element { kind, label: Label::default(), span, outputs: 1 };
        match self.dag.bit_of(node).map(|source| (source, source.value())) {
            Some((_, Some(value))) => {
                self.template.add(element(ElementKind::Gate(constant_gate(value))), [bit])
            }
            Some((source, None)) => self.template.add(Part::Alias, [bit, source]),
            None => self.add_cone(bit, &[node], span)?,
        }
        Ok(())
    }

    /// Adds the element that drives `bit` from the logic below `roots`.
    pub(super) fn add_cone(&mut self, bit: Bit, roots: &[Node], span: Span) -> Outcome {
        let work = self.shared.cones.cut(&self.dag, roots);
        self.spend(work, span)?;
        let kind = self.shared.cones.kind(&mut self.shared.builder);
        let pins = [bit].into_iter().chain(self.shared.cones.pins.iter().copied());
        self.template.add(Part::Element { kind, label: Label::default(), span, outputs: 1 }, pins);
        Ok(())
    }

    /// Records that `bits` are driven at `span`, which must be their only driver.
    pub(super) fn drive(&mut self, bits: &[Bit], span: Span) -> Outcome {
        for &bit in bits {
            let first = self.drivers[bit.index()];
            if first == Span::default() {
                self.drivers[bit.index()] = span;
                continue;
            }
            let log = &mut self.shared.builder.log;
            let (wire, mut name) = (self.template.wire_of(bit), String::new());
            naming::bit(&self.template, wire, bit, &log.sources, naming::Style::Shown, &mut name);
            match self.template.wire(wire).direction {
                Some(Direction::Input) => checks::driven_input(&name, first, span, log),
                _ => checks::two_drivers(&name, first, span, log),
            }
            return Err(Failed);
        }
        Ok(())
    }

    fn excuse_item(&mut self, item: &Item) {
        match item {
            Item::Assign { target, .. } => self.excuse_nets(*target),
            Item::Instance(instance) => {
                self.tree
                    .connections(&instance.connections)
                    .iter()
                    .for_each(|each| self.excuse_nets(each.value));
            }
            Item::Always { body, .. } => {
                let mut pending = vec![*body];
                while let Some(next) = pending.pop() {
                    match self.tree.statement(next) {
                        Statement::Assign { target, .. } => self.excuse_nets(*target),
                        Statement::If { then, otherwise, .. } => {
                            pending.extend(otherwise.iter().chain([then]))
                        }
                        Statement::Block(inner) => pending.extend(inner),
                    }
                }
            }
        }
    }
}
