//! Reads the parts of a Liberty file that describe logic.

pub(crate) mod function;

use logos::Logos;

use super::error::Stop;
use crate::diagnostic::Log;
use crate::source::{Sources, Span, Text};

super::generated_parser!("liberty");

/// Logic is described in a library, its cells and their pins. Deeper groups hold timing and
/// power tables, which are most of the file, and are passed over.
const DEPTH_READ: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Logos)]
#[logos(utf8 = false)]
#[logos(skip br"[ \t\n\x0c,;\\]+")]
#[logos(skip br"/\*([^*]|\*+[^*/])*\*+/")]
#[logos(skip(br"//[^\n]*", allow_greedy = true))]
pub(crate) enum Token {
    #[regex(br#"[^\x00-\x20\x7f,;:(){}"\\/\[]([^\x00-\x20\x7f,;:(){}"\\/\[]|/[^\x00-\x20*/,;:(){}"]|\[[0-9:]*\])*"#)]
    #[regex(br#""([^"\\]|\\[\x00-\xff])*""#)]
    Word,
    /// From the colon to the end of a string, or of an expression without quotes.
    #[regex(br#":[ \t\n\\]*("([^"\\]|\\[\x00-\xff])*"|[^ \t\n\\";{}]([^\n";{}/]|/[^\n*/;])*)"#)]
    Value,
    #[token(b"(")]
    Open,
    #[token(b")")]
    Close,
    #[token(b"{")]
    OpenBrace,
    #[token(b"}")]
    CloseBrace,
    Invalid,
}

/// `kind (names) { … }`
#[derive(Debug, Default)]
pub(crate) struct Group {
    pub(crate) kind: Span,
    names: Vec<Span>,
    attributes: Vec<(Span, Span)>,
    pub(crate) groups: Vec<Group>,
}

impl Group {
    pub(crate) fn names(&self, sources: &Sources) -> Vec<Span> {
        self.names.iter().map(|&name| unquoted(name, sources)).collect()
    }

    pub(crate) fn attribute(&self, wanted: &str, sources: &Sources) -> Option<Span> {
        let found = self.attributes.iter().find(|(name, _)| sources.text(*name) == wanted);
        found.map(|&(_, value)| unquoted(value, sources))
    }
}

fn unquoted(span: Span, sources: &Sources) -> Span {
    const PADDING: [char; 5] = [' ', '\t', '\n', '\\', '"'];
    let rest = sources.text(span).trim_start_matches(PADDING);
    let start = span.end - rest.len() as u32;
    Span::new(start, start + rest.trim_end_matches(PADDING).len() as u32)
}

/// The whole file as one group, or `None` after an error.
pub(crate) fn parse(text: Text<'_>, log: &mut Log) -> Option<Group> {
    let (mut depth, mut last) = (0usize, [None; 2]);
    let tokens = Token::lexer(text.text.as_bytes()).spanned().filter_map(|(token, range)| {
        let token = token.unwrap_or(Token::Invalid);
        depth = depth.saturating_sub(usize::from(token == Token::CloseBrace));
        let is_read = depth <= DEPTH_READ;
        depth += usize::from(token == Token::OpenBrace);
        let span =
            text.span(text.text.floor_char_boundary(range.start)..text.text.ceil_char_boundary(range.end));
        last = [last[1], Some(span)];
        is_read.then_some((span.start, token, span.end))
    });
    let mut stop = match grammar::BodyParser::new().parse(tokens) {
        Ok(file) => return Some(file),
        Err(error) => Stop::from(error),
    };
    // A string or a comment that is never closed takes the rest of the file with it.
    stop.found =
        stop.found.filter(|found| text.range(*found).end < text.text.len() || found.end - found.start == 1);
    if stop.found.is_none() {
        stop.expected = vec!["`}`".to_owned()];
    } else if stop.expects("`:` and a value") {
        stop.expected = vec!["`: VALUE`".to_owned(), "`(`".to_owned()];
    }
    stop.report(if stop.found.is_some() { last[0] } else { last[1] }, log);
    None
}
