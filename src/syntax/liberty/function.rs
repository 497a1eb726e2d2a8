//! Reads the Boolean expressions of a Liberty file.

use logos::Logos;

use crate::diagnostic::{Code, Log, quoted};
use crate::logic::GateKind;
use crate::source::Span;
use crate::syntax::error::Stop;

crate::syntax::generated_parser!("liberty_function");

#[derive(Clone, Copy, Debug, PartialEq, Eq, Logos)]
#[logos(utf8 = false)]
#[logos(skip br#"[ \t\n\\"]+"#)]
#[logos(skip br"/\*([^*]|\*+[^*/])*\*+/")]
pub(crate) enum Token {
    /// A pin, a stored bit, `0` or `1`.
    #[regex(br"([A-Za-z0-9_.\x80-\xff]|[\[<][0-9:]+[\]>])+")]
    Name,
    #[token(b"!")]
    #[token(b"~")]
    Not,
    #[token(b"'")]
    Prime,
    #[token(b"^")]
    Xor,
    #[regex(br"&&?|\*")]
    And,
    #[regex(br"\|\|?|\+")]
    Or,
    #[token(b"(")]
    Open,
    #[token(b")")]
    Close,
    Invalid,
}

/// One step of an expression in postfix order.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Step {
    Name(Span),
    Not,
    /// Joins this many operands, which may be one.
    Gate(GateKind, usize),
}

/// Reads the expression at `span`, or reports why it cannot be read.
pub(crate) fn parse(span: Span, log: &mut Log) -> Option<Vec<Step>> {
    let text = log.sources.text(span);
    let tokens = Token::lexer(text.as_bytes()).spanned().map(|(token, range)| {
        (span.start + range.start as u32, token.unwrap_or(Token::Invalid), span.start + range.end as u32)
    });
    let mut steps = Vec::new();
    let Err(error) = grammar::FunctionParser::new().parse(&mut steps, tokens) else { return Some(steps) };
    let message = format!("{} is not a Boolean expression", quoted(text));
    match Stop::from(error).found {
        Some(found) => log.report(Code::Syntax, found, message).label("not expected here"),
        None => log.report(Code::Syntax, span, message).label("it ends too soon"),
    };
    None
}
