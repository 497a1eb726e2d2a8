//! Reads files into sources, whatever their compression and encoding.

mod gzip;
mod long_text;
mod text;

use std::fs::File;
use std::io::Read;
use std::path::Path;

pub(crate) use long_text::{Lines, LongText};
pub(crate) use text::too_much_text;
use text::{cannot_read, read_text};

use crate::diagnostic::Error;
use crate::source::Source;

impl Source {
    /// Reads a file, which may be gzipped and in any common encoding.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::read_as(path.as_ref().display().to_string(), path.as_ref())
    }

    /// Reads a file that diagnostics call `name`.
    pub(crate) fn read_as(name: String, path: &Path) -> Result<Self, Error> {
        let file = File::open(path).map_err(|cause| cannot_read(&name, &cause))?;
        let size = file.metadata().map_or(0, |about| usize::try_from(about.len()).unwrap_or(usize::MAX));
        let text = read_text(&name, file, size)?;
        Ok(Self::new(name, text).at(path))
    }

    pub(crate) fn from_reader(name: String, input: impl Read) -> Result<Self, Error> {
        let text = read_text(&name, input, 0)?;
        Ok(Self::new(name, text))
    }

    pub(crate) fn decode(name: String, bytes: Vec<u8>) -> Result<Self, Error> {
        Self::from_reader(name, bytes.as_slice())
    }
}
