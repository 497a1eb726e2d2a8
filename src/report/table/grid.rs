//! The cells of a fault table, as text and as CSV.

use std::io::{self, Write};

use super::{Column, TableReport};
use crate::report::escape::csv_cell;
use crate::report::layout::{PAGE_WIDTH, padded, width_of};

impl TableReport<'_> {
    /// Writes part of the table in panels that fit the page.
    pub(super) fn write_grid(
        &self,
        out: &mut dyn Write,
        patterns: &[usize],
        columns: &[Column],
    ) -> io::Result<()> {
        let names = self.model.fault_names(columns.iter().map(|&(fault, _)| fault));
        let only_tests: Vec<_> = columns.iter().map(|&(_, class)| self.table.only_test(class)).collect();
        let margin = patterns.last().map_or(0, |&last| self.label(last).len()).max("Vector".len()) + 1;
        // Panels of about equal width, so that the last is not one stray column.
        let widths = || names.iter().map(|name| width_of(name) + 1);
        let total = widths().sum::<usize>();
        let room = PAGE_WIDTH.saturating_sub(margin).max(1);
        let page = margin + room.min(total / total.div_ceil(room).max(1) + widths().max().unwrap_or(0));
        let mut first = 0;
        while first < columns.len() {
            let mut used = margin;
            let fitting = names[first..].iter().take_while(|name| {
                used += width_of(name) + 1;
                used <= page
            });
            let panel = first..first + fitting.count().max(1);
            writeln!(out, "{} {}", padded("Vector", margin), names[panel.clone()].join(" "))?;
            for &pattern in patterns {
                let mut line = padded(&self.label(pattern), margin);
                for column in panel.clone() {
                    let width = width_of(&names[column]);
                    line.extend(std::iter::repeat_n(' ', width / 2 + 1));
                    line.push(match self.table.detects(pattern, columns[column].1) {
                        false => '.',
                        true if only_tests[column].is_some() => '*',
                        true => '1',
                    });
                    line.extend(std::iter::repeat_n(' ', width - width / 2 - 1));
                }
                writeln!(out, "{}", line.trim_end())?;
            }
            writeln!(out)?;
            first = panel.end;
        }
        Ok(())
    }

    pub(crate) fn write_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut csv = csv::Writer::from_writer(out);
        csv.write_field("vector")?;
        csv.write_record(self.columns.iter().map(|&(fault, _)| csv_cell(&self.model.fault_name(fault))))?;
        for pattern in 0..self.table.patterns.len() {
            csv.write_field(self.vector(pattern))?;
            csv.write_record(
                self.columns
                    .iter()
                    .map(|&(_, class)| if self.table.detects(pattern, class) { "1" } else { "0" }),
            )?;
        }
        csv.flush()
    }
}
