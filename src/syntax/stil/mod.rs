//! Reads STIL one statement at a time, so that a block of patterns is never one tree.

mod pieces;

use logos::Logos;

pub(crate) use pieces::{Piece, Pieces};

use super::error::{Stop, truncated};
use crate::diagnostic::{Code, Error, Log};
use crate::limits;
use crate::source::{Source, Sources, Span};

super::generated_parser!("stil");

#[derive(Clone, Copy, Debug, PartialEq, Eq, Logos)]
#[logos(utf8 = false)]
#[logos(skip br"[ \t\n\x0c]+")]
#[logos(skip br"/\*([^*]|\*+[^*/])*\*+/")]
#[logos(skip br"(?i:Ann)[ \t\n]*\{\*([^*]|\*+[^*}])*\*+\}")]
#[logos(skip(br"//[^\n]*", allow_greedy = true))]
pub(crate) enum Token {
    #[regex(br#"[A-Za-z0-9_.]+|"[^"]*""#)]
    Name,
    #[regex(br"\[[0-9. ]*\]")]
    Index,
    #[regex(br#"'([^'"]|"[^"]*")*'"#)]
    Expression,
    /// What stands between the events of a waveform and the cells of a chain.
    #[regex(br"[/!,]")]
    Separator,
    /// `=`, with the vector data after it, in which any letter or digit is a value.
    #[regex(br#"=([^;'"{}/]|//[^\n]*\n|/\*([^*]|\*+[^*/])*\*+/)*"#)]
    Value,
    #[token(b"+")]
    Plus,
    #[token(b"-")]
    Minus,
    #[token(b"(")]
    Open,
    #[token(b")")]
    Close,
    #[token(b"{")]
    OpenBrace,
    #[token(b"}")]
    CloseBrace,
    #[token(b":")]
    Colon,
    #[token(b";")]
    Semicolon,
    /// A string, expression, comment or annotation that takes the rest of the file.
    #[regex(br#""[^"]*|'([^'"]|"[^"]*")*("[^"]*)?"#)]
    #[regex(br"/\*([^*]|\*+[^*/])*\**|(?i:Ann)[ \t\n]*\{\*([^*]|\*+[^*}])*\**")]
    Unclosed,
    Invalid,
}

/// `words = value;` or `words = value { body }`, where the value is optional.
#[derive(Debug)]
pub(crate) struct Statement {
    /// Never empty.
    pub(crate) words: Vec<Span>,
    pub(crate) value: Option<Span>,
    pub(crate) body: Vec<Statement>,
}

impl Statement {
    /// The first word.
    pub(crate) fn span(&self) -> Span {
        self.words[0]
    }
}

/// A signal or group that an expression adds or takes away.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SignalTerm {
    pub(crate) name: Span,
    pub(crate) is_removed: bool,
}

/// A statement at the top of a file.
#[derive(Debug)]
pub(crate) enum Block {
    Parsed(Statement),
    /// The name of a `Pattern` block, whose body is left for [`Pieces`].
    Pattern(Span),
}

type Lexeme = (u32, Token, u32);

/// `text` is that of `part`.
fn tokens(text: &str, part: Span) -> impl Iterator<Item = Lexeme> {
    Token::lexer(text.as_bytes()).spanned().map(move |(token, found)| {
        let start = part.start + text.floor_char_boundary(found.start) as u32;
        let end = part.start + text.ceil_char_boundary(found.end) as u32;
        (start, token.unwrap_or(Token::Invalid), end)
    })
}

/// Whether the first word of a file is `STIL`.
pub(crate) fn is_stil(source: &Source) -> bool {
    let first = tokens(source.text(), Span::new(0, source.text().len() as u32)).next();
    first.is_some_and(|(start, _, end)| {
        source.text()[start as usize..end as usize].eq_ignore_ascii_case("STIL")
    })
}

fn report(sources: &Sources, write: impl FnOnce(&mut Log)) -> Error {
    let mut log = Log::default();
    log.sources = sources.clone();
    write(&mut log);
    log.into_error()
}

/// The statements in a part of a file.
pub(crate) struct Statements<'s> {
    sources: &'s Sources,
    rest: Span,
}

impl<'s> Statements<'s> {
    pub(crate) fn new(sources: &'s Sources, part: Span) -> Self {
        Self { sources, rest: part }
    }

