//! The definitions of a STIL file, and where its patterns lie.

use std::iter::repeat_n;

use rustc_hash::FxHashMap;

use super::routine::{Compiler, Routine, RoutineKind};
use super::signals::{SignalId, Signals};
use super::text::{Budget, StilText};
use super::timing::Table;
use crate::decode::{LongText, too_much_text};
use crate::diagnostic::{Code, Error, quoted};
use crate::limits;
use crate::netlist::Netlist;
use crate::source::{Source, Span};
use crate::syntax::stil::{Block, Pieces, Statement, is_stil};

/// A `ScanChain` block.
#[derive(Debug)]
pub(super) struct DeclaredChain {
    pub(super) name: Span,
    pub(super) scan_in: SignalId,
    pub(super) scan_out: SignalId,
    pub(super) length: Option<usize>,
}

/// Things of one kind, in the order of the file, that can be found by name.
#[derive(Debug)]
pub(super) struct Named<T> {
    pub(super) all: Vec<T>,
    indexes: FxHashMap<String, usize>,
}

impl<T> Default for Named<T> {
    fn default() -> Self {
        Self { all: Vec::new(), indexes: FxHashMap::default() }
    }
}

impl<T> Named<T> {
    fn add(&mut self, name: Span, item: T, text: &StilText) -> Result<(), Error> {
        if self.indexes.insert(text.name(name).to_owned(), self.all.len()).is_some() {
            return Err(text.redefined(name, text.name(name)));
        }
        self.all.push(item);
        Ok(())
    }

