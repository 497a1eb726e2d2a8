//! Improves a variable order by sifting, which `oxidd` does not offer: each variable in turn is
//! moved through the levels, and left where the diagram was smallest.
//!
//! A move is a series of swaps of neighbouring levels. A swap rewrites nodes in place, so every
//! node keeps its function and nothing above the two levels changes.

use std::cmp::Reverse;

use super::diagram::{Decision, Diagram, ONE, ZERO};

/// A variable is moved no further once the diagram has grown by this part of its best size.
const GROWTH_DIVISOR: usize = 8;

/// A diagram of more than `LARGE` nodes is left alone if moving its widest variables, this part of
/// them, did not take off as much. Some functions, such as a product, are large in every order.
const PROBE_DIVISOR: usize = 4;
const LARGE: usize = 150_000;

#[derive(Clone, Copy)]
struct Node {
    /// The level that its variable had before sifting.
    row: u32,
    children: [u32; 2],
    readers: u32,
}

struct Sifter {
    nodes: Vec<Node>,
    free: Vec<u32>,
    /// The nodes of each variable.
    rows: Vec<Vec<u32>>,
    /// The rows that have nodes, from the top.
    stack: Vec<u32>,
    /// The unique table of the one row that a swap adds to. [`ZERO`] marks an empty slot. A slot
    /// repeats its node's children, so that a probe need not fetch the node.
    table: Vec<([u32; 2], u32)>,
    visits: usize,
}

/// The same functions in an order that is no worse, and how many node visits that took. No
/// further variable is moved after `most_visits`.
pub(super) fn sift(diagram: &Diagram, most_visits: usize) -> (Diagram, usize) {
    let mut sifter = Sifter::new(diagram);
    let mut widest_first = sifter.stack.clone();
    widest_first.sort_by_key(|&row| Reverse(sifter.rows[row as usize].len()));
    let first_size = sifter.size();
    let probed = widest_first.len() / PROBE_DIVISOR + 1;
    for (moved, row) in widest_first.into_iter().enumerate() {
        let is_futile =
            first_size > LARGE && moved == probed && sifter.size() > first_size - first_size / GROWTH_DIVISOR;
        if sifter.visits >= most_visits || is_futile {
            break;
        }
        sifter.settle(row);
    }
    (sifter.finish(diagram), sifter.visits)
}

impl Sifter {
    fn new(diagram: &Diagram) -> Self {
        let unread = |node: &Decision| Node { row: node.level, children: node.children, readers: 0 };
        let mut nodes: Vec<Node> = diagram.nodes.iter().map(unread).collect();
        let children = diagram.nodes[2..].iter().flat_map(|node| &node.children);
        for &node in children.chain(&diagram.roots) {
            nodes[node as usize].readers += 1;
        }
        let mut rows = vec![Vec::new(); diagram.order.len()];
        for node in 2..nodes.len() {
            rows[nodes[node].row as usize].push(node as u32);
        }
        let stack = (0..rows.len() as u32).filter(|&row| !rows[row as usize].is_empty()).collect();
        Self { nodes, free: Vec::new(), rows, stack, table: Vec::new(), visits: 0 }
    }

    fn size(&self) -> usize {
        self.nodes.len() - self.free.len()
    }

    fn settle(&mut self, row: u32) {
        let Some(start) = self.stack.iter().position(|&each| each == row) else { return };
        let bottom = self.stack.len() - 1;
        let mut place = start;
        let mut best_place = start;
        let mut best_size = self.size();
        for end in if start * 2 > bottom { [bottom, 0] } else { [0, bottom] } {
            while place != start {
                place = self.step(place, start);
            }
            let mut least = self.size();
            while place != end && self.size() <= least + least / GROWTH_DIVISOR {
                place = self.step(place, end);
                least = least.min(self.size());
                if self.size() < best_size {
                    (best_place, best_size) = (place, self.size());
                }
            }
        }
        while place != best_place {
            place = self.step(place, best_place);
        }
    }

    /// Moves the row at `place` one level towards `goal`, and returns its new place.
    fn step(&mut self, place: usize, goal: usize) -> usize {
        let next = if goal > place { place + 1 } else { place - 1 };
        self.swap(place.min(next));
        next
    }

