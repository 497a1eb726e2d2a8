//! The tree of a Verilog design. Its nodes lie in flat arrays, so a netlist of millions of
//! gates takes few allocations and dropping it needs no recursion.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::number::Base;
pub(crate) use super::operator::Operator;
use super::symbols::Symbol;
use crate::ids::id_type;
use crate::logic::GateKind;
use crate::source::Span;

id_type!(ExpressionId);
id_type!(StatementId);

impl ExpressionId {
    /// Even ids count through the plain names, and odd ids through the other expressions.
    pub(super) fn compound(self) -> Option<usize> {
        (self.index() % 2 == 1).then_some(self.index() / 2)
    }
}

#[derive(Debug, Default)]
pub(crate) struct Tree {
    pub(crate) modules: Vec<Module>,
    /// Most expressions are plain names, which are kept apart in less than half the room.
    pub(super) names: Vec<Name>,
    pub(super) expressions: Vec<Expression>,
    pub(super) statements: Vec<Statement>,
    /// The parts of concatenations.
    pub(super) parts: Vec<ExpressionId>,
    pub(super) connections: Vec<Connection>,
    /// Some text was not read, so a module that seems to be missing may have been in it.
    pub(crate) is_incomplete: bool,
}

impl Tree {
    #[inline(always)]
    pub(crate) fn expression(&self, id: ExpressionId) -> Expression {
        match id.compound() {
            Some(index) => self.expressions[index].clone(),
            None => {
                let Name { symbol, span } = self.names[id.index() / 2];
                Expression { form: Form::Name(symbol), span }
            }
        }
    }

    #[inline]
    pub(crate) fn span(&self, id: ExpressionId) -> Span {
        self.expression(id).span
    }

    /// The operands of a binary operator, or of a whole run such as `a & b & c`.
    pub(crate) fn operands(&self, mut id: ExpressionId) -> Vec<ExpressionId> {
        let mut operands = Vec::new();
        let mut run = None;
        while let Form::Binary(operator, left, right) = self.expression(id).form
            && run.is_none_or(|run| run == operator && operator.chains())
        {
            operands.push(right);
            id = left;
            run = Some(operator);
        }
        operands.push(id);
        operands.reverse();
        operands
    }

    pub(crate) fn statement(&self, id: StatementId) -> &Statement {
        &self.statements[id.index()]
    }

    pub(crate) fn parts(&self, range: &Range<u32>) -> &[ExpressionId] {
        &self.parts[range.start as usize..range.end as usize]
    }

