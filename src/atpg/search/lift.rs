//! Finds which of a test's input values the detection really rests on.
//!
//! The two values at the detecting output are justified backwards. Nodes are taken in descending
//! order, so where a gate offers a choice, all that later gates need is known and can be shared.

use super::cone::{Cone, GoodValues};
use super::implication::Implication;
use super::scoap::Scoap;
use super::signal::{Circuits, Signal};
use crate::kernel::{EventQueue, Kernel, Lit, Node, Pins, Target};

pub(crate) struct Lifter<'k> {
    cone: Cone<'k>,
    walk: Walk<'k>,
}

struct Walk<'k> {
    kernel: &'k Kernel,
    scoap: &'k Scoap,
    /// The circuits in which each node's value must be justified.
    wanted: Vec<Circuits>,
    /// Numbered from the last node down, so that the highest comes first.
    pending: EventQueue,
    inputs: Vec<Lit>,
    steps: u64,
}

impl<'k> Lifter<'k> {
    pub(crate) fn new(kernel: &'k Kernel, scoap: &'k Scoap) -> Self {
        let wanted = vec![Circuits::NEITHER; kernel.node_count()];
        let walk = Walk {
            kernel,
            scoap,
            wanted,
            pending: EventQueue::new(kernel.node_count()),
            inputs: Vec::new(),
            steps: 0,
        };
        Self { cone: Cone::new(kernel), walk }
    }

    /// A measure of the work so far.
    pub(crate) fn work(&self) -> u64 {
        self.cone.steps + self.walk.steps
    }

    /// The input literals that the detection of `target` under `good` rests on, beyond those that
    /// already fix the good value of each node for which `is_fixed` holds. `None` if `good` does
    /// not detect it.
    pub(crate) fn lift(
        &mut self,
        good: &impl GoodValues,
        target: Target,
        is_fixed: impl Fn(Node) -> bool,
    ) -> Option<&[Lit]> {
        let output = self.cone.detection(good, target)?;
        let cone = &self.cone;
        Some(self.walk.justify(|lit| cone.get(good, lit), target, output, is_fixed))
    }

    /// [`Self::lift`] for a state that has the fault injected.
    pub(crate) fn lift_injected(
        &mut self,
        state: &Implication<'_>,
        target: Target,
        is_fixed: impl Fn(Node) -> bool,
    ) -> Option<&[Lit]> {
        Some(self.walk.justify(|lit| state.get(lit), target, state.detection()?, is_fixed))
    }
}

impl Walk<'_> {
    fn justify(
        &mut self,
        signal: impl Fn(Lit) -> Signal,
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
        let mirrored = |node: Node| Node::new(self.kernel.node_count() - node.index());
        let (wanted, pending) = (&mut self.wanted, &mut self.pending);
        let want = |wanted: &mut [Circuits], pending: &mut EventQueue, node: Node, circuits| {
            let (before, open) = (wanted[node.index()], still_open(node, circuits));
            if before == Circuits::NEITHER && open != Circuits::NEITHER {
                pending.push(mirrored(node));
            }
            wanted[node.index()] = before.or(open);
        };
        self.inputs.clear();
        want(wanted, pending, output, Circuits::BOTH);
        while let Some(node) = pending.pop().map(mirrored) {
            self.steps += 1;
            let circuits = std::mem::take(&mut wanted[node.index()]);
            if self.kernel.column(node).is_some() {
                self.inputs
                    .push(Lit::new(node, signal(Lit::new(node, true)).true_in().includes(Circuits::GOOD)));
                continue;
            }
            let gate = self.kernel.gate(node);
            let is_stuck = |pin: usize| node == target.node && target.pin.contains(pin);
            // A stuck pin has its faulty value for nothing.
            let through = |pin: usize, circuits: Circuits| match is_stuck(pin) {
                true => Some(Circuits::GOOD).filter(|&good| circuits.includes(good)),
                false => Some(circuits).filter(|&circuits| circuits != Circuits::NEITHER),
            };
            let mut needs_one = if gate.is_xor() {
                Circuits::NEITHER
            } else {
                signal(Lit::new(node, true)).false_in().and(circuits)
            };
            for (pin, fanin) in gate.fanins().enumerate() {
                if let Some(circuits) = through(pin, circuits.except(needs_one)) {
                    want(wanted, pending, fanin.node(), circuits);
                }
            }
            while needs_one != Circuits::NEITHER {
                let mut best = (f32::INFINITY, 0, Circuits::NEITHER);
                for (pin, fanin) in gate.fanins().enumerate() {
                    let seen = if is_stuck(pin) { signal(fanin).broken() } else { signal(fanin) };
                    let served = seen.false_in().and(needs_one);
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