    fn swap(&mut self, place: usize) {
        let upper = self.stack[place];
        let lower = self.stack[place + 1];
        self.stack.swap(place, place + 1);
        let mut staying = std::mem::take(&mut self.rows[upper as usize]);
        self.visits += staying.len() + 1;
        let mut tangled = Vec::new();
        staying.retain(|&node| {
            let [low, high] = self.nodes[node as usize].children;
            let reads_lower = self.nodes[low as usize].row == lower || self.nodes[high as usize].row == lower;
            if reads_lower {
                tangled.push(node);
            }
            !reads_lower
        });
        if !tangled.is_empty() {
            self.visits += staying.len() + 6 * tangled.len() + self.rows[lower as usize].len();
            self.table.clear();
            self.table.resize((2 * staying.len() + 4 * tangled.len()).next_power_of_two(), ([ZERO; 2], ZERO));
            for &node in &staying {
                let children = self.nodes[node as usize].children;
                let slot = self.slot(children);
                self.table[slot] = (children, node);
            }
            for &node in &tangled {
                self.rewrite(node, upper, lower, &mut staying);
            }
            self.sweep(lower);
            self.rows[lower as usize].append(&mut tangled);
        }
        self.rows[upper as usize] = staying;
    }

    /// Makes a node of row `upper` decide on `lower` first.
    fn rewrite(&mut self, node: u32, upper: u32, lower: u32, upper_nodes: &mut Vec<u32>) {
        let [low, high] = self.nodes[node as usize].children;
        let mut cofactors = |child: u32| {
            let below = &mut self.nodes[child as usize];
            below.readers -= 1;
            if below.row == lower { below.children } else { [child; 2] }
        };
        let low = cofactors(low);
        let high = cofactors(high);
        let children = [
            self.share(upper, [low[0], high[0]], upper_nodes),
            self.share(upper, [low[1], high[1]], upper_nodes),
        ];
        let node = &mut self.nodes[node as usize];
        (node.row, node.children) = (lower, children);
    }

    /// Finds or makes the node with these children, and counts one more reader of it.
    fn share(&mut self, row: u32, children: [u32; 2], row_nodes: &mut Vec<u32>) -> u32 {
        let mut node = children[0];
        if children[0] != children[1] {
            let slot = self.slot(children);
            node = self.table[slot].1;
            if node == ZERO {
                node = self.allocate(Node { row, children, readers: 0 });
                self.table[slot] = (children, node);
                row_nodes.push(node);
            }
        }
        self.nodes[node as usize].readers += 1;
        node
    }

    fn allocate(&mut self, node: Node) -> u32 {
        for &child in &node.children {
            self.nodes[child as usize].readers += 1;
        }
        let Some(index) = self.free.pop() else {
            self.nodes.push(node);
            return self.nodes.len() as u32 - 1;
        };
        self.nodes[index as usize] = node;
        index
    }

    /// Where the node with these children is in the table, or would go.
    fn slot(&self, children: [u32; 2]) -> usize {
        let key = u64::from(children[0]) << 32 | u64::from(children[1]);
        let mut slot = (key.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - self.table.len().ilog2())) as usize;
        while self.table[slot].1 != ZERO && self.table[slot].0 != children {
            slot = (slot + 1) & (self.table.len() - 1);
        }
        slot
    }

    /// Frees the unread nodes of a row. Their children live on, under the nodes that replaced them.
    fn sweep(&mut self, row: u32) {
        self.rows[row as usize].retain(|&node| {
            let Node { children, readers, .. } = self.nodes[node as usize];
            if readers == 0 {
                for &child in &children {
                    self.nodes[child as usize].readers -= 1;
                }
                self.free.push(node);
            }
            readers != 0
        });
    }

    fn finish(&self, before: &Diagram) -> Diagram {
        // A variable that has no node yet stays behind the one that the structure put before it.
        let with_followers = |first: usize| {
            (first..self.rows.len()).take_while(move |&row| row == first || self.rows[row].is_empty())
        };
        let leading = (0..self.rows.len()).take_while(|&row| self.rows[row].is_empty());
        let rows: Vec<usize> =
            leading.chain(self.stack.iter().flat_map(|&row| with_followers(row as usize))).collect();
        let mut index = vec![ZERO; self.nodes.len()];
        index[ONE as usize] = ONE;
        let mut nodes = Decision::TERMINALS.to_vec();
        for (level, &row) in rows.iter().enumerate().rev() {
            for &node in &self.rows[row] {
                let children = self.nodes[node as usize].children.map(|child| index[child as usize]);
                index[node as usize] = nodes.len() as u32;
                nodes.push(Decision { level: level as u32, children });
            }
        }
        let roots = before.roots.iter().map(|&root| index[root as usize]).collect();
        Diagram { order: rows.iter().map(|&row| before.order[row]).collect(), nodes, roots }
    }
}
