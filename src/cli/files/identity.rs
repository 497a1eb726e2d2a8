//! Tells whether two names are one file, through any links.

use std::path::{Path, PathBuf};
use std::{fs, io};

/// As many as Linux follows.
const MOST_LINKS: usize = 40;

/// The same for every name of an ordinary file, which need not exist yet. A stream has none.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Identity {
    #[cfg(unix)]
    Inode {
        device: u64,
        number: u64,
    },
    Canonical(PathBuf),
}

impl Identity {
    pub(super) fn of(path: &Path) -> Option<Self> {
        match fs::metadata(path) {
            Ok(existing) if !existing.is_file() => None,
            #[cfg(unix)]
            Ok(existing) => {
                use std::os::unix::fs::MetadataExt;
                Some(Self::Inode { device: existing.dev(), number: existing.ino() })
            }
            _ => resolve(path).ok().map(Self::Canonical),
        }
    }

    /// The file that the shell opened with `<`.
    pub(super) fn of_standard_input() -> Option<Self> {
        Self::of(Path::new("/dev/stdin"))
    }
}

/// Whether `path` stands for standard input or output.
pub(super) fn is_standard(path: &Path) -> bool {
    path == Path::new("-")
}

/// Whether `path` leads to standard output, by a device's name or by that of the file behind it.
pub(super) fn is_standard_output(path: &Path) -> bool {
    let is_device =
        ["-", "/dev/stdout", "/dev/fd/1", "/proc/self/fd/1"].iter().any(|name| path == Path::new(name));
    is_device || Identity::of(path).is_some_and(|file| Identity::of(Path::new("/dev/stdout")) == Some(file))
}

/// A device, a pipe or an open descriptor, which must be written to and not replaced.
pub(super) fn is_stream(path: &Path) -> bool {
    let is_descriptor =
        ["/dev/stdin", "/dev/stderr", "/dev/fd", "/proc/self/fd"].iter().any(|name| path.starts_with(name));
    is_descriptor || fs::metadata(path).is_ok_and(|existing| !existing.is_file())
}

/// Whether a rename onto `path` would part it from its other names.
pub(super) fn has_hard_links(path: &Path) -> bool {
    #[cfg(unix)]
    let names = fs::metadata(path).map(|existing| std::os::unix::fs::MetadataExt::nlink(&existing));
    #[cfg(not(unix))]
    let names = fs::metadata(path).map(|_| 1);
    names.is_ok_and(|names| names > 1)
}

/// Where `path` lies once all symbolic links are followed. The last may dangle.
pub(super) fn resolve(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        let folder = path.parent().filter(|parent| !parent.as_os_str().is_empty());
        let folder = fs::canonicalize(folder.unwrap_or(Path::new(".")))?;
        match fs::read_link(&path) {
            Ok(target) => path = folder.join(target),
            Err(_) => return Ok(folder.join(path.file_name().ok_or(io::ErrorKind::InvalidFilename)?)),
        }
    }
    Err(io::Error::other("its symbolic links form a loop"))
}
