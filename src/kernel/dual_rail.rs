//! Dual-rail encoding: a two-valued graph that behaves as a three-valued one does.
//!
//! A node that an X source can reach gets a second rail, which is true when the node is known. Its
//! value rail means something only then, so flipping that while the node is X changes nothing that
//! is known. A fault therefore stays one site, on the value rail. A node that is always X has no rails.
//!
//! An output that can be X is observed through a gate that is false in the good circuit, and true in
//! the faulty one when the output is known in both and differs. It reads good-only copies of the rails.
//!
//! With X on pattern inputs, three-valued simulation of both graphs detects the same faults.

use rustc_hash::FxHashMap;

use super::role::Role;
use crate::logic::GateKind::{self, And, Buf, Const0, Const1, Not, Or, Unknown, Xor};
use crate::view::{Condition, Graph, Injection, NodeId, Site};

#[derive(Clone, Copy, Debug)]
pub(super) struct Rails {
    pub(super) value: NodeId,
    /// `None` for a node that is always known.
    pub(super) known: Option<NodeId>,
}

pub(super) struct DualRail<'g> {
    original: &'g Graph,
    pub(super) graph: Graph,
    /// For each node of `graph`.
    pub(super) roles: Vec<Role>,
    /// For each node of the original.
    pub(super) rails: Vec<Option<Rails>>,
    /// For each site of the original.
    sites: Vec<Option<Site>>,
    conjunctions: FxHashMap<Vec<Condition>, NodeId>,
}

impl<'g> DualRail<'g> {
    pub(super) fn new(original: &'g Graph) -> Self {
        let mut encoding = Self {
            original,
            graph: Graph::with_inputs(original.input_count()),
            roles: vec![Role::Value; original.input_count()],
            rails: Vec::with_capacity(original.node_count()),
            sites: vec![None; original.site_count()],
            conjunctions: FxHashMap::default(),
        };
        for node in original.nodes() {
            let rails = match original.kind(node) {
                None => Some(Rails { value: node, known: None }),
                Some(Unknown) => None,
                Some(kind) => encoding.add_gate(node, kind),
            };
            encoding.sites[original.site_index(Site::Node(node))] =
                rails.map(|rails| Site::Node(rails.value));
            encoding.rails.push(rails);
        }
        encoding
    }

    fn add(&mut self, role: Role, kind: GateKind, fanins: impl IntoIterator<Item = NodeId>) -> NodeId {
        self.roles.push(role);
        self.graph.add(kind, fanins)
    }

    /// An AND or an OR, which for one operand is that operand.
    fn join(&mut self, kind: GateKind, mut operands: Vec<NodeId>) -> Option<NodeId> {
        operands.sort_unstable();
        operands.dedup();
        match operands[..] {
            [] => None,
            [only] => Some(only),
            _ => Some(self.add(Role::Known, kind, operands)),
        }
    }

    fn add_gate(&mut self, node: NodeId, kind: GateKind) -> Option<Rails> {
        let fanins = self.original.fanins(node);
        let mut pins: Vec<Rails> = fanins.iter().filter_map(|fanin| self.rails[fanin.index()]).collect();
        let reads_constant_x = pins.len() < fanins.len();
        let controlling = kind.controlling_value().filter(|_| fanins.len() > 1);
        if reads_constant_x {
            // It is X or has its controlled value, so no fault before it can make it contradict.
            let controlling = controlling?;
            let decided = pins.iter().map(|&pin| self.decides(pin, controlling)).collect();
            let known = self.join(Or, decided)?;
            let value = self.add(Role::Value, if controlling ^ kind.inverts() { Const1 } else { Const0 }, []);
            return Some(Rails { value, known: Some(known) });
        }

        let mut known = self.join(And, pins.iter().filter_map(|pin| pin.known).collect());
        if let (Some(all_known), Some(controlling)) = (known, controlling) {
            // Both rails read each pin, so its faults need a buffer to sit on.
            for (index, pin) in pins.iter_mut().enumerate() {
                pin.value = self.add(Role::Value, Buf, [pin.value]);
                self.sites[self.original.site_index(Site::Pin(node, index as u32))] =
                    Some(Site::Node(pin.value));
            }
            // If a pin is the only one that can be X, its being known is enough already.
            let others = pins.iter().filter(|pin| pin.known != Some(all_known));
            let ways = others.map(|&pin| self.decides(pin, controlling)).chain([all_known]).collect();
            known = self.join(Or, ways);
        }
        let value = self.add(Role::Value, kind, pins.iter().map(|pin| pin.value));
        for pin in 0..pins.len() as u32 {
            self.sites[self.original.site_index(Site::Pin(node, pin))].get_or_insert(Site::Pin(value, pin));
        }
        Some(Rails { value, known })
    }

