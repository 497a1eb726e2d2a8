//! Lists the tests in a BDD as disjoint cubes that a three-valued simulator can confirm.
//!
//! Every filling of a path through the BDD is a test, but with X left in it a simulator may not see
//! so: the output's good value can depend on an X, or an X can meet itself again. Such a path is
//! split on the inputs that keep the condition unknown.

use num_bigint::BigUint;
use rustc_hash::FxHashMap;

use super::bdd::{Diagram, ONE, ZERO};
use super::inputs::Inputs;
use super::terms::{Literal, Term, Terms};
use crate::ids::Rows;
use crate::logic::{GateKind, Value, spell};

/// A set of tests: every way to fill its X positions detects the fault.
///
/// It displays as a row such as `01X`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Cube {
    /// A value for each input of the netlist.
    pub inputs: Vec<Value>,
    /// The column and the good value of each output where three-valued simulation shows the
    /// fault. The faulty value is the opposite.
    pub good_outputs: Vec<(usize, bool)>,
    /// The X positions that a test can choose: not those of held inputs, or that repeat another.
    free_positions: usize,
}

impl Cube {
    /// The number of vectors in the cube.
    pub fn test_count(&self) -> BigUint {
        BigUint::from(1u8) << self.free_positions
    }
}

impl std::fmt::Display for Cube {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.pad(&spell(&self.inputs))
    }
}

/// An output at which to look for the fault.
#[derive(Clone, Copy, Debug)]
pub(super) struct Probe {
    pub(super) column: usize,
    /// The structural test condition, which behaves as the netlist does in three-valued logic.
    pub(super) condition: Literal,
    pub(super) good: Literal,
}

/// A branch of the search that has yet to be taken.
struct Branch {
    trail_length: usize,
    assignment: Option<(u32, bool)>,
    node: u32,
}

pub(super) struct Cubes<'a> {
    diagram: &'a Diagram,
    distances: Vec<u32>,
    probes: Vec<Probe>,
    inputs: &'a Inputs,
    /// The cone of the conditions, numbered afresh, and the readers of each of its terms.
    cone: Vec<Term>,
    readers: Rows<u32>,
    variables: FxHashMap<u32, usize>,
    values: Vec<Value>,
    /// The terms that are known, in the order in which they became so.
    trail: Vec<usize>,
    branches: Vec<Branch>,
}

impl<'a> Cubes<'a> {
    /// Every vector of `diagram` must meet the condition of one of `probes`.
    pub(super) fn new(terms: &Terms, diagram: &'a Diagram, probes: &[Probe], inputs: &'a Inputs) -> Self {
        let roots = probes.iter().flat_map(|probe| [probe.condition, probe.good]);
        let old_terms = terms.cone([Literal::FALSE].into_iter().chain(roots));
        let numbers: FxHashMap<usize, usize> = old_terms.iter().copied().zip(0..).collect();
        let local = |literal: Literal| Literal::of(numbers[&literal.term()]).negated_if(literal.is_negated());
        let mut variables = FxHashMap::default();
        let renumber = |(index, &term): (usize, &usize)| match terms.get(term) {
            Term::And(left, right) => Term::And(local(left), local(right)),
            Term::Xor(left, right) => Term::Xor(local(left), local(right)),
            Term::Variable(variable) => {
                variables.insert(variable, index);
                Term::Variable(variable)
            }
            Term::False => Term::False,
        };
        let cone: Vec<Term> = old_terms.iter().enumerate().map(renumber).collect();
        let edges = cone
            .iter()
            .zip(0..)
            .flat_map(|(term, reader)| term.operands().map(move |from| (from.term(), reader)));
        let mut values = vec![Value::X; cone.len()];
        values[Literal::FALSE.term()] = Value::Zero;
        let local_probe =
            |probe: &Probe| Probe { condition: local(probe.condition), good: local(probe.good), ..*probe };
        Self {
            probes: probes.iter().map(local_probe).collect(),
            readers: Rows::group(cone.len(), edges),
            branches: vec![Branch { trail_length: 0, assignment: None, node: diagram.root() }],
            trail: Vec::new(),
            distances: diagram.distances(),
            diagram,
            inputs,
            cone,
            variables,
            values,
        }
    }

    fn value(&self, literal: Literal) -> Value {
        let value = self.values[literal.term()];
        if literal.is_negated() { !value } else { value }
    }

    fn assign(&mut self, variable: u32, bit: bool) {
        let Some(&term) = self.variables.get(&variable) else { return };
        let mut next = self.trail.len();
        self.values[term] = bit.into();
        self.trail.push(term);
        while let Some(&known) = self.trail.get(next) {
            next += 1;
            for reader in self.readers.row(known).iter().map(|&reader| reader as usize) {
                let (kind, left, right) = match self.cone[reader] {
                    _ if self.values[reader] != Value::X => continue,
                    Term::And(left, right) => (GateKind::And, left, right),
                    Term::Xor(left, right) => (GateKind::Xor, left, right),
                    Term::False | Term::Variable(_) => continue,
                };
                self.values[reader] = kind.evaluate([self.value(left), self.value(right)]);
                if self.values[reader] != Value::X {
                    self.trail.push(reader);
                }
            }
        }
    }

    /// An input that is X and keeps a condition unknown.
    fn culprit(&self) -> Option<u32> {
        let is_unknown = |literal: &Literal| self.value(*literal) == Value::X;
        let mut literal = self.probes.iter().map(|probe| probe.condition).find(is_unknown)?;
        loop {
            match self.cone[literal.term()] {
                Term::Variable(variable) => return Some(variable),
                term => literal = term.operands().find(is_unknown)?,
            }
        }
    }

    /// The present assignment, if it shows the fault at some output.
    fn cube(&self) -> Option<Cube> {
        let showing = self.probes.iter().filter(|probe| self.value(probe.condition) == Value::One);
        let good_outputs: Vec<_> =
            showing.map(|probe| (probe.column, self.value(probe.good) == Value::One)).collect();
        (!good_outputs.is_empty()).then(|| {
            let mut inputs = vec![Value::X; self.inputs.names.len()];
            for (&column, &term) in &self.variables {
                inputs[column as usize] = self.values[term];
            }
            let chosen = inputs.iter().filter(|&&value| value != Value::X).count();
            self.inputs.complete(&mut inputs);
            Cube { inputs, good_outputs, free_positions: self.inputs.free_count() - chosen }
        })
    }
}

impl Iterator for Cubes<'_> {
    type Item = Cube;

    fn next(&mut self) -> Option<Cube> {
        loop {
            let Branch { trail_length, assignment, node } = self.branches.pop()?;
            for term in self.trail.drain(trail_length..) {
                self.values[term] = Value::X;
            }
            if let Some((variable, bit)) = assignment {
                self.assign(variable, bit);
            }
            let (variable, children) = match node {
                ZERO => continue,
                ONE => match self.cube() {
                    Some(cube) => return Some(cube),
                    None => (self.culprit()?, [ONE, ONE]),
                },
                _ => self.diagram.decision(node),
            };
            // The shorter path is taken first, so that the first cubes are large.
            let first = self.distances[children[1] as usize] < self.distances[children[0] as usize];
            for bit in [!first, first] {
                let node = children[usize::from(bit)];
                if node != ZERO {
                    let trail_length = self.trail.len();
                    self.branches.push(Branch { trail_length, assignment: Some((variable, bit)), node });
                }
            }
        }
    }
}
