//! Plain three-valued simulation, one pattern at a time.
//!
//! [`evaluate`] is kept as simple as possible, because every fast engine is tested against it.

mod injector;
mod snapshot;

pub(crate) use injector::Injector;
pub(crate) use snapshot::{Snapshot, ValuePair};

#[cfg(test)]
use crate::fault::{Fault, FaultModel};
use crate::logic::Value;
use crate::view::{Graph, Site};

/// The value of every node under `stimulus`, with each `(site, value)` of `stuck` held.
pub(crate) fn evaluate(graph: &Graph, stimulus: &[Value], stuck: &[(Site, bool)]) -> Vec<Value> {
    let mut holds = vec![None; graph.site_count()];
    stuck.iter().for_each(|&(site, value)| holds[graph.site_index(site)] = Some(Value::from(value)));
    let held = |site: Site, free: Value| holds[graph.site_index(site)].unwrap_or(free);
    let mut values: Vec<Value> = Vec::with_capacity(graph.node_count());
    for node in graph.nodes() {
        let pins = graph.fanins(node).iter().enumerate();
        let inputs = pins.map(|(pin, source)| held(Site::Pin(node, pin as u32), values[source.index()]));
        let value = graph.kind(node).map_or_else(|| stimulus[node.index()], |kind| kind.evaluate(inputs));
        values.push(held(Site::Node(node), value));
    }
    values
}

/// The output columns under `stimulus`, with all of `faults` present.
#[cfg(test)]
pub(crate) fn response(model: &FaultModel<'_>, stimulus: &[Value], faults: &[Fault]) -> Vec<Value> {
    let graph = model.graph();
    let stuck: Vec<_> = faults
        .iter()
        .map(|fault| (model.injection(*fault).expect("ideal scan shows every fault").site, fault.stuck_at()))
        .collect();
    let values = evaluate(graph, stimulus, &stuck);
    graph.outputs().map(|node| values[node.index()]).collect()
}

/// The definition of detection, for tests to compare with.
#[cfg(test)]
pub(crate) fn detects(model: &FaultModel<'_>, stimulus: &[Value], fault: Fault) -> bool {
    let good = response(model, stimulus, &[]);
    good.iter().zip(response(model, stimulus, &[fault])).any(|(good, faulty)| good.contradicts(faulty))
}
