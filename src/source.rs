//! Decoded input files, and places in them.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

/// The text of one input file, with `\n` line ends.
#[derive(Clone, Debug)]
pub struct Source {
    name: String,
    text: String,
    /// Where the file lies, for the files that it includes.
    path: Option<PathBuf>,
    /// How many lines of the file come before `text`, if that is only a part of it.
    lines_before: usize,
    line_starts: OnceLock<Vec<u32>>,
}

impl Source {
    /// Text that is already in memory. Diagnostics call it `name`.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        let text = normalise(text.into());
        Self { name: name.into(), text, path: None, lines_before: 0, line_starts: OnceLock::new() }
    }

    /// A later part of the same file, which begins with the line at `offset` of this one.
    pub(crate) fn continued_at(&self, offset: usize, text: String) -> Self {
        Self { lines_before: self.lines_before + self.line_index(offset), ..Self::new(&self.name, text) }
    }

    /// Records which file the text came from.
    pub(crate) fn at(self, path: &Path) -> Self {
        Self { path: Some(path.to_owned()), ..self }
    }

    pub(crate) fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    pub(crate) fn text(&self) -> &str {
        &self.text
    }

    /// The place of `part`, which must be a slice of [`Self::text`].
    pub(crate) fn place_of(self: &Arc<Self>, part: &str) -> Place {
        let start = part.as_ptr().addr() - self.text.as_ptr().addr();
        self.place(start..start + part.len())
    }

    pub(crate) fn place(self: &Arc<Self>, range: Range<usize>) -> Place {
        Place { source: Arc::clone(self), range }
    }

    fn line_index(&self, offset: usize) -> usize {
        self.line_starts().partition_point(|&start| start as usize <= offset) - 1
    }

    fn line_starts(&self) -> &[u32] {
        self.line_starts.get_or_init(|| {
            let after_breaks = self.text.match_indices('\n').map(|(at, _)| at as u32 + 1);
            std::iter::once(0).chain(after_breaks).collect()
        })
    }
}

/// Makes every line end `\n`, and removes what editors add unseen.
pub(crate) fn normalise(mut text: String) -> String {
    if text.contains('\r') {
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    if !text.is_ascii() {
        text = text.replace('\u{feff}', "").replace('\u{a0}', " ");
    }
    // DOS editors end a file with Ctrl-Z.
    text.truncate(text.trim_end_matches('\x1a').len());
    text
}

/// A byte range in one file.
#[derive(Clone, Debug)]
pub(crate) struct Place {
    pub(crate) source: Arc<Source>,
    pub(crate) range: Range<usize>,
}

impl Place {
    /// The line number, from 1.
    pub(crate) fn line(&self) -> usize {
        self.source.lines_before + self.source.line_index(self.range.start) + 1
    }

    /// The column in characters, from 1.
    pub(crate) fn column(&self) -> usize {
        self.source.text[self.line_range().start..self.range.start].chars().count() + 1
    }

    /// The whole of the line on which the place starts, without its end.
    pub(crate) fn line_range(&self) -> Range<usize> {
        let (starts, line) = (self.source.line_starts(), self.source.line_index(self.range.start));
        starts[line] as usize..starts.get(line + 1).map_or(self.source.text.len(), |&next| next as usize - 1)
    }
}

/// A compact place: a range in all the files of a [`Sources`] laid end to end.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Span {
    pub(crate) start: u32,
    pub(crate) end: u32,
}

impl Span {
    pub(crate) fn new(start: u32, end: u32) -> Self {
        Self { start, end }
    }

    /// From the start of this span to the end of `last`.
    pub(crate) fn to(self, last: Self) -> Self {
        Self { start: self.start, end: last.end.max(self.end) }
    }
}

/// The text of one file, addressed by spans.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Text<'a> {
    pub(crate) text: &'a str,
    /// What [`Sources::add`] returned for the file.
    pub(crate) base: u32,
}

impl<'a> Text<'a> {
    pub(crate) fn span(self, range: Range<usize>) -> Span {
        Span::new(self.base + range.start as u32, self.base + range.end as u32)
    }

    pub(crate) fn range(self, span: Span) -> Range<usize> {
        (span.start - self.base) as usize..(span.end - self.base) as usize
    }

    pub(crate) fn get(self, span: Span) -> &'a str {
        &self.text[self.range(span)]
    }
}

/// The files of one design.
#[derive(Clone, Debug, Default)]
pub(crate) struct Sources {
    files: Vec<(u32, Arc<Source>)>,
}

impl Sources {
    /// Adds a file and returns the offset at which its spans start.
    pub(crate) fn add(&mut self, source: Arc<Source>) -> u32 {
        let base = self.len() as u32;
        self.files.push((base, source));
        base
    }

    #[cfg(feature = "cli")]
    pub(crate) fn paths(&self) -> impl Iterator<Item = &Path> {
        self.files.iter().filter_map(|(_, source)| source.path())
    }

    /// The length of all the files together.
    pub(crate) fn len(&self) -> usize {
        // The gap of one keeps a span at the end of a file out of the next file.
        self.files.last().map_or(0, |(base, last)| *base as usize + last.text.len() + 1)
    }

    pub(crate) fn text(&self, span: Span) -> &str {
        let (source, range) = self.locate(span);
        &source.text[range]
    }

    pub(crate) fn place(&self, span: Span) -> Place {
        let (source, range) = self.locate(span);
        source.place(range)
    }

    fn locate(&self, span: Span) -> (&Arc<Source>, Range<usize>) {
        let file = self.files.partition_point(|&(base, _)| base <= span.start) - 1;
        let (base, source) = &self.files[file];
        let end = ((span.end - base) as usize).min(source.text.len());
        (source, (span.start - base) as usize..end)
    }
}
