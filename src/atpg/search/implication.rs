//! Forward implication: the values that a partial assignment of the inputs implies, with undo.
//!
//! A fault is injected only once it is excited. Before that, every known value is independent
//! of the faulty line, so one circuit stands for both. Assigning an input only turns unknown
//! values into known ones, so its events need no order; injecting changes known values, so its
//! events go in topological order.

use super::cone::GoodValues;
use super::signal::{Machines, Signal};
use crate::atpg::pattern::Pattern;
use crate::ids::Rows;
use crate::kernel::{EventQueue, Gate, Kernel, Lit, Node, Pins, Role, Target};

/// A point to return to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Mark(usize);

/// An assignment made a required literal false. The state is then only fit to be undone.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Conflict;

pub(crate) struct Implication<'k> {
    kernel: &'k Kernel,
    readers: &'k Rows<Node>,
    /// For each literal.
    signals: Vec<Signal>,
    is_required: Vec<bool>,
    /// Each changed node, with what it was.
    trail: Vec<(Node, Signal)>,
    queue: EventQueue,
    /// The injected fault's node and pin, or node 0.
    stuck_node: Node,
    stuck_pin: Pins,
    injected_at: Mark,
    /// An observed node that carries the fault's effect.
    detection: Option<(Node, Mark)>,
    /// Gate evaluations so far, as a measure of work.
    pub(crate) events: u64,
}

impl GoodValues for Implication<'_> {
    #[inline(always)]
    fn get(&self, lit: Lit) -> Signal {
        self.signals[lit.index()]
    }
}

impl<'k> Implication<'k> {
    pub(crate) fn new(kernel: &'k Kernel) -> Self {
        let mut state = Self {
            kernel,
            readers: kernel.all_readers(),
            signals: vec![Signal::UNKNOWN; kernel.node_count() * 2],
            is_required: vec![false; kernel.node_count() * 2],
            trail: Vec::new(),
            queue: EventQueue::new(kernel.node_count()),
            stuck_node: Node::default(),
            stuck_pin: Pins::NONE,
            injected_at: Mark(0),
            detection: None,
            events: 0,
        };
        state.write(Lit::TRUE.node(), Signal::TRUE);
        state.evaluate_all();
        state
    }

    /// Replaces everything by the values under a whole pattern.
    pub(crate) fn load(&mut self, pattern: &Pattern) {
        self.undo(Mark(0));
        for column in 0..self.kernel.input_count() {
            self.write(self.kernel.input(column), Signal::known(pattern.get(column)));
        }
        self.evaluate_all();
    }

    /// [`Self::load`] for a pattern that differs little from the one that is loaded.
    pub(crate) fn reload(&mut self, pattern: &Pattern, changed_columns: impl Iterator<Item = usize>) {
        for column in changed_columns {
            let input = self.kernel.input(column);
            self.write(input, Signal::known(pattern.get(column)));
            self.queue.extend(self.readers.row(input.index()));
        }
        while let Some(node) = self.queue.pop() {
            let new = self.evaluate(node);
            if new != self.of(node) {
                self.write(node, new);
                self.queue.extend(self.readers.row(node.index()));
            }
        }
    }

    fn evaluate_all(&mut self) {
        for node in self.kernel.gate_nodes() {
            self.write(node, self.evaluate(node));
        }
    }

    #[inline(always)]
    pub(crate) fn of(&self, node: Node) -> Signal {
        self.get(Lit::new(node, true))
    }

    /// Whether `lit` is true in the good circuit.
    #[inline(always)]
    pub(crate) fn holds(&self, lit: Lit) -> bool {
        self.get(lit).true_in().includes(Machines::GOOD)
    }

    /// What a gate's pins see, which on a stuck pin is not what its source has.
    #[inline(always)]
    pub(crate) fn pin_signals(&self, node: Node, gate: Gate) -> [Signal; Gate::MAX_PINS] {
        let mut signals =
            [self.get(gate.0[0]), self.get(gate.0[1]), self.get(gate.0[2]), self.get(gate.0[3])];
        if node == self.stuck_node {
            for (pin, signal) in signals.iter_mut().enumerate() {
                if self.stuck_pin.contains(pin) {
                    *signal = signal.with_error();
                }
            }
        }
        signals
    }

