//! The histogram of `--detect`.

use std::io::{self, Write};

use serde_json::{Value as Json, json};

use super::Report;
use super::layout::write_grid;
use crate::faultsim::{Bin, Histogram};

/// Beyond this many rows, the empty ones are left out.
const MOST_ROWS: usize = 21;

impl Report for Histogram {
    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        let row = |label: String, bin: &Bin| vec![label, bin.faults.to_string(), bin.classes.to_string()];
        let mut rows = vec![["Detections", "Faults", "Classes"].map(String::from).to_vec()];
        for (count, bin) in self.bins.iter().enumerate() {
            if count + 1 == self.bins.len() {
                rows.push(row(format!("{count} or more"), bin));
            } else if bin.faults > 0 || self.bins.len() <= MOST_ROWS {
                rows.push(row(count.to_string(), bin));
            }
        }
        if self.implied.faults > 0 {
            rows.push(row("By implication".to_owned(), &self.implied));
        }
        writeln!(out)?;
        write_grid(out, &rows, 1)
    }

    fn json(&self) -> Json {
        json!({
            "faults": self.bins.iter().map(|bin| bin.faults).collect::<Json>(),
            "classes": self.bins.iter().map(|bin| bin.classes).collect::<Json>(),
            "implied": {"faults": self.implied.faults, "classes": self.implied.classes},
        })
    }
}
