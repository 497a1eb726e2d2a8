//! What the dialects share in turning rows into statements.

use rustc_hash::FxHashMap;

use crate::diagnostic::{Code, Log, counted};
use crate::source::{Span, Text};
use crate::syntax::flat::{Extra, Flat, Gate, Statement};

/// How many readers a row says that its line has.
pub(super) struct StatedFanout {
    pub(super) line: Span,
    pub(super) place: Span,
    pub(super) count: usize,
}

/// Turns rows into statements.
pub(super) struct Reader<'a> {
    pub(super) text: Text<'a>,
    pub(super) log: &'a mut Log,
    pub(super) flat: Flat,
}

impl Reader<'_> {
    pub(super) fn gate(&mut self, row: &[Span], output: Span, kind: Span, inputs: &[Span], extra: Extra) {
        let first = self.flat.arguments.len() as u32;
        self.flat.arguments.extend_from_slice(inputs);
        let inputs = first..self.flat.arguments.len() as u32;
        self.flat.statements.push(Statement::Gate(Gate { span: span_of(row), output, kind, extra, inputs }));
    }

    /// Reports a row that has none of its dialect's forms.
    pub(super) fn reject(
        &mut self,
        row: &[Span],
        at: Span,
        message: impl Into<String>,
        label: &str,
        help: &str,
    ) {
        self.log.report(Code::Syntax, at, message).label(label).help(help);
        self.flat.unread.extend_from_slice(row);
    }

    pub(super) fn check_fanouts(&mut self, stated: &[StatedFanout]) {
        let stems = self.flat.statements.iter().filter_map(|statement| match statement {
            Statement::Branch { stem, .. } => Some(stem),
            _ => None,
        });
        let mut readers: FxHashMap<&str, usize> = FxHashMap::default();
        for &name in self.flat.arguments.iter().chain(stems) {
            *readers.entry(self.text.get(name)).or_default() += 1;
        }
        for &StatedFanout { line, place, count } in stated {
            let name = self.text.get(line);
            let actual = readers.get(name).copied().unwrap_or(0);
            // Some files count the primary output as one fanout.
            if count != actual && (count, actual) != (1, 0) {
                let message = format!("line {name} states {}, but has {actual}", counted(count, "fanout"));
                self.log.report(Code::CountMismatch, place, message).label("this count is ignored");
            }
        }
    }
}

pub(super) fn span_of(row: &[Span]) -> Span {
    row[0].to(row[row.len() - 1])
}
