//! The `table` report: the fault table, and the test sets that are chosen from it.

mod grid;
mod html;
mod steps;

use std::io::{self, Write};

use serde_json::{Value as Json, json};

use super::grade::{MOST_NAMED, write_faults};
use super::layout::write_wrapped;
use super::{Report, counted};
use crate::fault::{Classes, Fault, FaultModel};
use crate::faultsim::Verdict;
use crate::logic::spell;
use crate::table::{Choice, FaultTable, Minimum, Selection};

/// A larger table would scroll the answer out of a terminal's memory, so it is only written to a file.
const MOST_CELLS_SHOWN: usize = 8192;

/// JSON names the faults that each chosen test detects, up to this many tests times columns.
const MOST_CELLS_IN_JSON: usize = 20_000_000;

/// A column of the table as it is shown: a fault, and its class.
pub(crate) type Column = (Fault, usize);

pub(crate) fn columns(classes: &Classes, is_collapsed: bool) -> Vec<Column> {
    classes
        .classified()
        .filter(|&(fault, class)| !is_collapsed || classes.members(class)[0] == fault)
        .collect()
}

pub(crate) struct TableReport<'a> {
    pub(crate) model: &'a FaultModel<'a>,
    pub(crate) table: &'a FaultTable<'a>,
    pub(crate) columns: Vec<Column>,
    /// One for each class.
    pub(crate) verdicts: Vec<Verdict>,
    pub(crate) greedy: Selection,
    pub(crate) minimum: Minimum,
    pub(crate) budget: usize,
    pub(crate) shows_steps: bool,
}

impl TableReport<'_> {
    fn vector(&self, pattern: usize) -> String {
        spell(&self.table.patterns.stimulus(pattern))
    }

    /// A pattern in running text: its vector, or its number if that is too long to read.
    fn label(&self, pattern: usize) -> String {
        if self.table.patterns.width() <= 64 { self.vector(pattern) } else { format!("#{}", pattern + 1) }
    }

    fn faults_where(&self, wanted: impl Fn(usize) -> bool) -> Vec<Fault> {
        self.columns.iter().filter(|&&(_, class)| wanted(class)).map(|&(fault, _)| fault).collect()
    }

    fn detected_by(&self, pattern: usize) -> Vec<Fault> {
        self.faults_where(|class| self.table.detects(pattern, class))
    }

    /// Every such fault, even where the table is collapsed.
    fn faults_with(&self, wanted: impl Fn(Verdict) -> bool) -> Vec<Fault> {
        let chosen = self.table.classes.classified().filter(|&(_, class)| wanted(self.verdicts[class]));
        chosen.map(|(fault, _)| fault).collect()
    }

    /// The faults that no pattern detects, under a heading for each verdict that some have.
    fn missed(&self) -> Vec<(&'static str, Vec<Fault>)> {
        let headings = [
            ("Undetected", Verdict::Undetected),
            ("Blocked", Verdict::Blocked),
            ("Untestable", Verdict::Untestable),
        ];
        let groups =
            headings.map(|(heading, wanted)| (heading, self.faults_with(|verdict| verdict == wanted)));
        groups.into_iter().filter(|(_, faults)| !faults.is_empty()).collect()
    }

    fn unsafe_note(&self) -> Option<String> {
        let count = self.table.unsafe_count;
        (count > 0).then(|| {
            format!(
                "Drivers may fight under {}. Such a pattern counts as no test.",
                counted(count, "pattern")
            )
        })
    }

    fn is_small(&self) -> bool {
        self.table.patterns.len() * self.columns.len() <= MOST_CELLS_SHOWN
    }

    /// How many faults are named for each test: all, unless they would fill pages.
    fn most_named(&self) -> Option<usize> {
        (self.columns.len() > 256).then_some(6)
    }

    fn title(&self) -> String {
        let classes = self.table.classes;
        let patterns = counted(self.table.patterns.len(), "pattern");
        let faults = counted(classes.faults().len(), "fault");
        let classes = counted(classes.len(), "class");
        format!("{}: {patterns}, {faults} in {classes}", self.model.netlist().name())
    }

    /// The size of the minimum set, and how sure it is.
    fn verdict(&self) -> String {
        let tests = counted(self.minimum.patterns.len(), "test");
        let scope = if self.table.patterns.is_exhaustive() { "" } else { " among these patterns" };
        if self.minimum.is_proved() {
            return format!("Minimum test set{scope}: {tests}, proved");
        }
        format!(
            "Smallest test set found{scope}: {tests}, NOT proved minimum; at least {} are needed. The budget of {} ran out; --budget raises it",
            self.minimum.lower_bound,
            counted(self.budget, "step"),
        )
    }

    fn write_choices(&self, out: &mut dyn Write, heading: &str, choices: &[Choice]) -> io::Result<()> {
        writeln!(out, "{heading}: {}", choices.len())?;
        let most = self.most_named();
        choices.iter().try_for_each(|choice| {
            let lead = format!("  {} detects ", self.label(choice.pattern));
            write_faults(out, &lead, self.model, &self.detected_by(choice.pattern), most)
        })
    }

    /// The whole report, with the table itself if `shows_table`.
    pub(crate) fn write(&self, out: &mut dyn Write, shows_table: bool) -> io::Result<()> {
        writeln!(out, "{}\n", self.title())?;
        if shows_table {
            self.write_grid(out, &(0..self.table.patterns.len()).collect::<Vec<_>>(), &self.columns)?;
            writeln!(out, "1: the pattern detects the fault. *: it is the only one that does.\n")?;
        } else {
            writeln!(out, "The table is too large to show here. -o writes it as .csv, .html or .txt.\n")?;
        }
        if self.shows_steps {
            self.write_steps(out)?;
        }
        self.write_choices(out, "Essential tests", &self.greedy.essential)?;
        self.write_choices(out, "Needed as well, by greedy choice", &self.greedy.needed)?;
        writeln!(out, "{}", self.verdict())?;
        if !self.minimum.patterns.is_empty() {
            write_wrapped(out, "  ", self.minimum.patterns.iter().map(|&pattern| self.label(pattern)))?;
        }
        let missed = self.missed();
        if missed.is_empty() {
            writeln!(out, "Every fault is detected.")?;
        }
        for (heading, faults) in missed {
            write_faults(out, &format!("{heading}: "), self.model, &faults, Some(MOST_NAMED))?;
        }
        self.unsafe_note().map_or(Ok(()), |note| writeln!(out, "{note}"))
    }
}

