//! A shortcut past the parser for the two statements that make up most of a large netlist: plain
//! wires, and one instance with a net or a bit on each pin. The grammar reads them too, and
//! takes over at the first token that is anything else.

use super::grow::{Grower, spanning};
use super::lexer::Spanned;
use super::token::Token;
use super::tree::{
    Connection, Declaration, ExpressionId, Form, Instance, Item, Master, Module, Name, NetKind, NetType,
    SelectKind,
};

/// Returns `None`, with nothing added to `module`, if the item needs the parser.
pub(super) fn read(tokens: &[Spanned], grower: &mut Grower, module: &mut Module) -> Option<()> {
    let [first, inside @ .., Spanned { token: Token::Semicolon, .. }] = tokens else { return None };
    let master = match first.token {
        Token::Net(kind) => return wires(kind, inside, module),
        Token::Gate(kind) => Master::Gate(kind),
        Token::Name(symbol) => Master::Named(symbol),
        _ => return None,
    };
    let instance_name = name(inside.first()?);
    let [Spanned { token: Token::Open, .. }, list @ .., Spanned { token: Token::Close, span: close }] =
        &inside[usize::from(instance_name.is_some())..]
    else {
        return None;
    };
    let start = grower.tree.connections.len();
    for tokens in list.split(is_comma) {
        let Some(connection) = connection(tokens, grower) else {
            grower.tree.connections.truncate(start);
            return None;
        };
        grower.tree.connections.push(connection);
    }
    module.items.push(Item::Instance(Instance {
        master,
        master_span: first.span,
        span: first.span.to(spanning(inside[0].span.start, close.end)),
        name: instance_name,
        strength: None,
        bounds: None,
        parameters: 0..0,
        connections: start as u32..grower.tree.connections.len() as u32,
    }));
    Some(())
}

fn is_comma(each: &Spanned) -> bool {
    matches!(each.token, Token::Comma)
}

fn name(each: &Spanned) -> Option<Name> {
    Some(Name { symbol: each.token.name()?, span: each.span })
}

fn wires(kind: NetKind, list: &[Spanned], module: &mut Module) -> Option<()> {
    list.split(is_comma).all(|part| matches!(part, [Spanned { token: Token::Name(_), .. }])).then_some(())?;
    let net_type = NetType { kind: Some(kind), ..NetType::default() };
    module.declarations.extend(list.iter().filter_map(name).map(|name| Declaration { name, net_type }));
    Some(())
}

fn connection(tokens: &[Spanned], grower: &mut Grower) -> Option<Connection> {
    use Token::{Close, Dot, Open};
    match tokens {
        [dot, pin, open, inside @ .., close]
            if matches!((dot.token, open.token, close.token), (Dot, Open, Close)) =>
        {
            Some(Connection { pin: Some(name(pin)?), value: net(inside, grower)? })
        }
        _ => Some(Connection { pin: None, value: net(tokens, grower)? }),
    }
}

fn net(tokens: &[Spanned], grower: &mut Grower) -> Option<ExpressionId> {
    use Token::{CloseBracket, Number, OpenBracket};
    match tokens {
        [only] => Some(grower.name(name(only)?)),
        [bus, open, index, close]
            if matches!((open.token, index.token, close.token), (OpenBracket, Number, CloseBracket)) =>
        {
            let name = grower.name(name(bus)?);
            let index = grower.expression(Form::Number, index.span.start, index.span.end);
            let form = Form::Select { name, kind: SelectKind::Bit, first: index, second: index };
            Some(grower.expression(form, bus.span.start, close.span.end))
        }
        _ => None,
    }
}
