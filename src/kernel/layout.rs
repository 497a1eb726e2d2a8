//! Orders nodes so that each fanout-free region, and roughly each cone, lies together in memory.

use super::literal::{Gate, Lit, Node};
use super::role::Role;
use crate::ids::Rows;

/// The nodes in their new order. Inputs keep their places.
pub(super) struct Layout {
    pub(super) gates: Vec<Gate>,
    pub(super) roles: Vec<Role>,
    /// The new name of each node.
    pub(super) renamed: Vec<Node>,
}

/// The observed nodes come first among the `roots`.
pub(super) fn by_region(
    gates: &[Gate],
    roles: &[Role],
    input_count: usize,
    roots: impl Iterator<Item = Node>,
) -> Layout {
    let order = depth_first(gates, input_count, roots);
    // A good-only reader does not make a stem. It comes last, or lies in the region of a real reader.
    let fanins =
        |node: Node| gates[node.index()].fanins().filter(move |_| roles[node.index()] != Role::GoodOnly);
    let mut readers = vec![0u8; gates.len()];
    for fanin in (0..gates.len()).map(Node::new).flat_map(fanins) {
        readers[fanin.node().index()] = readers[fanin.node().index()].saturating_add(1);
    }
    // A region is numbered by its stem's place in the order, which keeps regions topological.
    let mut regions = vec![0u32; gates.len()];
    for (place, node) in order.iter().enumerate().rev() {
        if readers[node.index()] != 1 {
            regions[node.index()] = place as u32;
        }
        let region = regions[node.index()];
        for fanin in fanins(*node) {
            regions[fanin.node().index()] = region;
        }
    }
    let grouped = Rows::group(order.len(), order.iter().map(|&node| (regions[node.index()] as usize, node)));

    let mut renamed: Vec<Node> = (0..gates.len()).map(Node::new).collect();
    let mut sorted = gates[..=input_count].to_vec();
    for node in grouped.items() {
        renamed[node.index()] = Node::new(sorted.len());
        sorted.push(Gate(gates[node.index()].0.map(|fanin| rename(fanin, &renamed))));
    }
    let gate_roles = grouped.items().iter().map(|node| roles[node.index()]);
    Layout {
        gates: sorted,
        roles: roles[..=input_count].iter().copied().chain(gate_roles).collect(),
        renamed,
    }
}

pub(super) fn rename(lit: Lit, renamed: &[Node]) -> Lit {
    Lit::new(renamed[lit.node().index()], !lit.is_inverted())
}

/// The gates below `roots`, each after those that it reads.
fn depth_first(gates: &[Gate], input_count: usize, roots: impl Iterator<Item = Node>) -> Vec<Node> {
    let mut is_placed = vec![false; gates.len()];
    is_placed[..=input_count].fill(true);
    let mut order = Vec::with_capacity(gates.len());
    let mut path = Vec::new();
    for root in roots {
        path.push(root);
        while let Some(&node) = path.last() {
            if let Some(fanin) = gates[node.index()].fanins().find(|fanin| !is_placed[fanin.node().index()]) {
                path.push(fanin.node());
                continue;
            }
            path.pop();
            if !std::mem::replace(&mut is_placed[node.index()], true) {
                order.push(node);
            }
        }
    }
    order
}
