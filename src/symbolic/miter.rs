//! The structural form of every function that a question about one fault involves.

use super::rails::Rails;
use super::terms::{Literal, Terms};
use crate::logic::Value;
use crate::view::{Graph, Injection, NodeId, Site};

/// What one output makes of the line. A function that can be X is given by where it is 1.
#[derive(Clone, Copy, Debug)]
pub(super) struct Observation {
    pub(super) column: usize,
    /// The output with the line as a variable of its own.
    pub(super) function: Literal,
    /// Where that is X.
    pub(super) unknown: Literal,
    /// The output with the line at 0, and at 1.
    pub(super) cofactors: [Literal; 2],
    /// True where both cofactors are known and differ.
    pub(super) difference: Literal,
    /// True in three-valued logic exactly when simulation detects the fault at this output, and
    /// the constraint holds.
    pub(super) condition: Literal,
}

/// One fault, and where to look for it.
#[derive(Clone, Copy)]
pub(super) struct Question<'a> {
    /// `None` for a fault that the graph cannot show.
    pub(super) injection: Option<Injection>,
    /// The output columns that count.
    pub(super) columns: &'a [usize],
    /// The nodes that every test must set to 1.
    pub(super) requirements: &'a [NodeId],
    /// The variable that stands for the line. No other part of the circuit reads it.
    pub(super) line_variable: u32,
}

#[derive(Debug)]
pub(super) struct Miter {
    /// Where the line is 1, where it is X, and where it is opposite to its stuck value.
    pub(super) line: Literal,
    pub(super) line_unknown: Literal,
    pub(super) excitation: Literal,
    /// The line as a variable.
    pub(super) cut: Literal,
    /// The fault's own condition and the requirements.
    pub(super) constraint: Literal,
    /// For each chosen output that the line reaches.
    pub(super) observations: Vec<Observation>,
    /// The chosen outputs that it does not reach.
    pub(super) unreached: Vec<usize>,
    /// Where each node is 1, of those that the fault leaves alone.
    pub(super) fault_free: Vec<(usize, Literal)>,
}

impl Miter {
    /// Builds only the cones of the line, of the constraint, and of the chosen outputs that the line reaches.
    pub(super) fn new(terms: &mut Terms, graph: &Graph, question: Question<'_>) -> Self {
        let Some(Injection { site, stuck_at, condition: launch }) = question.injection else {
            return Self::of_absent_line(question.columns);
        };
        let source = graph.source(site);
        let reached = graph.fanout_cone([site.node()]);
        let output_nodes: Vec<NodeId> = graph.outputs().collect();
        let (observed, unreached): (Vec<usize>, Vec<usize>) =
            question.columns.iter().partition(|&&column| reached[output_nodes[column].index()]);
        let required = question.requirements.iter().map(|&node| (node, true));
        let required: Vec<_> =
            launch.map(|launch| (launch.node, launch.value)).into_iter().chain(required).collect();
        let is_constrained = graph.cone(required.iter().map(|&(node, _)| node));
        let is_needed = graph.cone(observed.iter().map(|&column| output_nodes[column]).chain([source]));

        let cut = terms.variable(question.line_variable);
        // What the line feeds is built three times: with the line at 0, at 1, and free.
        let forced = [Literal::FALSE, Literal::TRUE, cut].map(Rails::binary);
        let mut copies = vec![forced; graph.node_count()];
        let mut good = vec![Rails::constant(Value::X); graph.node_count()];
        let mut fault_free = Vec::new();
        for node in graph.nodes() {
            let index = node.index();
            let is_disturbed = reached[index] && node != source;
            if is_constrained[index] || (is_needed[index] && !is_disturbed) {
                good[index] = node_rails(terms, graph, node, |from, _| good[from.index()]);
                fault_free.push((index, good[index].one));
            }
            if is_needed[index] && is_disturbed {
                copies[index] = [0, 1, 2].map(|copy| {
                    node_rails(terms, graph, node, |from, pin| {
                        if site == pin { forced[copy] } else { copies[from.index()][copy] }
                    })
                });
            } else if site != Site::Node(node) {
                copies[index] = [good[index]; 3];
            }
        }

        let line = good[source.index()];
        let required: Vec<Literal> =
            required.iter().map(|&(node, value)| good[node.index()].is(value)).collect();
        let constraint = terms.all(&required);
        let excitation = line.is(!stuck_at);
        let observe = |column: usize| {
            let [low, high, function] = copies[output_nodes[column].index()];
            let difference = low.differs_from(high, terms);
            // A line that is X detects nothing: any output that is known in spite of it stays the same.
            let condition = terms.all(&[excitation, difference, constraint]);
            let unknown = function.unknown(terms);
            let cofactors = [low.one, high.one];
            Observation { column, function: function.one, unknown, cofactors, difference, condition }
        };
        let observations = observed.into_iter().map(observe).collect();
        let line_unknown = line.unknown(terms);
        Self {
            line: line.one,
            line_unknown,
            excitation,
            cut,
            constraint,
            observations,
            unreached,
            fault_free,
        }
    }

    /// A line that the graph does not carry is X, and reaches no output.
    fn of_absent_line(columns: &[usize]) -> Self {
        Self {
            line: Literal::FALSE,
            line_unknown: Literal::TRUE,
            excitation: Literal::FALSE,
            cut: Literal::FALSE,
            constraint: Literal::TRUE,
            observations: Vec::new(),
            unreached: columns.to_vec(),
            fault_free: Vec::new(),
        }
    }
}

/// `operand` gives what arrives from a node at a pin.
fn node_rails(
    terms: &mut Terms,
    graph: &Graph,
    node: NodeId,
    operand: impl Fn(NodeId, Site) -> Rails,
) -> Rails {
    let Some(kind) = graph.kind(node) else { return Rails::binary(terms.variable(node.index() as u32)) };
    let pins = graph.fanins(node).iter().zip(0..);
    let inputs: Vec<Rails> = pins.map(|(&from, pin)| operand(from, Site::Pin(node, pin))).collect();
    Rails::of_gate(terms, kind, &inputs)
}
