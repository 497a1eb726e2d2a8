//! Carries out a file's statements as a tester would, giving what happens at each pin in each cycle.

use rustc_hash::{FxHashMap, FxHashSet};

use super::file::{Definitions, PatternBlock};
use super::routine::{Action, Assignment, Compiler, NEXT, Operation, Routine, RoutineKind, SAME};
use super::signals::SignalId;
use super::text::{Budget, StilText};
use super::timing::{Picoseconds, Table, UNSET, Waveform};
use crate::diagnostic::{Code, Error, quoted};
use crate::limits;
use crate::source::Span;
use crate::syntax::stil::{Piece, Pieces};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Phase {
    /// Outside every procedure that shifts: the setup at first, then the captures.
    Outside,
    /// In a procedure that shifts, before or after its `Shift`.
    Load,
    Shift,
}

/// One vector, or all the cycles of a `Shift`.
#[derive(Debug)]
pub(crate) struct Step<'a> {
    pub(crate) phase: Phase,
    /// How many loads have begun, this one included.
    pub(crate) loads: usize,
    pub(crate) first_cycle: u64,
    /// 1, but for a `Shift`.
    pub(crate) cycles: usize,
    pub(crate) period: Picoseconds,
    /// One for each signal. It is `Idle` for those in `columns`.
    pub(crate) waveforms: &'a [Waveform],
    pub(crate) columns: &'a [Column],
    /// The statement of the pattern block that led here.
    pub(super) span: Span,
    pub(super) text: &'a StilText,
}

impl Step<'_> {
    /// Every waveform, with the cycle of the step in which it applies, or `None` if it does in all.
    pub(crate) fn waveforms_by_cycle(&self) -> impl Iterator<Item = (SignalId, Option<usize>, Waveform)> {
        let mut is_steady = vec![true; self.waveforms.len()];
        for column in self.columns {
            is_steady[column.signal.index()] = false;
        }
        let steady = self.waveforms.iter().enumerate().filter(move |(index, _)| is_steady[*index]);
        let varying = self.columns.iter().flat_map(|column| {
            column
                .waveforms
                .iter()
                .enumerate()
                .map(|(cycle, &waveform)| (column.signal, Some(cycle), waveform))
        });
        steady.map(|(index, &waveform)| (SignalId::new(index), None, waveform)).chain(varying)
    }
}

/// A signal that takes new data in each cycle of a `Shift`.
#[derive(Debug)]
pub(crate) struct Column {
    pub(crate) signal: SignalId,
    pub(crate) waveforms: Vec<Waveform>,
}

pub(super) type Visitor<'v> = dyn FnMut(&Step<'_>) -> Result<(), Error> + 'v;

/// What a call passed for one signal.
#[derive(Debug, Default)]
struct Argument {
    data: Vec<u8>,
    taken: usize,
    /// How many characters are padded before the data, as a short chain's load is.
    lead: usize,
    /// The signal's character before its first `#`, which stands in for missing data.
    pad: Option<u8>,
}

impl Argument {
    fn take(&mut self, current: u8) -> u8 {
        let pad = *self.pad.get_or_insert(current);
        let position = self.taken.checked_sub(self.lead);
        self.taken += 1;
        position.and_then(|position| self.data.get(position)).copied().unwrap_or(pad)
    }
}

/// One call that is under way.
#[derive(Debug, Default)]
struct Frame {
    arguments: FxHashMap<SignalId, Argument>,
    shifts: usize,
    is_load: bool,
    depth: usize,
}

#[derive(Clone, Debug)]
struct Setting<'f> {
    table: Option<&'f Table>,
    characters: Vec<u8>,
    is_fixed: Vec<bool>,
}

pub(super) struct Player<'f> {
    file: &'f Definitions,
    budget: Budget,
    setting: Setting<'f>,
    cycle: u64,
    loads: usize,
    span: Span,
}

impl<'f> Player<'f> {
    pub(super) fn new(file: &'f Definitions) -> Self {
        let count = file.signals.len();
        let setting = Setting { table: None, characters: vec![UNSET; count], is_fixed: vec![false; count] };
        Self {
            file,
            budget: file.text.budget(file.bytes),
            setting,
            cycle: 0,
            loads: 0,
            span: Span::default(),
        }
    }

    pub(super) fn cycles(&self) -> u64 {
        self.cycle
    }

    pub(super) fn loads(&self) -> usize {
        self.loads
    }

