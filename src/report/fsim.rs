//! The `fsim` report.

use std::io::{self, Write};
use std::time::Duration;

use serde_json::{Value as Json, json};

use super::curve::Curve;
use super::deduction::Deductions;
use super::grade::{MOST_NAMED, Summary};
use super::layout::write_grid;
use super::sim::seen_at;
use super::{Report, counted};
use crate::faultsim::{Detection, Detections, Histogram};
use crate::logic::spell;

/// The most values in a stimulus and two responses for them to be spelled beside each fault.
const MOST_VALUES_IN_A_ROW: usize = 400;
/// JSON spells them for any circuit, up to this many values in all.
const MOST_VALUES_IN_JSON: usize = 50_000_000;

pub(crate) struct FsimReport<'a> {
    pub(crate) summary: Summary<'a>,
    pub(crate) curve: Curve,
    pub(crate) engine: String,
    pub(crate) time: Duration,
    pub(crate) detections: Option<Detections>,
    pub(crate) deductions: Option<Deductions<'a>>,
    pub(crate) histogram: Option<Histogram>,
    /// The stored response bits that contradict the netlist.
    pub(crate) mismatches: usize,
    pub(crate) tester_cycles: Option<u64>,
}

impl FsimReport<'_> {
    fn values_in_a_row(&self) -> usize {
        let view = self.summary.model.view();
        view.input_names().len() + 2 * view.output_names().len()
    }

    /// Each detected fault's name, with its evidence.
    fn detected<'s>(&'s self, detections: &'s Detections) -> impl Iterator<Item = (String, Detection<'s>)> {
        let Summary { model, grade, .. } = self.summary;
        grade.classes.classified().filter_map(move |(fault, class)| {
            detections.of_class(class).map(|detection| (model.fault_name(fault), detection))
        })
    }

    fn write_detections(&self, out: &mut dyn Write, detections: &Detections) -> io::Result<()> {
        let is_spelled = self.values_in_a_row() <= MOST_VALUES_IN_A_ROW;
        let spelled_headings = ["Vector", "Good", "Faulty"].into_iter().filter(|_| is_spelled);
        let headings = ["Fault", "First pattern"].into_iter().chain(spelled_headings).chain(["Seen at"]);
        let mut rows = vec![headings.map(String::from).collect()];
        for (name, detection) in self.detected(detections) {
            let mut row = vec![name, (detection.witness.pattern + 1).to_string()];
            if is_spelled {
                row.extend(
                    [&detection.witness.stimulus, &detection.witness.good, &detection.faulty()]
                        .map(|row| spell(row)),
                );
            }
            let places = seen_at(self.summary.model, detection.seen_at());
            row.push(if detection.seen_at().next().is_some() { places } else { "by implication".to_owned() });
            rows.push(row);
        }
        if rows.len() == 1 {
            return Ok(());
        }
        write_grid(out, &rows, usize::MAX)?;
        writeln!(out)
    }

    fn detections_json(&self, detections: &Detections) -> Json {
        let names = self.summary.model.view().output_names();
        let is_spelled =
            self.values_in_a_row() * self.summary.grade.classes.faults().len() <= MOST_VALUES_IN_JSON;
        let evidence = |(name, detection): (String, Detection<'_>)| {
            let outputs: Json =
                detection.seen_at().map(|(column, pair)| (&names[column], pair.symbol())).collect();
            let mut keys = json!({"pattern": detection.witness.pattern + 1, "outputs": outputs});
            if is_spelled {
                keys["vector"] = spell(&detection.witness.stimulus).into();
                keys["good"] = spell(&detection.witness.good).into();
                keys["faulty"] = spell(&detection.faulty()).into();
            }
            (name, keys)
        };
        self.detected(detections).map(evidence).collect()
    }
}

impl Report for FsimReport<'_> {
    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        if let Some(deductions) = &self.deductions {
            deductions.write_text(out)?;
        }
        if let Some(detections) = &self.detections {
            self.write_detections(out, detections)?;
        }
        let (name, patterns) =
            (self.summary.model.netlist().name(), counted(self.summary.grade.pattern_count, "pattern"));
        let cycles =
            self.tester_cycles.map(|cycles| format!(" in {cycles} tester cycles")).unwrap_or_default();
        writeln!(
            out,
            "{name}: {patterns}{cycles}, {} engine, {:.4} s\n",
            self.engine,
            self.time.as_secs_f64()
        )?;
        self.summary.write_counts(out)?;
        if let Some(histogram) = &self.histogram {
            histogram.write_text(out)?;
        }
        let milestones = self.curve.milestones().map(|(goal, reached)| match reached {
            Some(patterns) => format!("{goal}% after {}", counted(patterns, "pattern")),
            None => format!("{goal}% not reached"),
        });
        writeln!(out, "\nFault coverage: {}", milestones.join(", "))?;
        self.summary.write_missed(out, self.detections.is_none().then_some(MOST_NAMED))?;
        if self.detections.is_none() {
            writeln!(out, "\nAdd --each for every fault, with the first pattern that detects it.")?;
        }
        Ok(())
    }

    fn json(&self) -> Json {
        let mut keys = self.summary.json();
        keys["mismatches"] = self.mismatches.into();
        if let Some(cycles) = self.tester_cycles {
            keys["tester_cycles"] = cycles.into();
        }
        if let Some(histogram) = &self.histogram {
            keys["histogram"] = histogram.json();
        }
        keys["engine"] = self.engine.as_str().into();
        keys["seconds"] = self.time.as_secs_f64().into();
        let milestones = self.curve.milestones().into_iter();
        keys["patterns_to_reach"] = milestones.map(|(goal, reached)| (goal.to_string(), reached)).collect();
        if let Some(detections) = &self.detections {
            keys["detections"] = self.detections_json(detections);
        }
        if let Some(deductions) = &self.deductions {
            keys["lists"] = deductions.json();
        }
        keys
    }
}
