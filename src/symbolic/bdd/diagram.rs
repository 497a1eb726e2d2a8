//! A finished BDD as a plain array, which outlives the store and its variable order.

use std::sync::Arc;

use num_bigint::BigUint;

use crate::logic::Value;
use crate::symbolic::terms::{Literal, Terms};

/// The indexes of the two terminals.
pub(in crate::symbolic) const ZERO: u32 = 0;
pub(in crate::symbolic) const ONE: u32 = 1;

#[derive(Clone, Copy, Debug)]
pub(in crate::symbolic) struct Decision {
    pub(in crate::symbolic) level: u32,
    /// The nodes to go on to when the variable is 0, and when it is 1.
    pub(in crate::symbolic) children: [u32; 2],
}

impl Decision {
    /// What fills the places of the terminals.
    pub(super) const TERMINALS: [Self; 2] = [Self { level: u32::MAX, children: [ZERO; 2] }; 2];
}

/// The fraction `numerator / 2^halvings`.
#[derive(Clone, Debug)]
pub(in crate::symbolic) struct Share {
    pub(in crate::symbolic) numerator: BigUint,
    pub(in crate::symbolic) halvings: usize,
}

/// A reduced ordered BDD. The terminals come first, and every other node after its children.
#[derive(Clone, Debug)]
pub(in crate::symbolic) struct Diagram {
    /// The variable of each level.
    pub(super) order: Arc<[u32]>,
    pub(super) nodes: Vec<Decision>,
    /// Only sifting has use for more than one.
    pub(super) roots: Vec<u32>,
}

impl Diagram {
    /// The function that is never true.
    pub(in crate::symbolic) fn zero() -> Self {
        Self { order: Arc::new([]), nodes: Decision::TERMINALS.to_vec(), roots: vec![ZERO] }
    }

    /// The function that is true on the vectors of one cube.
    pub(in crate::symbolic) fn of_cube(cube: &[Value]) -> Self {
        let mut nodes = Decision::TERMINALS.to_vec();
        for (level, value) in cube.iter().enumerate().rev() {
            let Some(bit) = value.known() else { continue };
            let rest = nodes.len() as u32 - 1;
            nodes.push(Decision {
                level: level as u32,
                children: if bit { [ZERO, rest] } else { [rest, ZERO] },
            });
        }
        Self { order: (0..cube.len() as u32).collect(), roots: vec![nodes.len() as u32 - 1], nodes }
    }

    pub(in crate::symbolic) fn root(&self) -> u32 {
        self.roots[0]
    }

    /// The number of decision nodes.
    pub(in crate::symbolic) fn size(&self) -> usize {
        self.nodes.len() - 2
    }

    /// The variable and the children of a decision node.
    pub(in crate::symbolic) fn decision(&self, node: u32) -> (u32, [u32; 2]) {
        let Decision { level, children } = self.nodes[node as usize];
        (self.order[level as usize], children)
    }

    /// Each decision node with its variable and its children, which come before it.
    pub(in crate::symbolic) fn decisions(&self) -> impl DoubleEndedIterator<Item = (u32, (u32, [u32; 2]))> {
        (2..self.nodes.len() as u32).map(|node| (node, self.decision(node)))
    }

    /// The share of all vectors that satisfy the function.
    pub(in crate::symbolic) fn share(&self) -> Share {
        let mut readers = vec![0u32; self.nodes.len()];
        for child in self.nodes[2..].iter().flat_map(|node| node.children) {
            readers[child as usize] += 1;
        }
        // The share of vectors that satisfy each node, as a numerator and a power of two.
        let mut shares = vec![(BigUint::ZERO, 0), (BigUint::from(1u8), 0)];
        for node in &self.nodes[2..] {
            let exponent =
                node.children.map(|child| shares[child as usize].1).into_iter().fold(0, usize::max);
            let [low, high] = node.children.map(|child| {
                let (numerator, own_exponent) = &mut shares[child as usize];
                readers[child as usize] -= 1;
                // Letting go of a number after its last use keeps memory linear on wide circuits.
                let is_last_use = readers[child as usize] == 0;
                let numerator = if is_last_use { std::mem::take(numerator) } else { numerator.clone() };
                numerator << (exponent - *own_exponent)
            });
            shares.push((low + high, exponent + 1));
        }
        let (numerator, halvings) = shares.swap_remove(self.root() as usize);
        Share { numerator, halvings }
    }

    /// For each node, the fewest decisions on a path from it to [`ONE`].
    pub(in crate::symbolic) fn distances(&self) -> Vec<u32> {
        let mut distances = vec![u32::MAX, 0];
        for Decision { children: [low, high], .. } in &self.nodes[2..] {
            distances.push(distances[*low as usize].min(distances[*high as usize]) + 1);
        }
        distances
    }

    /// The function as one choice for each node.
    pub(in crate::symbolic) fn to_term(&self, terms: &mut Terms) -> Literal {
        let mut literals = vec![Literal::FALSE, Literal::TRUE];
        for (_, (variable, [low, high])) in self.decisions() {
            let select = terms.variable(variable);
            literals.push(terms.choose(select, literals[high as usize], literals[low as usize]));
        }
        literals[self.root() as usize]
    }
}
