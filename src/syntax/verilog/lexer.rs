//! The tokens of the open files and macros, with directives as they stand.

use std::sync::Arc;

use logos::Logos;

use super::symbols::Symbols;
use super::token::{Lexeme, Token, keyword};
use crate::diagnostic::Log;
use crate::source::{Source, Span};
use crate::syntax::error::truncated;

#[derive(Clone, Copy, Debug)]
pub(super) struct Spanned {
    pub(super) token: Token,
    pub(super) span: Span,
}

enum Frame {
    File { source: Arc<Source>, base: u32, at: usize },
    Macro(std::vec::IntoIter<Spanned>),
}

/// `None` for a comment or an attribute that never ends.
#[inline(always)]
fn token_of(lexeme: Lexeme, text: &str, symbols: &mut Symbols) -> Option<Token> {
    match lexeme {
        Lexeme::Token(token) => Some(token),
        Lexeme::Word => keyword(text).or_else(|| Some(Token::Name(symbols.intern(text)))),
        Lexeme::EscapedName => Some(Token::Name(symbols.intern_escaped(&text[1..]))),
        Lexeme::Unclosed => None,
    }
}

pub(super) struct Lexer<'a> {
    pub(super) log: &'a mut Log,
    pub(super) symbols: Symbols,
    /// Text has been lost to an error that is already reported.
    pub(super) has_lost_text: bool,
    /// The innermost is last.
    frames: Vec<Frame>,
}

impl<'a> Lexer<'a> {
    pub(super) fn new(log: &'a mut Log) -> Self {
        Self { log, symbols: Symbols::default(), has_lost_text: false, frames: Vec::new() }
    }

    /// The file's tokens come next.
    pub(super) fn push_file(&mut self, source: Arc<Source>) {
        let base = self.log.sources.add(Arc::clone(&source));
        self.frames.push(Frame::File { source, base, at: 0 });
    }

    /// These tokens come next.
    pub(super) fn push_tokens(&mut self, tokens: Vec<Spanned>) {
        self.frames.push(Frame::Macro(tokens.into_iter()));
    }

    /// How many files and macros are open.
    pub(super) fn depth(&self) -> usize {
        self.frames.len()
    }

    /// Reads no more of the files that are open.
    pub(super) fn abandon(&mut self) {
        self.frames.clear();
        self.has_lost_text = true;
    }

    pub(super) fn text(&self, span: Span) -> &str {
        self.log.sources.text(span)
    }

    #[inline]
    pub(super) fn next(&mut self) -> Option<Spanned> {
        loop {
            match self.next_in_frame() {
                None => self.frames.pop().map(drop)?,
                next => return next,
            }
        }
    }

    fn next_in_frame(&mut self) -> Option<Spanned> {
        let (source, base, at) = match self.frames.last_mut()? {
            Frame::Macro(tokens) => return tokens.next(),
            Frame::File { source, base, at } => (source, *base, at),
        };
        let mut lexer = Lexeme::lexer(&source.text().as_bytes()[*at..]);
        let lexeme = lexer.next()?;
        let start = *at + lexer.span().start;
        *at = source.text().ceil_char_boundary(*at + lexer.span().end);
        let text = &source.text()[start..*at];
        let span = Span::new(base + start as u32, base + *at as u32);
        let token = lexeme.map_or(Some(Token::Invalid), |lexeme| token_of(lexeme, text, &mut self.symbols));
        if token.is_none() {
            let what = if text == "/*" { "a comment" } else { "an attribute" };
            truncated(Span::new(span.start, span.start + 2), what, self.log).label("this is never closed");
            *at = source.text().len();
            self.has_lost_text = true;
        }
        token.map(|token| Spanned { token, span })
    }

    /// Appends the tokens up to a semicolon, and says whether it got there. It stops short of a
    /// directive, an error or the end of a module. This is [`Self::next`] in one tight loop.
    pub(super) fn take_to_semicolon(&mut self, tokens: &mut Vec<Spanned>) -> bool {
        let Some(Frame::File { source, base, at }) = self.frames.last_mut() else { return false };
        let text = &source.text()[*at..];
        let offset = *base + *at as u32;
        let mut lexer = Lexeme::lexer(text.as_bytes());
        let mut taken = 0;
        let mut is_whole = false;
        while !is_whole
            && let Some(Ok(lexeme)) = lexer.next()
            && let Some(token) = token_of(lexeme, &text[lexer.span()], &mut self.symbols)
            && !(token.is_module_boundary() || matches!(token, Token::Directive))
        {
            taken = lexer.span().end;
            is_whole = matches!(token, Token::Semicolon);
            tokens.push(Spanned {
                token,
                span: Span::new(offset + lexer.span().start as u32, offset + taken as u32),
            });
        }
        *at += taken;
        is_whole
    }

    /// The remaining tokens of the current line, and of those that a backslash joins to it.
    pub(super) fn rest_of_line(&mut self) -> Vec<Spanned> {
        let mut tokens = Vec::new();
        let end = match self.frames.last() {
            Some(Frame::File { source, base, at }) => {
                let rest = &source.text()[*at..];
                let line_end = rest.match_indices('\n').find(|(end, _)| !rest[..*end].ends_with('\\'));
                base + (at + line_end.map_or(rest.len(), |(end, _)| end)) as u32
            }
            _ => u32::MAX,
        };
        while let Some(next) = self.next_in_frame() {
            if let (true, Some(Frame::File { base, at, .. })) =
                (next.span.start >= end, self.frames.last_mut())
            {
                *at = (next.span.start - *base) as usize;
                break;
            }
            tokens.push(next);
        }
        tokens
    }
}
