//! A file that a run has claimed, and writing it whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Seek, Write};
use std::path::{Path, PathBuf};

use flate2::{Compression, write::GzEncoder};
use tempfile::NamedTempFile;

use super::form::{Form, is_gzipped};
use super::identity::{has_hard_links, is_standard_output, is_stream, resolve};
use crate::diagnostic::{Code, Diagnostic};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Destination {
    Standard,
    Stream,
    /// An ordinary file, with its symbolic links followed.
    File(PathBuf),
}

/// The right to write one result.
#[derive(Debug)]
pub(crate) struct Output {
    /// As the user gave it.
    path: PathBuf,
    form: Form,
    pub(super) destination: Destination,
}

impl Output {
    /// Fails now if writing would fail later.
    pub(super) fn new(path: &Path, form: Form) -> Result<Self, Diagnostic> {
        let destination = destination_of(path).map_err(|cause| cannot_write(path, &cause))?;
        Ok(Self { path: path.to_owned(), form, destination })
    }

    pub(crate) fn form(&self) -> Form {
        self.form
    }

    /// The file's name, unless this is standard output.
    pub(crate) fn path(&self) -> Option<&Path> {
        (self.destination != Destination::Standard).then_some(&self.path)
    }

    /// Writes a named file. Standard output is the console's, so commands call `Console::write`.
    pub(in crate::cli) fn write_file(
        &self,
        content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Diagnostic> {
        let written = match &self.destination {
            Destination::File(target) => self.replace(target, content),
            _ => File::options().append(true).open(&self.path).and_then(|stream| self.fill(&stream, content)),
        };
        written.map_err(|cause| cannot_write(&self.path, &cause))
    }

    /// Writes beside `target` first, so that a failure leaves what was there untouched.
    fn replace(
        &self,
        target: &Path,
        content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> io::Result<()> {
        let mut scratch = scratch_beside(target)?;
        self.fill(scratch.as_file(), content)?;
        if self.form == Form::Save {
            // It must outlast a machine that goes down.
            scratch.as_file().sync_all()?;
        } else if has_hard_links(target) {
            scratch.rewind()?;
            return io::copy(scratch.as_file_mut(), &mut File::create(target)?).map(drop);
        }
        if let Ok(existing) = fs::metadata(target) {
            scratch.as_file().set_permissions(existing.permissions())?;
        }
        scratch.persist(target).map(drop).map_err(|failure| failure.error)
    }

    fn fill(&self, file: &File, content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
        if is_gzipped(&self.path) {
            let mut out = BufWriter::new(GzEncoder::new(file, Compression::default()));
            content(&mut out)?;
            return out.into_inner()?.finish().map(drop);
        }
        let mut out = BufWriter::new(file);
        content(&mut out).and_then(|()| out.flush())
    }
}

fn destination_of(path: &Path) -> io::Result<Destination> {
    if is_standard_output(path) {
        return Ok(Destination::Standard);
    }
    if path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator) {
        return Err(io::ErrorKind::IsADirectory.into());
    }
    if is_stream(path) {
        return Ok(Destination::Stream);
    }
    let target = resolve(path)?;
    match fs::metadata(&target) {
        // A rename asks only the folder, and the superuser may open any file.
        Ok(existing) if existing.permissions().readonly() => return Err(io::Error::other("it is read-only")),
        Ok(_) => drop(File::options().write(true).open(&target)?),
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => {}
        Err(cause) => return Err(cause),
    }
    scratch_beside(&target)?;
    Ok(Destination::File(target))
}

fn scratch_beside(target: &Path) -> io::Result<NamedTempFile> {
    let folder = target.parent().ok_or(io::ErrorKind::InvalidFilename)?;
    // Opening it ourselves gives the permissions of an ordinary new file, not a private one.
    tempfile::Builder::new().prefix(".stuckat").make_in(folder, |path| File::create_new(path))
}

pub(super) fn cannot_write(path: &Path, cause: &io::Error) -> Diagnostic {
    // The system's own text would name the scratch file, which means nothing to the user.
    let cause = match cause.kind() {
        io::ErrorKind::NotFound => "its folder does not exist".to_owned(),
        io::ErrorKind::Other => cause.to_string(),
        kind => kind.to_string(),
    };
    Diagnostic::new(Code::CannotWrite, format!("cannot write `{}`: {cause}", path.display()))
}
