//! Finds which of a test's input values the detection really rests on.
//!
//! The two values at the detecting output are justified backwards. Nodes are taken in descending
//! order, so where a gate offers a choice, all that later gates need is known and can be shared.

use std::collections::BinaryHeap;

use super::implication::Implication;
use super::scoap::Scoap;
use super::signal::Circuits;
use crate::kernel::{Kernel, Lit, Node, Pins, Target};

pub(crate) struct Lifter<'k> {
    kernel: &'k Kernel,
    scoap: &'k Scoap,
    /// The circuits in which each node's value must be justified.
    wanted: Vec<Circuits>,
    pending: BinaryHeap<Node>,
    inputs: Vec<Lit>,
}

impl<'k> Lifter<'k> {
    pub(crate) fn new(kernel: &'k Kernel, scoap: &'k Scoap) -> Self {
        let wanted = vec![Circuits::NEITHER; kernel.node_count()];
        Self { kernel, scoap, wanted, pending: BinaryHeap::new(), inputs: Vec::new() }
    }

    /// Input literals that keep `target` detected at `output`, beyond those that already fix the
    /// good value of each node for which `is_fixed` holds.
    pub(crate) fn lift(
        &mut self,
        state: &Implication<'_>,
        target: Target,
        output: Node,
        is_fixed: impl Fn(Node) -> bool,
    ) -> &[Lit] {
        // Below the fault the two circuits are one, and at a stuck output only the good one counts.
        let first_faulty = target.node.index() + usize::from(target.pin == Pins::NONE);
        let still_open = |node: Node, circuits: Circuits| {
            let circuits = match node.index() < first_faulty {
                true if node == target.node => circuits.and(Circuits::GOOD),
                true => Circuits::GOOD,
                false if self.kernel.column(node).is_some() => Circuits::GOOD,
                false => circuits,
            };
            if is_fixed(node) { circuits.except(Circuits::GOOD) } else { circuits }
        };
        let (wanted, pending) = (&mut self.wanted, &mut self.pending);
        let want = |wanted: &mut [Circuits], pending: &mut BinaryHeap<Node>, node: Node, circuits| {
            let (before, open) = (wanted[node.index()], still_open(node, circuits));
            if before == Circuits::NEITHER && open != Circuits::NEITHER {
                pending.push(node);
            }
            wanted[node.index()] = before.or(open);
        };
        self.inputs.clear();
        want(wanted, pending, output, Circuits::BOTH);
        while let Some(node) = pending.pop() {
            let circuits = std::mem::take(&mut wanted[node.index()]);
            if self.kernel.column(node).is_some() {
                self.inputs.push(Lit::new(node, state.holds(Lit::new(node, true))));
                continue;
            }
            let gate = self.kernel.gate(node);
            let signals = state.pin_signals(node, gate);
            // A stuck pin has its faulty value for nothing.
            let through =
                |pin: usize, circuits: Circuits| match node == target.node && target.pin.contains(pin) {
                    true => Some(Circuits::GOOD).filter(|&good| circuits.includes(good)),
                    false => Some(circuits).filter(|&circuits| circuits != Circuits::NEITHER),
                };
            let mut needs_one =
                if gate.is_xor() { Circuits::NEITHER } else { state.of(node).false_in().and(circuits) };
            for (pin, fanin) in gate.fanins().enumerate() {
                if let Some(circuits) = through(pin, circuits.except(needs_one)) {
                    want(wanted, pending, fanin.node(), circuits);
                }
            }
            while needs_one != Circuits::NEITHER {
                let mut best = (f32::INFINITY, 0, Circuits::NEITHER);
                for (pin, fanin) in gate.fanins().enumerate() {
                    let served = signals[pin].false_in().and(needs_one);
                    let open = through(pin, served).map(|circuits| still_open(fanin.node(), circuits));
                    let cost = if open.is_none_or(|open| wanted[fanin.node().index()].includes(open)) {
                        0.0
                    } else if is_fixed(fanin.node()) || wanted[fanin.node().index()] != Circuits::NEITHER {
                        0.5
                    } else {
                        self.scoap.cost(!fanin)
                    };
                    let cost = if served == needs_one { cost } else { cost * 2.0 + 0.75 };
                    if served != Circuits::NEITHER && cost < best.0 {
                        best = (cost, pin, served);
                    }
                }
                let (_, pin, served) = best;
                assert_ne!(served, Circuits::NEITHER, "a false AND has a false pin");
                if let Some(circuits) = through(pin, served) {
                    want(wanted, pending, gate.0[pin].node(), circuits);
                }
                needs_one = needs_one.except(served);
            }
        }
        &self.inputs
    }
}
