//! The counts and coverage figures that `fsim` and `atpg` share.

use std::io::{self, Write};

use serde_json::{Value as Json, json};

use super::layout::{write_grid, write_wrapped};
use super::{Report, blocked, counted, percent};
use crate::coverage::rank_causes;
use crate::fault::{Fault, FaultModel};
use crate::faultsim::{Grade, Tally, Verdict};
use crate::view::{Model, Treatment};

/// The most faults that a summary names under one heading.
pub(crate) const MOST_NAMED: usize = 40;

/// How the verdicts were reached, which decides the ones that are worth a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Method {
    /// Some patterns were simulated, so nothing is known of the faults that they miss.
    Simulation,
    /// Every vector was simulated.
    Exhaustion,
    Generation,
}

/// The counts, the figures, and the faults that are not detected.
pub(crate) struct Summary<'a> {
    pub(crate) model: &'a FaultModel<'a>,
    pub(crate) grade: &'a Grade,
    pub(crate) method: Method,
}

impl Summary<'_> {
    /// Each count and figure as a label, its value in faults and its value in classes.
    pub(crate) fn rows(&self) -> Vec<[String; 3]> {
        let (faults, classes) = (self.grade.fault_tally(), self.grade.class_tally());
        let row =
            |label: &str, cell: &dyn Fn(&Tally) -> String| [label.to_owned(), cell(&faults), cell(&classes)];
        let count = |label, field: fn(&Tally) -> usize| row(label, &|tally| field(tally).to_string());
        let figure = |label, figure: fn(&Tally) -> f64| row(label, &|tally| percent(figure(tally)));
        let proves = self.method != Method::Simulation;
        let rows = [
            (true, count("Total", |tally| tally.total)),
            (true, count("Detected", |tally| tally.detected)),
            (!proves || faults.undetected > 0, count("Undetected", |tally| tally.undetected)),
            (proves, count("Untestable", |tally| tally.untestable)),
            (faults.blocked > 0, count("Blocked", |tally| tally.blocked)),
            (self.method == Method::Generation, count("Aborted", |tally| tally.aborted)),
            (true, figure("Fault coverage", Tally::fault_coverage)),
            (proves, figure("Test coverage", Tally::test_coverage)),
            (proves, figure("Efficiency", Tally::efficiency)),
        ];
        rows.into_iter().filter_map(|(is_shown, row)| is_shown.then_some(row)).collect()
    }

    pub(crate) fn write_counts(&self, out: &mut dyn Write) -> io::Result<()> {
        let heading = ["", "Faults", "Classes"].map(String::from);
        let rows: Vec<Vec<String>> = std::iter::once(heading).chain(self.rows()).map(Vec::from).collect();
        write_grid(out, &rows, 1)?;
        for note in self.notes() {
            writeln!(out, "{note}")?;
        }
        let causes = self.causes();
        if !causes.is_empty() {
            writeln!(out, "\nWhat blocks faults:")?;
        }
        let width = causes.first().map_or(0, |(faults, _)| faults.to_string().len());
        for (faults, cause) in causes {
            writeln!(out, "  {faults:>width$} {} {cause}", if faults == 1 { "fault" } else { "faults" })?;
        }
        Ok(())
    }

    /// The detected faults that were not simulated, because they break a chain.
    fn implied(&self) -> usize {
        let detected = self.grade.faults().filter(|(_, verdict)| verdict.pattern().is_some());
        let is_implied =
            |&(fault, _): &(Fault, Verdict)| matches!(self.model.treatment(fault), Treatment::Implied { .. });
        self.model.view().pins().map_or(0, |_| detected.filter(is_implied).count())
    }

    /// What the counts leave out or rest on, a sentence each.
    pub(crate) fn notes(&self) -> Vec<String> {
        let mut notes = Vec::new();
        if let lines @ 1.. = self.model.unmodelled().len() {
            notes.push(format!(
                "Not counted: {} for clock, set and clear.",
                counted(lines, "unmodelled line")
            ));
        }
        if let implied @ 1.. = self.implied() {
            notes.push(format!("Detected by implication, in the chain test: {}.", counted(implied, "fault")));
        }
        if self.model.view().model() == Model::Transition {
            notes.push(
                "False and multicycle paths are not known: patterns that use them can fail a good chip."
                    .into(),
            );
        }
        notes
    }

    /// How many faults each kind of cause blocks, the most first, with words that follow "N faults".
    pub(crate) fn causes(&self) -> Vec<(usize, String)> {
        let design = self.model.netlist().design();
        let ranking = rank_causes(self.model, self.grade);
        ranking.iter().map(|blame| (blame.faults, blocked::describe(design, blame))).collect()
    }

    /// Names the faults that are not detected, up to `most` for each verdict.
    pub(crate) fn write_missed(&self, out: &mut dyn Write, most: Option<usize>) -> io::Result<()> {
        let headings = [
            (Verdict::Undetected, "Undetected"),
            (Verdict::Untestable, "Untestable"),
            (Verdict::Blocked, "Blocked"),
            (Verdict::Aborted, "Aborted"),
        ];
        for (verdict, heading) in headings {
            let faults: Vec<Fault> = self.grade.faults_with(verdict).collect();
            if !faults.is_empty() {
                writeln!(out)?;
                write_faults(out, &format!("{heading}: "), self.model, &faults, most)?;
            }
        }
        Ok(())
    }
}

/// Writes `lead` and the names of up to `most` faults, saying how many are left out.
pub(crate) fn write_faults(
    out: &mut dyn Write,
    lead: &str,
    model: &FaultModel<'_>,
    faults: &[Fault],
    most: Option<usize>,
) -> io::Result<()> {
    let (named, rest) = faults.split_at(most.unwrap_or(usize::MAX).min(faults.len()));
    let rest = (!rest.is_empty()).then(|| format!("and {} more (--json lists all)", rest.len()));
    write_wrapped(out, lead, named.iter().map(|&fault| model.fault_name(fault)).chain(rest))
}

impl Report for Summary<'_> {
    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        self.write_counts(out)?;
        self.write_missed(out, Some(MOST_NAMED))
    }

    fn json(&self) -> Json {
        let (faults, classes) = (self.grade.fault_tally(), self.grade.class_tally());
        let proves = self.method != Method::Simulation;
        let counts = |tally: &Tally| {
            let mut counts = json!({"total": tally.total, "detected": tally.detected});
            if proves {
                counts["untestable"] = json!(tally.untestable);
                counts["blocked"] = json!(tally.blocked);
                counts["aborted"] = json!(tally.aborted);
            }
            counts
        };
        let names = |verdict| Json::from(self.model.fault_names(self.grade.faults_with(verdict)));
        let mut keys = json!({
            "patterns": self.grade.pattern_count,
            "faults": counts(&faults),
            "classes": counts(&classes),
            "unmodelled_lines": self.model.unmodelled().len(),
            "fault_coverage": faults.fault_coverage(),
        });
        if self.model.view().pins().is_some() {
            keys["implied"] = self.implied().into();
        }
        if proves {
            keys["test_coverage"] = json!(faults.test_coverage());
            keys["efficiency"] = json!(faults.efficiency());
            keys["untestable"] = names(Verdict::Untestable);
            keys["blocked"] = names(Verdict::Blocked);
            let design = self.model.netlist().design();
            keys["causes"] = rank_causes(self.model, self.grade)
                .iter()
                .map(|blame| blocked::json(design, blame))
                .collect();
            keys["aborted"] = names(Verdict::Aborted);
        }
        if self.method != Method::Generation {
            keys["undetected"] = self.model.fault_names(self.grade.missed()).into();
        }
        keys
    }
}
