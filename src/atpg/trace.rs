//! PODEM's steps for one fault, in the netlist's own names.
//!
//! The search is the engine's own, in its textbook form: it works out no required value but the
//! excitation, and every buffer and inverter keeps its line.

use super::answer::Answer;
use super::options::AtpgOptions;

use super::requirements::Requirements;
use super::search::{
    Circuit, GoodValues, Implication, Machines, Observer, Outcome, Podem, Scoap, Signal, Step,
};
use crate::fault::{Fault, FaultModel};
use crate::kernel::{Kernel, Lit, Node, Pins, Role, Shape, Target};
use crate::logic::Value;
use crate::netlist::NetId;

/// A net's value in the good and in the faulty circuit.
pub(crate) type Pair = (Value, Value);

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Event {
    /// A value to aim for, and the gate that it lets the fault through, if it is not to excite it.
    Objective {
        goal: (NetId, bool),
        through: Option<NetId>,
    },
    Backtrace(Vec<(NetId, bool)>),
    Decide(NetId, bool),
    /// The input gets its other value.
    Backtrack(NetId, bool),
    /// Both values of the input failed.
    Retract(NetId),
    Implied(Vec<(NetId, Pair)>),
    /// The gates with the fault's effect on an input, whose own value is not yet known.
    Frontier(Vec<NetId>),
    CannotExcite,
    NoPath,
    Detected(NetId),
}

#[derive(Debug)]
pub(crate) struct Trace {
    pub(crate) events: Vec<Event>,
    pub(crate) answer: Answer<Vec<Value>>,
}

pub(crate) fn trace(model: &FaultModel<'_>, fault: Fault, options: &AtpgOptions) -> Trace {
    let netlist = model.netlist();
    let requirements = Requirements::of(model.graph());
    let (kernel, list) =
        Kernel::with_targets(model, &[fault], Shape { keep_buffers: true, ..requirements.shape() });
    let [target] = list.targets[..] else {
        return Trace { events: vec![Event::NoPath], answer: Answer::Untestable };
    };
    let mut nets = vec![None; kernel.node_count()];
    for net in netlist.design().nets() {
        if let Some(node) = model.view().node_of(net)
            && let Some(value) = kernel.literal(node)
        {
            nets[value.node().index()] = Some(NamedNode { net, value, known: kernel.known(node) });
        }
    }
    let circuit = Circuit { kernel: &kernel, scoap: &Scoap::new(&kernel) };
    let mut state = Implication::new(&kernel);
    let shown = (0..kernel.node_count()).map(|node| state.of(Node::new(node))).collect();
    let mut recorder = Recorder {
        kernel: &kernel,
        target,
        nets,
        shown,
        before: Vec::new(),
        pending: None,
        events: Vec::new(),
    };
    let limit = options.backtracks.unwrap_or(AtpgOptions::BACKTRACKS_ALONE);
    let answer = match Podem::new(circuit).search(&mut state, target, limit, &mut recorder) {
        Outcome::Found => {
            let seen = state.detection().and_then(|node| recorder.net_at_or_near(node));
            recorder.events.extend(seen.map(Event::Detected));
            let value = |column| state.of(kernel.input(column)).value(Machines::GOOD);
            Answer::Test((0..kernel.input_count()).map(value).collect())
        }
        Outcome::Exhausted => Answer::Untestable,
        Outcome::Aborted => Answer::Aborted,
    };
    Trace { events: recorder.events, answer }
}

/// A net, with the literal that has its value and the one that says whether an X source shows on it.
#[derive(Clone, Copy)]
struct NamedNode {
    net: NetId,
    value: Lit,
    known: Lit,
}

impl NamedNode {
    fn pair(self, state: &Implication<'_>) -> Pair {
        let value_in = |machine| match state.get(self.known).value(machine) {
            Value::One => state.get(self.value).value(machine),
            _ => Value::X,
        };
        (value_in(Machines::GOOD), value_in(Machines::FAULTY))
    }
}

struct Recorder<'k> {
    kernel: &'k Kernel,
    target: Target,
    /// The net that each node is. Nodes inside cells and wide gates have none.
    nets: Vec<Option<NamedNode>>,
    /// The values that the reader has been told of, and what they were before each decision.
    shown: Vec<Signal>,
    before: Vec<Vec<(Node, Signal)>>,
    /// The gate of an objective that waits for its backtrace to reach a net.
    pending: Option<Option<NetId>>,
    events: Vec<Event>,
}

