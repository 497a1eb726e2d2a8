//! The files of one run: the one place that decides what may be written.
//!
//! Every input is read through [`Files`], and nothing is written but an [`Output`], which only
//! [`Files`] hands out. A command claims its outputs before its work. A file that is both read and
//! written is refused by whichever of the two comes second, so their order does not matter.

mod form;
mod identity;
mod output;

use std::collections::hash_map::Entry;
use std::path::{Path, PathBuf};
use std::{fs, io};

use rustc_hash::FxHashMap;

use crate::decode::LongText;
use crate::diagnostic::{Code, Diagnostic, Error};
use crate::source::Source;
use crate::stil::is_stil;
pub(crate) use form::Form;
use identity::{Identity, is_standard, is_stream};
pub(crate) use output::Output;
use output::{Destination, cannot_write};

/// What a run does with a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Role {
    Input,
    /// An earlier run's progress, which this run's may replace.
    Resumed,
    Result,
    Save,
}

#[derive(Debug, Default)]
pub(crate) struct Files {
    /// Each file's role, and the name under which it got it.
    roles: FxHashMap<Identity, (Role, PathBuf)>,
    inputs: Vec<PathBuf>,
    /// The inputs that were pipes, or `-`.
    streams: Vec<PathBuf>,
    has_claimed_standard_output: bool,
}

impl Files {
    /// Reads a file, or standard input for `-`.
    pub(crate) fn read(&mut self, path: &Path) -> Result<Source, Error> {
        self.protect(path)?;
        self.open(path)
    }

    /// Whether `path` is STIL in an ordinary file, which the library can stream. If so, it is now an input.
    pub(crate) fn leave_to_stream(&mut self, path: &Path) -> Result<bool, Diagnostic> {
        let is_left = !is_standard(path) && !is_stream(path) && LongText::can_stream(path, is_stil);
        if is_left {
            self.protect(path)?;
        }
        Ok(is_left)
    }

    /// Reads what an earlier run saved. Only [`Self::claim_save`] may name this file again.
    pub(crate) fn read_saved(&mut self, path: &Path) -> Result<Source, Error> {
        self.assign(path, Role::Resumed)?;
        self.open(path)
    }

    fn open(&mut self, path: &Path) -> Result<Source, Error> {
        if is_standard(path) && self.streams.iter().any(|earlier| is_standard(earlier)) {
            let twice = Diagnostic::new(Code::Usage, "standard input is named twice");
            return Err(twice.help("give a file name in place of one `-`").into());
        }
        if is_standard(path) || is_stream(path) {
            self.streams.push(path.to_owned());
        }
        if is_standard(path) {
            Source::from_reader("<stdin>".to_owned(), io::stdin().lock())
        } else {
            Source::read(path)
        }
    }

    /// Records an input that the library read, such as an included file.
    pub(crate) fn protect(&mut self, path: &Path) -> Result<(), Diagnostic> {
        self.inputs.push(path.to_owned());
        self.assign(path, Role::Input)
    }

    /// An input that no other process could read again, if there is one.
    pub(crate) fn read_only_once(&self) -> Option<&Path> {
        self.streams.first().map(PathBuf::as_path)
    }

    /// Every input so far.
    pub(crate) fn inputs(&self) -> &[PathBuf] {
        &self.inputs
    }

    /// Claims `path` for a result that can be written in any of `forms`. The suffix chooses among
    /// them, and one that promises nothing gets the first. `-` is standard output.
    pub(crate) fn claim(&mut self, path: &Path, forms: &[Form]) -> Result<Output, Diagnostic> {
        let output = Output::new(path, Form::choose(path, forms)?)?;
        if output.destination != Destination::Standard {
            self.assign(path, Role::Result)?;
        } else if std::mem::replace(&mut self.has_claimed_standard_output, true) {
            let twice = Diagnostic::new(Code::Usage, "two results would be written to standard output");
            return Err(twice.help("give a file name to one of them"));
        }
        Ok(output)
    }

    /// [`Self::claim`], for an option that may not have been given.
    pub(crate) fn claim_if(
        &mut self,
        path: Option<&Path>,
        forms: &[Form],
    ) -> Result<Option<Output>, Diagnostic> {
        path.map(|path| self.claim(path, forms)).transpose()
    }

    /// [`Self::claim`], for a result that goes to standard output unless it is given a name.
    pub(crate) fn claim_or_print(
        &mut self,
        path: Option<&Path>,
        forms: &[Form],
    ) -> Result<Output, Diagnostic> {
        self.claim(path.unwrap_or(Path::new("-")), forms)
    }

    /// Claims a file for each of `names` in `folder`, which is made if it is missing.
    pub(crate) fn claim_folder(
        &mut self,
        folder: &Path,
        names: impl IntoIterator<Item = String>,
        form: Form,
    ) -> Result<Vec<Output>, Diagnostic> {
        if is_standard(folder) || Form::is_promised_by(folder) && !folder.is_dir() {
            let message = format!("`{}` is no name for a folder", folder.display());
            return Err(Diagnostic::new(Code::Usage, message).help("these results are one file each"));
        }
        match fs::create_dir(folder) {
            Err(_) if folder.is_dir() => {}
            Err(_) if folder.exists() => {
                return Err(cannot_write(folder, &io::ErrorKind::NotADirectory.into()));
            }
            made => made.map_err(|cause| cannot_write(folder, &cause))?,
        }
        names.into_iter().map(|name| self.claim(&folder.join(name), &[form])).collect()
    }

    /// Claims the file that keeps a run's progress. It is replaced again and again, by a rename.
    pub(crate) fn claim_save(&mut self, path: &Path) -> Result<Output, Diagnostic> {
        let output = Output::new(path, Form::choose(path, &[Form::Save])?)?;
        if !matches!(output.destination, Destination::File(_)) {
            let message = format!("a run cannot be saved to `{}`", path.display());
            return Err(Diagnostic::new(Code::Usage, message).help("give the name of an ordinary file"));
        }
        self.assign(path, Role::Save)?;
        Ok(output)
    }

    fn assign(&mut self, path: &Path, role: Role) -> Result<(), Diagnostic> {
        let identity = if is_standard(path) { Identity::of_standard_input() } else { Identity::of(path) };
        let Some(identity) = identity else { return Ok(()) };
        let mut earlier = match self.roles.entry(identity) {
            Entry::Occupied(earlier) => earlier,
            Entry::Vacant(place) => {
                place.insert((role, path.to_owned()));
                return Ok(());
            }
        };
        let (earlier_role, earlier_path) = earlier.get_mut();
        let message = match (*earlier_role, role) {
            (Role::Input, Role::Input | Role::Resumed) | (Role::Resumed | Role::Save, Role::Resumed) => {
                return Ok(());
            }
            (Role::Resumed, Role::Input | Role::Save) => {
                *earlier_role = role;
                return Ok(());
            }
            (Role::Input | Role::Resumed, _) => overwritten_input(earlier_path, path),
            (_, Role::Input | Role::Resumed) => overwritten_input(path, earlier_path),
            _ => format!("two results would be written to `{}`", path.display()),
        };
        Err(Diagnostic::new(Code::Usage, message)
            .help("choose another name for the output, or that file would be lost"))
    }
}

fn overwritten_input(input: &Path, output: &Path) -> String {
    let other_name = match input {
        _ if input == output => String::new(),
        _ if is_standard(input) => ", as standard input".to_owned(),
        _ => format!(", as `{}`", input.display()),
    };
    format!("`{}` is read by this run{other_name}", output.display())
}
