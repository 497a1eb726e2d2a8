//! Finds and reads a file that another one includes.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use crate::diagnostic::{Code, Log, quoted};
use crate::source::{Source, Span};

/// Reads the file that is named at `span`, or reports why it cannot be read. If `root` is set, no
/// file outside that folder, or hidden in it, is found.
pub(super) fn read(span: Span, root: Option<&Path>, log: &mut Log) -> Option<Source> {
    let includer = log.sources.place(span).source;
    let name = log.sources.text(span).trim_matches('"');
    let shown = Path::new(includer.name()).with_file_name(name).display().to_string();
    let missing = format!("cannot find {}", quoted(name));
    let (message, help) = match find(&includer, name, root).map(|path| Source::read_as(shown, &path)) {
        Some(Ok(source)) => return Some(source),
        Some(Err(error)) => {
            (error.diagnostics()[0].message().to_owned(), "an included file is text in the same language")
        }
        None if root.is_some() => (missing, "it is looked for beside this file, inside the served folder"),
        None => (missing, "it is looked for beside this file, then in the current folder"),
    };
    log.report(Code::Directive, span, message).label("included here").help(help);
    None
}

fn find(includer: &Source, name: &str, root: Option<&Path>) -> Option<PathBuf> {
    let is_hidden = |part: &OsStr| part.as_encoded_bytes().starts_with(b".");
    let is_allowed = |path: &PathBuf| {
        root.is_none_or(|root| match (root.canonicalize(), path.canonicalize()) {
            (Ok(root), Ok(path)) => path.strip_prefix(root).is_ok_and(|inside| !inside.iter().any(is_hidden)),
            _ => false,
        })
    };
    let beside = includer.path().and_then(Path::parent);
    let folders = beside.into_iter().chain([root.unwrap_or(Path::new(""))]);
    folders.map(|folder| folder.join(name)).find(|path| path.is_file() && is_allowed(path))
}
