//! Reads flip-flops and latches from `always` blocks.
//!
//! The statements are run symbolically, which gives each bit a tree of multiplexers with
//! [`Node::HELD`] wherever the bit keeps its value. In a flip-flop that tree is the next state, and
//! the branches for the other edges become the clear and the preset. A latch is enabled wherever
//! the tree does not choose `HELD`.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::body::{Body, Drive};
use super::cone::Roots;
use super::context::{Failed, Outcome};
use super::dag::{Dag, Node};
use super::template::Bit;
use super::{assign, expression, probes, refusal};
use crate::diagnostic::Code;
use crate::logic::GateKind;
use crate::source::Span;
use crate::syntax::verilog::tree::{Event, Statement, StatementId, Tree};

#[derive(Clone, Copy)]
struct Update {
    value: Node,
    /// It may come from `<=`, and so land only when the block ends.
    is_pending: bool,
}

const NO_UPDATE: Update = Update { value: Node::HELD, is_pending: false };

/// The updates that a branch makes, over those made before it.
#[derive(Default)]
struct Branch<'a> {
    updates: BTreeMap<Bit, Update>,
    before: Option<&'a Branch<'a>>,
}

impl Branch<'_> {
    fn get(&self, bit: Bit) -> Update {
        let mut layers = std::iter::successors(Some(self), |layer| layer.before);
        layers.find_map(|layer| layer.updates.get(&bit).copied()).unwrap_or(NO_UPDATE)
    }
}

/// A bit that the block assigns.
struct Target {
    first_assigned: Span,
    /// `=` assigns it somewhere.
    is_blocking: bool,
}

type Targets = BTreeMap<Bit, Target>;

/// An asynchronous control, and what the block does while it is active.
struct Reset {
    /// The bit and its active level.
    edge: (Bit, bool),
    is_active: Node,
    branch: Branch<'static>,
}

pub(super) fn compile(
    body: &mut Body<'_, '_>,
    keyword: Span,
    events: &[Event],
    statement: StatementId,
) -> Outcome {
    match events.iter().filter(|event| event.edge.is_some()).count() {
        0 => latches(body, keyword, events, statement),
        edges if edges == events.len() => flip_flops(body, keyword, events, statement),
        _ => Err(refuse(body, keyword, "it waits for both edges and levels")),
    }
}

fn refuse(body: &mut Body<'_, '_>, keyword: Span, reason: &str) -> Failed {
    refusal::behavioural(body, keyword, "this `always` block is not a flip-flop or a latch".into(), reason)
}

fn latches(body: &mut Body<'_, '_>, keyword: Span, events: &[Event], statement: StatementId) -> Outcome {
    let mut watched = FxHashSet::default();
    for event in events {
        let shape = expression::shape(body, event.signal)?;
        let nodes = expression::assigned(body, event.signal, shape, shape.width)?;
        watched.extend(nodes.into_iter().filter_map(|node| body.dag.bit_of(node)));
    }
    let mut targets = Targets::new();
    let branch = run_branch(body, Some(statement), None, &mut targets)?;
    for (bit, Target { first_assigned: span, .. }) in targets {
        let (gated, work) = body.dag.split(branch.get(bit).value, Node::HELD);
        body.spend(work, span)?;
        match gated.enable.value() {
            Some(true) => return Err(refuse(body, keyword, "it has no clock edge, and keeps no value")),
            Some(false) => assign::add_driver(body, bit, Roots::Value(Node::X), span)?,
            None => {
                assign::add_driver(body, bit, Roots::Latch(gated), span)?;
                if !events.is_empty() && !body.context.cones.pins.iter().all(|pin| watched.contains(pin)) {
                    body.report(
                        Code::Latch,
                        keyword,
                        "this latch does not wait for everything that it reads",
                    )
                    .label("a simulator and a synthesis tool would read it differently")
                    .help("write `always @*`");
                    return Err(Failed);
                }
            }
        }
        body.drive(bit, Drive::Exclusive, span)?;
    }
    Ok(())
}

fn flip_flops(body: &mut Body<'_, '_>, keyword: Span, events: &[Event], statement: StatementId) -> Outcome {
    let mut edges = FxHashMap::default();
    for event in events {
        let shape = expression::shape(body, event.signal)?;
        let signal = expression::assigned(body, event.signal, shape, 1)?[0];
        let is_active = body.dag.not_if(event.edge == Some(false), signal);
        let Some(edge) = body.dag.literal(is_active) else {
            let span = body.tree.span(event.signal);
            return Err(refusal::behavioural(
                body,
                span,
                "an edge must be that of one net".into(),
                "not a net",
            ));
        };
        edges.insert(edge, is_active);
    }
    let mut targets = Targets::new();
    let mut resets = Vec::new();
    let mut rest = Some(statement);
    while edges.len() > 1 {
        let Some(&Statement::If { condition, then, otherwise }) = rest.map(|rest| unwrapped(body.tree, rest))
        else {
            return Err(report_edges(body, keyword, keyword));
        };
        let tested = expression::truth(body, condition)?;
        let condition = body.tree.span(condition);
        let Some((bit, level)) = body.dag.literal(tested) else {
            return Err(report_edges(body, keyword, condition));
        };
        // The reset may be in the `else`, as in `if (rst_n) q <= d; else q <= 0;`.
        let is_in_else = !edges.contains_key(&(bit, level));
        let edge = (bit, level != is_in_else);
        let [while_active, while_idle] =
            if is_in_else { [otherwise, Some(then)] } else { [Some(then), otherwise] };
        let branch = run_branch(body, while_active, None, &mut targets)?;
        // One that loads a net there is more likely a test of the wrong level.
        let loads_net = branch.updates.values().any(|update| update.value.digit().is_none());
        if edges.remove(&edge).is_none() || (is_in_else && loads_net) {
            return Err(report_edges(body, keyword, condition));
        }
        resets.push(Reset { edge, is_active: body.dag.not_if(is_in_else, tested), branch });
        rest = while_idle;
    }
    let (clock_edge, clock) = edges.into_iter().next().ok_or(Failed)?;
    let clocked = run_branch(body, rest, None, &mut targets)?;
    for (bit, Target { first_assigned: span, is_blocking }) in targets {
        body.spend(resets.len(), span)?;
        let roots = flip_flop(&mut body.dag, bit, clock, clocked.get(bit).value, &resets);
        body.drive(bit, Drive::Exclusive, span)?;
        assign::add_driver(body, bit, roots, span)?;
        // A reset that leaves this bit alone is an enable to it.
        let acting = resets.iter().filter(|reset| reset.branch.get(bit).value != Node::HELD);
        probes::add_register(body, clock_edge, acting.map(|reset| reset.edge), is_blocking);
    }
    Ok(())
}

