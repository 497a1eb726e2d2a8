//! Simulates single faults under one stimulus, visiting only the gates that each one disturbs.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{ValuePair, evaluate};
use crate::fault::{Fault, FaultModel};
use crate::logic::Value;
use crate::view::{NodeId, Site};

pub(crate) struct Injector<'a> {
    model: &'a FaultModel<'a>,
    /// The good values between two injections.
    values: Vec<Value>,
    /// Nodes are in topological order, so the lowest is always ready to be evaluated.
    queue: BinaryHeap<Reverse<NodeId>>,
    changed: Vec<(NodeId, ValuePair)>,
}

impl<'a> Injector<'a> {
    pub(crate) fn new(model: &'a FaultModel<'a>, stimulus: &[Value]) -> Self {
        let values = evaluate(model.graph(), stimulus, &[]);
        Self { model, values, queue: BinaryHeap::new(), changed: Vec::new() }
    }

    pub(crate) fn good_response(&self) -> Vec<Value> {
        self.model.graph().outputs().map(|node| self.values[node.index()]).collect()
    }

    /// The output columns that `fault` changes, in order, even if only to or from X.
    pub(crate) fn inject(&mut self, fault: Fault) -> impl Iterator<Item = (usize, ValuePair)> {
        let graph = self.model.graph();
        let (site, stuck) = (
            self.model.injection(fault).expect("ideal scan shows every fault").site,
            Value::from(fault.stuck_at()),
        );
        self.changed.clear();
        if self.values[graph.source(site).index()] != stuck {
            self.queue.push(Reverse(site.node()));
        }
        let mut previous = None;
        while let Some(Reverse(node)) = self.queue.pop() {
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
                self.queue.extend(graph.fanouts(node).iter().copied().map(Reverse));
            }
        }
        self.changed.iter().for_each(|(node, pair)| self.values[node.index()] = pair.good);
        self.changed.iter().filter_map(|&(node, pair)| Some((graph.output_column(node)?, pair)))
    }
}
