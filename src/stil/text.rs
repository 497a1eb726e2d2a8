//! The text of a STIL file: its words, errors at places in it, and how much work it may ask for.

use std::cell::Cell;
use std::sync::Arc;

use crate::diagnostic::{Code, Diagnostic, Error, nearest, quoted};
use crate::limits;
use crate::source::{Place, Source, Sources, Span};
use crate::syntax::stil::{Piece, Statement, Statements};

/// The definitions and, while patterns are played, the lines of those at hand.
#[derive(Clone, Debug)]
pub(super) struct StilText(Sources);

impl StilText {
    /// The lines of `definitions` are those of the file, with the bodies of `Pattern` blocks left blank.
    /// Also returns their span.
    pub(super) fn new(definitions: Source) -> (Self, Span) {
        let whole = Span::new(0, definitions.text().len() as u32);
        let mut sources = Sources::default();
        sources.add(Arc::new(definitions));
        (Self(sources), whole)
    }

    /// This text with `piece` added, and the span of that.
    pub(super) fn with(&self, piece: &Piece) -> (Self, Span) {
        let mut sources = self.0.clone();
        let base = sources.add(Arc::clone(&piece.lines));
        (Self(sources), Span::new(base + piece.range.start as u32, base + piece.range.end as u32))
    }

    /// The last character that is not blank, where something that is missing is reported.
    pub(super) fn end(&self) -> Span {
        let definitions = self.place(Span::default()).source;
        let text = definitions.text().trim_end();
        Span::new(text.floor_char_boundary(text.len().saturating_sub(1)) as u32, text.len() as u32)
    }

    pub(super) fn get(&self, span: Span) -> &str {
        self.0.text(span)
    }

    pub(super) fn place(&self, span: Span) -> Place {
        self.0.place(span)
    }

    pub(super) fn statements(&self, part: Span) -> Statements<'_> {
        Statements::new(&self.0, part)
    }

    /// A name without its quotes.
    pub(super) fn name(&self, span: Span) -> &str {
        self.get(span).trim_matches('"')
    }

    /// The first word of a statement, in lower case.
    pub(super) fn keyword(&self, statement: &Statement) -> String {
        self.get(statement.span()).to_ascii_lowercase()
    }

    /// The one word that follows a keyword.
    pub(super) fn argument(&self, statement: &Statement) -> Result<Span, Error> {
        if let ([_, argument], None) = (statement.words.as_slice(), statement.value) {
            return Ok(*argument);
        }
        let message = format!("expected one word after {}", quoted(self.get(statement.span())));
        Err(self.error(Code::Syntax, statement.span(), message))
    }

    pub(super) fn count(&self, statement: &Statement) -> Result<usize, Error> {
        let span = self.argument(statement)?;
        let message = || format!("expected a count, found {}", quoted(self.get(span)));
        self.get(span)
            .trim_matches('\'')
            .trim()
            .parse()
            .map_err(|_| self.error(Code::Syntax, span, message()))
    }

    fn diagnostic(&self, code: Code, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(code, message).label(self.place(span), "here")
    }

    pub(super) fn error(&self, code: Code, span: Span, message: impl Into<String>) -> Error {
        self.diagnostic(code, span, message).into()
    }

    /// The file breaks a rule of STIL.
    pub(super) fn wrong(&self, span: Span, message: impl Into<String>) -> Error {
        self.error(Code::BadStil, span, message)
    }

    /// The file may be good STIL, but we could only guess at what a tester would do.
    pub(super) fn not_followed(&self, span: Span, what: impl AsRef<str>) -> Error {
        let message = format!("stuckat does not follow {}", what.as_ref());
        self.diagnostic(Code::StilNotFollowed, span, message).help("docs/stil.md says what is read").into()
    }

    pub(super) fn unknown_statement(&self, statement: &Statement) -> Error {
        self.not_followed(statement.span(), format!("{} here", quoted(self.get(statement.span()))))
    }

    pub(super) fn redefined(&self, span: Span, name: &str) -> Error {
        self.error(Code::Redefined, span, format!("{} is defined twice", quoted(name)))
    }

    /// `lack` reads on into the name: "the file defines no procedure".
    pub(super) fn missing<'a>(
        &self,
        code: Code,
        span: Span,
        lack: &str,
        name: &str,
        known: impl Iterator<Item = &'a str>,
    ) -> Error {
        let diagnostic = self.diagnostic(code, span, format!("{lack} {}", quoted(name)));
        let mut known: Vec<&str> = known.collect();
        known.sort_unstable();
        match nearest(name, known, 1).first() {
            Some(near) => diagnostic.help(format!("did you mean {}?", quoted(near))).into(),
            None => diagnostic.into(),
        }
    }

    /// The budget of a file that is `bytes` long.
    pub(super) fn budget(&self, bytes: usize) -> Budget {
        let earned = bytes.saturating_mul(limits::STIL_VALUES_FOR_A_BYTE);
        Budget { text: self.clone(), left: Cell::new(earned.saturating_add(limits::STIL_VALUES)) }
    }
}

/// Bounds what repeats, loops, groups and calls can make of a short file.
pub(super) struct Budget {
    pub(super) text: StilText,
    left: Cell<usize>,
}

impl Budget {
    pub(super) fn spend(&self, values: usize, span: Span) -> Result<(), Error> {
        let message = "repeats, loops and calls make too much of this file";
        let left = self.left.get().checked_sub(values);
        self.left.set(left.ok_or_else(|| self.text.error(Code::Limit, span, message))?);
        Ok(())
    }

    /// What is kept in memory costs more than what is only played.
    pub(super) fn keep(&self, values: usize, span: Span) -> Result<(), Error> {
        self.spend(values.saturating_mul(8), span)
    }
}
