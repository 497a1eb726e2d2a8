//! Deductive fault simulation (Armstrong): one pass deduces the fault list of every line.
//!
//! A line's fault list holds exactly the faults that would give it the opposite known value. It
//! follows by set operations from the good values and the lists of the gate's inputs, with the
//! line's own fault added. A pattern detects the faults on the lists of the outputs.

mod lists;
mod rules;

use rules::{Rails, Rules};

use crate::diagnostic::{Code, Diagnostic};
#[cfg(feature = "cli")]
use crate::fault::LineId;
use crate::fault::{Fault, FaultModel};
use crate::logic::{GateKind, Value};
use crate::pattern::Patterns;
use crate::progress::Progress;
use crate::sim::{self, Forcing};
use crate::view::{Injection, NodeId, Site};

/// Lists grow with the square of depth in a long chain of XOR gates. This many entries are 512 MB.
const MOST_ENTRIES: usize = 1 << 27;

/// A fault that has not been dropped.
#[derive(Clone, Copy)]
struct LiveFault {
    /// Its index among the faults that were given.
    index: usize,
    injection: Injection,
}

/// Deduces the lists of one stimulus after another.
#[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the program uses it"))]
pub(crate) struct Deducer<'a> {
    model: &'a FaultModel<'a>,
    faults: &'a [Fault],
    /// In the order in which a pass meets their sites. Lists hold positions in this, so a line's
    /// own fault is above every fault that reaches it.
    live: Vec<LiveFault>,
    /// The first of `live` that the pass has yet to meet.
    next: usize,
    has_conditions: bool,
    /// The good value of each node, if some fault has a condition.
    good: Vec<Value>,
    sites: Vec<Rails>,
    rules: Rules,
}

impl<'a> Deducer<'a> {
    pub(crate) fn new(model: &'a FaultModel<'a>, faults: &'a [Fault]) -> Self {
        let place = |(index, &fault)| Some(LiveFault { index, injection: model.injection(fault)? });
        let mut live: Vec<LiveFault> = faults.iter().enumerate().filter_map(place).collect();
        live.sort_by_key(|fault| match fault.injection.site {
            Site::Pin(node, pin) => (node, pin),
            Site::Node(node) => (node, u32::MAX),
        });
        Self {
            model,
            faults,
            has_conditions: live.iter().any(|fault| fault.injection.condition.is_some()),
            live,
            next: 0,
            good: Vec::new(),
            sites: vec![Rails::default(); model.graph().site_count()],
            rules: Rules::default(),
        }
    }

    pub(crate) fn deduce(&mut self, stimulus: &[Value]) -> Result<(), Diagnostic> {
        let graph = self.model.graph();
        if self.has_conditions {
            self.good = sim::evaluate(graph, stimulus, &[]);
        }
        self.next = 0;
        self.rules.store.clear();
        for node in graph.nodes() {
            let output = match graph.kind(node) {
                Some(kind) => self.deduce_gate(node, kind),
                None => Rails::constant(stimulus[node.index()]),
            };
            self.sites[graph.site_index(Site::Node(node))] = self.with_own_faults(Site::Node(node), output);
            if self.rules.store.size() > MOST_ENTRIES {
                let message = format!("the fault lists of one pattern have over {MOST_ENTRIES} entries");
                return Err(Diagnostic::new(Code::TooLarge, message)
                    .help("use `--engine parallel`, or name fewer faults"));
            }
        }
        Ok(())
    }

    fn deduce_gate(&mut self, node: NodeId, kind: GateKind) -> Rails {
        let graph = self.model.graph();
        let first_pin = graph.site_index(Site::Pin(node, 0));
        let sources = graph.fanins(node);
        for (pin, &source) in sources.iter().enumerate() {
            let arriving = self.at(Site::Node(source));
            self.sites[first_pin + pin] = self.with_own_faults(Site::Pin(node, pin as u32), arriving);
        }
        self.rules.gate(kind, &self.sites[first_pin..][..sources.len()])
    }

    #[inline]
    fn with_own_faults(&mut self, site: Site, mut line: Rails) -> Rails {
        while let Some(fault) = self.live.get(self.next).filter(|fault| fault.injection.site == site) {
            if Forcing::new(fault.injection, &self.good).acts == Value::One {
                line = self.rules.add_fault(line, self.next as u32, fault.injection.stuck_at);
            }
            self.next += 1;
        }
        line
    }

    fn at(&self, site: Site) -> Rails {
        self.sites[self.model.graph().site_index(site)]
    }

    /// A line's good value, and the faults that give it the opposite one, in order.
    #[cfg(feature = "cli")]
    pub(crate) fn line(&self, line: LineId) -> (Value, Vec<Fault>) {
        let rails = self.model.site(line).map_or_else(|| Rails::constant(Value::X), |site| self.at(site));
        (rails.value(), self.in_order(self.rules.store.get(rails.list()).iter().copied()))
    }

    /// The faults on the outputs' lists, in order.
    #[cfg(feature = "cli")]
    pub(crate) fn detected(&self) -> Vec<Fault> {
        self.in_order(self.entries_at_outputs())
    }

    #[cfg(feature = "cli")]
    fn in_order(&self, entries: impl Iterator<Item = u32>) -> Vec<Fault> {
        let mut faults: Vec<Fault> =
            entries.map(|entry| self.faults[self.live[entry as usize].index]).collect();
        faults.sort_unstable();
        faults.dedup();
        faults
    }

    fn entries_at_outputs(&self) -> impl Iterator<Item = u32> {
        let lists = self.model.graph().outputs().map(|node| self.at(Site::Node(node)).list());
        lists.flat_map(|list| self.rules.store.get(list)).copied()
    }
}

/// For each of `faults`, the first pattern that detects it. Exact with X in the patterns.
pub(crate) fn first_detections(
    model: &FaultModel<'_>,
    faults: &[Fault],
    patterns: &Patterns,
    progress: &dyn Progress,
) -> Result<Vec<Option<usize>>, Diagnostic> {
    let mut deducer = Deducer::new(model, faults);
    let mut first = vec![None; faults.len()];
    for (pattern, stimulus) in patterns.iter().enumerate() {
        if deducer.live.is_empty() || progress.should_stop() {
            break;
        }
        progress.update("deductive simulation", pattern, patterns.len());
        deducer.deduce(&stimulus)?;
        for entry in deducer.entries_at_outputs() {
            first[deducer.live[entry as usize].index] = Some(pattern);
        }
        deducer.live.retain(|fault| first[fault.index].is_none());
    }
    Ok(first)
}
