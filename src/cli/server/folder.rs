//! The served folder. Every file that a request names is opened here, and must lie inside it.

use std::fs;
use std::path::{Component, Path, PathBuf};

use hyper::StatusCode;

use super::questions::NetlistKeys;
use super::refusal::Refusal;
use crate::cli::design_args::DesignArgs;
use crate::cli::files::Files;
use crate::diagnostic::{Code, Diagnostic, Error, quoted};
use crate::elaborate::compile;
use crate::netlist::Netlist;
use crate::source::Source;
use crate::syntax::{self, Content};

const MOST_FILE_BYTES: u64 = 32 << 20;
/// Gates once cells are expanded, with the inputs and outputs.
const MOST_NODES: usize = 200_000;
/// Files and folders that one listing looks at.
const MOST_ENTRIES: usize = 20_000;

const NETLIST_EXTENSIONS: [&str; 7] = ["bench", "ckt", "isc", "net", "v", "sv", "vg"];

pub(super) struct Folder {
    /// With no symbolic link in it.
    root: PathBuf,
    design: DesignArgs,
}

impl Folder {
    /// Makes the folder the working directory, so that diagnostics name files as requests do
    /// and do not tell where it is.
    pub(super) fn enter(design: &DesignArgs) -> Result<Self, Error> {
        let absolute = |path: &PathBuf| fs::canonicalize(path).map_err(|cause| cannot_open(path, &cause));
        let root = absolute(&design.netlist[0])?;
        let liberty = design.liberty.iter().map(absolute).collect::<Result<_, _>>()?;
        std::env::set_current_dir(&root).map_err(|cause| cannot_open(&design.netlist[0], &cause))?;
        Ok(Self { root, design: DesignArgs { liberty, ..design.clone() } })
    }

    /// The names of the netlists in the folder and below it, in order.
    pub(super) fn list(&self) -> Vec<String> {
        let (mut names, mut folders, mut entries_left) = (Vec::new(), vec![String::new()], MOST_ENTRIES);
        while let Some(prefix) = folders.pop() {
            let entries = fs::read_dir(self.root.join(&prefix)).into_iter().flatten().flatten();
            for entry in entries.take(entries_left) {
                entries_left -= 1;
                let Ok(name) = entry.file_name().into_string() else { continue };
                let name = format!("{prefix}{name}");
                // A link to a folder is not a folder here, so the walk cannot go round in a circle.
                if entry.file_type().is_ok_and(|kind| kind.is_dir()) && is_plain(Path::new(&name)) {
                    folders.push(name + "/");
                } else if self.netlist_size(&name).is_some() {
                    names.push(name);
                }
            }
        }
        names.sort_unstable();
        names
    }

    /// Compiles the file anew, so that an edit shows in the next answer.
    pub(super) fn load(&self, keys: &NetlistKeys) -> Result<Netlist, Refusal> {
        let name = keys.file_name.as_str();
        // One answer for every reason, so that it tells nothing of files that are not served.
        let size = self.netlist_size(name).ok_or_else(|| {
            let missing =
                Diagnostic::new(Code::CannotRead, format!("the folder has no netlist {}", quoted(name)));
            Refusal::new(StatusCode::NOT_FOUND, missing.help("`GET /netlists` lists them"))
        })?;
        if size > MOST_FILE_BYTES {
            return Err(too_large(name, &format!("{} MiB", MOST_FILE_BYTES >> 20)).into());
        }
        let mut options = self.design.options(&mut Files::default())?;
        options.include_root = Some(self.root.clone());
        options.most_parts = Some(MOST_NODES * 25);
        keys.apply(&mut options)?;
        let netlist = compile([Source::read(name)?], options)?;
        if crate::view::View::ideal_scan(&netlist).graph().node_count() > MOST_NODES {
            return Err(too_large(name, &format!("{MOST_NODES} gates, inputs and outputs")).into());
        }
        Ok(netlist)
    }

    /// The size of the file, if it is a netlist that is served.
    fn netlist_size(&self, name: &str) -> Option<u64> {
        // The name is checked before the file system sees it, and again with its links followed.
        let path = is_plain(Path::new(name)).then(|| fs::canonicalize(self.root.join(name)).ok())??;
        let inside = path.strip_prefix(&self.root).is_ok_and(is_plain);
        let size = fs::metadata(&path).ok().filter(|file| inside && file.is_file())?.len();
        let name = name.to_ascii_lowercase();
        let is_netlist = match name.trim_end_matches(".gz").rsplit_once('.')? {
            (_, "txt") if size <= MOST_FILE_BYTES => {
                matches!(syntax::recognise(Source::read(path).ok()?.text()), Content::Netlist(_))
            }
            (_, extension) => NETLIST_EXTENSIONS.contains(&extension),
        };
        is_netlist.then_some(size)
    }
}

/// Whether a path only goes down, and through nothing hidden.
fn is_plain(path: &Path) -> bool {
    path.components()
        .all(|part| matches!(part, Component::Normal(name) if !name.as_encoded_bytes().starts_with(b".")))
}

fn cannot_open(path: &Path, cause: &std::io::Error) -> Diagnostic {
    Diagnostic::new(Code::CannotRead, format!("cannot open `{}`: {}", path.display(), cause.kind()))
}

fn too_large(name: &str, limit: &str) -> Diagnostic {
    Diagnostic::new(Code::TooLarge, format!("`{name}` is above the server's limit of {limit}"))
        .help("use the `stuckat` commands, which take much larger netlists")
}
