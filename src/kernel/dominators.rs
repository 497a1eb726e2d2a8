//! Where a change at each node must pass on its way to an output.
//!
//! Both searches here are capped, to stay linear. Giving up names no dominator, or too many
//! affected pins, which makes the engines slower but never wrong.

use super::literal::{Gate, Node, Pins};
use crate::ids::Rows;

const MAX_STEPS: usize = 256;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Route {
    /// The last node of the fanout-free region. An input is a region of its own.
    pub(crate) stem: Node,
    /// Node 0 if there is none.
    dominator: Node,
    affected: Pins,
    /// An output shows this node's value, whatever the rest of the circuit does.
    pub(crate) is_observed: bool,
}

impl Route {
    /// The nearest gate on every path to an output, and its pins that this node can change.
    #[inline(always)]
    pub(crate) fn dominator(self) -> Option<(Node, Pins)> {
        (self.dominator != Node::default()).then_some((self.dominator, self.affected))
    }

    pub(super) fn renamed(self, renamed: &[Node]) -> Self {
        Self { stem: renamed[self.stem.index()], dominator: renamed[self.dominator.index()], ..self }
    }
}

pub(super) fn routes(
    gates: &[Gate],
    fanouts: &Rows<Node>,
    input_count: usize,
    observed: &[Node],
) -> Vec<Route> {
    let mut routes = vec![Route::default(); gates.len()];
    for &node in observed {
        routes[node.index()].is_observed = true;
        let mut fanins = gates[node.index()].fanins();
        if let (Some(only), None) = (fanins.next(), fanins.next()) {
            routes[only.node().index()].is_observed = true;
        }
    }
    let mut cone =
        Cone { gates, fanouts, reached_from: vec![Node::default(); gates.len()], pending: Vec::new() };
    for node in (1..gates.len()).rev().map(Node::new) {
        let readers = fanouts.row(node.index());
        let is_observed = routes[node.index()].is_observed;
        let stem = match readers {
            [reader] if node.index() > input_count => routes[reader.index()].stem,
            _ => node,
        };
        let mut route = Route { stem, is_observed, ..Route::default() };
        if let Some(dominator) = common_dominator(&routes, readers) {
            route.dominator = dominator;
            route.affected = cone.affected_pins(node, dominator);
        }
        routes[node.index()] = route;
    }
    routes
}

fn common_dominator(routes: &[Route], readers: &[Node]) -> Option<Node> {
    let (&first, rest) = readers.split_first()?;
    rest.iter().try_fold(first, |mut low, &reader| {
        let mut high = reader;
        for _ in 0..MAX_STEPS {
            if low == high {
                return Some(low);
            }
            (low, high) = (routes[low.min(high).index()].dominator()?.0, low.max(high));
        }
        None
    })
}

struct Cone<'a> {
    gates: &'a [Gate],
    fanouts: &'a Rows<Node>,
    reached_from: Vec<Node>,
    pending: Vec<Node>,
}

impl Cone<'_> {
    fn affected_pins(&mut self, source: Node, dominator: Node) -> Pins {
        self.pending.clear();
        self.pending.push(source);
        self.reached_from[source.index()] = source;
        let mut steps = 0;
        while let Some(node) = self.pending.pop_if(|_| steps < MAX_STEPS) {
            for &reader in self.fanouts.row(node.index()).iter().filter(|&&reader| reader != dominator) {
                if std::mem::replace(&mut self.reached_from[reader.index()], source) != source {
                    self.pending.push(reader);
                }
                steps += 1;
            }
        }
        let gave_up = !self.pending.is_empty();
        let fanins = self.gates[dominator.index()].fanins().map(|fanin| fanin.node()).enumerate();
        fanins
            .filter(
                |&(_, fanin)| {
                    if gave_up { fanin >= source } else { self.reached_from[fanin.index()] == source }
                },
            )
            .fold(Pins::NONE, |pins, (pin, _)| pins.with(pin))
    }
}
