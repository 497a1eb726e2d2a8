//! Reads input files, and writes output files whole or not at all.

use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use flate2::{Compression, write::GzEncoder};

use crate::diagnostic::{Code, Diagnostic, Error};
use crate::netlist::Netlist;
use crate::source::Source;

/// Reads a file, or standard input for `-`.
pub(crate) fn read(path: &Path) -> Result<Source, Error> {
    if !is_standard(path) {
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

/// Fails at once if an output could not be written, or would replace the netlist or another output.
pub(crate) fn check_outputs(
    netlist: &Netlist,
    paths: impl IntoIterator<Item = impl AsRef<Path>>,
) -> Result<(), Error> {
    let mut taken: Vec<(PathBuf, &str)> = netlist
        .sources()
        .paths()
        .filter_map(identity)
        .map(|path| (path, "the netlist is read from"))
        .collect();
    for path in paths {
        let path = path.as_ref();
        if is_standard(path) {
            let error = Diagnostic::new(Code::Usage, "this result cannot go to standard output");
            return Err(error.help("give a file name in place of `-`").into());
        }
        check_writable(path)?;
        let Some(identity) = identity(path) else { continue };
        if let Some((_, role)) = taken.iter().find(|(other, _)| *other == identity) {
            let error = Diagnostic::new(Code::Usage, format!("{role} `{}`", path.display()));
            return Err(error.help("choose another name for the output, or that file would be lost").into());
        }
        taken.push((identity, "two results would be written to"));
    }
    Ok(())
}

/// Whether `path` stands for standard input or output.
pub(crate) fn is_standard(path: &Path) -> bool {
    path == Path::new("-")
}

/// One spelling for each file, which need not exist yet. A stream has none.
fn identity(path: &Path) -> Option<PathBuf> {
    let in_folder = || Some(fs::canonicalize(folder_of(path)).ok()?.join(path.file_name()?));
    fs::canonicalize(path).ok().or_else(in_folder).filter(|_| !is_stream(path))
}

/// A device, a pipe or an open descriptor, which must be written to and not replaced.
fn is_stream(path: &Path) -> bool {
    let is_descriptor = ["/dev/stdout", "/dev/stderr", "/dev/fd"].iter().any(|name| path.starts_with(name));
    is_descriptor || fs::metadata(path).is_ok_and(|existing| !existing.is_file())
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn check_writable(path: &Path) -> Result<(), Error> {
    let outcome = match fs::metadata(path) {
        Ok(existing) if existing.is_dir() => Err(io::ErrorKind::IsADirectory.into()),
        _ if is_stream(path) => Ok(()),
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
    // Opening it ourselves gives the permissions of an ordinary new file, not a private one.
    tempfile::Builder::new().prefix(".stuckat").make_in(folder_of(path), |path| fs::File::create_new(path))
}

fn replace(path: &Path, content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let fill = |file: &fs::File| {
        if has_extension(path, "gz") {
            let mut out = BufWriter::new(GzEncoder::new(file, Compression::default()));
            content(&mut out)?;
            return out.into_inner()?.finish().map(drop);
        }
        let mut out = BufWriter::new(file);
        content(&mut out).and_then(|()| out.flush())
    };
    if is_stream(path) {
        return fill(&fs::File::options().append(true).open(path)?);
    }
    // Follow a link, so that it stays one.
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let scratch = scratch_beside(&target)?;
    fill(scratch.as_file())?;
    if let Ok(existing) = fs::metadata(path) {
        scratch.as_file().set_permissions(existing.permissions())?;
    }
    scratch.persist(target).map(drop).map_err(|failure| failure.error)
}
