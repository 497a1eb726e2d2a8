//! Orders nodes so that each fanout-free region, and roughly each cone, lies together in memory.

use super::{Gate, Lit, Node};
use crate::ids::Rows;

/// The gates in their new order, and the new name of each node. Inputs keep their places.
pub(super) fn by_region(
    gates: &[Gate],
    input_count: usize,
    observed: impl Iterator<Item = Node>,
) -> (Vec<Gate>, Vec<Node>) {
    let order = depth_first(gates, input_count, observed);
    let mut readers = vec![0u8; gates.len()];
    for fanin in gates.iter().flat_map(|gate| gate.fanins()) {
        readers[fanin.node().index()] = readers[fanin.node().index()].saturating_add(1);
    }
    // A region is numbered by its stem's place in the order, which keeps regions topological.
    let mut regions = vec![0u32; gates.len()];
    for (place, node) in order.iter().enumerate().rev() {
        if readers[node.index()] != 1 {
            regions[node.index()] = place as u32;
        }
        let region = regions[node.index()];
        gates[node.index()].fanins().for_each(|fanin| regions[fanin.node().index()] = region);
    }
    let grouped = Rows::group(order.len(), order.iter().map(|&node| (regions[node.index()] as usize, node)));

    let mut renamed: Vec<Node> = (0..gates.len()).map(Node::new).collect();
    let mut sorted = gates[..=input_count].to_vec();
    for node in grouped.items() {
        renamed[node.index()] = Node::new(sorted.len());
        sorted.push(Gate(gates[node.index()].0.map(|fanin| rename(fanin, &renamed))));
    }
    (sorted, renamed)
}

pub(super) fn rename(lit: Lit, renamed: &[Node]) -> Lit {
    Lit::new(renamed[lit.node().index()], !lit.is_inverted())
}

/// The gates below `roots`, each after those that it reads.
fn depth_first(gates: &[Gate], input_count: usize, roots: impl Iterator<Item = Node>) -> Vec<Node> {
    let mut is_placed = vec![false; gates.len()];
    is_placed[..=input_count].fill(true);
    let (mut order, mut path) = (Vec::with_capacity(gates.len()), Vec::new());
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
