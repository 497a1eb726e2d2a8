//! A PODEM search, step by step.

use std::io::{self, Write};

use serde_json::{Value as Json, json};

use super::layout::write_wrapped;
use super::{Report, counted};
use crate::atpg::Answer;
use crate::atpg::trace::{Event, Trace, Wire};
use crate::fault::{Fault, FaultModel};
use crate::logic::{Value, spell};
use crate::sim::ValuePair;
use crate::view::SECOND_CYCLE;

pub(crate) struct TraceReport<'a> {
    pub(crate) model: &'a FaultModel<'a>,
    pub(crate) fault: Fault,
    pub(crate) trace: Trace,
}

impl TraceReport<'_> {
    /// What kind of step an event is, and what happens in it.
    fn describe(&self, event: &Event, columns: &[String]) -> (&'static str, String) {
        let design = self.model.netlist().design();
        let name = |wire: &Wire| match *wire {
            Wire::Column(column) => columns[column].clone(),
            Wire::Net(net) => design.net_name(net).to_owned(),
            Wire::SecondCycle(net) => format!("{}{SECOND_CYCLE}", design.net_name(net)),
        };
        let set = |(wire, value): &(Wire, bool)| format!("{}={}", name(wire), u8::from(*value));
        let list = |items: Vec<String>, none: &str| {
            if items.is_empty() { none.to_owned() } else { items.join(", ") }
        };
        match event {
            Event::Objective { goal, through: None } => {
                ("objective", format!("{}, to excite the fault", set(goal)))
            }
            Event::Objective { goal, through: Some(gate) } => {
                ("objective", format!("{}, to pass the fault through {}", set(goal), name(gate)))
            }
            Event::Backtrace(path) => ("backtrace", path.iter().map(set).collect::<Vec<_>>().join(" <- ")),
            &Event::Decide(column, value) => ("assign", set(&(Wire::Column(column), value))),
            &Event::Backtrack(column, value) => {
                ("backtrack", format!("try {} instead", set(&(Wire::Column(column), value))))
            }
            &Event::Retract(column) => {
                ("retract", format!("both values of {0} fail, so {0}=X", columns[column]))
            }
            Event::Implied(values) => {
                let values = values.iter().map(|(net, pair)| format!("{}={}", name(net), spell_pair(*pair)));
                ("imply", list(values.collect(), "nothing new"))
            }
            Event::Frontier(gates) => ("D-frontier", list(gates.iter().map(name).collect(), "empty")),
            Event::CannotExcite if self.model.view().can_block() => {
                ("conflict", "the fault cannot be excited so".to_owned())
            }
            Event::CannotExcite => ("conflict", "the line has its stuck value".to_owned()),
            Event::NoPath => ("conflict", "no X-path leads to an output".to_owned()),
            Event::Detected(net) => ("success", format!("the fault shows at {}", name(net))),
        }
    }

    fn backtracks(&self) -> usize {
        self.trace.events.iter().filter(|event| matches!(event, Event::Backtrack(..))).count()
    }
}

/// `0`, `1`, `X`, `D` or `D'`, or good/faulty where only one is known.
fn spell_pair(pair: ValuePair) -> String {
    match (pair.good, pair.faulty) {
        (Value::One, Value::Zero) => "D".to_owned(),
        (Value::Zero, Value::One) => "D'".to_owned(),
        (good, faulty) if good == faulty => good.to_string(),
        (good, faulty) => format!("{good}/{faulty}"),
    }
}

impl Report for TraceReport<'_> {
    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "PODEM for {}", self.model.fault_name(self.fault))?;
        let columns = self.model.view().variable_names();
        let mut round = 0;
        for event in &self.trace.events {
            let starts_round = matches!(event, Event::Objective { .. } | Event::Backtrack(..));
            round += usize::from(starts_round);
            let number = if starts_round { format!("{round}.") } else { String::new() };
            let (kind, text) = self.describe(event, &columns);
            write_wrapped(out, &format!("{number:>4} {kind:<11} "), text.split(' '))?;
        }
        let backtracks = counted(self.backtracks(), "backtrack");
        match &self.trace.answer {
            Answer::Test(cube) => {
                let inputs = columns.iter().zip(cube);
                writeln!(out, "Test {}, after {backtracks}", spell(cube))?;
                let set = inputs.filter(|(_, value)| **value != Value::X);
                write_wrapped(out, "  ", set.map(|(name, value)| format!("{name}={value}")))
            }
            // The summary says whether it is blocked or untestable.
            Answer::Untestable if self.model.view().can_block() => {
                writeln!(out, "No test: every choice failed, after {backtracks}")
            }
            Answer::Untestable => writeln!(out, "Untestable: every choice failed, after {backtracks}"),
            Answer::Aborted => writeln!(out, "PODEM gave up after {backtracks}"),
        }
    }

    fn json(&self) -> Json {
        let columns = self.model.view().variable_names();
        let step = |event| {
            let (kind, text) = self.describe(event, &columns);
            json!({"step": kind, "text": text})
        };
        let steps: Json = self.trace.events.iter().map(step).collect();
        json!({"fault": self.model.fault_name(self.fault), "steps": steps, "backtracks": self.backtracks()})
    }
}
