//! Waveform tables: what each character of a vector does to its pin, and when.

use super::signals::{SignalId, Signals};
use super::text::{Budget, StilText};
use crate::diagnostic::{Error, quoted};
use crate::logic::Value;
use crate::source::Span;
use crate::syntax::stil::Statement;

/// A time from the start of a tester cycle.
pub(crate) type Picoseconds = u64;

/// A second: no tester is slower, and sums of such times cannot overflow.
const LONGEST: f64 = 1e12;

/// What happens at one pin in one tester cycle.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Waveform {
    /// Neither driven nor strobed.
    Idle,
    Drive {
        value: Value,
        at: Picoseconds,
    },
    Pulse {
        off: bool,
        start: Picoseconds,
        end: Picoseconds,
    },
    /// `level` is `None` where the pin must float. An edge strobe ends when it starts.
    Strobe {
        level: Option<bool>,
        start: Picoseconds,
        end: Picoseconds,
    },
}

impl Waveform {
    /// The value of an input before any pulse.
    pub(crate) fn resting_value(self) -> Value {
        match self {
            Self::Drive { value, .. } => value,
            Self::Pulse { off, .. } => off.into(),
            Self::Idle | Self::Strobe { .. } => Value::X,
        }
    }
}

#[derive(Clone, Copy, Debug)]
struct Definition {
    character: u8,
    /// `None` for a shape that is not followed, which is an error only if a vector uses it.
    waveform: Option<Waveform>,
    span: Span,
}

#[derive(Debug)]
pub(super) struct Table {
    pub(super) name: Span,
    pub(super) period: Picoseconds,
    definitions: Vec<Vec<Definition>>,
}

/// The character of a signal that no statement has given one yet.
pub(super) const UNSET: u8 = 0;

impl Table {
    pub(super) fn read(
        block: &Statement,
        signals: &Signals,
        text: &StilText,
        budget: &Budget,
    ) -> Result<Self, Error> {
        let name = text.argument(block)?;
        budget.keep(signals.len(), name)?;
        let period = block.body.iter().find(|each| text.keyword(each) == "period");
        let period = period.ok_or_else(|| text.wrong(name, "this waveform table has no `Period`"))?;
        let period = time(text.argument(period)?, text)?;
        let mut table = Self { name, period, definitions: vec![Vec::new(); signals.len()] };
        for statement in &block.body {
            match text.keyword(statement).as_str() {
                "period" => {}
                "waveforms" => {
                    for entry in &statement.body {
                        table.define(entry, signals, text, budget)?;
                    }
                }
                _ => return Err(text.unknown_statement(statement)),
            }
        }
        Ok(table)
    }

    /// Reads `signals { 01 { '0ns' D/U; } … }`.
    fn define(
        &mut self,
        entry: &Statement,
        signals: &Signals,
        text: &StilText,
        budget: &Budget,
    ) -> Result<(), Error> {
        let members = signals.resolve(entry.span(), text, budget)?;
        for shapes in &entry.body {
            let span = shapes.span();
            if shapes.words.len() > 1 || !text.get(span).bytes().all(|byte| byte.is_ascii_alphanumeric()) {
                return Err(text.unknown_statement(shapes));
            }
            for (choice, character) in text.get(span).bytes().enumerate() {
                budget.keep(members.len() + shapes.body.len(), span)?;
                let waveform = classify(&events(shapes, choice, self.period, text)?, self.period);
                for signal in members.iter() {
                    let defined = &mut self.definitions[signal.index()];
                    if defined.iter().any(|other| other.character == character && other.waveform != waveform)
                    {
                        let name = signals.quoted(*signal);
                        let character = char::from(character);
                        return Err(text.wrong(span, format!("{name} has two waveforms `{character}`")));
                    }
                    if defined.iter().all(|other| other.character != character) {
                        defined.push(Definition { character, waveform, span });
                    }
                }
            }
        }
        Ok(())
    }

    /// What `character` does to `signal` in the vector at `span`.
    pub(super) fn waveform(
        &self,
        signal: SignalId,
        character: u8,
        span: Span,
        signals: &Signals,
        text: &StilText,
    ) -> Result<Waveform, Error> {
        match self.definitions[signal.index()].iter().find(|each| each.character == character) {
            Some(Definition { waveform: Some(waveform), .. }) => Ok(*waveform),
            Some(odd) => {
                Err(text.not_followed(odd.span, "a waveform that is not one level, pulse or strobe"))
            }
            None if character == UNSET => Ok(Waveform::Idle),
            None => {
                let table = quoted(text.name(self.name));
                let name = signals.quoted(signal);
                Err(text
                    .wrong(span, format!("{table} has no waveform `{}` for {name}", char::from(character))))
            }
        }
    }

