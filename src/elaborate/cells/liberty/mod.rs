//! Cells from Liberty files. A cell is looked into only when it is asked for.

mod functions;
mod model;
mod pins;
mod state_table;

use std::path::Path;

use rustc_hash::FxHashMap;

use super::{Cell, LibraryCell};
use crate::diagnostic::{Code, Diagnostic, Log};
use crate::source::{Source, Span};
use crate::syntax::liberty::{self, Group};
use crate::syntax::{self, Content};
use pins::Pins;

/// Cells with these attributes serve power domains, whatever their logic.
const SPECIAL_PURPOSES: [&str; 6] =
    ["dont_use", "always_on", "is_isolation_cell", "is_level_shifter", "pad_cell", "is_macro_cell"];

#[derive(Default)]
pub(super) struct Cells {
    /// In the order of the files.
    entries: Vec<Entry>,
    positions: FxHashMap<String, usize>,
    /// For each library, its groups other than cells.
    libraries: Vec<Group>,
}

struct Entry {
    name: String,
    span: Span,
    group: Group,
    /// An index into [`Cells::libraries`].
    library: usize,
}

impl Cells {
    /// Of two cells with one name, the first is kept. Returns `None` after an error.
    pub(super) fn read(&mut self, source: Source, include_root: Option<&Path>, log: &mut Log) -> Option<()> {
        let message = format!("`{}` is not a Liberty file with cells", source.name());
        let mut has_cells = false;
        if matches!(syntax::recognise(source.text()), Content::Liberty | Content::Unknown) {
            for mut library in liberty::parse(source, include_root, log)?.groups {
                for group in library.groups.extract_if(.., |group| group.is("cell", &log.sources)) {
                    if let [span] = group.names(&log.sources)[..] {
                        has_cells = true;
                        let name = log.sources.text(span).to_owned();
                        self.add(Entry { name, span, group, library: self.libraries.len() });
                    }
                }
                self.libraries.push(library);
            }
        }
        if !has_cells {
            let help = "such a file starts with `library (NAME) {`, and its name often ends in `.lib`";
            log.push(Diagnostic::new(Code::UnknownFormat, message).help(help));
        }
        has_cells.then_some(())
    }

    fn add(&mut self, entry: Entry) {
        if !self.has(&entry.name) {
            self.positions.insert(entry.name.clone(), self.entries.len());
            self.entries.push(entry);
        }
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &str> {
        self.entries.iter().map(|entry| entry.name.as_str())
    }

    pub(super) fn has(&self, name: &str) -> bool {
        self.positions.contains_key(name)
    }

    /// `None` if there is no such cell, and `Some(None)` after an error that refuses it.
    pub(super) fn cell(&self, name: &str, used: Span, log: &mut Log) -> Option<Option<Cell>> {
        Some(self.model(&self.entries[*self.positions.get(name)?], used, log))
    }

    fn model(&self, entry: &Entry, used: Span, log: &mut Log) -> Option<Cell> {
        let sources = log.sources.clone();
        let pins = Pins::read(&entry.group, &self.libraries[entry.library], &sources, log)?;
        model::cell(entry.span, &entry.group, &pins, used, log)
    }

    /// Every cell that can be read. What is wrong with the others is left in `log`.
    pub(super) fn catalogue(&self, log: &mut Log) -> Vec<LibraryCell> {
        let described = |entry: &Entry| {
            let cell = self.model(entry, entry.span, log)?;
            let keyword = |name: &str| entry.group.keyword(name, &log.sources);
            Some(LibraryCell {
                area: keyword("area").and_then(|area| area.parse().ok()).unwrap_or(0.0),
                is_avoided: SPECIAL_PURPOSES
                    .iter()
                    .any(|name| keyword(name).is_some_and(|value| value == "true")),
                scan_pins: pins::scan_pins(&entry.group, &log.sources),
                supply_pins: cell.supply_pins().map(str::to_owned).collect(),
                logic: cell.logic,
            })
        };
        self.entries.iter().filter_map(described).collect()
    }
}