    fn find(&self, name: Span, kind: &str, text: &StilText) -> Result<&T, Error> {
        self.indexes.get(text.name(name)).map(|&index| &self.all[index]).ok_or_else(|| {
            let known = self.indexes.keys().map(String::as_str);
            text.missing(Code::BadStil, name, &format!("the file has no {kind}"), text.name(name), known)
        })
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct PatternBlock {
    pub(super) name: Span,
    /// Its position among those of the file.
    pub(super) number: usize,
}

#[derive(Debug)]
pub(super) struct Definitions {
    pub(super) input: LongText,
    /// The length of all of `input`.
    pub(super) bytes: usize,
    pub(super) text: StilText,
    pub(super) signals: Signals,
    pub(super) tables: Named<Table>,
    pub(super) chains: Vec<DeclaredChain>,
    procedures: Named<Routine>,
    macros: Named<Routine>,
    /// In the order in which they run.
    pub(super) pattern_blocks: Vec<PatternBlock>,
}

/// The blocks that say which patterns run.
#[derive(Default)]
struct Schedule {
    patterns: Named<PatternBlock>,
    bursts: Named<Statement>,
    exec: Option<Statement>,
}

/// A file with the bodies of its `Pattern` blocks left blank, so that all else keeps its place; and its length.
fn without_patterns(input: &LongText) -> Result<(Source, usize), Error> {
    let mut pieces = Pieces::of(input)?;
    let mut kept = String::new();
    while let Some(piece) = pieces.next_piece()? {
        let text = piece.text();
        if piece.pattern_block.is_none() {
            kept.push_str(text);
        } else {
            let last_line = text.rsplit('\n').next().unwrap_or_default();
            kept.extend(text.matches('\n'));
            kept.extend(repeat_n(' ', last_line.chars().count()));
        }
        if kept.len() > limits::TEXT_BYTES {
            return Err(too_much_text(&input.name()).into());
        }
    }
    Ok((Source::new(input.name(), kept), pieces.bytes_read()))
}

impl Definitions {
    pub(super) fn read(input: LongText, netlist: &Netlist) -> Result<Self, Error> {
        let (source, bytes) = without_patterns(&input)?;
        let is_stil = is_stil(&source);
        let (text, whole) = StilText::new(source);
        let mut file = Self {
            input,
            bytes,
            text: text.clone(),
            signals: Signals::default(),
            tables: Named::default(),
            chains: Vec::new(),
            procedures: Named::default(),
            macros: Named::default(),
            pattern_blocks: Vec::new(),
        };
        if !is_stil {
            return Err(text.error(Code::Syntax, Span::default(), "a STIL file starts with `STIL 1.0;`"));
        }
        let budget = text.budget(bytes);
        let mut schedule = Schedule::default();
        let mut blocks = text.statements(whole);
        while let Some(block) = blocks.next_block()? {
            match block {
                Block::Pattern(name) => {
                    let block = PatternBlock { name, number: schedule.patterns.all.len() };
                    schedule.patterns.add(name, block, &text)?
                }
                Block::Parsed(block) => match text.keyword(&block).as_str() {
                    "patternburst" => schedule.bursts.add(text.argument(&block)?, block, &text)?,
                    "patternexec" if schedule.exec.is_none() => schedule.exec = Some(block),
                    "signals" if file.tables.all.is_empty() => {
                        file.signals.declare(&block, netlist, &text, &budget)?
                    }
                    _ => file.define(&block, &budget)?,
                },
            }
        }
        file.pattern_blocks = schedule.order(&text)?;
        Ok(file)
    }

    fn define(&mut self, block: &Statement, budget: &Budget) -> Result<(), Error> {
        let text = &self.text;
        let compiler = Compiler { text, signals: &self.signals, budget };
        match text.keyword(block).as_str() {
            "stil" | "header" | "userkeywords" | "dclevels" | "dcsets" => {}
            "signalgroups" => self.signals.group(block, text, budget)?,
            "timing" => {
                for table in &block.body {
                    if text.keyword(table) != "waveformtable" {
                        return Err(text.unknown_statement(table));
                    }
                    let table = Table::read(table, &self.signals, text, budget)?;
                    self.tables.add(table.name, table, text)?;
                }
            }
            "scanstructures" => {
                for chain in &block.body {
                    self.declare_chain(chain, budget)?;
                }
            }
            "procedures" => {
                for each in &block.body {
                    self.procedures.add(
                        each.span(),
                        compiler.routine(RoutineKind::Procedure, each)?,
                        text,
                    )?;
                }
            }
            "macrodefs" => {
                for each in &block.body {
                    self.macros.add(each.span(), compiler.routine(RoutineKind::Macro, each)?, text)?;
                }
            }
            _ => return Err(text.unknown_statement(block)),
        }
        Ok(())
    }

    /// Only the ends and the length matter, since the cells are found by tracing.
    fn declare_chain(&mut self, block: &Statement, budget: &Budget) -> Result<(), Error> {
        let text = &self.text;
        if text.keyword(block) != "scanchain" {
            return Err(text.unknown_statement(block));
        }
        let name = text.argument(block)?;
        let find =
            |keyword: &str| block.body.iter().find(|each| text.keyword(each).eq_ignore_ascii_case(keyword));
        let end = |keyword: &str| {
            let lack = || text.wrong(name, format!("chain {} has no `{keyword}`", quoted(text.name(name))));
            let span = text.argument(find(keyword).ok_or_else(lack)?)?;
            match *self.signals.resolve(span, text, budget)? {
                [signal] => Ok(signal),
                _ => Err(text.wrong(span, "a chain ends at one signal")),
            }
        };
        let length = find("ScanLength").map(|statement| text.count(statement)).transpose()?;
        budget.keep(length.unwrap_or(0), name)?;
        let chain = DeclaredChain { name, scan_in: end("ScanIn")?, scan_out: end("ScanOut")?, length };
        self.signals.mark_scan_in(chain.scan_in);
        self.chains.push(chain);
        Ok(())
    }

    pub(super) fn table(&self, name: Span, text: &StilText) -> Result<&Table, Error> {
        self.tables.find(name, "waveform table", text)
    }

    pub(super) fn routine(&self, kind: RoutineKind, name: Span, text: &StilText) -> Result<&Routine, Error> {
        match kind {
            RoutineKind::Procedure => self.procedures.find(name, "procedure", text),
            RoutineKind::Macro => self.macros.find(name, "macro", text),
        }
    }

    pub(super) fn routines(&self) -> impl Iterator<Item = &Routine> + Clone {
        self.procedures.all.iter().chain(&self.macros.all)
    }
}

impl Schedule {
    fn order(self, text: &StilText) -> Result<Vec<PatternBlock>, Error> {
        let named =
            self.exec.iter().flat_map(|exec| &exec.body).find(|each| text.keyword(each) == "patternburst");
        let burst = match (named, self.bursts.all.as_slice()) {
            (Some(statement), _) => self.bursts.find(text.argument(statement)?, "pattern burst", text)?,
            (None, [only]) => only,
            (None, _) => return Ok(self.patterns.all),
        };
        let mut order = Vec::new();
        for statement in &burst.body {
            match text.keyword(statement).as_str() {
                "patlist" => {
                    for entry in &statement.body {
                        if let Some(option) = entry.body.first() {
                            return Err(text.unknown_statement(option));
                        }
                        order.push(*self.patterns.find(entry.span(), "pattern block", text)?);
                    }
                }
                // Every definition is in sight everywhere, since no name may come twice.
                "signalgroups" | "macrodefs" | "procedures" | "scanstructures" => {}
                _ => return Err(text.unknown_statement(statement)),
            }
        }
        Ok(order)
    }
}
