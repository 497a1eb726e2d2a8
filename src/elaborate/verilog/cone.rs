//! Cuts the logic of one bit out of a statement, and makes it a gate or a cell.
//!
//! A netlist repeats a few shapes many times, so each cone is written as a recipe that does not
//! name its nets, and a cell type is built only for a recipe that is new.

use rustc_hash::FxHashMap;

use super::dag::{Dag, Node, Operation};
use super::template::Bit;
use crate::elaborate::Builder;
use crate::elaborate::logic::Logic;
use crate::logic::GateKind;
use crate::netlist::{CellType, ElementKind, Storage, Term, TermId};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Step {
    /// Puts an earlier result aside for the next operation. Those left at the end are the roots.
    Take(u32),
    Pin(u32),
    Apply(Operation),
}

#[derive(Default)]
pub(super) struct Cones {
    /// The bits that the last cone reads, each once.
    pub(super) pins: Vec<Bit>,
    recipe: Vec<Step>,
    kinds: FxHashMap<Vec<Step>, ElementKind>,
    /// For each node and each bit, the last cone that met it and the result that it is there.
    node_results: Vec<(u32, u32)>,
    bit_results: Vec<(u32, u32)>,
    cone: u32,
    pending: Vec<(Node, bool)>,
}

impl Cones {
    /// `roots` is one value, or a flip-flop's next state, clock, clear and preset. Returns the
    /// size of the cone.
    pub(super) fn cut(&mut self, dag: &Dag, roots: &[Node]) -> usize {
        self.cone += 1;
        self.pins.clear();
        self.recipe.clear();
        self.node_results.resize(self.node_results.len().max(dag.len()), (0, 0));
        self.pending.extend(roots.iter().rev().map(|&root| (root, false)));
        let mut results = 0;
        while let Some((node, is_ready)) = self.pending.pop() {
            let (operation, operands) = dag.get(node);
            if self.node_results[node.index()].0 == self.cone {
                continue;
            }
            if !is_ready && !operands.is_empty() {
                self.pending.push((node, true));
                self.pending.extend(operands.iter().rev().map(|&operand| (operand, false)));
                continue;
            }
            let mut step = Step::Apply(operation);
            if let (Operation::Read(bit), None) = (operation, node.value()) {
                self.bit_results.resize(self.bit_results.len().max(bit.index() + 1), (0, 0));
                if self.bit_results[bit.index()].0 == self.cone {
                    self.node_results[node.index()] = self.bit_results[bit.index()];
                    continue;
                }
                self.bit_results[bit.index()] = (self.cone, results);
                step = Step::Pin(self.pins.len() as u32);
                self.pins.push(bit);
            }
            self.take(operands);
            self.recipe.push(step);
            self.node_results[node.index()] = (self.cone, results);
            results += 1;
        }
        self.take(roots);
        self.recipe.len()
    }

    fn take(&mut self, nodes: &[Node]) {
        self.recipe.extend(nodes.iter().map(|node| Step::Take(self.node_results[node.index()].1)));
    }

    /// What the last cone is.
    pub(super) fn kind(&mut self, builder: &mut Builder) -> ElementKind {
        if let Some(&kind) = self.kinds.get(&self.recipe) {
            return kind;
        }
        let cell = cell_of(&self.recipe, self.pins.len());
        let kind =
            cell.as_gate().map_or_else(|| ElementKind::Cell(builder.cell_type(cell)), ElementKind::Gate);
        self.kinds.insert(self.recipe.clone(), kind);
        kind
    }
}

fn cell_of(recipe: &[Step], pins: usize) -> CellType {
    let mut logic = Logic::default();
    let (mut results, mut taken): (Vec<TermId>, Vec<TermId>) = (Vec::new(), Vec::new());
    for &step in recipe {
        let result = match step {
            Step::Take(result) => {
                taken.push(results[result as usize]);
                continue;
            }
            Step::Pin(pin) => logic.pin(pin as usize),
            Step::Apply(Operation::Read(constant)) => logic.constant(constant == Bit::constant(true)),
            Step::Apply(Operation::Held) => logic.term(Term::State),
            Step::Apply(Operation::Gate(GateKind::Not)) => logic.not(taken[0]),
            Step::Apply(Operation::Gate(kind)) => logic.gate(kind, taken.iter().copied()),
            Step::Apply(Operation::Mux) => logic.mux(taken[0], taken[1], taken[2]),
        };
        results.push(result);
        taken.clear();
    }
    let mut inputs: Vec<String> = (0..pins).map(|pin| format!("I{pin}")).collect();
    let &[next_state, clock, clear, preset] = taken.as_slice() else {
        return logic.into_cell("assign", inputs, vec![("Y".into(), taken[0])], None);
    };
    for (root, name) in [(preset, "S"), (clear, "R"), (clock, "C"), (next_state, "D")] {
        if let Some(pin) = logic.pin_of(root) {
            inputs[pin] = name.into();
        }
    }
    let [clear, preset] = [clear, preset].map(|term| (logic.value(term) != Some(false)).then_some(term));
    let outputs = vec![("Q".into(), logic.term(Term::State))];
    logic.into_cell(
        "DFF",
        inputs,
        outputs,
        Some(Storage { clock: Some(clock), clear, preset, ..Storage::new(next_state) }),
    )
}