impl Observer for Recorder<'_> {
    const IS_TEXTBOOK: bool = true;

    fn see(&mut self, step: Step, state: &Implication<'_>) {
        match step {
            Step::Excite => self.pending = Some(None),
            Step::Propagate(gate) => self.pending = Some(self.net_at_or_near(gate)),
            Step::Backtrace(lit) => {
                let Some(goal) = self.named(lit) else { return };
                if let Some(through) = self.pending.take() {
                    self.events.extend([Event::Objective { goal, through }, Event::Backtrace(Vec::new())]);
                }
                if let Some(Event::Backtrace(path)) = self.events.last_mut() {
                    path.push(goal);
                }
            }
            Step::Decide(input) => {
                self.events.extend(self.named_input(input).map(|(net, value)| Event::Decide(net, value)));
                self.show_changes(state, input);
            }
            Step::Flip(input) => {
                self.take_back();
                self.events.extend(self.named_input(input).map(|(net, value)| Event::Backtrack(net, value)));
                self.show_changes(state, input);
            }
            Step::Retract(input) => {
                self.take_back();
                self.events.extend(self.named_input(input).map(|(net, _)| Event::Retract(net)));
            }
            Step::CannotExcite => self.events.push(Event::CannotExcite),
            Step::NoPath => self.events.push(Event::NoPath),
        }
    }
}

impl Recorder<'_> {
    /// The net and value that make `lit` true.
    fn named(&self, lit: Lit) -> Option<(NetId, bool)> {
        self.nets[lit.node().index()].map(|named| (named.net, named.value == lit))
    }

    /// The state of a flip-flop with several outputs is no net, but a buffer of it is.
    fn named_input(&self, input: Lit) -> Option<(NetId, bool)> {
        self.named(input).or_else(|| {
            self.kernel.fanouts(input.node()).iter().find_map(|&reader| {
                let fanins: Vec<Lit> = self.kernel.gate(reader).fanins().collect();
                self.named(Lit::new(reader, fanins == [input])).filter(|_| fanins.len() == 1)
            })
        })
    }

    /// The net that a node helps to drive, or for an output the one that it reads.
    fn net_at_or_near(&self, node: Node) -> Option<NetId> {
        let net = |node: Node| self.nets[node.index()].map(|named| named.net);
        let onwards = std::iter::successors(Some(node), |&node| self.kernel.fanouts(node).first().copied());
        let back =
            std::iter::successors(Some(node), |&node| Some(self.kernel.gate(node).fanins().next()?.node()));
        onwards.chain(back).find_map(net)
    }

    fn take_back(&mut self) {
        for (node, signal) in self.before.pop().unwrap_or_default() {
            self.shown[node.index()] = signal;
        }
    }

    fn show_changes(&mut self, state: &Implication<'_>, input: Lit) {
        let nodes = (0..self.shown.len()).map(Node::new);
        let changed =
            nodes.map(|node| (node, self.shown[node.index()])).filter(|&(node, old)| old != state.of(node));
        let changed: Vec<(Node, Signal)> = changed.collect();
        for &(node, _) in &changed {
            self.shown[node.index()] = state.of(node);
        }
        let has_changed = |lit: Lit| changed.binary_search_by_key(&lit.node(), |&(node, _)| node).is_ok();
        let is_news = |named: &&NamedNode| {
            (has_changed(named.value) || has_changed(named.known))
                && (named.value.node() != input.node() || state.get(named.value).is_error())
                && named.pair(state) != (Value::X, Value::X)
        };
        let implied = self.nets.iter().flatten().filter(is_news).map(|named| (named.net, named.pair(state)));
        self.events.push(Event::Implied(implied.collect()));
        self.before.push(changed);
        if state.is_injected() && state.detection().is_none() {
            let reads_error = |&node: &Node| {
                (node == self.target.node && self.target.pin != Pins::NONE)
                    || self.kernel.gate(node).fanins().any(|fanin| state.get(fanin).is_error())
            };
            let frontier = self
                .kernel
                .gate_nodes()
                .filter(|&node| self.kernel.role(node) == Role::Value && !state.of(node).is_known())
                .filter(reads_error);
            let mut frontier: Vec<NetId> = frontier.filter_map(|node| self.net_at_or_near(node)).collect();
            frontier.sort_unstable();
            frontier.dedup();
            self.events.push(Event::Frontier(frontier));
        }
    }
}
