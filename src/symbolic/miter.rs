//! The structural form of every function that a question about one fault involves.

use super::terms::{Literal, Terms};
use crate::logic::GateKind;
use crate::view::{Graph, NodeId, Site};

/// What one output makes of the line.
#[derive(Clone, Copy, Debug)]
pub(super) struct Observation {
    pub(super) column: usize,
    /// The output with the line as a variable of its own.
    pub(super) function: Literal,
    /// The output with the line at 0, and at 1.
    pub(super) cofactors: [Literal; 2],
    pub(super) difference: Literal,
    /// True in three-valued logic exactly when simulation detects the fault at this output.
    pub(super) condition: Literal,
}

#[derive(Debug)]
pub(super) struct Miter {
    /// The line as a function of the inputs.
    pub(super) line: Literal,
    /// The line as a variable.
    pub(super) cut: Literal,
    /// Whether that variable is one of the inputs.
    pub(super) line_is_input: bool,
    /// For each chosen output that the line reaches.
    pub(super) observations: Vec<Observation>,
    /// The chosen outputs that it does not reach.
    pub(super) unreached: Vec<usize>,
    /// The function of each node that the fault leaves alone.
    pub(super) fault_free: Vec<(usize, Literal)>,
}

impl Miter {
    /// Builds only the cones of the line and of the outputs, among `columns`, that it reaches.
    pub(super) fn new(
        terms: &mut Terms,
        graph: &Graph,
        site: Site,
        stuck_at: bool,
        columns: &[usize],
    ) -> Self {
        let source = graph.source(site);
        let reached = closure(graph, vec![site.node()], Graph::fanouts);
        let output_nodes: Vec<NodeId> = graph.outputs().collect();
        let (observed, unreached): (Vec<usize>, Vec<usize>) =
            columns.iter().partition(|&&column| reached[output_nodes[column].index()]);
        let roots = observed.iter().map(|&column| output_nodes[column]).chain([source]);
        let needed = closure(graph, roots.collect(), Graph::fanins);

        let line_is_input = site == Site::Node(source) && graph.kind(source).is_none();
        let cut = terms.variable(if line_is_input { source.index() } else { graph.input_count() } as u32);
        // Each node is built three times: with the line at 0, at 1, and free.
        let forced = [Literal::FALSE, Literal::TRUE, cut];
        let mut copies = vec![forced; graph.node_count()];
        let (mut line, mut fault_free) = (Literal::FALSE, Vec::new());
        for node in graph.nodes().filter(|node| needed[node.index()]) {
            let mut build = |copy: usize| {
                let Some(kind) = graph.kind(node) else { return terms.variable(node.index() as u32) };
                let operand = |(from, pin): (&NodeId, u32)| {
                    if site == Site::Pin(node, pin) { forced[copy] } else { copies[from.index()][copy] }
                };
                gate(terms, kind, graph.fanins(node).iter().zip(0..).map(operand).collect())
            };
            if reached[node.index()] && node != source {
                copies[node.index()] = [0, 1, 2].map(build);
                continue;
            }
            let function = build(0);
            fault_free.push((node.index(), function));
            if node == source {
                line = function;
            }
            copies[node.index()] = if site == Site::Node(node) { forced } else { [function; 3] };
        }

        let observe = |column: usize| {
            let [low, high, function] = copies[output_nodes[column].index()];
            let difference = terms.xor(low, high);
            let condition = terms.and(line.negated_if(stuck_at), difference);
            Observation { column, function, cofactors: [low, high], difference, condition }
        };
        Self {
            observations: observed.into_iter().map(observe).collect(),
            line,
            cut,
            line_is_input,
            unreached,
            fault_free,
        }
    }
}

/// Marks the nodes that can be reached from `pending` by way of `neighbours`.
fn closure(
    graph: &Graph,
    mut pending: Vec<NodeId>,
    neighbours: fn(&Graph, NodeId) -> &[NodeId],
) -> Vec<bool> {
    let mut marks = vec![false; graph.node_count()];
    while let Some(node) = pending.pop() {
        if !std::mem::replace(&mut marks[node.index()], true) {
            pending.extend(neighbours(graph, node));
        }
    }
    marks
}

fn gate(terms: &mut Terms, kind: GateKind, operands: Vec<Literal>) -> Literal {
    let plain = match kind.controlling_value() {
        Some(false) => terms.all(&operands),
        Some(true) => terms.any(&operands),
        None => terms.parity(&operands),
    };
    plain.negated_if(kind.inverts())
}