    /// A node that is true when `pin` is known to have the `controlling` value.
    fn decides(&mut self, pin: Rails, controlling: bool) -> NodeId {
        let value = if controlling { pin.value } else { self.add(Role::Known, Not, [pin.value]) };
        pin.known.map_or(value, |known| self.add(Role::Known, And, [value, known]))
    }

    /// The node to observe for an output of the original. `None` if that is always X.
    pub(super) fn observe(&mut self, output: NodeId) -> Option<NodeId> {
        let Rails { value, known } = self.rails[output.index()]?;
        let Some(known) = known else { return Some(value) };
        let good_value = self.add(Role::GoodOnly, Buf, [value]);
        let good_known = self.add(Role::GoodOnly, Buf, [known]);
        let differs = self.add(Role::Value, Xor, [value, good_value]);
        Some(self.add(Role::Value, And, [differs, good_known, known]))
    }

    /// `None` for a fault that no output can show: its line or its condition is always X.
    pub(super) fn injection(&mut self, injection: Injection) -> Option<Injection> {
        let site = self.sites[self.original.site_index(injection.site)]?;
        // Detection implies that the line is known, but saying so lets a search fail early.
        let line = self.rails[self.original.source(injection.site).index()]?;
        let mut parts: Vec<Condition> = line.known.map(is_true).into_iter().collect();
        if let Some(condition) = injection.condition {
            parts.extend(self.on_rails(condition)?);
        }
        let condition = (!parts.is_empty()).then(|| self.conjunction(parts));
        Some(Injection { site, stuck_at: injection.stuck_at, condition })
    }

    /// What holds when a node of the original is known to be 1.
    pub(super) fn requirement(&mut self, node: NodeId) -> Condition {
        match self.on_rails(is_true(node)) {
            Some(parts) => self.conjunction(parts),
            None => is_true(self.add(Role::Value, Const0, [])),
        }
    }

    fn on_rails(&self, condition: Condition) -> Option<Vec<Condition>> {
        let Rails { value: node, known } = self.rails[condition.node.index()]?;
        Some([Condition { node, value: condition.value }].into_iter().chain(known.map(is_true)).collect())
    }

    pub(super) fn conjunction(&mut self, parts: Vec<Condition>) -> Condition {
        if let [only] = parts[..] {
            return only;
        }
        if let Some(&node) = self.conjunctions.get(&parts) {
            return is_true(node);
        }
        let operand =
            |part: &Condition| if part.value { part.node } else { self.add(Role::Value, Not, [part.node]) };
        let operands: Vec<NodeId> = parts.iter().map(operand).collect();
        let node = self.add(Role::Value, And, operands);
        self.conjunctions.insert(parts, node);
        is_true(node)
    }

    /// For each node, whether a path of value rails leads from it to one of `outputs`.
    pub(super) fn observable(&self, outputs: &[NodeId]) -> Vec<bool> {
        let mut is_observable = vec![false; self.graph.node_count()];
        for output in outputs {
            is_observable[output.index()] = true;
        }
        for node in self.graph.nodes().rev() {
            if is_observable[node.index()] && self.roles[node.index()] == Role::Value {
                for fanin in self.graph.fanins(node) {
                    is_observable[fanin.index()] = true;
                }
            }
        }
        is_observable
    }
}

fn is_true(node: NodeId) -> Condition {
    Condition { node, value: true }
}
