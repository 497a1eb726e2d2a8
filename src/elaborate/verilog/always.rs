//! Reads flip-flops from `always` blocks. Enables and synchronous resets become part of the
//! next state; the branches for the other edges become the clear and the preset.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::body::Body;
use super::dag::Node;
use super::template::Bit;
use super::{Failed, Outcome};
use crate::diagnostic::Code;
use crate::logic::GateKind;
use crate::source::Span;
use crate::syntax::verilog::tree::{Event, Statement, StatementId};

/// The values that a branch gives, over those given before it.
#[derive(Default)]
struct Given<'a> {
    values: BTreeMap<Bit, Node>,
    before: Option<&'a Given<'a>>,
}

impl Given<'_> {
    fn get(&self, bit: Bit) -> Node {
        let mut layers = std::iter::successors(Some(self), |layer| layer.before);
        layers.find_map(|layer| layer.values.get(&bit).copied()).unwrap_or(Node::HELD)
    }
}

/// Where each bit is first assigned, and whether `=` assigns it anywhere.
type Assigned = BTreeMap<Bit, (Span, bool)>;

impl Body<'_, '_> {
    pub(super) fn always(&mut self, keyword: Span, events: &[Event], body: StatementId) -> Outcome {
        if events.is_empty() || events.iter().any(|event| event.edge.is_none()) {
            return Err(self.refuse_unclocked(keyword, body));
        }
        let mut edges = FxHashMap::default();
        for event in events {
            let (shape, span) = (self.shape(event.signal)?, self.tree.span(event.signal));
            let signal = self.fitted(event.signal, shape, 1)?[0];
            let active = self.dag.not_if(event.edge == Some(false), signal);
            let Some(literal) = self.dag.literal(active) else {
                return Err(self.report_behavioural(
                    span,
                    "an edge must be that of one net".into(),
                    "not a net",
                ));
            };
            edges.insert(literal, active);
        }
        let mut assigned = Assigned::new();
        let (mut rest, mut resets) = (Some(body), Vec::new());
        while edges.len() > 1 {
            let Some(&Statement::If { condition, then, otherwise }) = rest.map(|rest| self.unwrapped(rest))
            else {
                return Err(self.report_edges(keyword, keyword));
            };
            let tested = self.truth(condition)?;
            let Some((edge, _)) = self.dag.literal(tested).and_then(|literal| edges.remove_entry(&literal))
            else {
                return Err(self.report_edges(keyword, self.tree.span(condition)));
            };
            resets.push((edge, tested, self.branch(Some(then), None, &mut assigned)?));
            rest = otherwise;
        }
        let (clock_edge, clock) = edges.into_iter().next().ok_or(Failed)?;
        let clocked = self.branch(rest, None, &mut assigned)?;
        for (bit, (span, is_blocking)) in assigned {
            self.spend(resets.len(), span)?;
            let given = |values: &BTreeMap<Bit, Node>| values.get(&bit).copied().unwrap_or(Node::HELD);
            let loads = resets.iter().map(|(_, tested, values)| (*tested, given(values)));
            let [next, clear, preset] = self.with_resets(given(&clocked), loads);
            self.drive(&[bit], span)?;
            self.add_cone(bit, &[next, clock, clear, preset], span)?;
            // A reset that leaves this bit alone is an enable to it.
            let acting = resets.iter().filter(|(.., values)| given(values) != Node::HELD);
            self.probe_register(clock_edge, acting.map(|&(edge, ..)| edge), is_blocking);
        }
        Ok(())
    }

    /// The next state, the clear and the preset. The first reset has priority.
    fn with_resets(
        &mut self,
        mut next: Node,
        resets: impl DoubleEndedIterator<Item = (Node, Node)>,
    ) -> [Node; 3] {
        let never = Node::constant(false);
        let (mut clear, mut preset) = (never, never);
        for (tested, value) in resets.rev() {
            if value == Node::HELD {
                next = self.dag.mux(tested, next, value);
                [clear, preset] = [clear, preset].map(|later| self.dag.mux(tested, later, never));
            } else if value == never {
                // A clear wins over a preset as it is.
                clear = self.dag.gate(GateKind::Or, [tested, clear]);
            } else {
                let inverse = self.dag.not(value);
                (clear, preset) = (self.dag.mux(tested, clear, inverse), self.dag.mux(tested, preset, value));
            }
        }
        [next, clear, preset]
    }

