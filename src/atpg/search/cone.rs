//! Single-fault propagation: the fault's fanout cone, laid over the values of the good circuit.
//!
//! Nodes are evaluated in topological order, and only as far as someone asks. One that is known to
//! be the same in both circuits is not in the cone.

use super::signal::Signal;
use crate::kernel::{EventQueue, Kernel, Lit, Node, Pins, Target};

/// Values of the good circuit, of which some may be unknown.
pub(crate) trait GoodValues {
    fn get(&self, lit: Lit) -> Signal;
}

pub(crate) struct FaultCone<'k> {
    kernel: &'k Kernel,
    /// For each literal of a node in the cone.
    signals: Vec<Option<Signal>>,
    members: Vec<Node>,
    queue: EventQueue,
    /// Every node up to this one is worked out.
    reached: Node,
    pub(crate) steps: u64,
}

impl<'k> FaultCone<'k> {
    pub(crate) fn new(kernel: &'k Kernel) -> Self {
        let signals = vec![None; kernel.node_count() * 2];
        let queue = EventQueue::new(kernel.node_count());
        Self { kernel, signals, members: Vec::new(), queue, reached: Node::default(), steps: 0 }
    }

    pub(crate) fn start(&mut self, good: &impl GoodValues, target: Target) {
        for node in self.members.drain(..) {
            self.signals.as_chunks_mut().0[node.index()] = [None; 2];
        }
        self.queue.clear();
        let signal = if target.pin == Pins::NONE {
            good.get(Lit::new(target.node, true)).stuck_at(target.excitation.is_inverted())
        } else {
            let gate = self.kernel.gate(target.node);
            let pin = |pin: usize| match target.pin.contains(pin) {
                true => good.get(gate.0[pin]).stuck_at(gate.0[pin] != target.excitation),
                false => good.get(gate.0[pin]),
            };
            Signal::of_gate(gate, std::array::from_fn(pin))
        };
        self.reached = target.node;
        self.admit(target.node, signal);
    }

    /// Starts, and goes as far as the first observed node on which the two circuits differ.
    /// `None` if there is none, or the target's conditions do not hold.
    pub(crate) fn detection(&mut self, good: &impl GoodValues, target: Target) -> Option<Node> {
        if !self.kernel.conditions(target).all(|lit| good.get(lit) == Signal::TRUE) {
            return None;
        }
        self.start(good, target);
        while !(self.get(good, Lit::new(self.reached, true)).is_error()
            && self.kernel.route(self.reached).is_observed)
        {
            self.reached = self.queue.pop()?;
            self.evaluate(good, self.reached);
        }
        Some(self.reached)
    }

    /// The value of a literal that is worked out.
    #[inline(always)]
    pub(crate) fn get(&self, good: &impl GoodValues, lit: Lit) -> Signal {
        self.signals[lit.index()].unwrap_or_else(|| good.get(lit))
    }

    /// `None` if the node has the same value in both circuits.
    #[inline(always)]
    pub(crate) fn signal(&mut self, good: &impl GoodValues, node: Node) -> Option<Signal> {
        if node > self.reached {
            self.advance(good, node);
        }
        self.signals[Lit::new(node, true).index()]
    }

    fn advance(&mut self, good: &impl GoodValues, last: Node) {
        while let Some(node) = self.queue.pop() {
            if node > last {
                self.queue.push(node);
                self.reached = Node::new(node.index() - 1);
                return;
            }
            self.evaluate(good, node);
        }
        self.reached = Node::new(self.kernel.node_count());
    }

    #[inline(always)]
    fn evaluate(&mut self, good: &impl GoodValues, node: Node) {
        let gate = self.kernel.gate(node);
        let [a, b, c, d] = gate.0;
        let pins = [self.get(good, a), self.get(good, b), self.get(good, c), self.get(good, d)];
        self.admit(node, Signal::of_gate(gate, pins));
    }

    #[inline(always)]
    fn admit(&mut self, node: Node, signal: Signal) {
        self.steps += 1;
        if signal.may_differ() {
            self.signals.as_chunks_mut().0[node.index()] = [Some(signal), Some(!signal)];
            self.members.push(node);
            self.queue.extend(self.kernel.fanouts(node));
        }
    }
}