/// The first reset has priority.
fn flip_flop(dag: &mut Dag, bit: Bit, clock: Node, mut next_state: Node, resets: &[Reset]) -> Roots {
    let never = Node::constant(false);
    let mut clear = never;
    let mut preset = never;
    for &Reset { is_active, ref branch, .. } in resets.iter().rev() {
        let value = branch.get(bit).value;
        if value == Node::HELD {
            next_state = dag.mux(is_active, next_state, value);
            clear = dag.mux(is_active, clear, never);
            preset = dag.mux(is_active, preset, never);
        } else if value == never {
            // A clear wins over a preset as it is.
            clear = dag.gate(GateKind::Or, [is_active, clear]);
        } else {
            let inverse = dag.not(value);
            clear = dag.mux(is_active, clear, inverse);
            preset = dag.mux(is_active, preset, value);
        }
    }
    Roots::FlipFlop { next_state, clock, clear, preset }
}

fn unwrapped(tree: &Tree, id: StatementId) -> &Statement {
    match tree.statement(id) {
        Statement::Block(inner) if inner.len() == 1 => unwrapped(tree, inner[0]),
        statement => statement,
    }
}

fn run_branch<'a>(
    body: &mut Body<'_, '_>,
    id: Option<StatementId>,
    before: Option<&'a Branch<'a>>,
    targets: &mut Targets,
) -> Outcome<Branch<'a>> {
    let mut branch = Branch { updates: BTreeMap::new(), before };
    if let Some(id) = id {
        run(body, id, &mut branch, targets)?;
    }
    Ok(branch)
}

fn run(body: &mut Body<'_, '_>, id: StatementId, branch: &mut Branch<'_>, targets: &mut Targets) -> Outcome {
    let known_nodes = body.dag.len();
    match *body.tree.statement(id) {
        Statement::Block(ref inner) => inner.iter().try_for_each(|&each| run(body, each, branch, targets))?,
        Statement::Assign { target, value, is_blocking } => {
            let values = assign::evaluate(body, target, value)?;
            check_reads(body, known_nodes, body.tree.span(value), targets)?;
            let span = body.tree.span(target).to(body.tree.span(value));
            for (bit, value) in values {
                if is_blocking && branch.get(bit).is_pending {
                    let message = "`=` assigns a variable that `<=` has just assigned".to_owned();
                    return Err(refusal::behavioural(
                        body,
                        span,
                        message,
                        "the earlier assignment would win",
                    ));
                }
                targets.entry(bit).or_insert(Target { first_assigned: span, is_blocking }).is_blocking |=
                    is_blocking;
                branch.updates.insert(bit, Update { value, is_pending: !is_blocking });
            }
        }
        Statement::If { condition, then, otherwise } => {
            let select = expression::truth(body, condition)?;
            let span = body.tree.span(condition);
            check_reads(body, known_nodes, span, targets)?;
            let high = run_branch(body, Some(then), Some(branch), targets)?.updates;
            let low = run_branch(body, otherwise, Some(branch), targets)?.updates;
            body.spend(high.len() + low.len(), span)?;
            for &bit in high.keys().chain(low.keys().filter(|bit| !high.contains_key(bit))) {
                let [low, high] =
                    [&low, &high].map(|side| side.get(&bit).copied().unwrap_or_else(|| branch.get(bit)));
                let value = body.dag.mux(select, low.value, high.value);
                branch.updates.insert(bit, Update { value, is_pending: low.is_pending || high.is_pending });
            }
        }
    }
    Ok(())
}

/// After `=`, a variable no longer stands for its flip-flop's output.
fn check_reads(body: &mut Body<'_, '_>, first_node: usize, span: Span, targets: &Targets) -> Outcome {
    let mut read = (first_node..body.dag.len()).filter_map(|node| body.dag.bit_of(Node::new(node)));
    if read.any(|bit| targets.get(&bit).is_some_and(|target| target.is_blocking)) {
        let message = "this reads a variable that `=` has just assigned".to_owned();
        return Err(refusal::behavioural(body, span, message, "not a flip-flop's output"));
    }
    Ok(())
}

fn report_edges(body: &mut Body<'_, '_>, keyword: Span, span: Span) -> Failed {
    let message = "this block has several edges, but does not test its reset first";
    let entry = body.report(Code::BadFlipFlop, span, message);
    let entry = match span == keyword {
        true => entry.label("which edge is the clock?"),
        false => entry.label("this matches none of the edges").also(keyword, "the edges are here"),
    };
    entry.help("after `posedge r` start with `if (r)`, and after `negedge r` with `if (!r)`");
    Failed
}
