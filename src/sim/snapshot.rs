//! The good and the faulty circuit side by side, under one stimulus.

use super::plain::{Forcing, evaluate, evaluate_faulty};
use crate::fault::{Fault, FaultModel, LineId};
use crate::logic::Value;
use crate::view::NodeId;

/// A line's value in the good circuit and in the faulty one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ValuePair {
    /// Without the faults.
    pub good: Value,
    /// With them.
    pub faulty: Value,
}

impl ValuePair {
    pub(crate) fn same(value: Value) -> Self {
        Self { good: value, faulty: value }
    }

    pub(crate) fn shows_fault(self) -> bool {
        self.good.contradicts(self.faulty)
    }

    /// Roth's five values: D is 1 in the good circuit and 0 in the faulty one.
    #[cfg(feature = "cli")]
    pub(crate) fn symbol(self) -> &'static str {
        match (self.good.known(), self.faulty.known()) {
            (Some(false), Some(false)) => "0",
            (Some(true), Some(true)) => "1",
            (Some(true), Some(false)) => "D",
            (Some(false), Some(true)) => "D'",
            _ => "X",
        }
    }
}

/// The good and the faulty circuit under one stimulus.
#[derive(Debug)]
pub struct Snapshot<'a> {
    model: &'a FaultModel<'a>,
    faults: Vec<Fault>,
    good: Vec<Value>,
    faulty: Vec<Value>,
}

impl<'a> Snapshot<'a> {
    /// With all of `faults` present at once. No two may be on one line.
    pub(crate) fn new(model: &'a FaultModel<'a>, stimulus: &[Value], faults: &[Fault]) -> Self {
        let good = evaluate(model.graph(), stimulus, &[]);
        let faulty = if faults.is_empty() { good.clone() } else { evaluate_faulty(model, &good, faults) };
        let mut faults = faults.to_vec();
        faults.sort_unstable();
        Self { model, faults, good, faulty }
    }

    pub(crate) fn fault_on(&self, line: LineId) -> Option<Fault> {
        self.faults.binary_search_by_key(&line, |fault| fault.line()).ok().map(|at| self.faults[at])
    }

    /// X for a line that the graph does not carry. Under transition faults, the value in the second cycle.
    pub(crate) fn line(&self, line: LineId) -> ValuePair {
        let Some(site) = self.model.site(line) else { return ValuePair::same(Value::X) };
        let source = self.model.graph().source(site).index();
        let arriving = self.faulty[source];
        // A fault that is injected elsewhere has already acted on what arrives.
        let own =
            self.fault_on(line).and_then(|fault| self.model.injection(fault)).filter(|own| own.site == site);
        let faulty = own.map_or(arriving, |own| Forcing::new(own, &self.good).apply(arriving));
        ValuePair { good: self.good[source], faulty }
    }

    /// A line's value in the cycle that launches transitions, if there is one.
    #[cfg(feature = "cli")]
    pub(crate) fn launch_value(&self, line: LineId) -> Option<Value> {
        Some(self.good[self.model.view().launch_node_of(self.model.line(line).net)?.index()])
    }

    /// The values on the line that `fault` is on, whether or not that fault is present.
    pub fn line_of(&self, fault: Fault) -> ValuePair {
        self.line(fault.line())
    }

    pub(crate) fn node(&self, node: NodeId) -> ValuePair {
        ValuePair { good: self.good[node.index()], faulty: self.faulty[node.index()] }
    }

    /// The values of the response's columns.
    pub fn outputs(&self) -> Vec<ValuePair> {
        self.model.graph().outputs().map(|node| self.node(node)).collect()
    }
}
