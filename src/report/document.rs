//! The answer of a command whose result is a whole file.

use std::io::{self, Write};
use std::path::Path;

use serde_json::{Value as Json, json};

use super::Report;

/// Where a file went, and a few words on what it is.
pub(crate) struct Written<'a> {
    pub(crate) path: &'a Path,
    pub(crate) summary: &'a str,
}

impl Report for Written<'_> {
    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "Wrote {}: {}", self.path.display(), self.summary)
    }

    fn json(&self) -> Json {
        json!({"file": self.path.display().to_string()})
    }
}
