//! The `sim` report: outputs or lines under each vector, with or without faults.
//!
//! Results are computed as they are written, so that text of any length needs little memory.

use std::io::{self, Write};

use serde_json::{Value as Json, json};

use super::Report;
use super::layout::{fits_page, padded, width_of, write_grid};
use crate::fault::{Fault, FaultModel, LineId};
use crate::faultsim::parallel::good_responses;
use crate::logic::{Value, spell};
use crate::netlist::Driver;
use crate::pattern::Patterns;
use crate::sim::{Injector, Snapshot, ValuePair};
use crate::view::{Model, Treatment};

const LEGEND: &str =
    "D is 1 in the good circuit and 0 in the faulty one; D' is 0 in the good and 1 in the faulty.";
/// How many vectors or faults stand side by side in a table of lines.
const PANEL_COLUMNS: usize = 8;

pub(crate) struct SimReport<'a> {
    pub(crate) model: &'a FaultModel<'a>,
    pub(crate) patterns: &'a Patterns,
    /// The sets of faults that are injected in turn. Without any, only the good circuit is simulated.
    pub(crate) injections: Vec<&'a [Fault]>,
    pub(crate) lines: bool,
}

/// Outputs at which a fault is seen, as `22=D 23=D'`.
pub(super) fn seen_at(model: &FaultModel<'_>, outputs: impl Iterator<Item = (usize, ValuePair)>) -> String {
    let names = model.view().output_names();
    let seen = outputs.filter(|(_, pair)| pair.shows_fault());
    seen.map(|(column, pair)| format!("{}={}", names[column], pair.symbol())).collect::<Vec<_>>().join(" ")
}

