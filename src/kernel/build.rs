//! Translates the graph's gates into ANDs and XORs.
//!
//! A buffer or inverter needs no node when it is the only reader of a whole node, or when it
//! has only one reader itself. Its faults then lie on that node, or on that reader's pin.

use super::circuit::Kernel;
use super::literal::{Gate, Lit, Node, Pins};
use super::role::Role;
use super::target::{Target, TargetList};
use super::{dominators, layout};
use crate::ids::Rows;
use crate::view::{Condition, Graph, Injection, NodeId, Site};

/// What to build from a graph that has no X source.
pub(super) struct Plan<'a> {
    pub(super) graph: &'a Graph,
    /// For each node, or empty if all carry values.
    pub(super) roles: &'a [Role],
    pub(super) outputs: &'a [NodeId],
    pub(super) injections: &'a [Option<Injection>],
    pub(super) requirement: Option<Condition>,
    pub(super) keep_buffers: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Form {
    OwnNode,
    /// A buffer that is another name for all of its source, or that no fault passes.
    Alias,
    /// A buffer that is part of the wire to its one reader.
    Wire,
}

/// The kernel before its nodes are put in order.
struct Draft<'a> {
    graph: &'a Graph,
    gates: Vec<Gate>,
    roles: Vec<Role>,
    /// For each node of the graph.
    literals: Vec<Option<Lit>>,
    /// For each site of the graph, the node and pins that it is.
    places: Vec<Option<(Node, Pins)>>,
    /// Literals that wait for a gate, each with the graph pin that it is.
    operands: Vec<(Lit, Option<Site>)>,
}

/// How a node of the graph is used.
#[derive(Clone, Copy, Default)]
struct Usage {
    /// The pins that read it on the way to an output. An output counts as read once.
    fanouts: u32,
    is_output: bool,
    is_needed: bool,
}

pub(super) fn build(plan: &Plan<'_>) -> (Kernel, TargetList) {
    let graph = plan.graph;
    let mut draft = Draft {
        graph,
        gates: vec![Gate::default(); graph.input_count() + 1],
        roles: vec![Role::Value; graph.input_count() + 1],
        literals: vec![None; graph.node_count()],
        places: vec![None; graph.site_count()],
        operands: Vec::new(),
    };
    let usage = plan.usage();
    let forms = draft.add_all(plan, &usage);
    draft.place_folded_buffers(plan, &usage, &forms);
    let Draft { gates, roles, mut literals, mut places, .. } = draft;

    let node_of = |node: NodeId| literals[node.index()].expect("it is needed").node();
    let roots = plan.outputs.iter().copied().chain(plan.conditions()).map(node_of);
    let layout::Layout { gates, roles, renamed } =
        layout::by_region(&gates, &roles, graph.input_count(), roots);
    let observed: Vec<Node> = plan.outputs.iter().map(|&output| renamed[node_of(output).index()]).collect();
    for lit in literals.iter_mut().flatten() {
        *lit = layout::rename(*lit, &renamed);
    }
    for (node, _) in places.iter_mut().flatten() {
        *node = renamed[node.index()];
    }

    let edges = gates
        .iter()
        .enumerate()
        .flat_map(|(reader, gate)| gate.fanins().map(move |fanin| (fanin.node().index(), Node::new(reader))));
    let passes_faults = |&(_, reader): &(usize, Node)| roles[reader.index()] != Role::GoodOnly;
    let fanouts = Rows::group(gates.len(), edges.clone().filter(passes_faults));
    let mut kernel = Kernel {
        readers: roles.contains(&Role::GoodOnly).then(|| Rows::group(gates.len(), edges)),
        routes: dominators::routes(&gates, &fanouts, graph.input_count(), &observed),
        input_count: graph.input_count(),
        requirement: condition_literal(&literals, plan.requirement),
        requirements: Vec::new(),
        known: Vec::new(),
        literals: Vec::new(),
        gates,
        roles,
        fanouts,
    };
    let target = |injection: &Option<Injection>| {
        let Injection { site, stuck_at, condition } = (*injection)?;
        let (mut node, mut pin) = places[graph.site_index(site)]?;
        // An input with one fanout is that reader's pin, which saves it a region of its own.
        if kernel.column(node).is_some() && kernel.fanouts(node).len() == 1 {
            (node, pin) = kernel.route(node).dominator()?;
        }
        let excitation = literals[graph.source(site).index()]?.inverted_if(stuck_at);
        Some(Target { node, pin, excitation, condition: condition_literal(&literals, condition) })
    };
    let targets = TargetList::new(kernel.node_count(), plan.injections.iter().map(target));
    kernel.literals = literals;
    (kernel, targets)
}

