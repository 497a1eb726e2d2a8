//! Levelized simulation: every node is evaluated once, in topological order.
//!
//! It is kept as simple as possible, because every fast engine is tested against it.

use crate::fault::{Fault, FaultModel};
use crate::logic::Value;
use crate::view::{Graph, Injection, Site};

/// A fault under one pattern.
#[derive(Clone, Copy)]
pub(crate) struct Forcing {
    stuck_at: bool,
    /// Whether the fault's condition is met.
    pub(crate) acts: Value,
}

impl Forcing {
    /// `good` has the value of every node in the good circuit.
    pub(crate) fn new(injection: Injection, good: &[Value]) -> Self {
        let acts = injection.condition.map_or(Value::One, |condition| {
            let value = good[condition.node.index()];
            if condition.value { value } else { !value }
        });
        Self { stuck_at: injection.stuck_at, acts }
    }

    /// What becomes of the value that arrives at the site.
    pub(super) fn apply(self, arriving: Value) -> Value {
        match self.acts {
            Value::One => self.stuck_at.into(),
            Value::X if arriving != self.stuck_at.into() => Value::X,
            _ => arriving,
        }
    }
}

/// The value of every node under `stimulus`, with each `(site, value)` of `stuck` held.
pub(crate) fn evaluate(graph: &Graph, stimulus: &[Value], stuck: &[(Site, bool)]) -> Vec<Value> {
    let forcings = stuck.iter().map(|&(site, stuck_at)| (site, Forcing { stuck_at, acts: Value::One }));
    evaluate_forced(graph, stimulus, forcings)
}

/// The value of every node with all of `faults` present, given those of the good circuit.
/// A fault that the graph cannot show changes nothing.
pub(super) fn evaluate_faulty(model: &FaultModel<'_>, good: &[Value], faults: &[Fault]) -> Vec<Value> {
    let graph = model.graph();
    let injections = faults.iter().filter_map(|&fault| model.injection(fault));
    let forcings = injections.map(|injection| (injection.site, Forcing::new(injection, good)));
    evaluate_forced(graph, &good[..graph.input_count()], forcings)
}

fn evaluate_forced(
    graph: &Graph,
    stimulus: &[Value],
    forcings: impl Iterator<Item = (Site, Forcing)>,
) -> Vec<Value> {
    let mut forcing_at = vec![None; graph.site_count()];
    for (site, forcing) in forcings {
        forcing_at[graph.site_index(site)] = Some(forcing);
    }
    let pass =
        |site: Site, value: Value| forcing_at[graph.site_index(site)].map_or(value, |at| at.apply(value));
    let mut values: Vec<Value> = Vec::with_capacity(graph.node_count());
    for node in graph.nodes() {
        let pins = graph.fanins(node).iter().enumerate();
        let inputs = pins.map(|(pin, source)| pass(Site::Pin(node, pin as u32), values[source.index()]));
        let value = graph.kind(node).map_or_else(|| stimulus[node.index()], |kind| kind.evaluate(inputs));
        values.push(pass(Site::Node(node), value));
    }
    values
}

/// The output columns under `stimulus`, with all of `faults` present.
#[cfg(test)]
pub(crate) fn response(model: &FaultModel<'_>, stimulus: &[Value], faults: &[Fault]) -> Vec<Value> {
    let values = evaluate_faulty(model, &evaluate(model.graph(), stimulus, &[]), faults);
    model.graph().outputs().map(|node| values[node.index()]).collect()
}

/// The definition of detection, for tests to compare with.
#[cfg(test)]
pub(crate) fn detects(model: &FaultModel<'_>, stimulus: &[Value], fault: Fault) -> bool {
    let good = evaluate(model.graph(), stimulus, &[]);
    let faulty = evaluate_faulty(model, &good, &[fault]);
    model.graph().outputs().any(|node| good[node.index()].contradicts(faulty[node.index()]))
}