impl Report for TableReport<'_> {
    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        self.write(out, self.is_small())
    }

    fn json(&self) -> Json {
        let vectors =
            |choices: &[Choice]| choices.iter().map(|choice| self.vector(choice.pattern)).collect::<Json>();
        let mut chosen: Vec<usize> = self.greedy.choices().map(|choice| choice.pattern).collect();
        chosen.extend(&self.minimum.patterns);
        chosen.sort_unstable();
        chosen.dedup();
        let detects = |pattern| (self.vector(pattern), self.model.fault_names(self.detected_by(pattern)));
        let mut keys = json!({
            "patterns": self.table.patterns.len(),
            "columns": self.columns.len(),
            "essential": vectors(&self.greedy.essential),
            "needed": vectors(&self.greedy.needed),
            "minimum": self.minimum.patterns.iter().map(|&pattern| self.vector(pattern)).collect::<Json>(),
            "proved_minimum": self.minimum.is_proved(),
            "lower_bound": self.minimum.lower_bound,
            "budget": self.budget,
            "undetected": self.model.fault_names(self.faults_with(|verdict| verdict.pattern().is_none())),
            "unsafe_patterns": self.table.unsafe_count,
        });
        if self.table.patterns.is_exhaustive() {
            for wanted in [Verdict::Blocked, Verdict::Untestable] {
                keys[wanted.name()] =
                    json!(self.model.fault_names(self.faults_with(|verdict| verdict == wanted)));
            }
        }
        if chosen.len() * self.columns.len() <= MOST_CELLS_IN_JSON {
            keys["detects"] = chosen.into_iter().map(detects).collect();
        }
        if self.shows_steps {
            keys["steps"] = self.steps_json();
        }
        keys
    }
}
