//! The order of events in a tester cycle: inputs change, then clocks pulse together, with strobes before or after.

use super::player::Step;
use super::timing::{Picoseconds, Waveform};
use crate::diagnostic::Error;

#[derive(Clone, Copy, Debug)]
pub(super) struct Order {
    last_drive: Picoseconds,
    /// From the first clock's leading edge to the last clock's trailing edge.
    pulses: Option<(Picoseconds, Picoseconds)>,
}

impl Order {
    pub(super) fn of(step: &Step<'_>) -> Result<Self, Error> {
        let mut order = Self { last_drive: 0, pulses: None };
        let mut overlap = (0, Picoseconds::MAX);
        for &waveform in step.waveforms.iter().chain(step.columns.iter().flat_map(|column| &column.waveforms))
        {
            match waveform {
                Waveform::Drive { at, .. } => order.last_drive = order.last_drive.max(at),
                Waveform::Pulse { start, end, .. } => {
                    let (first, last) = order.pulses.unwrap_or((start, end));
                    order.pulses = Some((first.min(start), last.max(end)));
                    overlap = (overlap.0.max(start), overlap.1.min(end));
                }
                Waveform::Idle | Waveform::Strobe { .. } => {}
            }
        }
        if order.pulses.is_some_and(|(first, _)| first <= order.last_drive) {
            return Err(step
                .text
                .not_followed(step.span, "a vector in which an input changes after a clock edge"));
        }
        if overlap.0 >= overlap.1 {
            return Err(step.text.not_followed(step.span, "a vector that pulses one clock after another"));
        }
        Ok(order)
    }

    /// Whether a strobe comes after the pulses. `None` if it meets them, or comes before an input is set.
    pub(super) fn is_late(self, start: Picoseconds, end: Picoseconds) -> Option<bool> {
        match self.pulses {
            _ if start <= self.last_drive => None,
            Some((first, last)) if end >= first => (start > last).then_some(true),
            _ => Some(false),
        }
    }
}
