//! Cells from Liberty files. A cell is looked into only when the design uses it.

use std::path::Path;

use rustc_hash::FxHashMap;

use super::{Cell, LATCH_HELP, Role, TRI_STATE_HELP, power_value};
use crate::diagnostic::{Code, Diagnostic, Log, quoted};
use crate::elaborate::logic::Logic;
use crate::netlist::{Storage, Term, TermId};
use crate::source::{Source, Sources, Span};
use crate::syntax::liberty::function::{self, Step};
use crate::syntax::liberty::{self, Group};
use crate::syntax::{self, Content};

const BLACK_BOX_HELP: &str = "map the design without this cell, or make its pins ports of the design";

#[derive(Default)]
pub(super) struct Cells {
    /// Each cell's name and group, in the order of the files.
    groups: Vec<(String, Span, Group)>,
    positions: FxHashMap<String, usize>,
}

impl Cells {
    /// Of two cells with one name, the first is kept. Returns `None` after an error.
    pub(super) fn read(&mut self, source: Source, include_root: Option<&Path>, log: &mut Log) -> Option<()> {
        let not_a_library = Diagnostic::new(
            Code::UnknownFormat,
            format!("`{}` is not a Liberty file with cells", source.name()),
        )
        .help("such a file starts with `library (NAME) {`, and its name often ends in `.lib`");
        if !matches!(syntax::recognise(source.text()), Content::Liberty | Content::Unknown) {
            log.push(not_a_library);
            return None;
        }
        let mut has_cells = false;
        for group in
            liberty::parse(source, include_root, log)?.groups.into_iter().flat_map(|library| library.groups)
        {
            if let (true, &[span]) = (group.is("cell", &log.sources), &group.names(&log.sources)[..]) {
                let name = log.sources.text(span);
                self.positions.entry(name.to_owned()).or_insert(self.groups.len());
                self.groups.push((name.to_owned(), span, group));
                has_cells = true;
            }
        }
        if !has_cells {
            log.push(not_a_library);
        }
        has_cells.then_some(())
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &str> {
        self.groups.iter().map(|(name, ..)| name.as_str())
    }

    pub(super) fn has(&self, name: &str) -> bool {
        self.positions.contains_key(name)
    }

    /// `None` if there is no such cell, and `Some(None)` after an error that refuses it.
    pub(super) fn cell(&self, name: &str, used: Span, log: &mut Log) -> Option<Option<Cell>> {
        let (_, span, group) = &self.groups[*self.positions.get(name)?];
        let sources = log.sources.clone();
        let mut reader = Reader {
            name,
            used,
            sources: &sources,
            log,
            logic: Logic::default(),
            terms: FxHashMap::default(),
        };
        Some(reader.cell(*span, group))
    }
}

struct Reader<'a> {
    name: &'a str,
    used: Span,
    sources: &'a Sources,
    log: &'a mut Log,
    logic: Logic,
    /// What each name in a function stands for.
    terms: FxHashMap<&'a str, TermId>,
}

