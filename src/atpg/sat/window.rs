//! A miter of a window: only the gates nearest to a fault, as in don't-care resynthesis.
//!
//! The lines that enter the window are free, and an effect that leaves it counts as seen. Both only
//! add solutions, so a fault with none in the window is untestable. Most redundancy is local, and a
//! window proves it at a cost that does not grow with the circuit. A solution is a test if the
//! window holds the fault's whole cone, and otherwise only a hint.
//!
//! As in the whole miter, clauses only define new variables, so neighbouring faults share a solver.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::solver::{SatLit, Solver};
use crate::kernel::{Gate, Kernel, Lit, Node, Target};

/// The nodes that a breadth-first walk meets: forwards from a stem, and backwards from each node.
struct Window {
    /// Those that the stem reaches inside the window, in ascending order.
    cone: Vec<Node>,
    nodes: Vec<Node>,
    /// Those that the window reads, and does not hold.
    border: Vec<Node>,
    is_whole: bool,
}

impl Window {
    fn grow(kernel: &Kernel, stem: Option<Node>, roots: impl Iterator<Item = Node>, size: usize) -> Self {
        let mut waiting: VecDeque<(Node, bool)> =
            stem.map(|stem| (stem, true)).into_iter().chain(roots.map(|root| (root, false))).collect();
        let mut is_met: FxHashSet<(Node, bool)> = waiting.iter().copied().collect();
        let (mut cone, mut nodes) = (Vec::new(), Vec::new());
        while nodes.len() < size
            && let Some((node, is_in_cone)) = waiting.pop_front()
        {
            nodes.push(node);
            cone.extend(is_in_cone.then_some(node));
            let goes_on = is_in_cone && !kernel.route(node).is_observed;
            let onwards = kernel.fanouts(node).iter().filter(|_| goes_on).map(|&reader| (reader, true));
            for next in onwards.chain(kernel.gate(node).fanins().map(|fanin| (fanin.node(), false))) {
                if !is_met.contains(&(next.0, true)) && is_met.insert(next) {
                    waiting.push_back(next);
                }
            }
        }
        cone.sort_unstable();
        let border: Vec<Node> = waiting.into_iter().map(|(node, _)| node).collect();
        Self { cone, nodes, is_whole: border.is_empty(), border }
    }
}

#[derive(Clone, Copy)]
struct GoodNode {
    value: SatLit,
    is_defined: bool,
}

/// What a window asks of the solver for one target.
pub(crate) struct Question {
    assumptions: Vec<SatLit>,
    /// Whether nothing was left out, so that a solution is a test.
    pub(crate) is_whole: bool,
}

pub(crate) struct WindowMiter<'k, S> {
    kernel: &'k Kernel,
    solver: S,
    /// The most nodes round each stem.
    size: usize,
    good: FxHashMap<Node, GoodNode>,
    /// The nodes with a good variable.
    encoded: Vec<Node>,
    /// For each stem, a variable that implies that its flip leaves its window, and whether that is whole.
    flips: FxHashMap<Node, (SatLit, bool)>,
}

impl<'k, S: Solver> WindowMiter<'k, S> {
    pub(crate) fn new(kernel: &'k Kernel, solver: S, size: usize) -> Self {
        Self {
            kernel,
            solver,
            size,
            good: FxHashMap::default(),
            encoded: Vec::new(),
            flips: FxHashMap::default(),
        }
    }

    /// Assumptions that hold for every test of `target`.
    pub(crate) fn detection(&mut self, target: Target) -> Question {
        let kernel = self.kernel;
        let stem = kernel.route(target.node).stem;
        let mut needed = vec![target.excitation];
        for (node, pins) in kernel.dominators(target).take_while(|&(node, _)| node <= stem) {
            let gate = kernel.gate(node);
            needed.extend(gate.without(pins).into_iter().filter(|&side| !gate.is_xor() && side != Lit::TRUE));
        }
        needed.extend(kernel.conditions(target));
        let (flip, is_flip_whole) = self.flips.get(&stem).copied().unwrap_or_else(|| self.flip(stem));
        let below = Window::grow(kernel, None, needed.iter().map(|lit| lit.node()), self.size / 2);
        self.define_good_nodes(&below);
        let assumptions = needed.into_iter().map(|lit| self.good(lit)).chain([flip]).collect();
        Question { assumptions, is_whole: is_flip_whole && below.is_whole }
    }

