//! Translates the graph's gates into ANDs and XORs.
//!
//! A buffer or inverter needs no node when it is the only reader of a whole node, or when it
//! has only one reader itself. Its faults then lie on that node, or on that reader's pin.

use super::{Gate, Kernel, Lit, Node, Pins, dominators, layout};
use crate::ids::Rows;
use crate::view::{Graph, NodeId, Site};

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Shape<'a> {
    /// The output columns that count, if not all do.
    pub(crate) outputs: Option<&'a [usize]>,
    /// Gives every buffer and inverter a node, so that a trace can name each net.
    pub(crate) keep_buffers: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Form {
    OwnNode,
    /// A buffer that is another name for all of its source.
    Alias,
    /// A buffer that is part of the wire to its one reader.
    Wire,
}

/// The kernel before its nodes are put in order.
struct Draft<'a> {
    graph: &'a Graph,
    gates: Vec<Gate>,
    literals: Vec<Option<Lit>>,
    places: Vec<Option<(Node, Pins)>>,
    /// Literals that wait for a gate, each with the graph pin that it is.
    operands: Vec<(Lit, Option<Site>)>,
}

impl Kernel {
    pub(crate) fn new(graph: &Graph) -> Self {
        Self::shaped(graph, Shape::default())
    }

    pub(crate) fn shaped(graph: &Graph, shape: Shape<'_>) -> Self {
        let all_outputs: Vec<NodeId> = graph.outputs().collect();
        let outputs = match shape.outputs {
            Some(columns) => columns.iter().map(|&column| all_outputs[column]).collect(),
            None => all_outputs,
        };
        let mut draft = Draft {
            graph,
            gates: vec![Gate::default(); graph.input_count() + 1],
            literals: vec![None; graph.node_count()],
            places: vec![None; graph.site_count()],
            operands: Vec::new(),
        };
        let forms = draft.add_all(&live_readers(graph, &outputs), shape.keep_buffers);
        draft.place_folded_buffers(&forms);
        let Draft { gates, mut literals, mut places, .. } = draft;

        let observed = outputs.iter().filter_map(|output| literals[output.index()]).map(Lit::node);
        let (gates, renamed) = layout::by_region(&gates, graph.input_count(), observed.clone());
        let observed: Vec<Node> = observed.map(|node| renamed[node.index()]).collect();
        literals.iter_mut().flatten().for_each(|lit| *lit = layout::rename(*lit, &renamed));
        places.iter_mut().flatten().for_each(|(node, _)| *node = renamed[node.index()]);

        let edges = gates.iter().enumerate().flat_map(|(reader, gate)| {
            gate.fanins().map(move |fanin| (fanin.node().index(), Node::new(reader)))
        });
        let fanouts = Rows::group(gates.len(), edges);
        let mut kernel =
            Self { gates, fanouts, routes: Vec::new(), input_count: graph.input_count(), literals, places };
        kernel.routes = dominators::routes(&kernel, &observed);
        kernel
    }
}

/// How many pins read each node on the way to an output. An output counts as read once.
fn live_readers(graph: &Graph, outputs: &[NodeId]) -> Vec<u32> {
    let mut readers = vec![0; graph.node_count()];
    outputs.iter().for_each(|output| readers[output.index()] = 1);
    for node in graph.nodes().rev() {
        if readers[node.index()] > 0 {
            graph.fanins(node).iter().for_each(|source| readers[source.index()] += 1);
        }
    }
    readers
}

impl Draft<'_> {
    fn add_all(&mut self, readers: &[u32], keep_buffers: bool) -> Vec<Form> {
        let graph = self.graph;
        let mut forms = vec![Form::OwnNode; graph.node_count()];
        for node in graph.nodes().filter(|node| readers[node.index()] > 0) {
            if let (&[source], false) = (graph.fanins(node), keep_buffers) {
                if forms[source.index()] != Form::Wire && readers[source.index()] == 1 {
                    forms[node.index()] = Form::Alias;
                } else if readers[node.index()] == 1 && graph.output_column(node).is_none() {
                    forms[node.index()] = Form::Wire;
                }
            }
            let lit = match graph.kind(node) {
                None => Lit::new(Node::new(node.index() + 1), true),
                Some(kind) if forms[node.index()] != Form::OwnNode => {
                    self.literal(graph.fanins(node)[0]).inverted_if(kind.inverts())
                }
                Some(kind) => self.add_gate(node, kind.controlling_value()).inverted_if(kind.inverts()),
            };
            self.literals[node.index()] = Some(lit);
            self.places[graph.site_index(Site::Node(node))] = Some((lit.node(), Pins::NONE));
        }
        forms
    }

    fn literal(&self, node: NodeId) -> Lit {
        self.literals[node.index()].expect("what a live node reads is live")
    }

    /// Adds an AND, an OR or a parity as a balanced tree, and returns its root.
    fn add_gate(&mut self, node: NodeId, controlling: Option<bool>) -> Lit {
        let fanins = self.graph.fanins(node);
        let is_xor = controlling.is_none() && fanins.len() > 1;
        // An OR is a complemented AND of complements, and a parity of nothing is an empty OR.
        let is_or = controlling == Some(true) || fanins.is_empty();
        self.operands.clear();
        for (pin, &source) in fanins.iter().enumerate() {
            self.operands.push((self.literal(source).inverted_if(is_or), Some(Site::Pin(node, pin as u32))));
        }
        let mut next = 0;
        loop {
            let end = self.operands.len().min(next + if is_xor { 2 } else { Gate::MAX_PINS });
            let added = Node::new(self.gates.len());
            let mut slots = [Lit::TRUE; Gate::MAX_PINS];
            for (pin, &(lit, site)) in self.operands[next..end].iter().enumerate() {
                slots[pin] = lit;
                if let Some(site) = site {
                    self.places[self.graph.site_index(site)] = Some((added, Pins::NONE.with(pin)));
                }
            }
            self.gates.push(if is_xor { Gate::xor(slots[0], slots[1]) } else { Gate(slots) });
            if end == self.operands.len() {
                return Lit::new(added, !is_or);
            }
            self.operands.push((Lit::new(added, true), None));
            next = end;
        }
    }

    fn place_folded_buffers(&mut self, forms: &[Form]) {
        let graph = self.graph;
        for node in graph.nodes().rev().filter(|node| self.literals[node.index()].is_some()) {
            for (pin, &source) in graph.fanins(node).iter().enumerate() {
                let pin = graph.site_index(Site::Pin(node, pin as u32));
                if forms[node.index()] != Form::OwnNode {
                    self.places[pin] = self.places[graph.site_index(Site::Node(node))];
                }
                if forms[source.index()] == Form::Wire {
                    self.places[graph.site_index(Site::Node(source))] = self.places[pin];
                }
            }
        }
    }
}