    fn unwrapped(&self, id: StatementId) -> &Statement {
        match self.tree.statement(id) {
            Statement::Block(inner) if inner.len() == 1 => self.unwrapped(inner[0]),
            statement => statement,
        }
    }

    fn branch(
        &mut self,
        id: Option<StatementId>,
        before: Option<&Given<'_>>,
        assigned: &mut Assigned,
    ) -> Outcome<BTreeMap<Bit, Node>> {
        let mut given = Given { values: BTreeMap::new(), before };
        id.map_or(Ok(()), |id| self.run(id, &mut given, assigned))?;
        Ok(given.values)
    }

    fn run(&mut self, id: StatementId, given: &mut Given<'_>, assigned: &mut Assigned) -> Outcome {
        let known_nodes = self.dag.len();
        match *self.tree.statement(id) {
            Statement::Block(ref inner) => {
                inner.iter().try_for_each(|&each| self.run(each, given, assigned))?
            }
            Statement::Assign { target, value, is_blocking } => {
                let (bits, nodes) = self.assignment(target, value)?;
                self.check_reads(known_nodes, self.tree.span(value), assigned)?;
                let span = self.tree.span(target).to(self.tree.span(value));
                bits.iter().for_each(|&bit| assigned.entry(bit).or_insert((span, false)).1 |= is_blocking);
                given.values.extend(bits.into_iter().zip(nodes));
            }
            Statement::If { condition, then, otherwise } => {
                let (select, span) = (self.truth(condition)?, self.tree.span(condition));
                self.check_reads(known_nodes, span, assigned)?;
                let high = self.branch(Some(then), Some(given), assigned)?;
                let low = self.branch(otherwise, Some(given), assigned)?;
                self.spend(high.len() + low.len(), span)?;
                for &bit in high.keys().chain(low.keys().filter(|bit| !high.contains_key(bit))) {
                    let [low, high] =
                        [&low, &high].map(|side| side.get(&bit).copied().unwrap_or_else(|| given.get(bit)));
                    given.values.insert(bit, self.dag.mux(select, low, high));
                }
            }
        }
        Ok(())
    }

    /// After `=`, a variable no longer stands for its flip-flop's output.
    fn check_reads(&mut self, first_node: usize, span: Span, assigned: &Assigned) -> Outcome {
        let mut read = (first_node..self.dag.len()).filter_map(|node| self.dag.bit_of(Node::new(node)));
        if read.any(|bit| assigned.get(&bit).is_some_and(|&(_, is_blocking)| is_blocking)) {
            let message = "this reads a variable that `=` has just assigned".to_owned();
            return Err(self.report_behavioural(span, message, "not a flip-flop's output"));
        }
        Ok(())
    }

    fn report_edges(&mut self, keyword: Span, span: Span) -> Failed {
        let message = "this block has several edges, but does not test its reset first";
        let entry = self.report(Code::BadFlipFlop, span, message);
        let entry = match span == keyword {
            true => entry.label("which edge is the clock?"),
            false => entry.label("this matches none of the edges").also(keyword, "the edges are here"),
        };
        entry.help("after `posedge r` start with `if (r)`, and after `negedge r` with `if (!r)`");
        Failed
    }

    fn refuse_unclocked(&mut self, keyword: Span, mut body: StatementId) -> Failed {
        while let Statement::If { otherwise, .. } = *self.unwrapped(body) {
            let Some(otherwise) = otherwise else {
                self.report(Code::Latch, keyword, "this block is a latch, which cannot be scanned")
                    .label("it keeps its value when no branch is taken")
                    .help(crate::elaborate::cells::LATCH_HELP);
                return Failed;
            };
            body = otherwise;
        }
        self.report_behavioural(
            keyword,
            "this `always` block is not a flip-flop".into(),
            "it has no clock edge",
        )
    }
}
