//! Patterns that come from no file.

use super::checks::check_width;
use crate::diagnostic::{Code, Diagnostic, Error};
use crate::fault::FaultModel;
use crate::logic::Value;
use crate::pattern::Patterns;
use crate::pins;

impl FaultModel<'_> {
    /// Patterns from rows that have a value for each of [`Self::input_names`]. Held columns get
    /// their held values, and of two clocks that would race, only one is pulsed.
    ///
    /// # Errors
    ///
    /// A row has another length.
    pub fn patterns<Row: AsRef<[Value]>>(
        &self,
        rows: impl IntoIterator<Item = Row>,
    ) -> Result<Patterns, Error> {
        let mut patterns = Patterns::new(self.input_names().len());
        for row in rows {
            check_width(self, row.as_ref().len())?;
            patterns.push(row.as_ref());
        }
        self.fitted(patterns)
    }

    /// Pseudo-random patterns. A longer list with the same seed starts with a shorter one.
    ///
    /// # Errors
    ///
    /// They would take over 256 MB, which only those of a view with racing clocks can.
    pub fn random_patterns(&self, count: usize, seed: u64) -> Result<Patterns, Error> {
        self.fitted(Patterns::random(self.input_names().len(), count, seed))
    }

    /// Every vector that the view allows, in counting order.
    ///
    /// # Errors
    ///
    /// There are over 30 free columns.
    pub fn all_patterns(&self) -> Result<Patterns, Error> {
        let patterns = Patterns::exhaustive_in(self.view()).ok_or_else(|| {
            let width = self.view().free_column_count();
            let most = Patterns::MAX_EXHAUSTIVE_WIDTH;
            let message = format!("{width} inputs have 2^{width} vectors, and the limit is 2^{most}");
            Diagnostic::new(Code::TooLarge, message)
                .help("use `--random N`, or `stuckat atpg`, which proves faults untestable without trying every vector")
        })?;
        self.fitted(patterns)
    }

    /// In the pins view, how many vectors a tester applies for the STIL file of `patterns`.
    pub fn tester_cycles(&self, patterns: &Patterns) -> Option<u64> {
        let pins = self.view().pins().filter(|_| check_width(self, patterns.width()).is_ok())?;
        Some(pins::tester_cycles(pins, patterns))
    }

    /// Gives the fixed columns their values, and leaves out the pulses that could race.
    pub(super) fn fitted(&self, mut patterns: Patterns) -> Result<Patterns, Error> {
        /// A quarter of a gigabyte.
        const MOST_VALUES: usize = 1 << 30;
        patterns.fix_columns(self.view().fixed_columns());
        let Some(pins) = self.view().pins().filter(|pins| pins::can_race(pins)) else { return Ok(patterns) };
        if patterns.len().saturating_mul(patterns.width()) > MOST_VALUES {
            let message = format!(
                "with clocks that can race, the limit is {} patterns",
                MOST_VALUES / patterns.width()
            );
            return Err(Diagnostic::new(Code::TooLarge, message).into());
        }
        Ok(Patterns::from_rows(
            patterns.width(),
            patterns.iter().map(|stimulus| pins::without_races(pins, stimulus)),
        ))
    }
}
