//! PODEM's steps for one fault, in the netlist's own names.
//!
//! The search is the engine's own, in its textbook form: it works out no required value but the
//! excitation, and every buffer and inverter keeps its line. The values that are shown come from
//! plain simulation, because the engine stops implying at a conflict or at a detection.

use super::answer::Answer;
use super::options::AtpgOptions;
use super::requirements::Requirements;
use super::search::{Circuit, GoodValues, Implication, Machines, Observer, Outcome, Podem, Scoap, Step};
use crate::fault::{Fault, FaultModel};
use crate::kernel::{Kernel, Lit, Node, Pins, Role, Shape, Target};
use crate::logic::Value;
use crate::netlist::NetId;
use crate::sim::{Snapshot, ValuePair};
use crate::view::{Model, NodeId};

/// What has a value in a trace.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Wire {
    Column(usize),
    Net(NetId),
    SecondCycle(NetId),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Event {
    /// A value to aim for, and the gate that it lets the fault through, if it is not to excite it.
    Objective {
        goal: (Wire, bool),
        through: Option<Wire>,
    },
    Backtrace(Vec<(Wire, bool)>),
    /// An input column gets a value.
    Decide(usize, bool),
    /// The column gets its other value.
    Backtrack(usize, bool),
    /// Both values of the column failed.
    Retract(usize),
    /// What follows from the last value, and after a backtrack what no longer does.
    Implied(Vec<(Wire, ValuePair)>),
    /// The gates with the fault's effect on an input, whose own value is not yet known.
    Frontier(Vec<Wire>),
    CannotExcite,
    NoPath,
    Detected(Wire),
}

#[derive(Debug)]
pub(crate) struct Trace {
    pub(crate) events: Vec<Event>,
    pub(crate) answer: Answer<Vec<Value>>,
}

pub(crate) fn trace(model: &FaultModel<'_>, fault: Fault, options: &AtpgOptions) -> Trace {
    let requirements = Requirements::of(model.graph());
    let (kernel, list) =
        Kernel::with_targets(model, &[fault], Shape { keep_buffers: true, ..requirements.shape() });
    let [target] = list.targets[..] else {
        return Trace { events: vec![Event::NoPath], answer: Answer::Untestable };
    };
    let circuit = Circuit { kernel: &kernel, scoap: &Scoap::new(&kernel) };
    let mut state = Implication::new(&kernel);
    let mut recorder = Recorder {
        model,
        fault,
        kernel: &kernel,
        target,
        nets: named_nodes(model, &kernel),
        shown: Vec::new(),
        before: Vec::new(),
        withdrawn: Vec::new(),
        pending: None,
        events: Vec::new(),
    };
    recorder.shown = recorder.simulate(&state);
    let limit = options.backtracks.unwrap_or(AtpgOptions::BACKTRACKS_ALONE);
    let answer = match Podem::new(circuit).search(&mut state, target, limit, &mut recorder) {
        Outcome::Found => {
            let seen = state.detection().and_then(|node| recorder.net_at_or_near(node));
            recorder.events.extend(seen.map(Event::Detected));
            Answer::Test(recorder.stimulus(&state))
        }
        Outcome::Exhausted => Answer::Untestable,
        Outcome::Aborted => Answer::Aborted,
    };
    Trace { events: recorder.events, answer }
}

/// A net in one cycle, with its node of the graph and the literal that has its value.
#[derive(Clone, Copy)]
struct NamedNode {
    wire: Wire,
    node: NodeId,
    value: Lit,
}

/// The net that each node of the kernel is. Nodes inside cells and wide gates have none.
fn named_nodes(model: &FaultModel<'_>, kernel: &Kernel) -> Vec<Option<NamedNode>> {
    let view = model.view();
    let strobed = if view.model() == Model::Transition { Wire::SecondCycle } else { Wire::Net };
    let mut nets = vec![None; kernel.node_count()];
    for net in model.netlist().design().nets() {
        for (wire, node) in [(strobed(net), view.node_of(net)), (Wire::Net(net), view.launch_node_of(net))] {
            if let Some(node) = node
                && let Some(value) = kernel.literal(node)
            {
                nets[value.node().index()] = Some(NamedNode { wire, node, value });
            }
        }
    }
    nets
}

struct Recorder<'k> {
    model: &'k FaultModel<'k>,
    fault: Fault,
    kernel: &'k Kernel,
    target: Target,
    nets: Vec<Option<NamedNode>>,
    /// The value of each node under the decisions that stand, and what each decision changed it from.
    shown: Vec<ValuePair>,
    before: Vec<Vec<(Node, ValuePair)>>,
    /// The nodes whose values were taken back since the reader was last told of any.
    withdrawn: Vec<Node>,
    /// The gate of an objective that waits for its backtrace to reach a net.
    pending: Option<Option<Wire>>,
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
                self.events.push(Event::Decide(self.column(input), !input.is_inverted()));
                self.show_changes(state, input);
            }
            Step::Flip(input) => {
                self.take_back(input);
                self.events.push(Event::Backtrack(self.column(input), !input.is_inverted()));
                self.show_changes(state, input);
            }
            Step::Retract(input) => {
                self.take_back(input);
                self.events.push(Event::Retract(self.column(input)));
            }
            Step::CannotExcite => self.events.push(Event::CannotExcite),
            Step::NoPath => self.events.push(Event::NoPath),
        }
    }
}

