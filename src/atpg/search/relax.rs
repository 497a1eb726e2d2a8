//! Test relaxation: finds which of a test's input values the detection really rests on.
//!
//! The two values at the detecting output are justified backwards. Nodes are taken in descending
//! order, so where a gate offers a choice, all that later gates need is known and can be shared.
//! Three-valued simulation of the inputs that are kept still detects the fault.

use super::cone::{FaultCone, GoodValues};
use super::implication::Implication;
use super::scoap::{Circuit, Scoap};
use super::signal::{Machines, Signal};
use crate::kernel::{EventQueue, Kernel, Lit, Node, Pins, Role, Target};

pub(crate) struct Relaxer<'k> {
    cone: FaultCone<'k>,
    backtrace: Backtrace<'k>,
}

struct Backtrace<'k> {
    kernel: &'k Kernel,
    scoap: &'k Scoap,
    /// The circuits in which each node's value must be justified.
    wanted: Vec<Machines>,
    /// Numbered from the last node down, so that the highest comes first.
    pending: EventQueue,
    inputs: Vec<Lit>,
    steps: u64,
}

impl<'k> Relaxer<'k> {
    pub(crate) fn new(Circuit { kernel, scoap }: Circuit<'k>) -> Self {
        let wanted = vec![Machines::NEITHER; kernel.node_count()];
        let backtrace = Backtrace {
            kernel,
            scoap,
            wanted,
            pending: EventQueue::new(kernel.node_count()),
            inputs: Vec::new(),
            steps: 0,
        };
        Self { cone: FaultCone::new(kernel), backtrace }
    }

    pub(crate) fn work(&self) -> u64 {
        self.cone.steps + self.backtrace.steps
    }

    /// The input literals that the detection of `target` under `good` rests on, beyond those that
    /// already fix the good value of each node for which `is_fixed` holds. `None` if `good` does
    /// not detect it.
    pub(crate) fn relax(
        &mut self,
        good: &impl GoodValues,
        target: Target,
        is_fixed: impl Fn(Node) -> bool,
    ) -> Option<&[Lit]> {
        let output = self.cone.detection(good, target)?;
        let cone = &self.cone;
        Some(self.backtrace.justify(|lit| cone.get(good, lit), target, output, is_fixed))
    }

    /// The input literals that keep the kernel's requirement true, as it is under `good`.
    pub(crate) fn relax_requirement(&mut self, good: &impl GoodValues) -> &[Lit] {
        let requirement = self.backtrace.kernel.requirement();
        // No node lies past this fault, so all are justified in the good circuit alone.
        let no_fault = Target { node: Node::new(self.backtrace.kernel.node_count()), ..Target::default() };
        self.backtrace.justify(|lit| good.get(lit), no_fault, requirement.node(), |_| false)
    }

    /// [`Self::relax`] for a state that has the fault injected.
    pub(crate) fn relax_injected(
        &mut self,
        state: &Implication<'_>,
        target: Target,
        is_fixed: impl Fn(Node) -> bool,
    ) -> Option<&[Lit]> {
        Some(self.backtrace.justify(|lit| state.get(lit), target, state.detection()?, is_fixed))
    }
}

impl Backtrace<'_> {
    fn justify(
        &mut self,
        signal: impl Fn(Lit) -> Signal,
        target: Target,
        output: Node,
        is_fixed: impl Fn(Node) -> bool,
    ) -> &[Lit] {
        // Below the fault the two circuits are one, and at a stuck output only the good one counts.
        let first_faulty = target.node.index() + usize::from(target.pin == Pins::NONE);
        let still_open = |node: Node, machines: Machines| {
            let machines = match node.index() < first_faulty {
                true if node == target.node => machines.and(Machines::GOOD),
                true => Machines::GOOD,
                false if self.kernel.column(node).is_some() || self.kernel.role(node) == Role::GoodOnly => {
                    Machines::GOOD
                }
                false => machines,
            };
            if is_fixed(node) { machines.except(Machines::GOOD) } else { machines }
        };
        let mirrored = |node: Node| Node::new(self.kernel.node_count() - node.index());
        let wanted = &mut self.wanted;
        let pending = &mut self.pending;
        let want = |wanted: &mut [Machines], pending: &mut EventQueue, node: Node, machines| {
            let before = wanted[node.index()];
            let open = still_open(node, machines);
            if before == Machines::NEITHER && open != Machines::NEITHER {
                pending.push(mirrored(node));
            }
            wanted[node.index()] = before.or(open);
        };
        self.inputs.clear();
        want(wanted, pending, output, Machines::BOTH);
        for condition in self.kernel.conditions(target) {
            want(wanted, pending, condition.node(), Machines::GOOD);
        }
        while let Some(node) = pending.pop().map(mirrored) {
            self.steps += 1;
            let machines = std::mem::take(&mut wanted[node.index()]);
            if self.kernel.column(node).is_some() {
                self.inputs
                    .push(Lit::new(node, signal(Lit::new(node, true)).true_in().includes(Machines::GOOD)));
                continue;
            }
            let gate = self.kernel.gate(node);
            let is_stuck = |pin: usize| node == target.node && target.pin.contains(pin);
            // A stuck pin has its faulty value for nothing.
            let through = |pin: usize, machines: Machines| match is_stuck(pin) {
                true => Some(Machines::GOOD).filter(|&good| machines.includes(good)),
                false => Some(machines).filter(|&machines| machines != Machines::NEITHER),
            };
            // The machines in which the gate is false, so that one controlling input justifies it.
            let mut needs_one = if gate.is_xor() {
                Machines::NEITHER
            } else {
                signal(Lit::new(node, true)).false_in().and(machines)
            };
            for (pin, fanin) in gate.fanins().enumerate() {
                if let Some(machines) = through(pin, machines.except(needs_one)) {
                    want(wanted, pending, fanin.node(), machines);
                }
            }
            while needs_one != Machines::NEITHER {
                let mut best = (f32::INFINITY, 0, Machines::NEITHER);
                for (pin, fanin) in gate.fanins().enumerate() {
                    let seen = if is_stuck(pin) { signal(fanin).with_error() } else { signal(fanin) };
                    let served = seen.false_in().and(needs_one);
                    let open = through(pin, served).map(|machines| still_open(fanin.node(), machines));
                    let cost = if open.is_none_or(|open| wanted[fanin.node().index()].includes(open)) {
                        0.0
                    } else if is_fixed(fanin.node()) || wanted[fanin.node().index()] != Machines::NEITHER {
                        0.5
                    } else {
                        self.scoap.cost(!fanin)
                    };
                    let cost = if served == needs_one { cost } else { cost * 2.0 + 0.75 };
                    if served != Machines::NEITHER && cost < best.0 {
                        best = (cost, pin, served);
                    }
                }
                let (_, pin, served) = best;
                assert_ne!(served, Machines::NEITHER, "a false AND has a false pin");
                if let Some(machines) = through(pin, served) {
                    want(wanted, pending, gate.0[pin].node(), machines);
                }
                needs_one = needs_one.except(served);
            }
        }
        &self.inputs
    }
}