    /// Plays the pattern blocks, until a statement ends with more than `most_loads` loads begun.
    pub(super) fn play(&mut self, most_loads: usize, visit: &mut Visitor<'_>) -> Result<(), Error> {
        let file = self.file;
        let mut pieces = Pieces::of(&file.input)?;
        for &PatternBlock { name, number } in &file.pattern_blocks {
            if pieces.blocks_begun() > number {
                self.budget.keep(pieces.bytes_read(), name)?;
                pieces = Pieces::of(&file.input)?;
            }
            self.budget.keep(file.signals.len(), name)?;
            self.setting = Self::new(file).setting;
            loop {
                let changed = || file.text.error(Code::Truncated, name, "the file changed while it was read");
                let piece = pieces.next_piece()?.ok_or_else(changed)?;
                if piece.pattern_block != Some(number) {
                    continue;
                }
                self.play_piece(&piece, most_loads, visit)?;
                if self.loads > most_loads {
                    return Ok(());
                }
                if piece.ends_block {
                    break;
                }
            }
        }
        Ok(())
    }

    fn play_piece(&mut self, piece: &Piece, most_loads: usize, visit: &mut Visitor<'_>) -> Result<(), Error> {
        let (text, span) = self.file.text.with(piece);
        self.budget.text = text.clone();
        let mut statements = text.statements(span);
        while self.loads <= most_loads
            && let Some(statement) = statements.next_statement()?
        {
            let compiler = Compiler { text: &text, signals: &self.file.signals, budget: &self.budget };
            self.run(&compiler.operations(&[statement])?, &mut Frame::default(), visit)?;
        }
        Ok(())
    }

    /// The definitions, with the piece that is being played.
    fn text(&self) -> &StilText {
        &self.budget.text
    }

    /// Plays a routine with no data, as a file without patterns allows.
    pub(super) fn rehearse(&mut self, routine: &Routine, visit: &mut Visitor<'_>) -> Result<(), Error> {
        self.span = routine.name;
        self.call(routine, &[], &Frame::default(), visit)
    }

    fn run(&mut self, body: &[Operation], frame: &mut Frame, visit: &mut Visitor<'_>) -> Result<(), Error> {
        let file = self.file;
        for &Operation { ref action, span } in body {
            if frame.depth == 0 {
                self.span = span;
            }
            self.budget.keep(1, self.span)?;
            match action {
                Action::Table(name) => self.setting.table = Some(file.table(*name, self.text())?),
                Action::Condition(assignments) => self.assign(assignments, frame)?,
                Action::Fix(assignments) => {
                    self.assign(assignments, frame)?;
                    for (signal, _) in assignments.iter().flat_map(Assignment::pairs) {
                        self.setting.is_fixed[signal.index()] = true;
                    }
                }
                Action::Vector(assignments) => {
                    self.assign(assignments, frame)?;
                    self.step(if frame.is_load { Phase::Load } else { Phase::Outside }, 1, &[], visit)?;
                }
                Action::Shift(_) if frame.depth == 0 => {
                    return Err(self.text().wrong(span, "`Shift` belongs in a procedure or macro"));
                }
                Action::Shift(assignments) => self.shift(assignments, frame, visit)?,
                Action::Call { kind, name, arguments } => {
                    self.call(file.routine(*kind, *name, self.text())?, arguments, frame, visit)?;
                }
                Action::Loop { count, body } => {
                    self.budget.keep(*count, span)?;
                    for _ in 0..*count {
                        self.run(body, frame, visit)?;
                    }
                }
            }
        }
        Ok(())
    }

    fn call(
        &mut self,
        routine: &Routine,
        arguments: &[Assignment],
        caller: &Frame,
        visit: &mut Visitor<'_>,
    ) -> Result<(), Error> {
        let text = self.text();
        if caller.depth == limits::STIL_CALL_NESTING {
            let message = format!("calls may be nested {} deep at most", limits::STIL_CALL_NESTING);
            return Err(text.error(Code::Limit, routine.name, message));
        }
        if caller.is_load && routine.shifts {
            return Err(text.not_followed(routine.name, "a procedure that shifts twice"));
        }
        self.budget.keep(self.setting.characters.len() + 8, self.span)?;
        let mut frame = self.bind(routine, arguments)?;
        frame.depth = caller.depth + 1;
        frame.is_load = caller.is_load || routine.shifts;
        if routine.shifts {
            self.loads += 1;
            let cells = self.file.chains.iter().filter_map(|chain| chain.length).sum::<usize>();
            self.budget.spend(cells + self.file.chains.len(), self.span)?;
        }
        let before = self.setting.clone();
        self.run(&routine.body, &mut frame, visit)?;
        match routine.kind {
            RoutineKind::Procedure => self.setting = before,
            RoutineKind::Macro => self.setting.is_fixed = before.is_fixed,
        }
        Ok(())
    }

