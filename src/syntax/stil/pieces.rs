//! Cuts a STIL file between its statements, so that its patterns are never all in memory.

use std::ops::Range;
use std::sync::Arc;

use super::{Token, tokens};
use crate::decode::{Lines, LongText};
use crate::diagnostic::Diagnostic;
use crate::source::{Source, Span};

/// How much is read at once. Unit tests take little, so that their files are cut in many places.
const READ_BYTES: usize = if cfg!(test) { 24 } else { 1 << 16 };

/// Whole statements, unless the file ends too soon.
pub(crate) struct Piece {
    /// The lines that hold it.
    pub(crate) lines: Arc<Source>,
    pub(crate) range: Range<usize>,
    /// The `Pattern` block that it is inside, counted from 0.
    pub(crate) pattern_block: Option<usize>,
    pub(crate) ends_block: bool,
}

impl Piece {
    pub(crate) fn text(&self) -> &str {
        &self.lines.text()[self.range.clone()]
    }
}

/// Where a piece can end.
#[derive(Clone, Copy, PartialEq)]
enum Cut {
    AfterStatement,
    /// Just inside a brace of a `Pattern` block.
    AtPatternBrace,
}

pub(crate) struct Pieces<'t> {
    input: Lines<'t>,
    has_more: bool,
    lines: Arc<Source>,
    /// Where in `lines` the next piece starts.
    start: usize,
    is_in_pattern: bool,
    blocks_begun: usize,
    bytes_read: usize,
}

impl<'t> Pieces<'t> {
    pub(crate) fn of(text: &'t LongText) -> Result<Self, Diagnostic> {
        Ok(Self {
            input: text.lines()?,
            has_more: true,
            lines: Arc::new(Source::new(text.name(), "")),
            start: 0,
            is_in_pattern: false,
            blocks_begun: 0,
            bytes_read: 0,
        })
    }

    pub(crate) fn blocks_begun(&self) -> usize {
        self.blocks_begun
    }

    pub(crate) fn bytes_read(&self) -> usize {
        self.bytes_read
    }

    pub(crate) fn next_piece(&mut self) -> Result<Option<Piece>, Diagnostic> {
        let (end, cut) = loop {
            match self.last_cut() {
                Some((end, cut)) if self.has_more || cut == Cut::AtPatternBrace => break (end, cut),
                _ if self.has_more => self.read_on()?,
                _ if self.start == self.lines.text().len() => return Ok(None),
                _ => {
                    // A block that is never closed is left to the parser of definitions, which says so.
                    self.is_in_pattern = false;
                    break (self.lines.text().len(), Cut::AfterStatement);
                }
            }
        };
        let piece = Piece {
            lines: Arc::clone(&self.lines),
            range: std::mem::replace(&mut self.start, end)..end,
            pattern_block: self.is_in_pattern.then(|| self.blocks_begun - 1),
            ends_block: self.is_in_pattern && cut == Cut::AtPatternBrace,
        };
        if cut == Cut::AtPatternBrace {
            self.is_in_pattern ^= true;
            self.blocks_begun += usize::from(self.is_in_pattern);
        }
        Ok(Some(piece))
    }

    /// The next brace of a `Pattern` block, or else the end of the last whole statement.
    fn last_cut(&self) -> Option<(usize, Cut)> {
        let text = self.lines.text();
        let (mut depth, mut last) = (0usize, None);
        // The tokens of this statement so far, and whether they begin as `Pattern NAME` does.
        let (mut count, mut is_pattern) = (0usize, false);
        for (start, token, end) in
            tokens(&text[self.start..], Span::new(self.start as u32, text.len() as u32))
        {
            let (start, end) = (start as usize, end as usize);
            match (count, token) {
                (0, _) => {
                    is_pattern = !self.is_in_pattern && text[start..end].eq_ignore_ascii_case("Pattern")
                }
                (1, _) => is_pattern &= token == Token::Name,
                (2, Token::OpenBrace) if is_pattern => return Some((end, Cut::AtPatternBrace)),
                _ => {}
            }
            count += 1;
            match token {
                Token::OpenBrace => depth += 1,
                Token::CloseBrace if depth == 0 && self.is_in_pattern => {
                    return Some((start, Cut::AtPatternBrace));
                }
                Token::CloseBrace if depth > 1 => depth -= 1,
                Token::Colon | Token::Semicolon if depth > 0 => {}
                Token::CloseBrace | Token::Colon | Token::Semicolon => {
                    (depth, count, last) = (0, 0, Some((end, Cut::AfterStatement)));
                }
                _ => {}
            }
        }
        last
    }

    /// Drops the lines that are done with. What is kept is at least doubled, so no text is lexed often.
    fn read_on(&mut self) -> Result<(), Diagnostic> {
        let (done, kept) =
            self.lines.text().split_at(self.lines.place(self.start..self.start).line_range().start);
        let mut text = kept.to_owned();
        self.has_more = self.input.append(&mut text, kept.len().max(READ_BYTES))?;
        self.bytes_read += text.len() - kept.len();
        self.start -= done.len();
        self.lines = Arc::new(self.lines.continued_at(done.len(), text));
        Ok(())
    }
}