    fn tokens(&self, part: Span) -> impl Iterator<Item = Lexeme> + use<'s> {
        tokens(self.sources.text(part), part)
    }

    fn ends_file(&self, span: Span) -> bool {
        let place = self.sources.place(span);
        place.range.end == place.source.text().len()
    }

    pub(crate) fn next_statement(&mut self) -> Result<Option<Statement>, Error> {
        while let Some(extent) = self.next_extent()? {
            if let Some(statement) = self.parse(extent)? {
                return Ok(Some(statement));
            }
        }
        Ok(None)
    }

    pub(crate) fn next_block(&mut self) -> Result<Option<Block>, Error> {
        while let Some(extent) = self.next_extent()? {
            let head: Vec<Lexeme> = self.tokens(extent).take(3).collect();
            if let [(start, _, end), (name_start, Token::Name, name_end), (_, Token::OpenBrace, _)] = head[..]
                && self.sources.text(Span::new(start, end)).eq_ignore_ascii_case("Pattern")
            {
                return Ok(Some(Block::Pattern(Span::new(name_start, name_end))));
            }
            if let Some(statement) = self.parse(extent)? {
                return Ok(Some(Block::Parsed(statement)));
            }
        }
        Ok(None)
    }

    /// Steps over the next statement, with its braces matched.
    fn next_extent(&mut self) -> Result<Option<Span>, Error> {
        let mut depth = 0;
        let mut last = None;
        for (start, token, end) in self.tokens(self.rest) {
            let span = Span::new(start, end);
            last = Some(span);
            match token {
                Token::OpenBrace if depth == limits::EXPANSION_NESTING => return Err(self.too_deep(span)),
                Token::OpenBrace => depth += 1,
                Token::CloseBrace if depth > 1 => depth -= 1,
                Token::Colon | Token::Semicolon if depth > 0 => {}
                Token::CloseBrace | Token::Colon | Token::Semicolon => {
                    let extent = Span::new(self.rest.start, end);
                    self.rest.start = end;
                    return Ok(Some(extent));
                }
                Token::Unclosed => last = Some(Span::new(start, start + 1)),
                _ => {}
            }
        }
        let Some(last) = last else { return Ok(None) };
        // A missing brace or quote also looks like this, and the grammar may find a better place for it.
        let is_at_end = self.ends_file(self.rest);
        let is_cut = is_at_end && (depth > 0 || self.stop(self.rest).is_some_and(|stop| self.is_end(&stop)));
        Err(report(self.sources, |log| {
            if is_cut {
                truncated(last, if depth > 0 { "a block" } else { "a statement" }, log);
            } else if let Some(stop) = self.stop(self.rest).filter(|stop| stop.found.is_some()) {
                stop.report(None, log);
            } else {
                log.report(Code::Syntax, last, "this statement has no `;`");
            }
        }))
    }

    fn stop(&self, extent: Span) -> Option<Stop> {
        let outcome = grammar::StatementParser::new().parse(self.tokens(extent));
        outcome.err().map(Stop::from)
    }

    fn is_end(&self, stop: &Stop) -> bool {
        stop.found.is_none_or(|found| self.ends_file(found))
    }

    fn too_deep(&self, span: Span) -> Error {
        let message = format!("STIL may be nested {} deep at most", limits::EXPANSION_NESTING);
        report(self.sources, |log| _ = log.report(Code::Limit, span, message))
    }

    fn parse(&self, extent: Span) -> Result<Option<Statement>, Error> {
        let outcome = grammar::StatementParser::new().parse(self.tokens(extent));
        outcome.map_err(|error| report(self.sources, |log| _ = Stop::from(error).report(None, log)))
    }

    /// The terms of `"a"` or `'"a" + b[3..0] - c'`, which is all of the part.
    pub(crate) fn signal_terms(self) -> Result<Vec<SignalTerm>, Error> {
        let inside = match self.tokens(self.rest).next() {
            Some((start, Token::Expression, end)) => Span::new(start + 1, end - 1),
            _ => self.rest,
        };
        let mut depth = 0usize;
        for (start, token, end) in self.tokens(inside) {
            depth = (depth + usize::from(token == Token::Open))
                .saturating_sub(usize::from(token == Token::Close));
            if depth > limits::EXPANSION_NESTING {
                return Err(self.too_deep(Span::new(start, end)));
            }
        }
        grammar::SignalsParser::new().parse(self.tokens(inside)).map_err(|error| {
            let mut stop = Stop::from(error);
            stop.found.get_or_insert(self.rest);
            report(self.sources, |log| _ = stop.report(None, log))
        })
    }
}
