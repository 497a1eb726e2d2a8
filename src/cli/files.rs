//! Reads input files, and writes output files whole or not at all.

use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use crate::diagnostic::{Code, Diagnostic, Error};
use crate::source::Source;

/// Reads a file, or standard input for `-`.
pub(crate) fn read(path: &Path) -> Result<Source, Error> {
    if path != Path::new("-") {
        return Source::read(path);
    }
    Source::from_reader("<stdin>".to_owned(), io::stdin().lock())
}

/// Writes beside `path` and renames, so that a failure leaves what was there untouched.
pub(crate) fn write(
    path: &Path,
    content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Error> {
    replace(path, content).map_err(|cause| cannot_write(path, &cause))
}

/// Fails at once where [`write`] would, so that a long run is not lost to a mistyped folder.
pub(crate) fn check_writable(path: &Path) -> Result<(), Error> {
    let outcome = match fs::metadata(path) {
        Ok(existing) if existing.is_dir() => Err(io::ErrorKind::IsADirectory.into()),
        Ok(existing) if !existing.is_file() => Ok(()),
        _ => scratch_beside(path).map(drop),
    };
    outcome.map_err(|cause| cannot_write(path, &cause))
}

/// Whether `path` ends in `.extension`, in any letter case.
pub(crate) fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|actual| actual.eq_ignore_ascii_case(extension))
}

fn cannot_write(path: &Path, cause: &io::Error) -> Error {
    // The error's own text would name the scratch file, which means nothing to the user.
    let cause = match cause.kind() {
        io::ErrorKind::NotFound => "its folder does not exist".to_owned(),
        kind => kind.to_string(),
    };
    Diagnostic::new(Code::CannotWrite, format!("cannot write `{}`: {cause}", path.display())).into()
}

fn scratch_beside(path: &Path) -> io::Result<tempfile::NamedTempFile> {
    let folder = path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
    // Opening it ourselves gives the permissions of an ordinary new file, not a private one.
    tempfile::Builder::new().prefix(".stuckat").make_in(folder, |path| fs::File::create_new(path))
}

fn replace(path: &Path, content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let fill = |file: &fs::File| {
        let mut out = BufWriter::new(file);
        content(&mut out).and_then(|()| out.flush())
    };
    let existing = fs::metadata(path).ok();
    if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
        // A device or a pipe must be written to, not replaced.
        return fill(&fs::File::options().write(true).open(path)?);
    }
    // Follow a link, so that it stays one.
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let scratch = scratch_beside(&target)?;
    fill(scratch.as_file())?;
    if let Some(existing) = existing {
        scratch.as_file().set_permissions(existing.permissions())?;
    }
    scratch.persist(target).map(drop).map_err(|failure| failure.error)
}
