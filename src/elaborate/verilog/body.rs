//! The state of the module that is being compiled: its names, its template so far, and its drivers.

use rustc_hash::FxHashMap;

use super::context::{Context, Failed, Outcome};
use super::dag::{Dag, Node};
use super::naming::{self, Style};
use super::template::{Bit, Bounds, Label, Part, Template, Wire, WireId};
use crate::diagnostic::{Code, Entry, quoted};
use crate::elaborate::checks;
use crate::limits;
use crate::source::Span;
use crate::syntax::verilog::tree::{ExpressionId, Form, Module, Name, NetKind, Tree};
use crate::syntax::verilog::{Digit, Symbol};

/// The value of a parameter.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Constant {
    /// Leftmost first.
    pub(super) bits: Vec<Digit>,
    pub(super) bounds: Bounds,
    pub(super) is_signed: bool,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum ParameterValue {
    Bits(Constant),
    /// A real number, say, which is an error only if it is used.
    NotWhole,
    /// It has had an error, so its uses get none.
    Spoilt,
}

/// The parameters of a module, as far as they are evaluated.
#[derive(Default)]
pub(super) struct Parameters {
    pub(super) positions: FxHashMap<Symbol, usize>,
    pub(super) values: Vec<ParameterValue>,
}

/// Whether a driver can have others beside it.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Drive {
    /// A gate, or a statement with logic: only on a `wand` or `wor`.
    Exclusive,
    /// A pull, which even an input may have.
    Weak,
    /// Anything else, which is judged in the flat design.
    Shared,
}

/// An `assign` from one input to another. The span is its target's.
#[derive(Clone, Copy)]
pub(super) struct AssignedInput {
    pub(super) target: Bit,
    pub(super) source: Bit,
    pub(super) span: Span,
}

pub(super) struct Body<'c, 't> {
    pub(super) context: &'c mut Context<'t>,
    pub(super) tree: &'t Tree,
    pub(super) module: &'t Module,
    pub(super) template: Template,
    pub(super) parameters: Parameters,
    /// Where each bit is declared an input or has an exclusive driver, or an empty span.
    pub(super) drivers: Vec<Span>,
    /// The wires that are used without a declaration.
    pub(super) implicit: Vec<WireId>,
    pub(super) has_implicit_wires: bool,
    pub(super) assigned_inputs: Vec<AssignedInput>,
    /// The logic of the current item.
    pub(super) dag: Dag,
    /// The first constant in the current item that has an x or a z.
    pub(super) first_unknown: Option<Span>,
    /// Kept from item to item, to spare each an allocation.
    pub(super) spare_bits: Vec<Bit>,
    pub(super) spare_nodes: Vec<Node>,
    /// [`Context::work`] when the current item was begun.
    work_before: usize,
}

impl<'c, 't> Body<'c, 't> {
    pub(super) fn new(context: &'c mut Context<'t>, module: &'t Module) -> Self {
        Self {
            tree: context.tree,
            work_before: context.work,
            context,
            module,
            template: Template { name: module.name.span, bit_count: Bit::CONSTANTS, ..Template::default() },
            parameters: Parameters::default(),
            drivers: vec![Span::default(); Bit::CONSTANTS],
            implicit: Vec::new(),
            has_implicit_wires: module.has_implicit_wires,
            assigned_inputs: Vec::new(),
            dag: Dag::default(),
            first_unknown: None,
            spare_bits: Vec::new(),
            spare_nodes: Vec::new(),
        }
    }

    #[inline]
    pub(super) fn begin_item(&mut self) {
        self.dag.clear();
        self.first_unknown = None;
        self.work_before = self.context.work;
    }

    /// Counts operations on single bits.
    pub(super) fn spend(&mut self, work: usize, span: Span) -> Outcome {
        if (self.context.work - self.work_before).saturating_add(work) > limits::STATEMENT_TERMS {
            let message = format!("this statement takes more than {} operations", limits::STATEMENT_TERMS);
            return Err(self.context.refuse(span, message));
        }
        self.context.spend(work, span)
    }

    pub(super) fn check_width(&mut self, width: usize, span: Span) -> Outcome<usize> {
        if width <= limits::WIDTH {
            return Ok(width);
        }
        let message = format!("this is {width} bits wide, and the limit is {}", limits::WIDTH);
        self.report(Code::Limit, span, message).label("too wide");
        Err(Failed)
    }

    /// Checks what the template would come to if it were flattened now.
    pub(super) fn check_size(&mut self, span: Span) -> Outcome {
        let size = self.template.size;
        let context = &mut *self.context;
        if size.gates > limits::GATES {
            Err(context.refuse(span, format!("the design flattens to more than {} gates", limits::GATES)))
        } else if size.parts > context.most_parts {
            Err(context.refuse_size(span))
        } else if size.depth >= limits::NESTING {
            Err(context.refuse_depth(span))
        } else if size.name_bytes / limits::NAME_BYTES_FOR_A_PART > context.most_parts {
            let most = (context.most_parts * limits::NAME_BYTES_FOR_A_PART) >> 20;
            Err(context.refuse(span, format!("the flattened names would take more than {most} MiB")))
        } else {
            Ok(())
        }
    }

