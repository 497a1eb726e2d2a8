//! The statements of patterns, procedures and macros, with their names resolved and their data expanded.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::signals::{SignalId, Signals};
use super::text::{Budget, StilText};
use crate::diagnostic::{Code, Error, counted, quoted};
use crate::limits;
use crate::source::Span;
use crate::syntax::stil::Statement;

/// Takes the next character that the call passed for its signal.
pub(super) const NEXT: u8 = b'#';
/// Takes the one character that the call passed for its signal, each time.
pub(super) const SAME: u8 = b'%';

/// `signals = data`. In a call, the data may go round the signals several times.
#[derive(Debug)]
pub(super) struct Assignment {
    pub(super) signals: Arc<[SignalId]>,
    pub(super) data: Vec<u8>,
    pub(super) span: Span,
}

impl Assignment {
    pub(super) fn pairs(&self) -> impl Iterator<Item = (SignalId, u8)> {
        self.signals.iter().copied().cycle().zip(self.data.iter().copied())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum RoutineKind {
    /// Leaves the signals as it found them.
    Procedure,
    Macro,
}

#[derive(Debug)]
pub(super) enum Action {
    Table(Span),
    /// `C`: sets signals for the vectors to come.
    Condition(Vec<Assignment>),
    /// `F`: the same, and they stay so to the end of the routine.
    Fix(Vec<Assignment>),
    /// `V`: one tester cycle.
    Vector(Vec<Assignment>),
    /// The one vector of a `Shift` block, which is repeated until the call's data runs out.
    Shift(Vec<Assignment>),
    Call {
        kind: RoutineKind,
        name: Span,
        arguments: Vec<Assignment>,
    },
    Loop {
        count: usize,
        body: Vec<Operation>,
    },
}

#[derive(Debug)]
pub(super) struct Operation {
    pub(super) action: Action,
    pub(super) span: Span,
}

/// How a routine takes the data of one signal.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Parameter {
    /// The characters that it takes outside `Shift`.
    pub(super) outside: usize,
    pub(super) is_shifted: bool,
    pub(super) is_repeated: bool,
}

#[derive(Debug)]
pub(super) struct Routine {
    pub(super) kind: RoutineKind,
    pub(super) name: Span,
    pub(super) body: Vec<Operation>,
    pub(super) parameters: FxHashMap<SignalId, Parameter>,
    /// Whether it has a `Shift`, which makes it a load.
    pub(super) shifts: bool,
}

pub(super) struct Compiler<'a> {
    pub(super) text: &'a StilText,
    pub(super) signals: &'a Signals,
    pub(super) budget: &'a Budget,
}

