//! Parses one header or item, and adds it to its module.

use super::grow::{Grower, ListedPort, Parsed, PortList};
use super::lexer::{Lexer, Spanned};
use super::token::Token;
use super::tree::{Declaration, Form, Item, Module, ModuleState, Name, NetKind, Port, Tree};
use crate::diagnostic::Code;
use crate::limits;
use crate::syntax::error::Stop;

crate::syntax::generated_parser!("verilog");

/// A syntax error that is not reported yet.
pub(super) struct Failure {
    pub(super) stop: Stop,
    /// How many tokens came before it.
    pub(super) fitted: usize,
}

pub(super) fn parse(
    tokens: &[Spanned],
    lexer: &mut Lexer<'_>,
    grower: &mut Grower,
    module: &mut Module,
) -> Result<(), Failure> {
    if let Some(names) = variables(tokens, lexer) {
        module.variables.extend(names);
        return Ok(());
    }
    let mut rest = tokens.iter();
    let input = rest.by_ref().map(|each| (each.span.start, each.token, each.span.end));
    let parsed = grammar::ItemParser::new().parse(grower, input);
    let depth = std::mem::take(&mut grower.deepest);
    match parsed.map_err(Stop::from) {
        Ok(_) if usize::from(depth) > limits::NESTING => {
            let message = format!("this statement nests more than {} deep", limits::NESTING);
            let entry = lexer.log.report(Code::Limit, tokens[0].span, message);
            entry.label("too deep").help("split it, with a wire for each part");
            module.state = ModuleState::Broken;
        }
        Ok(parsed) => add(parsed, lexer, grower, module),
        Err(stop) => {
            let fitted = tokens.len() - rest.len() - usize::from(stop.found.is_some());
            return Err(Failure { stop, fitted });
        }
    }
    Ok(())
}

/// The names in a declaration such as `integer i, j;`, which an `initial` block may need.
fn variables(tokens: &[Spanned], lexer: &Lexer<'_>) -> Option<Vec<Name>> {
    let [first, list @ .., Spanned { token: Token::Semicolon, .. }] = tokens else { return None };
    if !matches!(first.token, Token::Integer | Token::Reserved)
        || !matches!(lexer.text(first.span), "integer" | "real" | "realtime" | "time" | "event")
    {
        return None;
    }
    let name = |part: &[Spanned]| match *part {
        [Spanned { token: Token::Name(symbol), span }] => Some(Name { symbol, span }),
        _ => None,
    };
    list.split(|each| each.token == Token::Comma).map(name).collect()
}

fn add(parsed: Parsed, lexer: &mut Lexer<'_>, grower: &mut Grower, module: &mut Module) {
    match parsed {
        Parsed::Header { parameters, ports } => {
            module.has_header = true;
            module.parameters = parameters;
            add_ports(ports, lexer, &grower.tree, module);
        }
        Parsed::Nets(net_type, declarators) => {
            for each in declarators {
                module.declarations.push(Declaration { name: each.name, net_type });
                if each.is_array {
                    module.state = ModuleState::Behavioural(each.name.span);
                }
                // The value after a `reg` is only where it starts.
                if let Some(value) = each.value.filter(|_| net_type.kind != Some(NetKind::Register)) {
                    module.items.push(Item::Assign { target: grower.name(each.name), value, strength: None });
                }
            }
        }
        Parsed::Parameters(parameters) => module.parameters.extend(parameters),
        Parsed::Items(items) => module.items.extend(items),
    }
}

fn add_ports(list: PortList, lexer: &mut Lexer<'_>, tree: &Tree, module: &mut Module) {
    if let Some(comma) = list.last_comma {
        let entry = lexer.log.report(Code::LastComma, comma, "the list of ports ends with a comma");
        entry.label("this is ignored").help("remove it, as other tools may refuse it");
    }
    // A port without a type of its own is declared like the one before it.
    let mut current_type = None;
    for port in list.ports {
        module.ports.push(match port {
            ListedPort::Net(own_type, name) => {
                current_type = own_type.or(current_type);
                module.declarations.extend(current_type.map(|net_type| Declaration { name, net_type }));
                Port { name, is_named: true, nets: None }
            }
            ListedPort::Expression(Some(name), nets) => {
                let is_own_net = matches!(tree.expression(nets).form, Form::Name(net) if net == name.symbol);
                Port { name, is_named: true, nets: (!is_own_net).then_some(nets) }
            }
            ListedPort::Expression(None, nets) => {
                let span = tree.span(nets);
                let symbol = lexer.symbols.intern(lexer.log.sources.text(span));
                Port { name: Name { symbol, span }, is_named: false, nets: Some(nets) }
            }
        });
    }
}