impl Reader<'_> {
    fn refuse<T>(&mut self, code: Code, what: &str, cause: Span, help: &str) -> Option<T> {
        self.log
            .report(code, self.used, format!("cell {} {what}", quoted(self.name)))
            .label("first used here")
            .also(cause, "the library says so here")
            .help(help);
        None
    }

    fn cell(&mut self, span: Span, group: &Group) -> Option<Cell> {
        let sources = self.sources;
        let (mut inputs, mut outputs, mut others, mut flip_flop) = (Vec::new(), Vec::new(), Vec::new(), None);
        let mut seen = FxHashMap::default();
        for inner in &group.groups {
            let attribute = |name: &str| inner.attribute(name, sources).map(|value| sources.text(value));
            match sources.text(inner.kind) {
                "latch" | "latch_bank" => {
                    return self.refuse(
                        Code::Latch,
                        "is a latch, which cannot be scanned",
                        inner.kind,
                        LATCH_HELP,
                    );
                }
                "statetable" => {
                    let what = "keeps its state in a table, as latches and clock gates do";
                    return self.refuse(Code::Latch, what, inner.kind, BLACK_BOX_HELP);
                }
                "ff" if flip_flop.is_none() => flip_flop = Some(inner),
                "ff" | "ff_bank" | "bus" | "bundle" | "memory" => {
                    return self.refuse(
                        Code::BlackBox,
                        "has several bits, which is not read",
                        inner.kind,
                        BLACK_BOX_HELP,
                    );
                }
                kind @ ("pin" | "pg_pin") => {
                    for pin in inner.names(sources) {
                        let name = sources.text(pin);
                        if let Some(first) = seen.insert(name, pin) {
                            let message = format!("cell {} has two pins {}", quoted(self.name), quoted(name));
                            self.log
                                .report(Code::Redefined, pin, message)
                                .label("again here")
                                .also(first, "first here");
                            return None;
                        }
                        let function = inner.attribute("function", sources);
                        match (attribute("direction"), power_value(name)) {
                            _ if kind == "pg_pin" => {
                                let is_low = attribute("pg_type")
                                    .map(|kind| kind.contains("ground") || kind.contains("pwell"));
                                others.push((
                                    name.to_owned(),
                                    Role::Power(power_value(name).unwrap_or(is_low != Some(true))),
                                ));
                            }
                            (Some("internal"), _) => {}
                            (Some("input" | "inout"), Some(value)) => {
                                others.push((name.to_owned(), Role::Power(value)))
                            }
                            (Some("output"), _) => outputs.push((pin, inner)),
                            (Some("inout") | None, _) if function.is_some() => outputs.push((pin, inner)),
                            _ => {
                                self.terms.insert(name, self.logic.pin(inputs.len()));
                                inputs.push(name.to_owned());
                            }
                        }
                    }
                }
                _ => {}
            }
        }
        let storage = match flip_flop {
            Some(group) => Some(self.storage(group)?),
            None => None,
        };
        let outputs =
            outputs.into_iter().map(|(pin, group)| self.output(pin, group)).collect::<Option<_>>()?;
        let logic = std::mem::take(&mut self.logic).into_cell(self.name, inputs, outputs, storage);
        let uses = logic.term_uses(logic.outputs.iter().map(|(_, term)| *term));
        let reads_pin =
            logic.terms.iter().zip(uses).any(|(term, uses)| matches!(term, Term::Pin(_)) && uses > 0);
        if let Some(group) = flip_flop.filter(|_| reads_pin) {
            let what = "is a flip-flop with a path from an input straight to an output";
            return self.refuse(Code::BadFlipFlop, what, group.kind, BLACK_BOX_HELP);
        }
        Some(Cell::of_logic(logic, others, Some(span)))
    }

    fn output(&mut self, pin: Span, group: &Group) -> Option<(String, TermId)> {
        if let Some(condition) = group.attribute("three_state", self.sources) {
            return self.refuse(
                Code::TriState,
                "is a tri-state, which has no stuck-at model",
                condition,
                TRI_STATE_HELP,
            );
        }
        let name = self.sources.text(pin);
        let Some(function) = group.attribute("function", self.sources) else {
            return self.refuse(
                Code::BlackBox,
                &format!("has no `function` for {}", quoted(name)),
                pin,
                BLACK_BOX_HELP,
            );
        };
        let term = self.function(function)?;
        // An output may be given as a function of one before it.
        self.terms.entry(name).or_insert(term);
        Some((name.to_owned(), term))
    }

    fn storage(&mut self, group: &Group) -> Option<Storage> {
        let state = self.logic.term(Term::State);
        let names = group.names(self.sources).into_iter().map(|name| self.sources.text(name));
        self.terms.extend(names.zip([state, self.logic.not(state)]));
        let mut terms = [None; 4];
        for (term, name) in terms.iter_mut().zip(["next_state", "clocked_on", "clear", "preset"]) {
            if let Some(function) = group.attribute(name, self.sources) {
                *term = Some(self.function(function)?);
            }
        }
        let [Some(next_state), clock, clear, preset] = terms else {
            return self.refuse(
                Code::BadFlipFlop,
                "is a flip-flop with no `next_state`",
                group.kind,
                BLACK_BOX_HELP,
            );
        };
        Some(Storage { clock, clear, preset, ..Storage::new(next_state) })
    }

    fn function(&mut self, span: Span) -> Option<TermId> {
        let mut stack = Vec::new();
        for step in function::parse(span, self.log)? {
            let term = match step {
                Step::Not => self.logic.not(stack.pop()?),
                Step::Gate(kind, count) => self.logic.gate(kind, stack.drain(stack.len() - count..)),
                Step::Name(span) => match self.sources.text(span) {
                    name @ ("0" | "1") => self.logic.constant(name == "1"),
                    name => match self.terms.get(name) {
                        Some(&term) => term,
                        None => {
                            let message = format!("cell {} has no input {}", quoted(self.name), quoted(name));
                            let entry = self.log.report(Code::UnknownPin, span, message).label("no such pin");
                            entry.also(self.used, "the cell is used here").suggest(name, self.terms.keys());
                            return None;
                        }
                    },
                },
            };
            stack.push(term);
        }
        stack.pop()
    }
}
