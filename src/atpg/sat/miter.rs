//! The miter: detection as a SAT problem, after Larrabee.
//!
//! A fault is detected when it is excited, its region's side inputs let it reach the stem, and
//! flipping the stem is seen. The last is encoded once for each stem: a faulty copy of the gates
//! up to its dominator, or to the outputs, with a D-chain: variables that mark a path of
//! differences. From a dominator the argument repeats. Clauses only define new variables, and a
//! fault is a list of assumptions, so one solver serves many faults and keeps what it learns.

use rustc_hash::FxHashMap;

use super::solver::{Batsat, SatLit, Solver};
use crate::kernel::{EventQueue, Gate, Kernel, Lit, Node, Pins, Role, Target};
use crate::progress::{Progress, Silent};

#[derive(Clone, Copy)]
struct FaultyCopy {
    value: SatLit,
    /// Its variable of the D-chain.
    on_path: SatLit,
}

pub(crate) struct Miter<'k> {
    kernel: &'k Kernel,
    solver: Batsat<'k>,
    good: Vec<Option<SatLit>>,
    /// The nodes with a good variable. From `defined` on, they still lack their clauses.
    encoded: Vec<Node>,
    defined: usize,
    /// For each stem, a variable that implies that its flip arrives.
    flips: FxHashMap<Node, SatLit>,
    /// For the nodes of the cone in hand.
    copies: Vec<Option<FaultyCopy>>,
    queue: EventQueue,
    /// The value to try first for each node, if any is given.
    preferred: Vec<bool>,
}

impl<'k> Miter<'k> {
    pub(crate) fn new(kernel: &'k Kernel) -> Self {
        Self::stoppable(kernel, &Silent)
    }

    /// One that gives up when `progress` says to stop.
    pub(crate) fn stoppable(kernel: &'k Kernel, progress: &'k dyn Progress) -> Self {
        Self {
            kernel,
            solver: Batsat::new(progress),
            good: vec![None; kernel.node_count()],
            encoded: Vec::new(),
            defined: 0,
            preferred: Vec::new(),
            flips: FxHashMap::default(),
            copies: vec![None; kernel.node_count()],
            queue: EventQueue::new(kernel.node_count()),
        }
    }

    pub(crate) fn clear(&mut self) {
        for node in self.encoded.drain(..) {
            self.good[node.index()] = None;
        }
        self.solver.clear();
        self.defined = 0;
        self.flips.clear();
    }

    /// Clears the problem, and from then on looks for solutions near the values that `holds` gives.
    pub(crate) fn restart_near(&mut self, holds: impl Fn(Lit) -> bool) {
        self.clear();
        self.preferred.clear();
        self.preferred
            .extend((0..self.kernel.node_count()).map(|node| holds(Lit::new(Node::new(node), true))));
    }

    pub(crate) fn size(&self) -> usize {
        self.solver.variable_count()
    }

    pub(crate) fn work(&self) -> u64 {
        self.solver.work()
    }

    /// Assumptions that hold for exactly the tests of `target`.
    pub(crate) fn detection(&mut self, target: Target) -> Vec<SatLit> {
        let mut conditions = vec![self.good(target.excitation)];
        let mut node = target.node;
        if target.pin != Pins::NONE {
            self.sensitise(node, target.pin, &mut conditions);
        }
        loop {
            let route = self.kernel.route(node);
            if route.is_observed {
                break;
            }
            match route.dominator() {
                Some((reader, pin)) if self.kernel.fanouts(node).len() == 1 => {
                    self.sensitise(reader, pin, &mut conditions);
                }
                dominator => conditions.push(self.flip(node, dominator.map(|(dominator, _)| dominator))),
            }
            let Some((next, _)) = route.dominator() else { break };
            node = next;
        }
        for condition in self.kernel.conditions(target) {
            conditions.push(self.good(condition));
        }
        self.define_good_nodes();
        conditions
    }

    /// An assumption that holds when `lit` is true in the good circuit.
    pub(crate) fn good_value(&mut self, lit: Lit) -> SatLit {
        let value = self.good(lit);
        self.define_good_nodes();
        value
    }

    /// One assumption that stands for all those of [`Self::detection`].
    pub(crate) fn selector(&mut self, target: Target) -> SatLit {
        let selector = self.solver.new_variable();
        for condition in self.detection(target) {
            self.solver.add([!selector, condition]);
        }
        selector
    }

