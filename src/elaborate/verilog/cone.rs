//! Cuts the logic of one bit out of a statement, and makes it a gate or a cell.
//!
//! A netlist repeats a few shapes many times, so each cone is written as a recipe that does not
//! name its nets, and a cell type is built only for a recipe that is new.

use rustc_hash::FxHashMap;

use super::dag::{Dag, Gated, Node, Operation};
use super::template::Bit;
use crate::elaborate::Builder;
use crate::elaborate::logic::Logic;
use crate::logic::{GateKind, Value};
use crate::netlist::{CellType, ElementKind, Storage, Term, TermId};

/// What an element computes.
#[derive(Clone, Copy)]
pub(super) enum Roots {
    Value(Node),
    ThreeState(Gated),
    Latch(Gated),
    FlipFlop { next_state: Node, clock: Node, clear: Node, preset: Node },
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Step {
    /// Puts an earlier result aside for the next operation. Those left at the end are the roots.
    Take(u32),
    Pin(u32),
    Apply(Operation),
    /// Ends a recipe whose two roots are a latch's and not a three-state driver's.
    Latch,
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
    /// Returns the size of the cone.
    pub(super) fn cut(&mut self, dag: &Dag, roots: Roots) -> usize {
        match roots {
            Roots::Value(value) => self.write_recipe(dag, &[value]),
            Roots::ThreeState(Gated { data, enable }) => self.write_recipe(dag, &[data, enable]),
            Roots::Latch(Gated { data, enable }) => {
                self.write_recipe(dag, &[data, enable]);
                self.recipe.push(Step::Latch);
            }
            Roots::FlipFlop { next_state, clock, clear, preset } => {
                self.write_recipe(dag, &[next_state, clock, clear, preset]);
            }
        }
        self.recipe.len()
    }

    /// Whether the last cone has an x or a z.
    pub(super) fn has_unknown(&self) -> bool {
        self.recipe.contains(&Step::Apply(Operation::Unknown))
    }

    fn write_recipe(&mut self, dag: &Dag, roots: &[Node]) {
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
    let mut results: Vec<TermId> = Vec::new();
    let mut taken: Vec<TermId> = Vec::new();
    for &step in recipe {
        let result = match step {
            Step::Take(result) => {
                taken.push(results[result as usize]);
                continue;
            }
            Step::Latch => continue,
            Step::Apply(Operation::Unknown) => logic.term(Term::Gate(GateKind::Unknown, Vec::new())),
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
    match *taken {
        [data, enable] if recipe.ends_with(&[Step::Latch]) => {
            let inputs = pin_names(&logic, pins, &[(enable, "E"), (data, "D")]);
            let mut cell =
                storage_cell(logic, "DLATCH", inputs, Storage { clock: Some(enable), ..Storage::new(data) });
            cell.latch = cell.storage.take();
            cell
        }
        [data, enable] => {
            let inputs = pin_names(&logic, pins, &[(enable, "E"), (data, "A")]);
            three_state_cell(logic, "assign", inputs, data, enable)
        }
        [next_state, clock, clear, preset] => {
            let inputs =
                pin_names(&logic, pins, &[(preset, "S"), (clear, "R"), (clock, "C"), (next_state, "D")]);
            let [clear, preset] =
                [clear, preset].map(|term| (logic.value(term) != Some(false)).then_some(term));
            // Where the block tests its preset first, that is already part of the clear.
            let both_active = [Value::from(false), Value::from(true)];
            let storage =
                Storage { clock: Some(clock), clear, preset, both_active, ..Storage::new(next_state) };
            storage_cell(logic, "DFF", inputs, storage)
        }
        _ => {
            let inputs = pin_names(&logic, pins, &[]);
            logic.into_cell("assign", inputs, vec![("Y".into(), taken[0])], None)
        }
    }
}

/// A pin that is a root, or its inverse, is named for it. The last name given wins.
fn pin_names(logic: &Logic, count: usize, roots: &[(TermId, &str)]) -> Vec<String> {
    let mut names: Vec<String> = (0..count).map(|pin| format!("I{pin}")).collect();
    for &(root, name) in roots {
        if let Some(pin) = logic.pin_of(root) {
            names[pin] = name.into();
        }
    }
    names
}

fn storage_cell(mut logic: Logic, name: &str, inputs: Vec<String>, storage: Storage) -> CellType {
    let outputs = vec![("Q".into(), logic.term(Term::State))];
    logic.into_cell(name, inputs, outputs, Some(storage))
}

pub(super) fn three_state_cell(
    logic: Logic,
    name: &str,
    inputs: Vec<String>,
    data: TermId,
    enable: TermId,
) -> CellType {
    let mut cell = logic.into_cell(name, inputs, vec![("Y".into(), data), (String::new(), enable)], None);
    cell.three_state.extend(cell.outputs.pop().map(|(_, enable)| (0, enable)));
    cell
}

/// A pull-up or a pull-down.
pub(super) fn pull_cell(value: bool) -> CellType {
    let mut logic = Logic::default();
    let outputs = vec![("Y".into(), logic.constant(value))];
    let name = if value { "pullup" } else { "pulldown" };
    CellType { is_weak: true, ..logic.into_cell(name, Vec::new(), outputs, None) }
}