    pub(super) fn report(&mut self, code: Code, span: Span, message: impl Into<String>) -> Entry<'_> {
        self.context.builder.log.report(code, span, message)
    }

    pub(super) fn report_redefined(&mut self, name: Name, first: Span) -> Failed {
        let message = format!("the name {} is given to two things", quoted(self.name(name.symbol)));
        self.report(Code::Redefined, name.span, message)
            .label("given again here")
            .also(first, "first given here")
            .help("rename one of them");
        Failed
    }

    pub(super) fn name(&self, symbol: Symbol) -> &'t str {
        self.context.symbols.name(symbol)
    }

    pub(super) fn text(&self, span: Span) -> &str {
        self.context.builder.log.sources.text(span)
    }

    /// The source at `span`, in backquotes.
    pub(super) fn quote(&self, span: Span) -> String {
        quoted(self.text(span))
    }

    /// `bit` must not be a constant.
    pub(super) fn bit_name(&self, bit: Bit, style: Style) -> String {
        let mut name = String::new();
        let sources = &self.context.builder.log.sources;
        naming::bit(&self.template, self.template.wire_of(bit), bit, sources, style, &mut name);
        name
    }

    #[inline]
    pub(super) fn named_wire(&self, symbol: Symbol) -> Option<&Wire> {
        Some(self.template.wire(self.context.wire_names.get(symbol)??))
    }

    /// The bit that `id` is, if it is the name of a wire without a range. Most expressions are.
    #[inline]
    pub(super) fn scalar(&self, id: ExpressionId) -> Option<Bit> {
        let Form::Name(symbol) = self.tree.expression(id).form else { return None };
        self.named_wire(symbol).filter(|wire| wire.bounds.is_none()).map(|wire| wire.first)
    }

    pub(super) fn add_wire(&mut self, wire: Wire) -> Outcome<WireId> {
        self.context.spend(wire.width(), wire.span)?;
        self.template.wires.push(Wire { first: Bit::new(self.template.bit_count), ..wire });
        self.template.bit_count += wire.width();
        self.template.size.name_bytes += wire.width() * (wire.span.end - wire.span.start) as usize;
        self.drivers.resize(self.template.bit_count, Span::default());
        Ok(WireId::new(self.template.wires.len() - 1))
    }

    /// A wire that the source has no name for, on the pin of an instance if `label` names one.
    pub(super) fn add_unnamed_wire(&mut self, label: Label, pin: &str, span: Span) -> Outcome<Bit> {
        let id = self.add_wire(Wire::scalar(Span::new(span.start, span.start)))?;
        self.template.wires[id.index()].span = span;
        self.template.size.name_bytes += pin.len() + (label.span.end - label.span.start) as usize;
        self.template.unnamed.insert(id, (label, pin.to_owned()));
        Ok(self.template.wire(id).first)
    }

    /// Records that `bit` is driven at `span`.
    pub(super) fn drive(&mut self, bit: Bit, drive: Drive, span: Span) -> Outcome {
        let first = self.drivers[bit.index()];
        if first == Span::default() {
            if drive == Drive::Exclusive {
                self.drivers[bit.index()] = span;
            }
            return Ok(());
        }
        let wire = self.template.wire(self.template.wire_of(bit));
        let report = match (wire.is_input(), drive, wire.kind) {
            (_, Drive::Weak, _) => return Ok(()),
            (true, ..) => checks::driven_input,
            (_, Drive::Shared, _) | (.., Some(NetKind::WiredAnd | NetKind::WiredOr)) => return Ok(()),
            _ => checks::two_drivers,
        };
        report(&self.bit_name(bit, Style::Shown), first, span, &mut self.context.builder.log);
        Err(Failed)
    }

    /// After an error, a net need not have a driver.
    pub(super) fn excuse(&mut self, symbol: Symbol) {
        if let Some(Some(id)) = self.context.wire_names.get(symbol)
            && !std::mem::replace(&mut self.template.wires[id.index()].is_excused, true)
        {
            self.template.add(Part::Excused, self.template.wire(id).bits());
        }
    }

    /// Excuses the nets that `id` could drive.
    pub(super) fn excuse_nets(&mut self, id: ExpressionId) {
        match self.tree.expression(id).form {
            Form::Name(symbol) if self.parameters.positions.contains_key(&symbol) => {}
            Form::Name(symbol) => {
                if self.context.wire_names.get(symbol).is_none() {
                    self.context.wire_names.set(symbol, None);
                }
                self.excuse(symbol);
            }
            Form::Select { name, .. } => self.excuse_nets(name),
            Form::Concatenation(parts) => {
                for &part in self.tree.parts(&parts) {
                    self.excuse_nets(part);
                }
            }
            _ => {}
        }
    }
}
