//! The fault list on every line under each pattern, with the rule that gave it.

use std::io::{self, Write};

use serde_json::Value as Json;

use super::layout::{write_lists, write_wrapped};
use crate::diagnostic::{Code, Diagnostic};
use crate::fault::{Fault, FaultModel, Line, LineId};
use crate::faultsim::deductive::Deducer;
use crate::ids::Rows;
use crate::logic::{GateKind, Value, spell};
use crate::netlist::ElementKind;
use crate::pattern::Patterns;

/// Lines and list entries together. As JSON this many take about a gigabyte.
const MOST_ENTRIES: usize = 10_000_000;
/// A rule with more inputs than this is no longer a help.
const MOST_RULE_INPUTS: usize = 4;

struct Deduction {
    stimulus: Vec<Value>,
    /// Both have an entry for each line.
    values: Vec<Value>,
    lists: Rows<Fault>,
    detected: Vec<Fault>,
}

pub(crate) struct Deductions<'a> {
    model: &'a FaultModel<'a>,
    patterns: Vec<Deduction>,
}

impl<'a> Deductions<'a> {
    /// No fault is dropped, so each pattern's lists are those of a textbook.
    pub(crate) fn of(
        model: &'a FaultModel<'a>,
        faults: &[Fault],
        patterns: &Patterns,
    ) -> Result<Self, Diagnostic> {
        let mut deducer = Deducer::new(model, faults);
        let mut entries = patterns.len().saturating_mul(model.line_ids().len());
        let deduce = |stimulus: Vec<Value>| {
            deducer.deduce(&stimulus)?;
            let (mut values, mut lists) = (Vec::new(), Rows::default());
            for (value, list) in model.line_ids().map(|line| deducer.line(line)) {
                entries = entries.saturating_add(list.len());
                if entries > MOST_ENTRIES {
                    let message = format!("the lists have over {MOST_ENTRIES} entries, too many to show");
                    return Err(Diagnostic::new(Code::TooLarge, message)
                        .help("give `--lists` fewer patterns or faults"));
                }
                values.push(value);
                lists.push(list);
            }
            Ok(Deduction { stimulus, values, lists, detected: deducer.detected() })
        };
        Ok(Self { model, patterns: patterns.iter().map(deduce).collect::<Result<_, _>>()? })
    }

    pub(super) fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        let model = self.model;
        for (pattern, deduction) in self.patterns.iter().enumerate() {
            writeln!(out, "Pattern {}: {}", pattern + 1, spell(&deduction.stimulus))?;
            let lead = |line: LineId| {
                let value = deduction.values[line.index()].to_string();
                [model.line_name(model.line(line)), value, self.rule(deduction, line).unwrap_or_default()]
            };
            let heading = ["Line", "Value", "Arriving faults"].map(String::from);
            let leads: Vec<_> = std::iter::once(heading).chain(model.line_ids().map(lead)).collect();
            write_lists(out, &leads, |row| match row.checked_sub(1) {
                Some(line) => model.fault_names(deduction.lists.row(line).iter().copied()),
                None => vec!["Fault list".to_owned()],
            })?;
            let detected = model.fault_names(deduction.detected.iter().copied());
            write_wrapped(out, if detected.is_empty() { "Detected: none" } else { "Detected: " }, detected)?;
            writeln!(out)?;
        }
        writeln!(
            out,
            "L(a) is the list of line a: the faults that flip it. It holds those that arrive, and a's own.\n"
        )
    }

    /// How the faults that arrive at a line follow from other lists. With X, or in a cell, no
    /// one rule says so.
    fn rule(&self, deduction: &Deduction, id: LineId) -> Option<String> {
        let (model, design) = (self.model, self.model.netlist().design());
        let list = |line: Line| format!("L({})", model.line_name(line));
        let line = model.line(id);
        if line.branch.is_some() {
            return Some(list(Line { branch: None, ..line }));
        }
        let gate = design.combinational_driver(line.net)?;
        let ElementKind::Gate(kind) = design.kind_of(gate) else { return None };
        let pins = design.inputs_of(gate).len();
        if pins > MOST_RULE_INPUTS || deduction.stimulus.contains(&Value::X) {
            return None;
        }
        let inputs = (0..pins).map(|pin| {
            let input = model.line_at_pin(gate, pin)?;
            Some((list(input), deduction.values[model.find_line(input)?.index()]))
        });
        Some(gate_rule(kind, inputs.collect::<Option<_>>()?))
    }

    pub(super) fn json(&self) -> Json {
        let model = self.model;
        let lists = |deduction: &Deduction| {
            let list = |line: LineId| model.fault_names(deduction.lists.row(line.index()).iter().copied());
            model.line_ids().map(|line| (model.line_name(model.line(line)), list(line))).collect::<Json>()
        };
        self.patterns.iter().map(lists).collect()
    }
}

fn gate_rule(kind: GateKind, inputs: Vec<(String, Value)>) -> String {
    let (mut controlling, mut others) = (Vec::new(), Vec::new());
    for (list, value) in inputs {
        if value.known() == kind.controlling_value() { &mut controlling } else { &mut others }.push(list);
    }
    let grouped = |lists: &[String], operator| match lists {
        [only] => only.clone(),
        _ => format!("({})", lists.join(operator)),
    };
    match (kind.controlling_value(), controlling.is_empty(), others.is_empty()) {
        (None, ..) => others.join(" ⊕ "),
        (_, true, _) => others.join(" ∪ "),
        (_, _, true) => controlling.join(" ∩ "),
        _ => format!("{} − {}", grouped(&controlling, " ∩ "), grouped(&others, " ∪ ")),
    }
}
