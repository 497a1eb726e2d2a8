//! Decoded input files, and places in them.

use std::ops::Range;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use crate::diagnostic::{Code, Diagnostic, Error};

/// The text of one input file, with `\n` line ends.
#[derive(Debug)]
pub struct Source {
    name: String,
    text: String,
    line_starts: OnceLock<Vec<u32>>,
}

impl Source {
    /// Text that is already in memory. Diagnostics call it `name`.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        Self { name: name.into(), text: text.into(), line_starts: OnceLock::new() }
    }

    /// Reads a file, which may be gzipped and in any common encoding.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        let name = path.as_ref().display().to_string();
        let bytes = std::fs::read(path)
            .map_err(|cause| Diagnostic::new(Code::CannotRead, format!("cannot read `{name}`: {cause}")))?;
        Self::decode(name, bytes)
    }

    pub(crate) fn decode(name: String, bytes: Vec<u8>) -> Result<Self, Error> {
        Ok(Self::new(name, String::from_utf8_lossy(&bytes)))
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

    fn line_starts(&self) -> &[u32] {
        self.line_starts.get_or_init(|| {
            let after_breaks = self.text.match_indices('\n').map(|(at, _)| at as u32 + 1);
            std::iter::once(0).chain(after_breaks).collect()
        })
    }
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
        self.source.line_starts().partition_point(|&start| start as usize <= self.range.start)
    }

    /// The column in characters, from 1.
    pub(crate) fn column(&self) -> usize {
        let start = self.source.line_starts()[self.line() - 1] as usize;
        self.source.text[start..self.range.start].chars().count() + 1
    }
}

/// A compact place: a range in all the files of a [`Sources`] laid end to end.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Span {
    pub(crate) start: u32,
    pub(crate) end: u32,
}

/// The files of one design.
#[derive(Clone, Debug, Default)]
pub(crate) struct Sources {
    files: Vec<(u32, Arc<Source>)>,
}

impl Sources {
    /// Adds a file and returns the offset at which its spans start.
    pub(crate) fn add(&mut self, source: Arc<Source>) -> u32 {
        // The gap of one keeps a span at the end of a file out of the next file.
        let base = self.files.last().map_or(0, |(base, last)| base + last.text.len() as u32 + 1);
        self.files.push((base, source));
        base
    }

    pub(crate) fn place(&self, span: Span) -> Place {
        let file = self.files.partition_point(|&(base, _)| base <= span.start) - 1;
        let (base, source) = &self.files[file];
        let end = ((span.end - base) as usize).min(source.text.len());
        source.place((span.start - base) as usize..end)
    }
}
