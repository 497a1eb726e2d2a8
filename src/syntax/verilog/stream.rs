//! The stream of tokens from a file, the files that it includes and the macros that it uses.

use std::path::Path;
use std::sync::Arc;

use logos::Logos;
use rustc_hash::FxHashMap;

use super::directive::{Conditional, Macro};
use super::token::{Lexeme, Token, keyword};
use super::{Symbol, Symbols};
use crate::decode::too_much_text;
use crate::diagnostic::{Code, Log};
use crate::limits;
use crate::source::{Source, Span};
use crate::syntax::error::truncated;

#[derive(Clone, Copy, Debug)]
pub(super) struct Spanned {
    pub(super) token: Token,
    pub(super) span: Span,
}

pub(super) enum Frame {
    File { source: Arc<Source>, base: u32, at: usize },
    Macro(std::vec::IntoIter<Spanned>),
}

pub(super) struct Stream<'a> {
    pub(super) log: &'a mut Log,
    pub(super) symbols: Symbols,
    pub(super) include_root: Option<&'a Path>,
    /// The innermost is last.
    pub(super) frames: Vec<Frame>,
    pub(super) macros: FxHashMap<Symbol, Macro>,
    pub(super) conditionals: Vec<Conditional>,
    pub(super) has_implicit_wires: bool,
    pub(super) is_in_cell_models: bool,
    pub(super) expanded_tokens: usize,
    pub(super) includes: usize,
    /// Text has been lost to an error that is already reported.
    pub(super) has_lost_text: bool,
    pub(super) put_back: Option<Spanned>,
}

impl<'a> Stream<'a> {
    pub(super) fn new(log: &'a mut Log, include_root: Option<&'a Path>) -> Self {
        Self {
            log,
            symbols: Symbols::default(),
            include_root,
            frames: Vec::new(),
            macros: FxHashMap::default(),
            conditionals: Vec::new(),
            has_implicit_wires: true,
            is_in_cell_models: false,
            expanded_tokens: 0,
            includes: 0,
            has_lost_text: false,
            put_back: None,
        }
    }

    pub(super) fn open(&mut self, source: Arc<Source>) {
        if self.log.sources.len() + source.text().len() > limits::TEXT_BYTES {
            self.log.push(too_much_text(source.name()));
            return self.abandon();
        }
        let base = self.log.sources.add(Arc::clone(&source));
        self.frames.push(Frame::File { source, base, at: 0 });
    }

    /// Reads no more of the files that are open.
    pub(super) fn abandon(&mut self) {
        self.frames.clear();
        self.conditionals.clear();
        self.has_lost_text = true;
    }

    /// The next token for the parser.
    #[inline]
    pub(super) fn next(&mut self) -> Option<Spanned> {
        if self.put_back.is_some() {
            return self.put_back.take();
        }
        loop {
            let Some(next) = self.next_raw() else {
                if let Some(open) = self.conditionals.pop() {
                    self.log
                        .report(Code::Directive, open.span, "this conditional has no `endif")
                        .label("opened here");
                    self.abandon();
                }
                return None;
            };
            if next.token == Token::Directive {
                if !self.directive(next.span) {
                    return Some(next);
                }
            } else if self.is_active() {
                return Some(next);
            }
        }
    }

    pub(super) fn is_active(&self) -> bool {
        self.conditionals.last().is_none_or(|innermost| innermost.is_active)
    }

    /// The next token, with directives as they stand.
    #[inline]
    pub(super) fn next_raw(&mut self) -> Option<Spanned> {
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
        let (text, span) = (&source.text()[start..*at], Span::new(base + start as u32, base + *at as u32));
        let token = match lexeme {
            Ok(Lexeme::Token(token)) => token,
            Ok(Lexeme::Word) => keyword(text).unwrap_or_else(|| Token::Name(self.symbols.intern(text))),
            Ok(Lexeme::EscapedName) => Token::Name(self.symbols.intern(&text[1..])),
            Ok(Lexeme::Unclosed) => {
                let what = if text == "/*" { "a comment" } else { "an attribute" };
                truncated(Span::new(span.start, span.start + 2), what, self.log)
                    .label("this is never closed");
                *at = source.text().len();
                self.has_lost_text = true;
                return None;
            }
            Err(()) => Token::Invalid,
        };
        Some(Spanned { token, span })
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
