//! The answer of a command whose result is a whole file.

use std::io::{self, Write};
use std::path::Path;

use serde_json::{Value as Json, json};

use super::Report;

pub(crate) enum Document<'a> {
    /// The content itself, for standard output.
    Printed(&'a str),
    /// Where it went, and a few words on what it is.
    Written { path: &'a Path, summary: &'a str },
}

impl Report for Document<'_> {
    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        match self {
            Self::Printed(text) => out.write_all(text.as_bytes()),
            Self::Written { path, summary } => writeln!(out, "Wrote {}: {summary}", path.display()),
        }
    }

    fn json(&self) -> Json {
        match self {
            Self::Printed(text) => json!({"text": text}),
            Self::Written { path, .. } => json!({"file": path.display().to_string()}),
        }
    }
}
