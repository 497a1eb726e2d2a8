//! The good and the faulty circuit side by side, under one stimulus.

use super::evaluate;
use crate::fault::{Fault, FaultModel, LineId};
use crate::logic::Value;

/// A line's value in the good circuit and in the faulty one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct ValuePair {
    pub(crate) good: Value,
    pub(crate) faulty: Value,
}

impl ValuePair {
    pub(crate) fn same(value: Value) -> Self {
        Self { good: value, faulty: value }
    }

    pub(crate) fn shows_fault(self) -> bool {
        self.good.contradicts(self.faulty)
    }

    /// Roth's five values: D is 1 in the good circuit and 0 in the faulty one.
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

pub(crate) struct Snapshot<'a> {
    model: &'a FaultModel<'a>,
    faults: Vec<Fault>,
    good: Vec<Value>,
    faulty: Vec<Value>,
}

impl<'a> Snapshot<'a> {
    /// With all of `faults` present at once. No two may be on one line.
    pub(crate) fn new(model: &'a FaultModel<'a>, stimulus: &[Value], faults: &[Fault]) -> Self {
        let graph = model.graph();
        let stuck: Vec<_> = faults
            .iter()
            .map(|fault| {
                (model.injection(*fault).expect("ideal scan shows every fault").site, fault.stuck_at())
            })
            .collect();
        let good = evaluate(graph, stimulus, &[]);
        let faulty = if faults.is_empty() { good.clone() } else { evaluate(graph, stimulus, &stuck) };
        let mut faults = faults.to_vec();
        faults.sort_unstable();
        Self { model, faults, good, faulty }
    }

    pub(crate) fn fault_on(&self, line: LineId) -> Option<Fault> {
        self.faults.binary_search_by_key(&line, |fault| fault.line()).ok().map(|at| self.faults[at])
    }

    pub(crate) fn line(&self, line: LineId) -> ValuePair {
        let source =
            self.model.graph().source(self.model.site(line).expect("ideal scan shows every fault")).index();
        let faulty = self.fault_on(line).map_or(self.faulty[source], |fault| fault.stuck_at().into());
        ValuePair { good: self.good[source], faulty }
    }

    pub(crate) fn outputs(&self) -> Vec<ValuePair> {
        let outputs = self.model.graph().outputs().map(|node| node.index());
        outputs.map(|node| ValuePair { good: self.good[node], faulty: self.faulty[node] }).collect()
    }
}
