//! Independent parts: the connected components of a kernel, each as a kernel of its own.
//!
//! No gate and no target joins two parts, so a pattern for each can be applied at once.

use super::circuit::Kernel;
use super::layout::rename;
use super::literal::{Gate, Lit, Node};
use super::target::{Target, TargetId};
use crate::ids::Rows;

pub(crate) struct Parts<'k> {
    whole: &'k Kernel,
    targets: &'k [Target],
    /// For each part, in ascending order.
    nodes: Rows<Node>,
    target_ids: Rows<TargetId>,
    /// The name of each node in its part.
    renamed: Vec<Node>,
}

pub(crate) struct Part<'a> {
    pub(crate) kernel: Kernel,
    pub(crate) targets: Vec<Target>,
    /// What the whole calls each of them.
    pub(crate) target_ids: &'a [TargetId],
    /// The whole's column for each input.
    pub(crate) columns: Vec<usize>,
    renamed: &'a [Node],
}

impl<'k> Parts<'k> {
    /// Small components are pooled until they have `fewest_nodes`. `None` if one part would have
    /// more than two thirds of the nodes, or if requirements tie the patterns together.
    pub(crate) fn of(whole: &'k Kernel, targets: &'k [Target], fewest_nodes: usize) -> Option<Self> {
        if whole.requirement != Lit::TRUE || whole.node_count() < fewest_nodes * 2 {
            return None;
        }
        let roots = components(whole, targets);
        let mut sizes = vec![0; roots.len()];
        for root in &roots[1..] {
            sizes[root.index()] += 1;
        }
        let mut part_sizes = vec![0];
        let mut part_of_root = vec![0; roots.len()];
        let mut pool = 0;
        for (root, &size) in sizes.iter().enumerate().filter(|&(_, &size)| size > 0) {
            if size < fewest_nodes && part_sizes[pool] >= fewest_nodes {
                pool = part_sizes.len();
            }
            let part = if size < fewest_nodes { pool } else { part_sizes.len() };
            part_sizes.resize(part_sizes.len().max(part + 1), 0);
            part_sizes[part] += size;
            part_of_root[root] = part;
        }
        if part_sizes.iter().any(|&size| size * 3 > roots.len() * 2) {
            return None;
        }
        let part_of = |node: Node| part_of_root[roots[node.index()].index()];
        let nodes =
            Rows::group(part_sizes.len(), (1..roots.len()).map(Node::new).map(|node| (part_of(node), node)));
        let ids = TargetId::all(targets.len()).map(|id| (part_of(targets[id].node), id));
        let mut renamed = vec![Node::default(); roots.len()];
        for part in 0..nodes.len() {
            for (place, node) in (1..).zip(nodes.row(part)) {
                renamed[node.index()] = Node::new(place);
            }
        }
        Some(Self { whole, targets, target_ids: Rows::group(nodes.len(), ids), nodes, renamed })
    }

    pub(crate) fn len(&self) -> usize {
        self.nodes.len()
    }

    /// Its nodes keep their order, so its regions and dominators are those of the whole.
    pub(crate) fn get(&self, part: usize) -> Part<'_> {
        let Self { whole, renamed, .. } = self;
        let nodes = || [Lit::TRUE.node()].into_iter().chain(self.nodes.row(part).iter().copied());
        let rows_of = |rows: &Rows<Node>| {
            let mut own = Rows::default();
            nodes().for_each(|node| {
                own.push(rows.row(node.index()).iter().map(|reader| renamed[reader.index()]))
            });
            own
        };
        let columns: Vec<usize> = nodes().filter_map(|node| whole.column(node)).collect();
        let kernel = Kernel {
            gates: nodes().map(|node| Gate(whole.gate(node).0.map(|fanin| rename(fanin, renamed)))).collect(),
            roles: nodes().map(|node| whole.role(node)).collect(),
            fanouts: rows_of(&whole.fanouts),
            readers: whole.readers.as_ref().map(rows_of),
            routes: nodes().map(|node| whole.route(node).renamed(renamed)).collect(),
            input_count: columns.len(),
            requirement: Lit::TRUE,
            requirements: Vec::new(),
            literals: Vec::new(),
            known: Vec::new(),
        };
        let target_ids = self.target_ids.row(part);
        let own = |Target { node, pin, excitation, condition }| Target {
            node: renamed[node.index()],
            pin,
            excitation: rename(excitation, renamed),
            condition: rename(condition, renamed),
        };
        let targets = target_ids.iter().map(|&id| own(self.targets[id])).collect();
        Part { kernel, targets, target_ids, columns, renamed }
    }
}

impl Part<'_> {
    /// What the part calls a literal of the whole that lies in it.
    pub(crate) fn literal(&self, lit: Lit) -> Lit {
        rename(lit, self.renamed)
    }
}

/// For each node, the first of its component, by union-find. The constant joins nothing.
fn components(kernel: &Kernel, targets: &[Target]) -> Vec<Node> {
    let mut parents: Vec<Node> = (0..kernel.node_count()).map(Node::new).collect();
    let wires =
        kernel.gate_nodes().flat_map(|node| kernel.gate(node).fanins().map(move |fanin| (node, fanin)));
    let conditions = targets.iter().map(|target| (target.node, target.condition));
    for (node, other) in wires.chain(conditions).filter(|&(_, other)| other != Lit::TRUE) {
        let [left, right] = [node, other.node()].map(|mut node| {
            while parents[node.index()] != node {
                parents[node.index()] = parents[parents[node.index()].index()];
                node = parents[node.index()];
            }
            node
        });
        parents[left.max(right).index()] = left.min(right);
    }
    for node in 0..parents.len() {
        parents[node] = parents[parents[node].index()];
    }
    parents
}