    pub(crate) fn solve(&mut self, conditions: &[SatLit], conflicts: u64) -> Option<bool> {
        self.solver.solve(conditions, conflicts)
    }

    /// Makes `condition` hold in every later solution.
    pub(crate) fn require(&mut self, condition: SatLit) {
        self.solver.add([condition]);
    }

    /// Keeps `lits` from all being true in the good circuit of any later solution.
    pub(crate) fn forbid(&mut self, lits: &[Lit]) {
        let clause: Vec<SatLit> = lits.iter().map(|&lit| self.good_value(!lit)).collect();
        self.solver.add(clause);
    }

    /// Whether the last proof that there is no solution rests on the assumption.
    pub(crate) fn is_in_core(&self, assumption: SatLit) -> bool {
        self.solver.is_in_core(assumption)
    }

    /// The inputs of the last solution. They decide every gate that is encoded.
    pub(crate) fn solution(&self) -> impl Iterator<Item = Lit> {
        let inputs = self.encoded.iter().filter(|&&node| self.kernel.column(node).is_some());
        inputs.filter_map(|&node| Some(Lit::new(node, self.solver.value(self.good[node.index()]?))))
    }

    fn good(&mut self, lit: Lit) -> SatLit {
        let variable = *self.good[lit.node().index()].get_or_insert_with(|| {
            self.encoded.push(lit.node());
            self.solver.new_variable_preferring(self.preferred.get(lit.node().index()).copied())
        });
        variable ^ lit.is_inverted()
    }

    fn define_good_nodes(&mut self) {
        while let Some(&node) = self.encoded.get(self.defined) {
            self.defined += 1;
            if self.kernel.column(node).is_none() {
                let output = self.good(Lit::new(node, true));
                self.define(output, self.kernel.gate(node), Self::good);
            }
        }
    }

    fn define(&mut self, output: SatLit, gate: Gate, variable_of: impl Fn(&mut Self, Lit) -> SatLit) {
        let mut pins = [output; Gate::MAX_PINS];
        for (pin, fanin) in pins.iter_mut().zip(gate.fanins()) {
            *pin = variable_of(self, fanin);
        }
        self.solver.define(output, gate, &pins[..gate.fanins().count()]);
    }

    fn sensitise(&mut self, node: Node, pin: Pins, conditions: &mut Vec<SatLit>) {
        let gate = self.kernel.gate(node);
        for (_, side) in gate.fanins().enumerate().filter(|&(other, _)| !pin.contains(other)) {
            // Any value passes an XOR, but the solution must give it one.
            let side = self.good(side);
            conditions.extend((!gate.is_xor()).then_some(side));
        }
    }

    fn flip(&mut self, stem: Node, dominator: Option<Node>) -> SatLit {
        if let Some(&known) = self.flips.get(&stem) {
            return known;
        }
        let kernel = self.kernel;
        let good = self.good(Lit::new(stem, true));
        let start = self.solver.new_variable();
        self.copies[stem.index()] = Some(FaultyCopy { value: !good, on_path: start });
        self.queue.extend(kernel.fanouts(stem));
        let mut cone = vec![stem];
        while let Some(node) = self.queue.pop() {
            let good = self.good(Lit::new(node, true));
            let faulty = self.solver.new_variable_preferring(self.preferred.get(node.index()).copied());
            let on_path = self.solver.new_variable();
            self.define(faulty, kernel.gate(node), |miter, fanin| match miter.copies[fanin.node().index()] {
                Some(copy) => copy.value ^ fanin.is_inverted(),
                None => miter.good(fanin),
            });
            self.solver.add([!on_path, good, faulty]);
            self.solver.add([!on_path, !good, !faulty]);
            self.copies[node.index()] = Some(FaultyCopy { value: faulty, on_path });
            cone.push(node);
            if Some(node) != dominator {
                self.queue.extend(kernel.fanouts(node));
            }
        }
        let on_path = |node: &Node| self.copies[node.index()].expect("it is in the cone").on_path;
        for node in cone.iter().filter(|&&node| Some(node) != dominator && !kernel.fanouts(node).is_empty()) {
            let onwards = kernel.fanouts(*node).iter().filter(|&&reader| kernel.role(reader) == Role::Value);
            self.solver.add(onwards.map(on_path).chain([!on_path(node)]));
        }
        if let Some(dominator) = dominator {
            self.solver.add([!start, on_path(&dominator)]);
        }
        for node in cone {
            self.copies[node.index()] = None;
        }
        self.flips.insert(stem, start);
        start
    }
}
