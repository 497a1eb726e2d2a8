//! The working behind the test sets of a fault table, step by step.

use std::io::{self, Write};

use serde_json::{Value as Json, json};

use super::{Choice, TableReport};
use crate::fault::Fault;
use crate::report::counted;
use crate::report::grade::{MOST_NAMED, write_faults};
use crate::report::layout::write_wrapped;
use crate::table::Pruning;

impl TableReport<'_> {
    fn class_name(&self, class: usize) -> String {
        self.model.fault_name(self.table.classes.members(class)[0])
    }

    fn removed_by(&self, choice: &Choice) -> Vec<Fault> {
        self.faults_where(|class| choice.removes.binary_search(&class).is_ok())
    }

    pub(super) fn write_steps(&self, out: &mut dyn Write) -> io::Result<()> {
        self.write_greedy_steps(out)?;
        writeln!(out, "Exact covering starts again from the whole table, with one column for each class.")?;
        self.minimum.prunings.iter().try_for_each(|pruning| self.write_pruning(out, pruning))?;
        match self.minimum.core {
            (_, 0) => writeln!(out, "  Nothing is left to cover.\n"),
            (patterns, classes) => {
                let rows = counted(patterns, "row");
                let columns = counted(classes, "column");
                writeln!(out, "  No more is pruned. The {rows} and {columns} that are left are searched.\n")
            }
        }
    }

    fn write_greedy_steps(&self, out: &mut dyn Write) -> io::Result<()> {
        let most = self.most_named();
        let only_tests: Vec<_> =
            (0..self.table.classes.len()).map(|class| self.table.only_test(class)).collect();
        let mut left = self.columns.clone();
        left.retain(|&(_, class)| self.table.first_test(class).is_some());
        for (step, choice) in self.greedy.choices().enumerate() {
            let label = self.label(choice.pattern);
            let removed = self.removed_by(choice);
            if step < self.greedy.essential.len() {
                let lead = format!("Step {}: take {label}, the only test of ", step + 1);
                let forcing = self.faults_where(|class| only_tests[class] == Some(choice.pattern));
                write_faults(out, &lead, self.model, &forcing, most)?;
            } else {
                if self.is_small() && step > 0 {
                    let is_useful =
                        |&pattern: &usize| left.iter().any(|&(_, class)| self.table.detects(pattern, class));
                    writeln!(out)?;
                    self.write_grid(
                        out,
                        &(0..self.table.patterns.len()).filter(is_useful).collect::<Vec<_>>(),
                        &left,
                    )?;
                }
                writeln!(
                    out,
                    "Step {}: take {label}, the first row that detects the most of what is left",
                    step + 1
                )?;
            }
            left.retain(|(_, class)| choice.removes.binary_search(class).is_err());
            let lead = format!("  This leaves {}, after removing ", counted(left.len(), "fault"));
            write_faults(out, &lead, self.model, &removed, most)?;
        }
        writeln!(out)
    }

    fn write_pruning(&self, out: &mut dyn Write, pruning: &Pruning) -> io::Result<()> {
        let (count, pairs): (usize, Vec<String>) = match pruning {
            Pruning::Take { pattern, class } => {
                return writeln!(
                    out,
                    "  Take {}, the only test left for {}",
                    self.label(*pattern),
                    self.class_name(*class)
                );
            }
            Pruning::DropClasses(pairs) => {
                let columns = counted(pairs.len(), "column");
                writeln!(out, "  Drop {columns}, each detected by every test of the one in brackets:")?;
                let pair = |&(class, by): &(usize, usize)| {
                    format!("{} [{}]", self.class_name(class), self.class_name(by))
                };
                (pairs.len(), pairs.iter().take(MOST_NAMED).map(pair).collect())
            }
            Pruning::DropPatterns { count, examples } => {
                writeln!(
                    out,
                    "  Drop {}, each detecting nothing left that the one in brackets misses:",
                    counted(*count, "row")
                )?;
                let pair =
                    |&(pattern, by): &(usize, usize)| format!("{} [{}]", self.label(pattern), self.label(by));
                (*count, examples.iter().map(pair).collect())
            }
        };
        let rest = (count > pairs.len()).then(|| format!("and {} more", count - pairs.len()));
        write_wrapped(out, "    ", pairs.into_iter().map(|pair| pair + " ").chain(rest))
    }

    pub(super) fn steps_json(&self) -> Json {
        let greedy = self.greedy.choices().enumerate().map(|(step, choice)| {
            json!({
                "rule": if step < self.greedy.essential.len() { "essential" } else { "greedy" },
                "vector": self.vector(choice.pattern),
                "removes": self.model.fault_names(self.removed_by(choice)),
            })
        });
        let exact = self.minimum.prunings.iter().map(|pruning| match pruning {
            Pruning::Take { pattern, class } => {
                json!({"rule": "take", "vector": self.vector(*pattern), "fault": self.class_name(*class)})
            }
            Pruning::DropClasses(pairs) => {
                let by: Json =
                    pairs.iter().map(|&(class, by)| (self.class_name(class), self.class_name(by))).collect();
                json!({"rule": "drop_columns", "count": pairs.len(), "in_favour_of": by})
            }
            Pruning::DropPatterns { count, examples } => {
                let by: Json =
                    examples.iter().map(|&(pattern, by)| (self.vector(pattern), self.vector(by))).collect();
                json!({"rule": "drop_rows", "count": count, "in_favour_of": by})
            }
        });
        greedy.chain(exact).collect()
    }
}
