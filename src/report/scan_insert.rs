//! What `scan insert` did, after the chains that it made.

use std::io::{self, Write};
use std::path::Path;

use serde_json::{Value as Json, json};

use super::layout::write_wrapped;
use super::scan::ScanReport;
use super::{Report, counted};
use crate::diagnostic::listed;
use crate::emit::Scanned;

pub(crate) struct InsertionReport<'a> {
    pub(crate) scanned: &'a Scanned,
    /// The files that were written.
    pub(crate) files: Vec<&'a Path>,
}

impl InsertionReport<'_> {
    fn chains(&self) -> ScanReport<'_> {
        ScanReport { traced: self.scanned.chains(), lists_cells: false }
    }
}

impl Report for InsertionReport<'_> {
    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        self.chains().write_text(out)?;
        let Scanned { new_pins, counts, .. } = self.scanned;
        let facts = [
            (counts.replaced, "Replaced by scan cells", "flip-flop"),
            (counts.test_clocked, "Clock bypassed", "flip-flop"),
            (counts.resets_bypassed, "Reset bypassed", "flip-flop"),
            (counts.gates, "Test logic", "gate"),
            (counts.lock_ups, "Between clocks", "lock-up latch"),
        ];
        writeln!(out)?;
        for (count, lead, noun) in facts.into_iter().filter(|fact| fact.0 > 0) {
            writeln!(out, "{lead}: {}", counted(count, noun))?;
        }
        write_wrapped(
            out,
            "New pins: ",
            new_pins.iter().map(String::as_str).chain(new_pins.is_empty().then_some("none")),
        )?;
        if !self.files.is_empty() {
            writeln!(
                out,
                "Wrote {}",
                listed(self.files.iter().map(|path| path.display().to_string()), 2, "and")
            )?;
        }
        Ok(())
    }

    fn json(&self) -> Json {
        let mut keys = self.chains().json();
        keys["new_pins"] = json!(self.scanned.new_pins);
        keys
    }
}