impl SimReport<'_> {
    /// The number of values in the JSON form.
    pub(crate) fn value_count(&self) -> usize {
        let lines = if self.lines { self.model.line_ids().len() } else { 0 };
        let each = self.model.view().output_names().len() + lines + 4;
        self.patterns.len().saturating_mul(self.injections.len().max(1)).saturating_mul(each)
    }

    fn label(&self, faults: &[Fault]) -> String {
        self.model.fault_names(faults.iter().copied()).join(",")
    }

    fn outputs(&self, injector: &mut Injector<'_>, stimulus: &[Value], faults: &[Fault]) -> Vec<ValuePair> {
        let mut outputs: Vec<ValuePair> = injector.good_response().into_iter().map(ValuePair::same).collect();
        match *faults {
            [] => {}
            _ if self.unsimulated(faults).is_some() => {
                for pair in &mut outputs {
                    pair.faulty = Value::X;
                }
            }
            [fault] => {
                for (column, pair) in injector.inject(fault) {
                    outputs[column] = pair;
                }
            }
            _ => outputs = Snapshot::new(self.model, stimulus, faults).outputs(),
        }
        outputs
    }

    /// What stands in place of a verdict if the graph cannot show one of `faults`.
    fn unsimulated(&self, faults: &[Fault]) -> Option<&'static str> {
        faults.iter().find_map(|&fault| match self.model.treatment(fault) {
            Treatment::Implied { .. } => Some("not simulated: the chain test detects it by implication"),
            Treatment::Excluded(_) => Some("not simulated: the view cannot model its effect exactly"),
            Treatment::Injected(_) | Treatment::Absent => None,
        })
    }

    /// A row for each vector: under the names if they fit, and otherwise as in a pattern file.
    fn write_responses(&self, out: &mut dyn Write) -> io::Result<()> {
        let inputs = &self.model.view().variable_names();
        let outputs = self.model.view().output_names();
        let has_columns = fits_page(inputs.iter().chain(outputs));
        if has_columns {
            writeln!(out, "{} | {}", inputs.join(" "), outputs.join(" "))?;
        } else {
            writeln!(out, "inputs: {}\noutputs: {}", inputs.join(" "), outputs.join(" "))?;
        }
        let under = |names: &[String], values: &[Value]| {
            let cells =
                names.iter().zip(values).map(|(name, value)| padded(&value.to_string(), width_of(name) + 1));
            cells.collect::<String>()
        };
        for batch in self.patterns.batches(64) {
            for (stimulus, response) in batch.iter().zip(good_responses(self.model.view(), &batch).iter()) {
                if has_columns {
                    writeln!(out, "{}| {}", under(inputs, &stimulus), under(outputs, &response).trim_end())?;
                } else {
                    writeln!(out, "{} {}", spell(&stimulus), spell(&response))?;
                }
            }
        }
        Ok(())
    }

    /// The table of faults against outputs. Of many outputs, it names only those that show the fault.
    fn write_faults(&self, out: &mut dyn Write, stimulus: &[Value]) -> io::Result<()> {
        let names = self.model.view().output_names();
        let mut injector = Injector::new(self.model, stimulus);
        let good = injector.good_response();
        let row = |first: &str, cells: Vec<String>, last: &str| {
            [vec![first.to_owned()], cells, vec![last.to_owned()]].concat()
        };
        let has_columns = fits_page(names);
        let mut rows = if has_columns {
            vec![
                row("Fault", names.to_vec(), "Detected"),
                row("none", good.iter().map(Value::to_string).collect(), ""),
            ]
        } else {
            writeln!(out, "Good response {}", spell(&good))?;
            vec![row("Fault", Vec::new(), "Detected at")]
        };
        for faults in &self.injections {
            let outputs = self.outputs(&mut injector, stimulus, faults);
            let verdict = match outputs.iter().any(|pair| pair.shows_fault()) {
                true if has_columns => "yes".to_owned(),
                true => seen_at(self.model, outputs.iter().copied().enumerate()),
                false => self.unsimulated(faults).unwrap_or("no").to_owned(),
            };
            let cells = outputs.iter().filter(|_| has_columns).map(|pair| pair.symbol().to_owned());
            rows.push(row(&self.label(faults), cells.collect(), &verdict));
        }
        write_grid(out, &rows, usize::MAX)
    }

    /// A row for each line, and a column for each snapshot.
    fn write_lines(&self, out: &mut dyn Write, columns: &[(String, Snapshot<'_>)]) -> io::Result<()> {
        let headings = columns.iter().map(|(heading, _)| heading.clone());
        let mut rows =
            vec![["Line".to_owned()].into_iter().chain(headings).chain(["Source".to_owned()]).collect()];
        for line in self.model.line_ids() {
            let values = columns.iter().map(|(_, snapshot)| match snapshot.launch_value(line) {
                Some(first) => format!("{first}>{}", snapshot.line(line).symbol()),
                None => snapshot.line(line).symbol().to_owned(),
            });
            let name = self.model.line_name(self.model.line(line));
            rows.push([name].into_iter().chain(values).chain([self.source_of(line)]).collect());
        }
        write_grid(out, &rows, usize::MAX)
    }

    fn source_of(&self, line: LineId) -> String {
        let design = self.model.netlist().design();
        let line = self.model.line(line);
        if line.branch.is_some() {
            return "branch".to_owned();
        }
        let describe = |driver| match driver {
            Driver::PrimaryInput => "input".to_owned(),
            Driver::Element(id) if design.is_flip_flop(id) => "flip-flop".to_owned(),
            Driver::Element(id) if design.is_black_box(id) => {
                format!("black box {}", design.element_label(id))
            }
            Driver::Element(id) => {
                let pins = (0..design.inputs_of(id).len()).filter_map(|pin| self.model.line_at_pin(id, pin));
                let pins: Vec<String> = pins.map(|pin| self.model.line_name(pin)).collect();
                format!("{}({})", design.kind_name(design.kind_of(id)), pins.join(", "))
            }
        };
        let drivers = design.drivers(line.net).map(describe).collect::<Vec<_>>().join(" and ");
        if self.model.netlist().is_cut(line.net) { format!("{drivers}, cut to open a loop") } else { drivers }
    }

    fn write_good_lines(&self, out: &mut dyn Write) -> io::Result<()> {
        for first in (0..self.patterns.len()).step_by(PANEL_COLUMNS) {
            let column = |pattern: usize| {
                let stimulus = self.patterns.stimulus(pattern);
                let heading =
                    if stimulus.len() <= 12 { spell(&stimulus) } else { format!("#{}", pattern + 1) };
                (heading, Snapshot::new(self.model, &stimulus, &[]))
            };
            if first > 0 {
                writeln!(out)?;
            }
            let columns: Vec<_> = (first..self.patterns.len()).take(PANEL_COLUMNS).map(column).collect();
            self.write_lines(out, &columns)?;
        }
        Ok(())
    }
}

impl Report for SimReport<'_> {
    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        if self.injections.is_empty() {
            return if self.lines { self.write_good_lines(out) } else { self.write_responses(out) };
        }
        for stimulus in self.patterns.iter() {
            writeln!(out, "Vector {}", spell(&stimulus))?;
            self.write_faults(out, &stimulus)?;
            writeln!(out)?;
            for panel in self.injections.chunks(PANEL_COLUMNS).filter(|_| self.lines) {
                let column = |heading, faults| (heading, Snapshot::new(self.model, &stimulus, faults));
                let heading = |faults: &[Fault]| {
                    if faults.len() > 1 { "Faulty".to_owned() } else { self.label(faults) }
                };
                let faulty = panel.iter().map(|&faults| column(heading(faults), faults));
                let columns: Vec<_> = [column("Good".to_owned(), &[])].into_iter().chain(faulty).collect();
                self.write_lines(out, &columns)?;
                writeln!(out)?;
            }
        }
        writeln!(out, "{LEGEND}")
    }

    fn json(&self) -> Json {
        let model = self.model;
        let injections = if self.injections.is_empty() { &[&[][..]][..] } else { &self.injections };
        let mut results = Vec::new();
        for stimulus in self.patterns.iter() {
            let mut injector = Injector::new(model, &stimulus);
            for &faults in injections {
                let outputs = self.outputs(&mut injector, &stimulus, faults);
                let snapshot = self.lines.then(|| Snapshot::new(model, &stimulus, faults));
                let lines = snapshot.iter().flat_map(|snapshot| {
                    model
                        .line_ids()
                        .map(|line| (model.line_name(model.line(line)), snapshot.line(line).symbol()))
                });
                let launch = snapshot.iter().flat_map(|snapshot| {
                    let entry = |line| {
                        Some((model.line_name(model.line(line)), snapshot.launch_value(line)?.to_string()))
                    };
                    model.line_ids().filter_map(entry)
                });
                let named = model.view().output_names().iter().zip(outputs.iter().map(|pair| pair.symbol()));
                let mut result = json!({
                    "vector": spell(&stimulus),
                    "fault": (!faults.is_empty()).then(|| self.label(faults)),
                    "detected": outputs.iter().any(|pair| pair.shows_fault()),
                    "outputs": named.collect::<Json>(),
                    "lines": lines.collect::<Json>(),
                });
                if model.view().model() == Model::Transition {
                    result["launch_lines"] = launch.collect();
                }
                if let Some(note) = self.unsimulated(faults) {
                    result["note"] = note.into();
                }
                results.push(result);
            }
        }
        Json::from_iter([("results", results)])
    }
}
