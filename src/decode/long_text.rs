//! Files that are read a few lines at a time, and more than once.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::gzip::{self, Members};
use super::text::{SAMPLE_BYTES, cannot_read, damaged_gzip, decode_narrow, too_much_text};
use crate::diagnostic::{Diagnostic, Error};
use crate::limits;
use crate::source::{Source, normalise};

#[derive(Clone, Debug)]
pub(crate) enum LongText {
    Held(Arc<Source>),
    OnDisk(PathBuf),
}

impl From<&Arc<Source>> for LongText {
    fn from(source: &Arc<Source>) -> Self {
        Self::Held(Arc::clone(source))
    }
}

impl LongText {
    /// Whether a file can be read by lines, as UTF-16 cannot, and its first lines are `wanted`.
    pub(crate) fn can_stream(path: &Path, wanted: fn(&Source) -> bool) -> bool {
        let mut start = String::new();
        let on_disk = Self::OnDisk(path.to_owned());
        path.is_file()
            && on_disk.lines().and_then(|mut lines| lines.append(&mut start, SAMPLE_BYTES)).is_ok()
            && wanted(&Source::new("", start))
    }

    /// Leaves the file on disk if it can be streamed, and otherwise reads it.
    pub(crate) fn open(path: &Path, wanted: fn(&Source) -> bool) -> Result<Self, Error> {
        match Self::can_stream(path, wanted) {
            true => Ok(Self::OnDisk(path.to_owned())),
            false => Ok(Self::Held(Arc::new(Source::read(path)?))),
        }
    }

    pub(crate) fn name(&self) -> String {
        match self {
            Self::Held(source) => source.name().to_owned(),
            Self::OnDisk(path) => path.display().to_string(),
        }
    }

    /// Starts at the first line.
    pub(crate) fn lines(&self) -> Result<Lines<'_>, Diagnostic> {
        let name = self.name();
        let (input, is_packed): (Box<dyn BufRead>, _) = match self {
            Self::Held(source) => (Box::new(source.text().as_bytes()), false),
            Self::OnDisk(path) => {
                let unreadable = |cause| cannot_read(&name, &cause);
                let mut file = BufReader::new(File::open(path).map_err(unreadable)?);
                match file.fill_buf().map_err(unreadable)?.starts_with(gzip::MAGIC) {
                    true => (Box::new(BufReader::new(Members::new(file))), true),
                    false => (Box::new(file), false),
                }
            }
        };
        Ok(Lines { name, input, is_packed })
    }
}

pub(crate) struct Lines<'t> {
    name: String,
    input: Box<dyn BufRead + 't>,
    is_packed: bool,
}

impl Lines<'_> {
    /// Adds `least` bytes of the file to `text`, and the rest of their last line. Says whether more is left.
    pub(crate) fn append(&mut self, text: &mut String, least: usize) -> Result<bool, Diagnostic> {
        let mut bytes = Vec::new();
        let has_more = self.read(&mut bytes, least).map_err(|cause| match self.is_packed {
            true => damaged_gzip(&self.name, &cause),
            false => cannot_read(&self.name, &cause),
        })?;
        if text.len() + bytes.len() > limits::TEXT_BYTES {
            return Err(too_much_text(&self.name));
        }
        text.push_str(&normalise(decode_narrow(&self.name, bytes)?));
        Ok(has_more)
    }

    fn read(&mut self, bytes: &mut Vec<u8>, least: usize) -> io::Result<bool> {
        self.input.by_ref().take(least as u64).read_to_end(bytes)?;
        self.input.by_ref().take(limits::TEXT_BYTES as u64).read_until(b'\n', bytes)?;
        Ok(!self.input.fill_buf()?.is_empty())
    }
}
