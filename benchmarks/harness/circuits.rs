//! Finds the circuits that a suite runs on, and their known counts.

use std::collections::{BTreeMap, HashMap};
use std::fs;
use std::path::{Path, PathBuf};

use crate::{Result, generate, rewrite};

#[derive(Clone)]
pub struct Circuit {
    pub name: String,
    pub path: PathBuf,
    pub liberty: Option<PathBuf>,
    pub truth: Option<Truth>,
}

/// A row of `truth.tsv`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Deserialize)]
pub struct Truth {
    pub faults: u64,
    pub untestable_faults: u64,
    pub classes: u64,
    pub untestable_classes: u64,
}

pub struct Circuits {
    scratch: PathBuf,
    /// The files under the user's folder, by file name.
    files: BTreeMap<String, PathBuf>,
    truth: HashMap<String, Truth>,
    only: Vec<String>,
}

impl Circuits {
    pub fn new(scratch: &Path, folder: Option<&Path>, only: Vec<String>) -> Result<Self> {
        let mut circuits =
            Self { scratch: scratch.to_owned(), files: BTreeMap::new(), truth: HashMap::new(), only };
        if let Some(folder) = folder {
            let scanned = fs::canonicalize(folder).and_then(|folder| circuits.scan(&folder));
            scanned.map_err(|cause| format!("cannot read {}: {cause}", folder.display()))?;
            if circuits.names_in_folder().is_empty() {
                return Err(format!("{} has no .bench file", folder.display()).into());
            }
        }
        if let Some(path) = circuits.files.get("truth.tsv") {
            circuits.truth = read_truth(path).map_err(|cause| format!("{}: {cause}", path.display()))?;
        }
        circuits.only.iter().try_for_each(|name| circuits.named(name).map(drop))?;
        Ok(circuits)
    }

    fn scan(&mut self, folder: &Path) -> std::io::Result<()> {
        for entry in fs::read_dir(folder)? {
            let entry = entry?;
            if entry.file_type()?.is_dir() {
                self.scan(&entry.path())?;
            } else {
                self.files.insert(entry.file_name().to_string_lossy().into_owned(), entry.path());
            }
        }
        Ok(())
    }

    /// The folder's `.bench` circuits, smallest file first.
    pub fn names_in_folder(&self) -> Vec<&str> {
        let size = |path: &Path| fs::metadata(path).map_or(0, |file| file.len());
        let mut files: Vec<_> = self.files.iter().collect();
        files.sort_by_cached_key(|(_, path)| size(path));
        files.into_iter().filter_map(|(name, _)| name.strip_suffix(".bench")).collect()
    }

    pub fn file(&self, name: &str) -> Option<PathBuf> {
        self.files.get(name).cloned()
    }

    /// A file of the folder that is no `.bench` circuit, unless `--only` chose the circuits.
    pub fn other_file(&self, name: &str) -> Option<Circuit> {
        let path = self.file(name).filter(|_| self.only.is_empty())?;
        Some(Circuit { name: name.to_owned(), path, liberty: None, truth: None })
    }

    /// The circuits of `--only`; or else those of `wanted` that exist, if the folder has one of them;
    /// or else the generated `stand_ins`.
    pub fn choose(&self, wanted: &[&str], stand_ins: &[&str]) -> Result<Vec<Circuit>> {
        let in_folder = |name: &str| self.in_folder(name).is_some();
        let exists = |name: &&str| in_folder(name) || generate::names().any(|known| known == *name);
        let names: Vec<&str> = if !self.only.is_empty() {
            self.only.iter().map(String::as_str).collect()
        } else if wanted.iter().any(|name| in_folder(name)) {
            wanted.iter().copied().filter(exists).collect()
        } else {
            stand_ins.to_vec()
        };
        names.into_iter().map(|name| self.named(name)).collect()
    }

    fn in_folder(&self, name: &str) -> Option<&PathBuf> {
        ["bench", "v.gz"].iter().find_map(|suffix| self.files.get(&format!("{name}.{suffix}")))
    }

    fn named(&self, name: &str) -> Result<Circuit> {
        let path =
            self.in_folder(name).cloned().unwrap_or_else(|| self.scratch.join(format!("{name}.bench")));
        if !path.exists() {
            let text =
                generate::circuit(name).ok_or_else(|| format!("there is no circuit called `{name}`"))?;
            fs::write(&path, text)?;
        }
        Ok(Circuit { name: name.to_owned(), path, liberty: None, truth: self.truth.get(name).copied() })
    }

    pub fn full_scan_view(&self, circuit: &Circuit) -> Result<Circuit> {
        self.derive(circuit, "_scan", "bench", rewrite::full_scan_view)
    }

    pub fn ten_copies(&self, circuit: &Circuit) -> Result<Circuit> {
        self.derive(circuit, "x10", "bench", |text| rewrite::disjoint_copies(text, 10))
    }

    pub fn as_verilog(&self, circuit: &Circuit, style: rewrite::Style) -> Result<Circuit> {
        self.derive(circuit, &format!("_{style:?}").to_lowercase(), "v", |text| rewrite::verilog(text, style))
    }

    /// Writes a variant of a circuit, whose counts are not known.
    fn derive(
        &self,
        from: &Circuit,
        suffix: &str,
        extension: &str,
        rewrite: impl Fn(&str) -> String,
    ) -> Result<Circuit> {
        let name = format!("{}{suffix}", from.name);
        let path = self.scratch.join(format!("{name}.{extension}"));
        fs::write(&path, rewrite(&String::from_utf8_lossy(&fs::read(&from.path)?)))?;
        Ok(Circuit { name, path, liberty: None, truth: None })
    }
}

fn read_truth(path: &Path) -> Result<HashMap<String, Truth>> {
    let mut reader = csv::ReaderBuilder::new().delimiter(b'\t').trim(csv::Trim::All).from_path(path)?;
    let headings = reader.headers()?.clone();
    let entry = |row: csv::StringRecord| Ok((row[0].to_owned(), row.deserialize(Some(&headings))?));
    reader.records().map(|row| entry(row?)).collect()
}