    /// The off value of each pulse that `signal` can be given, with its place.
    pub(super) fn pulses(&self, signal: SignalId) -> impl Iterator<Item = (bool, Span)> {
        self.definitions[signal.index()].iter().filter_map(|each| match each.waveform {
            Some(Waveform::Pulse { off, .. }) => Some((off, each.span)),
            _ => None,
        })
    }
}

fn time(span: Span, text: &StilText) -> Result<Picoseconds, Error> {
    const UNITS: [(&str, f64); 7] =
        [("fs", 1e-3), ("ps", 1.0), ("ns", 1e3), ("us", 1e6), ("ms", 1e9), ("s", 1e12), ("", 1e12)];
    let spelling = text.get(span).trim_matches('\'').trim().to_ascii_lowercase();
    let read =
        |(unit, scale): (&str, f64)| Some(spelling.strip_suffix(unit)?.trim().parse::<f64>().ok()? * scale);
    match UNITS.into_iter().find_map(read) {
        Some(picoseconds) if (0.0..=LONGEST).contains(&picoseconds) => Ok(picoseconds.round() as Picoseconds),
        _ => Err(text.not_followed(span, "a time that is not a plain number from 0 to 1 s, such as '40ns'")),
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Event {
    Force(Value),
    Release,
    Compare(Option<bool>),
    OpenWindow(Option<bool>),
    StopComparing,
    Other,
}

/// The events of the character that is number `choice` in `01 { '0ns' D/U; }`.
fn events(
    shapes: &Statement,
    choice: usize,
    period: Picoseconds,
    text: &StilText,
) -> Result<Vec<(Picoseconds, Event)>, Error> {
    let mut events: Vec<(Picoseconds, Event)> = Vec::new();
    for statement in &shapes.body {
        let at = time(statement.span(), text)?;
        let position = if statement.words.len() == 2 { 1 } else { 1 + 2 * choice };
        let Some(&word) = statement.words.get(position) else {
            return Err(text.wrong(statement.span(), "this time needs one event, or one for each character"));
        };
        let is_in_order = at <= period && events.last().is_none_or(|&(before, _)| before <= at);
        let event = match text.get(word) {
            _ if !is_in_order => Event::Other,
            "D" | "ForceDown" => Event::Force(Value::Zero),
            "U" | "ForceUp" => Event::Force(Value::One),
            "N" | "ForceUnknown" => Event::Force(Value::X),
            "Z" | "ForceOff" => Event::Release,
            "L" | "CompareLow" => Event::Compare(Some(false)),
            "H" | "CompareHigh" => Event::Compare(Some(true)),
            "T" | "CompareOff" => Event::Compare(None),
            "l" | "CompareLowWindow" => Event::OpenWindow(Some(false)),
            "h" | "CompareHighWindow" => Event::OpenWindow(Some(true)),
            "t" | "CompareOffWindow" => Event::OpenWindow(None),
            "X" | "x" | "CompareUnknown" => Event::StopComparing,
            _ => Event::Other,
        };
        events.push((at, event));
    }
    Ok(events)
}

fn classify(events: &[(Picoseconds, Event)], period: Picoseconds) -> Option<Waveform> {
    use Event::{Compare, Force, OpenWindow, Release, StopComparing};
    let mut acts: Vec<_> = events.iter().copied().filter(|&(_, event)| event != StopComparing).collect();
    acts.dedup_by(|(_, later), (_, earlier)| later == earlier && matches!(later, Force(_) | Release));
    let pulse = |on: Value, off: Value, start, end| {
        let off = off.known().filter(|_| on.contradicts(off) && 0 < start && start < end)?;
        Some(Waveform::Pulse { off, start, end })
    };
    match acts[..] {
        [] | [(_, Release)] => Some(Waveform::Idle),
        [(at, Force(value))] => Some(Waveform::Drive { value, at }),
        [(start, Force(on)), (end, Force(off))] => pulse(on, off, start, end),
        [(_, Force(first)), (start, Force(on)), (end, Force(off))] if first == off => {
            pulse(on, off, start, end)
        }
        [(start, Compare(level))] | [(_, Release), (start, Compare(level))] => {
            Some(Waveform::Strobe { level, start, end: start })
        }
        [(start, OpenWindow(level))] | [(_, Release), (start, OpenWindow(level))] => {
            let closing = events.iter().find(|&&(at, event)| at > start && event == StopComparing);
            Some(Waveform::Strobe { level, start, end: closing.map_or(period, |&(at, _)| at) })
        }
        _ => None,
    }
}
