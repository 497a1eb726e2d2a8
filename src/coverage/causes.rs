//! What to mend: blames each blocked fault on one cause, and ranks the causes.
//!
//! The blame is structural. A fault with no way to an output goes to what ends its best path; any
//! other to an X source behind its line, or else to one beside that path. The verdicts are exact,
//! but a fault that several things block is counted for only one of them.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use crate::fault::{Fault, FaultModel};
use crate::faultsim::{Grade, Verdict};
use crate::logic::Value;
use crate::sim;
use crate::view::{Cause, Graph, Model, NodeId, Site, Treatment, View};

/// Causes of one kind. Each black box and each held value is a kind of its own.
#[derive(Debug)]
pub(crate) struct Blame {
    pub(crate) faults: usize,
    /// The one that blocks the most faults is first.
    pub(crate) causes: Vec<Cause>,
}

/// The kinds of cause, with the one that blocks the most faults first.
pub(crate) fn rank_causes(model: &FaultModel<'_>, grade: &Grade) -> Vec<Blame> {
    let mut blocked = grade.faults_with(Verdict::Blocked).peekable();
    if blocked.peek().is_none() {
        return Vec::new();
    }
    let obstacles = Obstacles::of(model.view());
    let mut counts: BTreeMap<Cause, usize> = BTreeMap::new();
    for fault in blocked {
        *counts.entry(obstacles.blame(model, fault)).or_default() += 1;
    }
    let mut counts: Vec<(Cause, usize)> = counts.into_iter().collect();
    let is_same_kind = |(left, _): &(Cause, usize), (right, _): &(Cause, usize)| {
        std::mem::discriminant(left) == std::mem::discriminant(right)
            && !matches!(left, Cause::BlackBox(_) | Cause::Held(_))
    };
    let blame = |kind: &mut [(Cause, usize)]| {
        kind.sort_by_key(|&(_, faults)| Reverse(faults));
        let causes = kind.iter().map(|&(cause, _)| cause).collect();
        Blame { faults: kind.iter().map(|&(_, faults)| faults).sum(), causes }
    };
    let mut ranking: Vec<Blame> = counts.chunk_by_mut(is_same_kind).map(blame).collect();
    ranking.sort_by_key(|blame| Reverse(blame.faults));
    ranking
}

/// The way from a node to an output, the best first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Path {
    Clear,
    /// A side input may be X.
    Beside(Cause),
    /// It ends at a hidden point, or at a gate that a held value decides.
    Ends(Cause),
    None,
}

struct Obstacles<'a> {
    graph: &'a Graph,
    /// Known where no pattern can change it.
    values: Vec<Value>,
    /// For a node with a known value, a held value that feeds it; for any other, an X source.
    behind: Vec<Option<Cause>>,
    ahead: Vec<Path>,
    /// For a fault that nothing on its paths explains.
    fallback: Cause,
}

impl<'a> Obstacles<'a> {
    fn of(view: &'a View<'_>) -> Self {
        let graph = view.graph();
        let values = sim::evaluate(graph, &vec![Value::X; graph.input_count()], &[]);
        let mut behind = vec![None; graph.node_count()];
        for &(node, cause) in view.obstacles() {
            behind[node.index()] = Some(cause);
        }
        for node in graph.nodes() {
            let is_known = |node: NodeId| values[node.index()] != Value::X;
            let mut alike = graph.fanins(node).iter().filter(|&&fanin| is_known(fanin) == is_known(node));
            behind[node.index()] =
                behind[node.index()].or_else(|| alike.find_map(|fanin| behind[fanin.index()]));
        }
        let first = view.obstacles().iter().chain(view.hidden()).map(|&(_, cause)| cause).next();
        let fallback = match (view.model(), graph.requirements(), first) {
            (Model::Transition, ..) => Cause::Launch,
            (_, [], Some(cause)) => cause,
            (_, [], None) => Cause::Clocking,
            _ => Cause::Safety,
        };
        let mut obstacles =
            Self { graph, values, behind, ahead: vec![Path::None; graph.node_count()], fallback };
        obstacles.find_paths(view);
        obstacles
    }

    fn find_paths(&mut self, view: &View<'_>) {
        for &(node, cause) in view.hidden() {
            self.ahead[node.index()] = Path::Ends(cause);
        }
        for node in self.graph.outputs() {
            self.ahead[node.index()] = Path::Clear;
        }
        for node in self.graph.nodes().rev() {
            for (pin, fanin) in self.graph.fanins(node).iter().enumerate() {
                self.ahead[fanin.index()] = self.ahead[fanin.index()].min(self.through(node, pin));
            }
        }
    }

    fn through(&self, node: NodeId, pin: usize) -> Path {
        /// Enough to find a cause, and it keeps a very wide gate from taking quadratic time.
        const MOST_SIDES: usize = 16;
        let controlling = self.graph.kind(node).and_then(|kind| kind.controlling_value());
        let sides =
            self.graph.fanins(node).iter().enumerate().filter(|&(other, _)| other != pin).take(MOST_SIDES);
        let hindrance = |(_, side): (usize, &NodeId)| match (
            self.values[side.index()].known(),
            self.behind[side.index()],
        ) {
            (None, Some(cause)) => Path::Beside(cause),
            (value, Some(cause)) if value == controlling => Path::Ends(cause),
            _ => Path::Clear,
        };
        sides.map(hindrance).fold(self.ahead[node.index()], Path::max)
    }

    fn blame(&self, model: &FaultModel<'_>, fault: Fault) -> Cause {
        let (launch, site) = match (model.treatment(fault), model.site(fault.line())) {
            (Treatment::Excluded(cause), _) => return cause,
            (Treatment::Injected(injection), Some(site)) => (injection.condition, site),
            _ => return Cause::Clocking,
        };
        let path = match site {
            Site::Node(node) => self.ahead[node.index()],
            Site::Pin(node, pin) => self.through(node, pin as usize),
        };
        let source = self.graph.source(site).index();
        let is_excited = self.values[source] == Value::from(!fault.stuck_at()) && launch.is_none();
        let behind = self.behind[source].filter(|_| !is_excited);
        match (path, behind.or_else(|| self.behind[launch?.node.index()])) {
            (Path::Ends(cause), _) | (_, Some(cause)) | (Path::Beside(cause), _) => cause,
            _ => self.fallback,
        }
    }
}