    /// Deals the data out to its signals, and works out how many shifts the longest needs.
    fn bind(&self, routine: &Routine, arguments: &[Assignment]) -> Result<Frame, Error> {
        let mut frame = Frame::default();
        for assignment in arguments {
            self.budget.spend(assignment.data.len() + assignment.signals.len(), assignment.span)?;
            for (first, signal) in assignment.signals.iter().enumerate() {
                let data = &mut frame.arguments.entry(*signal).or_default().data;
                data.extend(assignment.data.iter().skip(first).step_by(assignment.signals.len()));
                let parameter = routine.parameters.get(signal).copied().unwrap_or_default();
                if parameter.is_shifted {
                    frame.shifts = frame.shifts.max(data.len().saturating_sub(parameter.outside));
                } else if data.len() > parameter.outside.max(usize::from(parameter.is_repeated)) {
                    let routine = quoted(self.text().name(routine.name));
                    let signal = self.file.signals.quoted(*signal);
                    let message = format!("this is more data for {signal} than {routine} takes");
                    return Err(self.text().wrong(assignment.span, message));
                }
            }
        }
        for (signal, argument) in &mut frame.arguments {
            if let Some(parameter) = routine.parameters.get(signal).filter(|each| each.is_shifted)
                && self.file.signals.get(*signal).is_loaded()
            {
                argument.lead = parameter.outside.saturating_add(frame.shifts) - argument.data.len();
            }
        }
        Ok(frame)
    }

    fn assign(&mut self, assignments: &[Assignment], frame: &mut Frame) -> Result<(), Error> {
        for assignment in assignments {
            self.budget.spend(assignment.data.len() + 1, self.span)?;
            for (signal, character) in assignment.pairs() {
                if frame.depth == 0 && [NEXT, SAME].contains(&character) {
                    return Err(self
                        .text()
                        .wrong(assignment.span, "`#` and `%` belong in a procedure or macro"));
                }
                self.set(signal, character, frame)?;
            }
        }
        Ok(())
    }

    fn set(&mut self, signal: SignalId, character: u8, frame: &mut Frame) -> Result<u8, Error> {
        let current = self.setting.characters[signal.index()];
        let wanted = match character {
            NEXT => frame.arguments.get_mut(&signal).map_or(current, |argument| argument.take(current)),
            SAME => {
                frame.arguments.get(&signal).and_then(|each| each.data.first().copied()).unwrap_or(current)
            }
            _ => character,
        };
        if !self.setting.is_fixed[signal.index()] {
            self.setting.characters[signal.index()] = wanted;
            return Ok(wanted);
        }
        if wanted != current && self.waveform(signal, wanted)?.resting_value().known().is_some() {
            let name = self.file.signals.quoted(signal);
            let (fixed, wanted) = (char::from(current), char::from(wanted));
            return Err(self
                .text()
                .wrong(self.span, format!("{name} is fixed at {fixed}, but is given {wanted}")));
        }
        Ok(current)
    }

    fn shift(
        &mut self,
        assignments: &[Assignment],
        frame: &mut Frame,
        visit: &mut Visitor<'_>,
    ) -> Result<(), Error> {
        let mut columns = Vec::new();
        let mut shifted = FxHashSet::default();
        for (signal, character) in assignments.iter().flat_map(Assignment::pairs) {
            if character != NEXT {
                self.budget.spend(1, self.span)?;
                self.set(signal, character, frame)?;
                continue;
            }
            self.budget.keep(frame.shifts + 1, self.span)?;
            if !shifted.insert(signal) {
                let name = self.file.signals.quoted(signal);
                return Err(self
                    .text()
                    .wrong(self.span, format!("the `Shift` gives {name} two values at once")));
            }
            let mut waveforms = Vec::with_capacity(frame.shifts);
            for _ in 0..frame.shifts {
                let character = self.set(signal, NEXT, frame)?;
                waveforms.push(self.waveform(signal, character)?);
            }
            columns.push(Column { signal, waveforms });
        }
        self.budget.spend(frame.shifts.saturating_mul(self.file.chains.len()), self.span)?;
        self.step(Phase::Shift, frame.shifts, &columns, visit)
    }

    fn table(&self) -> Result<&'f Table, Error> {
        let message = "no `W` statement has chosen a waveform table for this";
        self.setting.table.ok_or_else(|| self.text().wrong(self.span, message))
    }

    fn waveform(&self, signal: SignalId, character: u8) -> Result<Waveform, Error> {
        self.table()?.waveform(signal, character, self.span, &self.file.signals, self.text())
    }

    fn step(
        &mut self,
        phase: Phase,
        cycles: usize,
        columns: &[Column],
        visit: &mut Visitor<'_>,
    ) -> Result<(), Error> {
        self.budget.keep(self.setting.characters.len() + 8, self.span)?;
        let characters = self.setting.characters.iter().enumerate();
        let mut waveforms = characters
            .map(|(index, &character)| self.waveform(SignalId::new(index), character))
            .collect::<Result<Vec<_>, _>>()?;
        for column in columns {
            waveforms[column.signal.index()] = Waveform::Idle;
        }
        visit(&Step {
            phase,
            loads: self.loads,
            first_cycle: self.cycle,
            cycles,
            period: self.table()?.period,
            waveforms: &waveforms,
            columns,
            span: self.span,
            text: self.text(),
        })?;
        self.cycle += cycles as u64;
        Ok(())
    }
}