    pub(crate) fn connections(&self, range: &Range<u32>) -> &[Connection] {
        &self.connections[range.start as usize..range.end as usize]
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Name {
    pub(crate) symbol: Symbol,
    pub(crate) span: Span,
}

#[derive(Debug)]
pub(crate) struct Module {
    pub(crate) name: Name,
    /// False if the header could not be read, so that the ports are not known.
    pub(crate) has_header: bool,
    pub(crate) ports: Vec<Port>,
    pub(crate) parameters: Vec<Parameter>,
    pub(crate) declarations: Vec<Declaration>,
    /// Of the types that only behavioural code uses, such as `integer`.
    pub(crate) variables: Vec<Name>,
    pub(crate) items: Vec<Item>,
    pub(crate) state: ModuleState,
    /// False after `` `default_nettype none ``.
    pub(crate) has_implicit_wires: bool,
    /// It comes after `` `celldefine ``.
    pub(crate) is_cell_model: bool,
    /// The names in statements that could not be read.
    pub(crate) unread: FxHashSet<Symbol>,
}

impl Module {
    pub(super) fn new(name: Name) -> Self {
        Self {
            name,
            has_header: false,
            ports: Vec::new(),
            parameters: Vec::new(),
            declarations: Vec::new(),
            variables: Vec::new(),
            items: Vec::new(),
            state: ModuleState::Readable,
            has_implicit_wires: true,
            is_cell_model: false,
            unread: FxHashSet::default(),
        }
    }

    /// Whether it has nothing but declarations.
    pub(crate) fn is_empty(&self) -> bool {
        let has_supply =
            self.declarations.iter().any(|each| matches!(each.net_type.kind, Some(NetKind::Supply(_))));
        self.state == ModuleState::Readable && self.items.is_empty() && self.unread.is_empty() && !has_supply
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Port {
    /// For a port that has none, the text of its expression.
    pub(crate) name: Name,
    pub(crate) is_named: bool,
    /// What it is inside the module, as in `.a({a1, a0})`, unless that is the net of its name.
    pub(crate) nets: Option<ExpressionId>,
}

/// Why a module's body cannot be used. This is an error only if the design uses the module.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ModuleState {
    Readable,
    /// An error has been reported in its header, or its end is missing.
    Broken,
    /// Reading stopped at this word, which only behavioural code has.
    Behavioural(Span),
    /// A user-defined primitive, whose table is not read.
    Primitive,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Direction {
    Input,
    Output,
    Inout,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum NetKind {
    Wire,
    Register,
    Supply(bool),
    /// `tri0` or `tri1`.
    Pulled(bool),
    WiredAnd,
    WiredOr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Strength {
    Weak,
    Pull,
    Strong,
    Supply,
}

/// A primitive that need not give its output a strong 0 or 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Switch {
    /// `bufif0`, `notif1` and their kin.
    ThreeState {
        inverts: bool,
        enabled_by: bool,
    },
    Pull(bool),
    Transistor,
}

/// `[left:right]`
pub(crate) type Bounds = (ExpressionId, ExpressionId);

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct NetType {
    pub(crate) direction: Option<Direction>,
    pub(crate) kind: Option<NetKind>,
    pub(crate) is_signed: bool,
    pub(crate) bounds: Option<Bounds>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Declaration {
    pub(crate) name: Name,
    pub(crate) net_type: NetType,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Parameter {
    pub(crate) name: Name,
    pub(crate) kind: ParameterKind,
    pub(crate) value: ExpressionId,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct ParameterKind {
    pub(crate) can_be_overridden: bool,
    pub(crate) is_signed: bool,
    pub(crate) is_integer: bool,
    pub(crate) bounds: Option<Bounds>,
}

#[derive(Debug)]
pub(crate) enum Item {
    Assign { target: ExpressionId, value: ExpressionId, strength: Option<Strength> },
    Instance(Instance),
    Always { keyword: Span, events: Vec<Event>, body: StatementId },
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Master {
    Gate(GateKind),
    Switch(Switch),
    Named(Symbol),
}

#[derive(Debug)]
pub(crate) struct Instance {
    pub(crate) master: Master,
    pub(crate) master_span: Span,
    pub(crate) span: Span,
    pub(crate) name: Option<Name>,
    /// The weaker of the two that it states.
    pub(crate) strength: Option<Strength>,
    /// Makes it an array of instances.
    pub(crate) bounds: Option<Bounds>,
    /// Parameter values, or delays.
    pub(crate) parameters: Range<u32>,
    pub(crate) connections: Range<u32>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Connection {
    /// `None` for a connection by position.
    pub(crate) pin: Option<Name>,
    pub(crate) value: ExpressionId,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Event {
    /// Whether the edge is the rising one, or `None` for any change.
    pub(crate) edge: Option<bool>,
    pub(crate) signal: ExpressionId,
}

#[derive(Debug)]
pub(crate) enum Statement {
    Assign { target: ExpressionId, value: ExpressionId, is_blocking: bool },
    If { condition: ExpressionId, then: StatementId, otherwise: Option<StatementId> },
    Block(Vec<StatementId>),
}

#[derive(Clone, Debug)]
pub(crate) struct Expression {
    pub(crate) form: Form,
    pub(crate) span: Span,
}

impl Expression {
    pub(crate) fn is_empty(&self) -> bool {
        matches!(self.form, Form::Empty)
    }

    pub(crate) fn is_plain_number(&self) -> bool {
        matches!(self.form, Form::Number)
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Form {
    /// Nothing, as in `.Q()`.
    Empty,
    Name(Symbol),
    /// `name[first]`, or with `second` a part-select. The name is an expression of its own.
    Select {
        name: ExpressionId,
        kind: SelectKind,
        first: ExpressionId,
        second: ExpressionId,
    },
    /// A plain number or a string, spelled at the expression's span.
    Number,
    /// `size'b…`. The span of the digits may start at the `'`.
    Based {
        size: Option<ExpressionId>,
        base: Base,
        digits: Span,
    },
    Concatenation(Range<u32>),
    Replication {
        count: ExpressionId,
        value: ExpressionId,
    },
    Call(Function, ExpressionId),
    Unary(Operator, ExpressionId),
    Binary(Operator, ExpressionId, ExpressionId),
    Conditional {
        condition: ExpressionId,
        then: ExpressionId,
        otherwise: ExpressionId,
    },
}

/// `$signed`, `$unsigned` and `$clog2`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Function {
    Signed,
    Unsigned,
    CeilingLog2,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SelectKind {
    Bit,
    Part,
    /// `[base +: width]`
    Upwards,
    /// `[base -: width]`
    Downwards,
}