fn condition_literal(literals: &[Option<Lit>], condition: Option<Condition>) -> Lit {
    condition.map_or(Lit::TRUE, |Condition { node, value }| {
        literals[node.index()].expect("it is needed").inverted_if(!value)
    })
}

impl Plan<'_> {
    fn conditions(&self) -> impl Iterator<Item = NodeId> {
        let of_faults = self.injections.iter().flatten().filter_map(|injection| injection.condition);
        of_faults.chain(self.requirement).map(|condition| condition.node)
    }

    /// A node that reaches no output is there only for its good value.
    fn role(&self, node: NodeId, usage: &[Usage]) -> Role {
        match usage[node.index()].fanouts {
            0 => Role::GoodOnly,
            _ => self.roles.get(node.index()).copied().unwrap_or_default(),
        }
    }

    fn usage(&self) -> Vec<Usage> {
        let mut usage = vec![Usage::default(); self.graph.node_count()];
        for node in self.conditions() {
            usage[node.index()].is_needed = true;
        }
        for output in self.outputs {
            usage[output.index()] = Usage { fanouts: 1, is_output: true, is_needed: true };
        }
        for node in self.graph.nodes().rev() {
            if usage[node.index()].is_needed {
                let passes_faults = self.role(node, &usage) != Role::GoodOnly;
                for source in self.graph.fanins(node) {
                    usage[source.index()].is_needed = true;
                    usage[source.index()].fanouts += u32::from(passes_faults);
                }
            }
        }
        usage
    }
}

impl Draft<'_> {
    fn add_all(&mut self, plan: &Plan<'_>, usage: &[Usage]) -> Vec<Form> {
        let graph = self.graph;
        let mut forms = vec![Form::OwnNode; graph.node_count()];
        for node in graph.nodes().filter(|node| usage[node.index()].is_needed) {
            let Usage { fanouts, is_output, .. } = usage[node.index()];
            let role = plan.role(node, usage);
            if let (&[source], false) = (graph.fanins(node), plan.keep_buffers) {
                forms[node.index()] = match role {
                    _ if fanouts == 0 => Form::Alias,
                    Role::GoodOnly => Form::OwnNode,
                    _ if forms[source.index()] != Form::Wire && usage[source.index()].fanouts == 1 => {
                        Form::Alias
                    }
                    _ if fanouts == 1 && !is_output => Form::Wire,
                    _ => Form::OwnNode,
                };
            }
            let lit = match graph.kind(node) {
                None => Lit::new(Node::new(node.index() + 1), true),
                Some(kind) if forms[node.index()] != Form::OwnNode => {
                    self.literal(graph.fanins(node)[0]).inverted_if(kind.inverts())
                }
                Some(kind) => self.add_gate(node, kind.controlling_value()).inverted_if(kind.inverts()),
            };
            self.roles.resize(self.gates.len(), role);
            self.literals[node.index()] = Some(lit);
            if role != Role::GoodOnly {
                self.places[graph.site_index(Site::Node(node))] = Some((lit.node(), Pins::NONE));
            }
        }
        forms
    }

    fn literal(&self, node: NodeId) -> Lit {
        self.literals[node.index()].expect("what a needed node reads is needed")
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

    fn place_folded_buffers(&mut self, plan: &Plan<'_>, usage: &[Usage], forms: &[Form]) {
        let graph = self.graph;
        for node in graph.nodes().rev().filter(|node| self.literals[node.index()].is_some()) {
            for (pin, &source) in graph.fanins(node).iter().enumerate() {
                let pin = graph.site_index(Site::Pin(node, pin as u32));
                if plan.role(node, usage) == Role::GoodOnly {
                    self.places[pin] = None;
                    continue;
                }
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
