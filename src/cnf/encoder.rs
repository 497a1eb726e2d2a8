//! The miter of a good and a faulty circuit, in dual-rail Tseitin encoding.
//!
//! Each node has a literal for "is 0" and one for "is 1", and is X where both are false. Where no X
//! can arrive, one is the negation of the other. Larrabee's D-chain asks for a path from the fault to
//! an output on which the two circuits are known and differ at every node. Every test has such a
//! path, because a gate's output can differ in this way only if one of its inputs does.

use super::clauses::{Clauses, Literal};
use crate::logic::{GateKind, Value};
use crate::view::{Graph, Injection, NodeId, Site};

#[derive(Clone, Copy)]
struct Rails {
    zero: Literal,
    one: Literal,
}

impl Rails {
    fn binary(one: Literal) -> Self {
        Self { zero: !one, one }
    }

    fn constant(value: Value) -> Self {
        let rail = |own: Value| Literal::TRUE.negated_if(value != own);
        Self { zero: rail(Value::Zero), one: rail(Value::One) }
    }

    fn is(self, value: bool) -> Literal {
        if value { self.one } else { self.zero }
    }

    fn inverted_if(self, inverts: bool) -> Self {
        Self { zero: self.is(inverts), one: self.is(!inverts) }
    }
}

pub(super) struct Miter {
    pub(super) clauses: Clauses,
    /// The variable of each input column that the clauses use.
    pub(super) inputs: Vec<(usize, Literal)>,
}

impl Miter {
    pub(super) fn constant(is_satisfiable: bool) -> Self {
        let mut clauses = Clauses::new();
        clauses.require([Literal::TRUE.negated_if(!is_satisfiable)]);
        Self { clauses, inputs: Vec::new() }
    }

    /// Satisfied by the patterns that detect `fault` and set each of `requirements` to 1.
    pub(super) fn new(graph: &Graph, fault: Injection, requirements: &[NodeId]) -> Self {
        let reached = graph.fanout_cone([fault.site.node()]);
        let seen_at = graph.outputs().filter(|output| reached[output.index()]);
        let given = requirements.iter().copied().chain(fault.condition.map(|condition| condition.node));
        let needed = graph.cone(seen_at.chain(given).chain([fault.site.node()]));
        let disturbed: Vec<NodeId> =
            graph.nodes().filter(|node| reached[node.index()] && needed[node.index()]).collect();

        let mut miter = Self { clauses: Clauses::new(), inputs: Vec::new() };
        let good = miter.add_good_circuit(graph, &needed);
        let faulty = miter.add_faulty_circuit(graph, fault, &disturbed, &good);
        miter.add_d_chain(graph, &disturbed, &good, &faulty);
        miter.clauses.require([good[graph.source(fault.site).index()].is(!fault.stuck_at)]);
        if let Some(condition) = fault.condition {
            miter.clauses.require([good[condition.node.index()].is(condition.value)]);
        }
        for node in requirements {
            miter.clauses.require([good[node.index()].one]);
        }
        miter
    }

    fn add_good_circuit(&mut self, graph: &Graph, needed: &[bool]) -> Vec<Rails> {
        let mut good = vec![Rails::constant(Value::X); graph.node_count()];
        for node in graph.nodes().filter(|node| needed[node.index()]) {
            good[node.index()] = if let Some(kind) = graph.kind(node) {
                let inputs: Vec<Rails> = graph.fanins(node).iter().map(|from| good[from.index()]).collect();
                self.add_gate(kind, &inputs)
            } else {
                let variable = self.clauses.variable();
                self.inputs.push((node.index(), variable));
                Rails::binary(variable)
            };
        }
        good
    }

    /// Shares every node with the good circuit but the `disturbed` ones.
    fn add_faulty_circuit(
        &mut self,
        graph: &Graph,
        fault: Injection,
        disturbed: &[NodeId],
        good: &[Rails],
    ) -> Vec<Rails> {
        let stuck = Rails::constant(fault.stuck_at.into());
        let mut faulty = good.to_vec();
        for &node in disturbed {
            let input = |(from, pin): (&NodeId, u32)| {
                if fault.site == Site::Pin(node, pin) { stuck } else { faulty[from.index()] }
            };
            let inputs: Vec<Rails> = graph.fanins(node).iter().zip(0..).map(input).collect();
            faulty[node.index()] = match graph.kind(node) {
                Some(kind) if fault.site != Site::Node(node) => self.add_gate(kind, &inputs),
                _ => stuck,
            };
        }
        faulty
    }

    /// `disturbed` is in ascending order, so it starts at the fault.
    fn add_d_chain(&mut self, graph: &Graph, disturbed: &[NodeId], good: &[Rails], faulty: &[Rails]) {
        let on_chain: Vec<Literal> = disturbed.iter().map(|_| self.clauses.variable()).collect();
        self.clauses.require([on_chain[0]]);
        for (&node, &is_on_chain) in disturbed.iter().zip(&on_chain) {
            let good = good[node.index()];
            let faulty = faulty[node.index()];
            // One circuit is 1 and one is 0, and no node is both.
            self.clauses.require([!is_on_chain, good.one, faulty.one]);
            self.clauses.require([!is_on_chain, good.zero, faulty.zero]);
            if graph.output_column(node).is_none() {
                let readers =
                    graph.fanouts(node).iter().filter_map(|reader| disturbed.binary_search(reader).ok());
                self.clauses.require(readers.map(|place| on_chain[place]).chain([!is_on_chain]));
            }
        }
    }

    fn add_gate(&mut self, kind: GateKind, inputs: &[Rails]) -> Rails {
        let inverted: Vec<Rails> = inputs.iter().map(|input| input.inverted_if(true)).collect();
        match kind {
            GateKind::Const0 => Rails::constant(Value::Zero),
            GateKind::Const1 => Rails::constant(Value::One),
            GateKind::Unknown => Rails::constant(Value::X),
            GateKind::Buf => inputs[0],
            GateKind::Not => inverted[0],
            GateKind::And => self.add_and(inputs),
            GateKind::Nand => self.add_and(inputs).inverted_if(true),
            GateKind::Or => self.add_and(&inverted).inverted_if(true),
            GateKind::Nor => self.add_and(&inverted),
            GateKind::Xor => self.add_parity(inputs),
            GateKind::Xnor => self.add_parity(inputs).inverted_if(true),
        }
    }

    fn add_and(&mut self, inputs: &[Rails]) -> Rails {
        let rails = |value: bool| inputs.iter().map(|input| input.is(value)).collect::<Vec<_>>();
        let one = self.clauses.and(&rails(true));
        if are_binary(inputs) {
            Rails::binary(one)
        } else {
            Rails { zero: self.clauses.or(&rails(false)), one }
        }
    }

    fn add_parity(&mut self, inputs: &[Rails]) -> Rails {
        let odd = inputs[1..].iter().fold(inputs[0].one, |odd, input| self.clauses.xor(odd, input.one));
        if are_binary(inputs) {
            return Rails::binary(odd);
        }
        let known: Vec<Literal> =
            inputs.iter().map(|input| self.clauses.or(&[input.zero, input.one])).collect();
        let known = self.clauses.and(&known);
        Rails { zero: self.clauses.and(&[known, !odd]), one: self.clauses.and(&[known, odd]) }
    }
}

fn are_binary(inputs: &[Rails]) -> bool {
    inputs.iter().all(|input| input.zero == !input.one)
}