impl Recorder<'_> {
    fn column(&self, input: Lit) -> usize {
        self.kernel.column(input.node()).expect("PODEM decides only inputs")
    }

    /// The wire and value that make `lit` true.
    fn named(&self, lit: Lit) -> Option<(Wire, bool)> {
        match self.nets[lit.node().index()] {
            Some(named) => Some((named.wire, named.value == lit)),
            None => Some((Wire::Column(self.kernel.column(lit.node())?), !lit.is_inverted())),
        }
    }

    /// The net that a node helps to drive, or for an output the one that it reads.
    fn net_at_or_near(&self, node: Node) -> Option<Wire> {
        let net = |node: Node| self.nets[node.index()].map(|named| named.wire);
        let onwards = std::iter::successors(Some(node), |&node| self.kernel.fanouts(node).first().copied());
        let back =
            std::iter::successors(Some(node), |&node| Some(self.kernel.gate(node).fanins().next()?.node()));
        onwards.chain(back).find_map(net)
    }

    fn stimulus(&self, state: &Implication<'_>) -> Vec<Value> {
        let value = |column| state.of(self.kernel.input(column)).value(Machines::GOOD);
        (0..self.kernel.input_count()).map(value).collect()
    }

    /// The value of each named node. As in the textbooks, the fault is not there until it is excited.
    fn simulate(&self, state: &Implication<'_>) -> Vec<ValuePair> {
        let fault = state.is_injected().then_some(self.fault);
        let snapshot = Snapshot::new(self.model, &self.stimulus(state), fault.as_slice());
        let value = |named: &Option<NamedNode>| named.map(|named| snapshot.node(named.node));
        self.nets.iter().map(|named| value(named).unwrap_or(ValuePair::same(Value::X))).collect()
    }

    fn take_back(&mut self, input: Lit) {
        for (node, pair) in self.before.pop().unwrap_or_default() {
            self.shown[node.index()] = pair;
            self.withdrawn.extend((node != input.node()).then_some(node));
        }
    }

    fn show_changes(&mut self, state: &Implication<'_>, input: Lit) {
        let now = self.simulate(state);
        let old = std::mem::replace(&mut self.shown, now).into_iter().enumerate();
        let changed = old.filter(|&(node, old)| old != self.shown[node]);
        let changed: Vec<(Node, ValuePair)> = changed.map(|(node, old)| (Node::new(node), old)).collect();
        let mut news: Vec<Node> =
            changed.iter().map(|&(node, _)| node).chain(self.withdrawn.drain(..)).collect();
        news.sort_unstable();
        news.dedup();
        news.retain(|&node| node != input.node() || self.shown[node.index()].shows_fault());
        let implied = |node: &Node| Some((self.nets[node.index()]?.wire, self.shown[node.index()]));
        self.events.push(Event::Implied(news.iter().filter_map(implied).collect()));
        self.before.push(changed);
        if state.is_injected() && state.detection().is_none() {
            self.events.push(Event::Frontier(self.frontier(state)));
        }
    }

    fn frontier(&self, state: &Implication<'_>) -> Vec<Wire> {
        let reads_error = |&node: &Node| {
            (node == self.target.node && self.target.pin != Pins::NONE)
                || self.kernel.gate(node).fanins().any(|fanin| state.get(fanin).is_error())
        };
        let is_open = |&node: &Node| self.kernel.role(node) == Role::Value && !state.of(node).is_known();
        let gates = self.kernel.gate_nodes().filter(is_open).filter(reads_error);
        let mut frontier: Vec<Wire> = gates.filter_map(|node| self.net_at_or_near(node)).collect();
        frontier.sort_unstable();
        frontier.dedup();
        frontier
    }
}

#[cfg(test)]
mod tests {
    use rustc_hash::FxHashMap;

    use super::*;
    use crate::netlist::random;

    /// A reader who notes each value that the trace gives must end each step with those of the circuit.
    #[test]
    fn the_steps_tell_every_change_of_a_value() {
        let mut withdrawals = 0;
        for seed in 0..40 {
            let netlist = random::small(seed);
            let model = FaultModel::new(&netlist);
            for fault in model.faults() {
                let mut stimulus = vec![Value::X; model.view().input_names().len()];
                let mut told = FxHashMap::default();
                for event in trace(&model, fault, &AtpgOptions::default()).events {
                    match event {
                        Event::Decide(column, value) | Event::Backtrack(column, value) => {
                            stimulus[column] = value.into()
                        }
                        Event::Retract(column) => stimulus[column] = Value::X,
                        Event::Implied(values) => {
                            withdrawals +=
                                values.iter().filter(|(_, pair)| *pair == ValuePair::same(Value::X)).count();
                            for (wire, pair) in values {
                                let Wire::Net(net) = wire else { panic!("{wire:?} is implied") };
                                told.insert(net, pair.good);
                            }
                            let truth = Snapshot::new(&model, &stimulus, &[]);
                            for (&net, &value) in
                                told.iter().filter(|(net, _)| model.view().column_of(**net).is_none())
                            {
                                assert_eq!(
                                    value,
                                    truth.node(model.view().node_of(net).unwrap()).good,
                                    "seed {seed}"
                                );
                            }
                        }
                        _ => {}
                    }
                }
            }
        }
        assert!(withdrawals > 100, "{withdrawals}");
    }
}
