//! A shortcut past the parser for the three statements that make up most of a large netlist: plain
//! wires, one instance with a net or a bit on each pin, and one `assign` of bitwise logic.
//!
//! The grammar reads them too, and takes over at the first token that is anything else. A property
//! test holds the two equal.

use super::grow::{Grower, spanning};
use super::lexer::Spanned;
use super::token::Token;
use super::tree::{
    Connection, Declaration, ExpressionId, Form, Instance, Item, Master, Module, Name, NetKind, NetType,
    Operator, SelectKind,
};
use crate::source::Span;

/// Deeper expressions are left to the parser, which does not recurse.
const MOST_NESTING: usize = 16;

/// Returns `None`, with nothing added to `module`, if the item needs the parser.
pub(super) fn read(tokens: &[Spanned], grower: &mut Grower, module: &mut Module) -> Option<()> {
    let [first, inside @ .., Spanned { token: Token::Semicolon, .. }] = tokens else { return None };
    let mut cursor = Cursor { tokens: inside, at: 0, grower };
    let item = match first.token {
        Token::Net(kind) => return wires(kind, inside, module),
        Token::Assign => cursor.assignment()?,
        Token::Gate(kind) => cursor.instance(Master::Gate(kind), first.span)?,
        Token::Name(symbol) => cursor.instance(Master::Named(symbol), first.span)?,
        _ => return None,
    };
    (cursor.at == inside.len()).then(|| module.items.push(item))
}

fn name(each: &Spanned) -> Option<Name> {
    Some(Name { symbol: each.token.name()?, span: each.span })
}

fn wires(kind: NetKind, list: &[Spanned], module: &mut Module) -> Option<()> {
    let mut parts = list.split(|each| matches!(each.token, Token::Comma));
    parts.all(|part| matches!(part, [Spanned { token: Token::Name(_), .. }])).then_some(())?;
    let net_type = NetType { kind: Some(kind), ..NetType::default() };
    module.declarations.extend(list.iter().filter_map(name).map(|name| Declaration { name, net_type }));
    Some(())
}

struct Cursor<'a> {
    tokens: &'a [Spanned],
    at: usize,
    grower: &'a mut Grower,
}

impl Cursor<'_> {
    /// Passes the next token if it is `wanted`.
    #[inline(always)]
    fn take(&mut self, wanted: Token) -> Option<Span> {
        let next = self.tokens.get(self.at).filter(|next| next.token == wanted)?;
        self.at += 1;
        Some(next.span)
    }

    fn name(&mut self) -> Option<Name> {
        let name = name(self.tokens.get(self.at)?)?;
        self.at += 1;
        Some(name)
    }

    /// An expression that runs from the token numbered `first` to the last one passed.
    fn expression(&mut self, form: Form, first: usize) -> ExpressionId {
        self.grower.expression(form, self.tokens[first].span.start, self.tokens[self.at - 1].span.end)
    }

    fn instance(&mut self, master: Master, master_span: Span) -> Option<Item> {
        let name = self.name();
        self.take(Token::Open)?;
        let start = self.grower.tree.connections.len() as u32;
        loop {
            let connection = self.connection()?;
            self.grower.tree.connections.push(connection);
            if self.take(Token::Comma).is_none() {
                break;
            }
        }
        let close = self.take(Token::Close)?;
        Some(Item::Instance(Instance {
            master,
            master_span,
            span: master_span.to(spanning(self.tokens[0].span.start, close.end)),
            name,
            strength: None,
            bounds: None,
            parameters: 0..0,
            connections: start..self.grower.tree.connections.len() as u32,
        }))
    }

    fn connection(&mut self) -> Option<Connection> {
        if self.take(Token::Dot).is_none() {
            return Some(Connection { pin: None, value: self.net()? });
        }
        let pin = self.name()?;
        self.take(Token::Open)?;
        let value = self.net()?;
        self.take(Token::Close).map(|_| Connection { pin: Some(pin), value })
    }

    /// `a` or `a[3]`.
    fn net(&mut self) -> Option<ExpressionId> {
        let first = self.at;
        let name = self.name().map(|name| self.grower.name(name))?;
        if self.take(Token::OpenBracket).is_none() {
            return Some(name);
        }
        self.take(Token::Number)?;
        let index = self.expression(Form::Number, self.at - 1);
        self.take(Token::CloseBracket)?;
        Some(
            self.expression(Form::Select { name, kind: SelectKind::Bit, first: index, second: index }, first),
        )
    }

    fn assignment(&mut self) -> Option<Item> {
        let target = self.net()?;
        self.take(Token::Equals)?;
        Some(Item::Assign { target, value: self.conditional(MOST_NESTING)?, strength: None })
    }

    fn conditional(&mut self, room: usize) -> Option<ExpressionId> {
        let room = room.checked_sub(1)?;
        let first = self.at;
        let condition = self.operations(0, room)?;
        if self.take(Token::Question).is_none() {
            return Some(condition);
        }
        let then = self.conditional(room)?;
        self.take(Token::Colon)?;
        let otherwise = self.conditional(room)?;
        Some(self.expression(Form::Conditional { condition, then, otherwise }, first))
    }

    /// Operands joined by `&`, `|` and `^`, as far as these bind more tightly than `precedence`.
    fn operations(&mut self, precedence: u8, room: usize) -> Option<ExpressionId> {
        let mut left = self.operand(room)?;
        while let Some(&Spanned { token: Token::PrefixOrInfix(operator), .. }) = self.tokens.get(self.at)
            && operator.chains()
            && operator.precedence() > precedence
        {
            self.at += 1;
            let right = self.operations(operator.precedence(), room)?;
            left = self.grower.binary(operator, left, right);
        }
        Some(left)
    }

    fn operand(&mut self, room: usize) -> Option<ExpressionId> {
        let first = self.at;
        if self.take(Token::Prefix(Operator::Invert)).is_some() {
            let operand = self.operand(room.checked_sub(1)?)?;
            Some(self.expression(Form::Unary(Operator::Invert, operand), first))
        } else if self.take(Token::Open).is_some() {
            let inner = self.conditional(room)?;
            self.take(Token::Close).map(|_| inner)
        } else {
            self.net()
        }
    }
}
