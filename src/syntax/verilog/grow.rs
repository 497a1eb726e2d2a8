//! What the grammar's actions call to add to the tree.

use std::ops::Range;

use super::tree::*;
use crate::source::Span;

/// One parsed header or module item.
pub(crate) enum Parsed {
    Header { parameters: Vec<Parameter>, ports: PortList },
    Nets(NetType, Vec<Declarator>),
    Parameters(Vec<Parameter>),
    Items(Vec<Item>),
}

#[derive(Default)]
pub(crate) struct PortList {
    pub(super) ports: Vec<ListedPort>,
    /// A comma that no port follows.
    pub(super) last_comma: Option<Span>,
}

pub(crate) enum ListedPort {
    /// `a`, or `input a`.
    Net(Option<NetType>, Name),
    /// `.a({a1, a0})`, or the same with no name.
    Expression(Option<Name>, ExpressionId),
}

/// One name in a declaration.
pub(crate) struct Declarator {
    pub(super) name: Name,
    pub(super) is_array: bool,
    pub(super) value: Option<ExpressionId>,
}

/// An instance, before it is known what it is an instance of.
pub(crate) struct Placement {
    pub(super) span: Span,
    pub(super) name: Option<(Name, Option<Bounds>)>,
    pub(super) connections: Range<u32>,
}

#[derive(Default)]
pub(crate) struct Grower {
    pub(super) tree: Tree,
    expression_depths: Vec<u16>,
    statement_depths: Vec<u16>,
    /// The deepest nesting since this was last reset.
    pub(super) deepest: u16,
}

impl Grower {
    pub(super) fn expression(&mut self, form: Form, start: u32, end: u32) -> ExpressionId {
        let depth = |id: &ExpressionId| id.compound().map_or(1, |index| self.expression_depths[index]);
        let below = match &form {
            Form::Empty | Form::Name(_) | Form::Number | Form::Based { .. } => 0,
            Form::Unary(_, operand) | Form::Call(_, operand) => depth(operand),
            Form::Binary(operator, left, right) => {
                let is_run =
                    matches!(self.tree.expression(*left).form, Form::Binary(inner, ..) if inner == *operator);
                depth(right).max(depth(left) - u16::from(is_run && operator.chains()))
            }
            Form::Select { first, second, .. } | Form::Replication { count: first, value: second } => {
                depth(first).max(depth(second))
            }
            Form::Concatenation(parts) => self.tree.parts(parts).iter().map(depth).max().unwrap_or(0),
            Form::Conditional { condition, then, otherwise } => {
                depth(condition).max(depth(then)).max(depth(otherwise))
            }
        };
        self.deepest = self.deepest.max(below.saturating_add(1));
        self.expression_depths.push(below.saturating_add(1));
        self.tree.expressions.push(Expression { form, span: spanning(start, end) });
        ExpressionId::new(self.tree.expressions.len() * 2 - 1)
    }

    #[inline]
    pub(super) fn name(&mut self, name: Name) -> ExpressionId {
        self.tree.names.push(name);
        ExpressionId::new(self.tree.names.len() * 2 - 2)
    }

    pub(super) fn concatenation(&mut self, parts: Vec<ExpressionId>, start: u32, end: u32) -> ExpressionId {
        let range = append(&mut self.tree.parts, parts);
        self.expression(Form::Concatenation(range), start, end)
    }

    pub(super) fn binary(
        &mut self,
        operator: Operator,
        left: ExpressionId,
        right: ExpressionId,
    ) -> ExpressionId {
        let span = self.tree.span(left).to(self.tree.span(right));
        self.expression(Form::Binary(operator, left, right), span.start, span.end)
    }

    /// Groups `first op a op b …` by precedence.
    pub(super) fn operations(
        &mut self,
        first: ExpressionId,
        rest: Vec<(Operator, ExpressionId)>,
    ) -> ExpressionId {
        let mut waiting: Vec<(ExpressionId, Operator)> = Vec::new();
        let mut right = first;
        for next in rest.into_iter().map(Some).chain([None]) {
            let precedence = next.map_or(0, |(operator, _)| operator.precedence());
            while let Some((left, operator)) =
                waiting.pop_if(|(_, earlier)| earlier.precedence() >= precedence)
            {
                right = self.binary(operator, left, right);
            }
            if let Some((operator, operand)) = next {
                waiting.push((std::mem::replace(&mut right, operand), operator));
            }
        }
        right
    }

    pub(super) fn statement(&mut self, statement: Statement) -> StatementId {
        let depth = |id: &StatementId| self.statement_depths[id.index()];
        let below = match &statement {
            Statement::Assign { .. } => None,
            Statement::If { then, otherwise, .. } => otherwise.iter().chain([then]).map(depth).max(),
            Statement::Block(inner) => inner.iter().map(depth).max(),
        };
        let depth = below.unwrap_or(0).saturating_add(1);
        self.deepest = self.deepest.max(depth);
        self.statement_depths.push(depth);
        self.tree.statements.push(statement);
        StatementId::new(self.tree.statements.len() - 1)
    }

    pub(super) fn connections(&mut self, mut list: Vec<Connection>) -> Range<u32> {
        // `()` connects nothing, and a comma after the last named pin is harmless.
        let is_blank =
            |last: &mut Connection| last.pin.is_none() && self.tree.expression(last.value).is_empty();
        if list.len() == 1 || list[0].pin.is_some() {
            list.pop_if(is_blank);
        }
        append(&mut self.tree.connections, list)
    }
}

pub(super) fn instances(
    (master, master_span): (Master, Span),
    strength: Option<Strength>,
    parameters: Option<Range<u32>>,
    all: Vec<Placement>,
) -> Parsed {
    let instance = |(index, placement): (usize, Placement)| {
        Item::Instance(Instance {
            master,
            master_span,
            strength,
            span: if index == 0 { master_span.to(placement.span) } else { placement.span },
            name: placement.name.map(|(name, _)| name),
            bounds: placement.name.and_then(|(_, bounds)| bounds),
            parameters: parameters.clone().unwrap_or_default(),
            connections: placement.connections,
        })
    };
    Parsed::Items(all.into_iter().enumerate().map(instance).collect())
}

pub(super) fn assignments(strength: Option<Strength>, all: Vec<(ExpressionId, ExpressionId)>) -> Parsed {
    Parsed::Items(all.into_iter().map(|(target, value)| Item::Assign { target, value, strength }).collect())
}

/// A parameter without its own keyword is declared like the one before it.
pub(super) fn parameters(list: Vec<(Option<ParameterKind>, Name, ExpressionId)>) -> Vec<Parameter> {
    let mut kind = ParameterKind { can_be_overridden: true, ..ParameterKind::default() };
    let parameter = |(own, name, value): (Option<_>, _, _)| {
        kind = own.unwrap_or(kind);
        Parameter { name, value, kind }
    };
    list.into_iter().map(parameter).collect()
}

/// The tokens of a macro lie where it is defined, so `end` may come before `start`.
pub(super) fn spanning(start: u32, end: u32) -> Span {
    Span::new(start, end.max(start))
}

fn append<T>(all: &mut Vec<T>, more: Vec<T>) -> Range<u32> {
    let start = all.len() as u32;
    all.extend(more);
    start..all.len() as u32
}
