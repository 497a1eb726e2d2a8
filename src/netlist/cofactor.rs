//! Questions about what a cell's terms compute. They are asked in three-valued logic, so an
//! answer holds whatever the free pins do, and with no glitch.

use super::cell::{CellType, TermId};
use crate::logic::Value;

/// An input pin at one of its levels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Level {
    pub(crate) pin: usize,
    pub(crate) value: bool,
}

impl Level {
    pub(crate) fn inverse(self) -> Self {
        Self { value: !self.value, ..self }
    }
}

/// One term of a cell, with some pins and perhaps the state fixed.
#[derive(Clone)]
pub(crate) struct Cofactor<'a> {
    cell: &'a CellType,
    term: TermId,
    pins: Vec<Value>,
    state: Value,
}

impl<'a> Cofactor<'a> {
    /// No pin of a wider cell is tried, which bounds the time.
    pub(crate) const MOST_PINS: usize = 8;

    pub(crate) fn of(cell: &'a CellType, term: TermId) -> Self {
        Self { cell, term, pins: vec![Value::X; cell.inputs.len()], state: Value::X }
    }

    pub(crate) fn with(mut self, levels: impl IntoIterator<Item = Level>) -> Self {
        for Level { pin, value } in levels {
            self.pins[pin] = value.into();
        }
        self
    }

    pub(crate) fn with_state(self, state: bool) -> Self {
        Self { state: state.into(), ..self }
    }

    pub(crate) fn value(&self) -> Option<bool> {
        self.cell.term_values(|pin| self.pins[pin as usize], self.state)[self.term.index()].known()
    }

    /// The levels of free pins that alone give the term `value`.
    pub(crate) fn forcing(&self, value: bool) -> impl Iterator<Item = Level> {
        let free = (0..self.pins.len())
            .filter(|&pin| self.pins[pin] == Value::X && self.pins.len() <= Self::MOST_PINS);
        let levels = free.flat_map(|pin| [false, true].map(|value| Level { pin, value }));
        levels.filter(move |&level| self.clone().with([level]).value() == Some(value))
    }

    /// If the term is one pin or its inverse, the level of that pin at which it is 1.
    pub(crate) fn literal(&self) -> Option<Level> {
        self.forcing(true).find(|level| self.clone().with([level.inverse()]).value() == Some(false))
    }
}