    /// Whether the window of the target's region is encoded already.
    pub(crate) fn has_window_of(&self, target: Target) -> bool {
        self.flips.contains_key(&self.kernel.route(target.node).stem)
    }

    pub(crate) fn size(&self) -> usize {
        self.solver.variable_count()
    }

    pub(crate) fn work(&self) -> u64 {
        self.solver.work()
    }

    pub(crate) fn solve(&mut self, question: &Question, conflicts: u64) -> Option<bool> {
        self.solver.solve(&question.assumptions, conflicts)
    }

    /// The last solution's values of the inputs that the windows reach.
    pub(crate) fn solution(&self) -> impl Iterator<Item = Lit> {
        let inputs = self.encoded.iter().filter(|&&node| self.kernel.column(node).is_some());
        inputs.map(|node| Lit::new(*node, self.solver.value(self.good[node].value)))
    }

    fn good(&mut self, lit: Lit) -> SatLit {
        let good = self.good.entry(lit.node()).or_insert_with(|| {
            self.encoded.push(lit.node());
            GoodNode { value: self.solver.new_variable(), is_defined: false }
        });
        good.value ^ lit.is_inverted()
    }

    fn define_good_nodes(&mut self, window: &Window) {
        for &node in &window.nodes {
            self.define_good_node(node);
        }
        // A gate on the border that reads only the window's lines ties them together at no cost.
        for &node in &window.border {
            let lines = self.kernel.gate(node).fanins().map(|fanin| fanin.node());
            if lines.chain([node]).all(|line| self.good.contains_key(&line)) {
                self.define_good_node(node);
            }
        }
    }

    fn define_good_node(&mut self, node: Node) {
        let value = self.good(Lit::new(node, true));
        if self.kernel.column(node).is_none() && !self.good[&node].is_defined {
            self.good.insert(node, GoodNode { value, is_defined: true });
            self.define(value, self.kernel.gate(node), Self::good);
        }
    }

    fn define(&mut self, output: SatLit, gate: Gate, variable_of: impl Fn(&mut Self, Lit) -> SatLit) {
        let mut pins = [output; Gate::MAX_PINS];
        for (pin, fanin) in pins.iter_mut().zip(gate.fanins()) {
            *pin = variable_of(self, fanin);
        }
        self.solver.define(output, gate, &pins[..gate.fanins().count()]);
    }

    /// The faulty copy of the stem's cone, with a D-chain. Until an effect leaves the window,
    /// nothing outside differs, so the copy may read good values from there.
    fn flip(&mut self, stem: Node) -> (SatLit, bool) {
        let kernel = self.kernel;
        let window = Window::grow(kernel, Some(stem), std::iter::empty(), self.size);
        self.define_good_nodes(&window);
        // For each node of the cone, its faulty value and its variable of the D-chain.
        let mut copies: FxHashMap<Node, (SatLit, SatLit)> = FxHashMap::default();
        let start = self.solver.new_variable();
        copies.insert(stem, (self.good(Lit::new(stem, false)), start));
        for &node in &window.cone[1..] {
            let good = self.good(Lit::new(node, true));
            let (faulty, on_path) = (self.solver.new_variable(), self.solver.new_variable());
            self.define(faulty, kernel.gate(node), |miter, fanin| match copies.get(&fanin.node()) {
                Some(&(faulty, _)) => faulty ^ fanin.is_inverted(),
                None => miter.good(fanin),
            });
            self.solver.add([!on_path, good, faulty]);
            self.solver.add([!on_path, !good, !faulty]);
            copies.insert(node, (faulty, on_path));
        }
        for node in window.cone.iter().filter(|&&node| !kernel.route(node).is_observed) {
            let readers = kernel.fanouts(*node);
            if readers.iter().all(|reader| copies.contains_key(reader)) {
                self.solver.add(readers.iter().map(|reader| copies[reader].1).chain([!copies[node].1]));
            }
        }
        self.flips.insert(stem, (start, window.is_whole));
        (start, window.is_whole)
    }
}