impl Compiler<'_> {
    pub(super) fn routine(&self, kind: RoutineKind, block: &Statement) -> Result<Routine, Error> {
        let body = self.operations(&block.body)?;
        let mut routine = Routine {
            kind,
            name: block.span(),
            body: Vec::new(),
            parameters: FxHashMap::default(),
            shifts: false,
        };
        self.note_parameters(&body, None, &mut routine)?;
        Ok(Routine { body, ..routine })
    }

    /// `repeats` is how often the loops round `body` run it, if there are any.
    fn note_parameters(
        &self,
        body: &[Operation],
        repeats: Option<usize>,
        routine: &mut Routine,
    ) -> Result<(), Error> {
        for Operation { action, span } in body {
            let is_shift = matches!(action, Action::Shift(_));
            if is_shift && (routine.shifts || repeats.is_some()) {
                return Err(self.text.not_followed(*span, "a procedure that shifts twice"));
            }
            routine.shifts |= is_shift;
            let assignments = match action {
                Action::Condition(all) | Action::Fix(all) | Action::Vector(all) | Action::Shift(all) => all,
                Action::Loop { count, body } => {
                    self.note_parameters(body, Some(repeats.unwrap_or(1).saturating_mul(*count)), routine)?;
                    continue;
                }
                Action::Table(_) | Action::Call { .. } => continue,
            };
            for (signal, character) in assignments.iter().flat_map(Assignment::pairs) {
                if ![NEXT, SAME].contains(&character) {
                    continue;
                }
                let parameter = routine.parameters.entry(signal).or_default();
                match character {
                    SAME => parameter.is_repeated = true,
                    _ if is_shift => parameter.is_shifted = true,
                    _ => parameter.outside = parameter.outside.saturating_add(repeats.unwrap_or(1)),
                }
            }
        }
        Ok(())
    }

    pub(super) fn operations(&self, statements: &[Statement]) -> Result<Vec<Operation>, Error> {
        let text = self.text;
        let mut operations = Vec::new();
        for statement in statements {
            let keyword = text.keyword(statement);
            let call = |kind| -> Result<Action, Error> {
                Ok(Action::Call {
                    kind,
                    name: text.argument(statement)?,
                    arguments: self.arguments(statement)?,
                })
            };
            let action = match keyword.as_str() {
                "w" | "waveformtable" => Action::Table(text.argument(statement)?),
                "c" | "condition" => Action::Condition(self.vector(statement)?),
                "f" | "fixed" => Action::Fix(self.vector(statement)?),
                "v" | "vector" => Action::Vector(self.vector(statement)?),
                "call" => call(RoutineKind::Procedure)?,
                "macro" => call(RoutineKind::Macro)?,
                "loop" => {
                    Action::Loop { count: text.count(statement)?, body: self.operations(&statement.body)? }
                }
                "shift" => {
                    operations.extend(self.shift(statement)?);
                    continue;
                }
                // These say something to the tester's own software, and change no pin.
                "breakpoint" | "iddqtestpoint" | "scanchain" | "activescanchains"
                    if statement.body.is_empty() =>
                {
                    continue;
                }
                _ => return Err(text.unknown_statement(statement)),
            };
            operations.push(Operation { action, span: statement.words[statement.words.len() - 1] });
        }
        Ok(operations)
    }

    fn shift(&self, block: &Statement) -> Result<Vec<Operation>, Error> {
        let mut body = self.operations(&block.body)?;
        let last = body.pop().filter(|_| body.iter().all(|each| matches!(each.action, Action::Table(_))));
        let Some(Operation { action: Action::Vector(assignments), span }) = last else {
            return Err(self.text.not_followed(block.span(), "a `Shift` that is not one vector"));
        };
        body.push(Operation { action: Action::Shift(assignments), span });
        Ok(body)
    }

    fn vector(&self, statement: &Statement) -> Result<Vec<Assignment>, Error> {
        if let Some(&extra) = statement.words.get(1) {
            return Err(self.text.error(Code::Syntax, extra, "expected `{`"));
        }
        let assignments = self.assignments(statement)?;
        match assignments.iter().find(|each| each.data.len() != each.signals.len()) {
            Some(odd) => Err(self.wrong_length(odd)),
            None => Ok(assignments),
        }
    }

    fn arguments(&self, call: &Statement) -> Result<Vec<Assignment>, Error> {
        let arguments = self.assignments(call)?;
        for argument in &arguments {
            if !argument.data.len().is_multiple_of(argument.signals.len()) {
                return Err(self.wrong_length(argument));
            }
            if argument.data.contains(&NEXT) || argument.data.contains(&SAME) {
                return Err(self.text.not_followed(argument.span, "`#` or `%` in a call"));
            }
        }
        Ok(arguments)
    }

    fn wrong_length(&self, assignment: &Assignment) -> Error {
        let name = quoted(self.text.name(assignment.span));
        let signals = counted(assignment.signals.len(), "signal");
        let values = counted(assignment.data.len(), "value");
        self.text.wrong(assignment.span, format!("{name} is {signals}, but is given {values}"))
    }

    fn assignments(&self, statement: &Statement) -> Result<Vec<Assignment>, Error> {
        let read = |each: &Statement| {
            let (Some(value), [span], []) = (each.value, each.words.as_slice(), each.body.as_slice()) else {
                return Err(self.text.error(Code::Syntax, each.span(), "expected `SIGNALS = VALUES;`"));
            };
            let signals = self.signals.resolve(*span, self.text, self.budget)?;
            Ok(Assignment { signals, data: self.data(value)?, span: *span })
        };
        statement.body.iter().map(read).collect()
    }

    /// Expands data such as `01 \r3 N 1`, where a repeat takes the characters up to the next blank.
    fn data(&self, span: Span) -> Result<Vec<u8>, Error> {
        let is_value = |each: char| each.is_ascii_alphanumeric() || each == '#' || each == '%';
        let mut data = Vec::new();
        let mut rest = self.text.get(span).trim_start();
        while let Some(first) = rest.chars().next() {
            let start = span.end - rest.len() as u32;
            let here = Span::new(start, start + first.len_utf8() as u32);
            let mut repeats = 1;
            if let Some(comment) = rest.strip_prefix("//") {
                rest = comment.split_once('\n').map_or("", |(_, after)| after);
            } else if let Some(comment) = rest.strip_prefix("/*") {
                rest = comment.split_once("*/").map_or("", |(_, after)| after);
            } else if let Some(repeat) = rest.strip_prefix("\\r") {
                let (digits, after) = split_while(repeat, |each| each.is_ascii_digit());
                rest = after.trim_start();
                if digits.is_empty() || !rest.starts_with(is_value) {
                    return Err(self.text.wrong(here, "`\\r` needs a count, a space and what to repeat"));
                }
                repeats = digits.parse().unwrap_or(usize::MAX);
            } else if first == '\\' {
                return Err(self.text.not_followed(here, "data in any form but plain characters and `\\r`"));
            } else if !is_value(first) {
                let message = format!("expected a value or `;`, found {}", quoted(self.text.get(here)));
                return Err(self.text.error(Code::Syntax, here, message));
            }
            let (run, after) = split_while(rest, is_value);
            let length = run.len().saturating_mul(repeats);
            if length > limits::STIL_DATA - data.len() {
                let message = format!("one statement may give {} values at most", limits::STIL_DATA);
                return Err(self.text.error(Code::Limit, here, message));
            }
            self.budget.keep(length, here)?;
            data.extend(run.as_bytes().repeat(repeats));
            rest = after.trim_start();
        }
        Ok(data)
    }
}

fn split_while(text: &str, is_wanted: impl Fn(char) -> bool) -> (&str, &str) {
    text.split_at(text.find(|each| !is_wanted(each)).unwrap_or(text.len()))
}
