//! Single-fault propagation: event-driven simulation of one fault after another under one stimulus.
//!
//! Only the gates with a changed input are evaluated. Between two faults, every node has its good value.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::plain::{Forcing, evaluate};
use super::snapshot::ValuePair;
use crate::fault::{Fault, FaultModel};
use crate::logic::Value;
use crate::view::{NodeId, Site};

pub(crate) struct Injector<'a> {
    model: &'a FaultModel<'a>,
    values: Vec<Value>,
    /// Nodes are in topological order, so the lowest is always ready to be evaluated.
    events: BinaryHeap<Reverse<NodeId>>,
    changed: Vec<(NodeId, ValuePair)>,
}

impl<'a> Injector<'a> {
    pub(crate) fn new(model: &'a FaultModel<'a>, stimulus: &[Value]) -> Self {
        let values = evaluate(model.graph(), stimulus, &[]);
        Self { model, values, events: BinaryHeap::new(), changed: Vec::new() }
    }

    #[cfg(feature = "cli")]
    pub(crate) fn good_response(&self) -> Vec<Value> {
        self.model.graph().outputs().map(|node| self.values[node.index()]).collect()
    }

    /// The output columns that `fault` changes, in order, even if only to or from X.
    pub(crate) fn inject(&mut self, fault: Fault) -> impl Iterator<Item = (usize, ValuePair)> {
        let graph = self.model.graph();
        self.changed.clear();
        if let Some(injection) = self.model.injection(fault) {
            let good = self.values[graph.source(injection.site).index()];
            let faulty = Forcing::new(injection, &self.values).apply(good);
            if faulty != good {
                self.propagate(injection.site, faulty);
            }
        }
        for (node, pair) in &self.changed {
            self.values[node.index()] = pair.good;
        }
        self.changed.iter().filter_map(|&(node, pair)| Some((graph.output_column(node)?, pair)))
    }

    fn propagate(&mut self, site: Site, stuck: Value) {
        let graph = self.model.graph();
        self.events.push(Reverse(site.node()));
        let mut previous = None;
        while let Some(Reverse(node)) = self.events.pop() {
            if previous.replace(node) == Some(node) {
                continue;
            }
            let input = |(source, pin): (&NodeId, u32)| {
                if site == Site::Pin(node, pin) { stuck } else { self.values[source.index()] }
            };
            let faulty = match graph.kind(node) {
                Some(kind) if site != Site::Node(node) => {
                    kind.evaluate(graph.fanins(node).iter().zip(0..).map(input))
                }
                _ => stuck,
            };
            let good = std::mem::replace(&mut self.values[node.index()], faulty);
            if good != faulty {
                self.changed.push((node, ValuePair { good, faulty }));
                self.events.extend(graph.fanouts(node).iter().copied().map(Reverse));
            }
        }
    }
}