    #[inline(always)]
    fn evaluate(&self, node: Node) -> Signal {
        let gate = self.kernel.gate(node);
        Signal::of_gate(gate, self.pin_signals(node, gate))
    }

    #[inline(always)]
    fn write(&mut self, node: Node, signal: Signal) {
        self.signals.as_chunks_mut().0[node.index()] = [signal, !signal];
    }

    #[inline(always)]
    fn change(&mut self, node: Node, old: Signal, new: Signal) {
        if new.is_error() && self.detection.is_none() && self.kernel.route(node).is_observed {
            self.detection = Some((node, self.mark()));
        }
        self.trail.push((node, old));
        self.write(node, new);
    }

    pub(crate) fn mark(&self) -> Mark {
        Mark(self.trail.len())
    }

    pub(crate) fn undo(&mut self, mark: Mark) {
        while self.mark() > mark
            && let Some((node, old)) = self.trail.pop()
        {
            self.write(node, old);
        }
        self.detection.take_if(|(_, found)| *found >= mark);
        if self.injected_at >= mark {
            self.forget_fault();
        }
    }

    /// The nodes that changed after `mark`, in order. One may come more than once.
    pub(crate) fn changed_since(&self, mark: Mark) -> impl Iterator<Item = Node> {
        self.trail[mark.0..].iter().map(|&(node, _)| node)
    }

    pub(crate) fn is_required(&self, lit: Lit) -> bool {
        self.is_required[lit.index()]
    }

    pub(crate) fn set_required(&mut self, lit: Lit, is_required: bool) {
        self.is_required[lit.index()] = is_required;
    }

    /// Makes the literal of an unassigned input true, and implies what follows.
    pub(crate) fn assign(&mut self, input: Lit) -> Result<(), Conflict> {
        let mut next = self.trail.len();
        let signal = Signal::known(!input.is_inverted());
        self.change(input.node(), Signal::UNKNOWN, signal);
        while let Some(&(source, _)) = self.trail.get(next) {
            next += 1;
            let false_lit = Lit::new(source, !self.holds(Lit::new(source, true)));
            if self.is_required(false_lit) && self.holds(!false_lit) {
                return Err(Conflict);
            }
            let readers = self.readers.row(source.index());
            self.events += readers.len() as u64;
            for &node in readers {
                let old = self.of(node);
                let mut new = self.evaluate(node);
                if self.is_injected() && new != old && self.kernel.role(node) == Role::GoodOnly {
                    new = new.fault_free();
                }
                // A stuck output is known, and its gate must not overwrite it.
                if old != new && !old.is_known() {
                    self.change(node, old, new);
                }
            }
        }
        Ok(())
    }

    pub(crate) fn is_injected(&self) -> bool {
        self.stuck_node != Node::default()
    }

    /// Spreads the effect of an excited fault, as far as the first output that shows it.
    pub(crate) fn inject(&mut self, target: Target) {
        self.stuck_node = target.node;
        self.stuck_pin = target.pin;
        self.injected_at = self.mark();
        if target.pin == Pins::NONE {
            let good = self.of(target.node);
            self.change(target.node, good, good.with_error());
            self.queue.extend(self.kernel.fanouts(target.node));
        } else {
            self.queue.push(target.node);
        }
        while self.detection.is_none()
            && let Some(node) = self.queue.pop()
        {
            self.events += 1;
            let old = self.of(node);
            let new = self.evaluate(node);
            if old != new {
                self.change(node, old, new);
                self.queue.extend(self.kernel.fanouts(node));
            }
        }
        self.queue.clear();
    }

    /// Takes the injected fault out again, and keeps the good values.
    pub(crate) fn remove_fault(&mut self) {
        for change in self.injected_at.0..self.trail.len() {
            let (node, old) = self.trail[change];
            self.trail[change].1 = old.fault_free();
            self.write(node, self.of(node).fault_free());
        }
        self.forget_fault();
        self.detection = None;
    }

    fn forget_fault(&mut self) {
        self.stuck_node = Node::default();
        self.stuck_pin = Pins::NONE;
    }

    /// An observed node on which the good and the faulty circuit differ.
    pub(crate) fn detection(&self) -> Option<Node> {
        self.detection.map(|(node, _)| node)
    }
}
