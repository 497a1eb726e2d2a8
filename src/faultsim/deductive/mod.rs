//! The deductive engine: one pass deduces, for every line, the list of faults that would flip it.

mod lists;
mod rules;

use rules::{NO_FAULT, Rails, Rules};

use crate::diagnostic::{Code, Diagnostic};
use crate::fault::{Fault, FaultModel, LineId};
use crate::logic::{GateKind, Value};
use crate::pattern::Patterns;
use crate::progress::Progress;
use crate::view::{Graph, NodeId, Site};

/// Lists grow with the square of depth in a long chain of XOR gates. This many entries are 512 MB.
const MOST_ENTRIES: usize = 1 << 27;

/// Deduces the lists of one stimulus after another.
pub(crate) struct Deducer<'a> {
    model: &'a FaultModel<'a>,
    faults: &'a [Fault],
    /// Lists hold positions in this: indexes into `faults`, in the order that a pass meets them.
    /// A line's own fault is therefore above every fault that reaches it.
    in_pass_order: Vec<usize>,
    /// For each site, its faults stuck at 0 and at 1.
    faults_at: Vec<[u32; 2]>,
    sites: Vec<Rails>,
    rules: Rules,
}

impl<'a> Deducer<'a> {
    pub(crate) fn new(model: &'a FaultModel<'a>, faults: &'a [Fault]) -> Self {
        let site_count = model.graph().site_count();
        let mut in_pass_order: Vec<usize> = (0..faults.len()).collect();
        in_pass_order.sort_by_key(|&index| {
            let site = model.injection(faults[index]).expect("ideal scan shows every fault").site;
            (site.node(), matches!(site, Site::Node(_)))
        });
        let (faults_at, sites) = (vec![[NO_FAULT; 2]; site_count], vec![Rails::default(); site_count]);
        let mut deducer = Self { model, faults, in_pass_order, faults_at, sites, rules: Rules::default() };
        (0..faults.len() as u32).for_each(|item| *deducer.slot(item) = item);
        deducer
    }

    fn graph(&self) -> &'a Graph {
        self.model.graph()
    }

    fn slot(&mut self, item: u32) -> &mut u32 {
        let fault = self.faults[self.in_pass_order[item as usize]];
        let site =
            self.graph().site_index(self.model.injection(fault).expect("ideal scan shows every fault").site);
        &mut self.faults_at[site][usize::from(fault.stuck_at())]
    }

    pub(crate) fn deduce(&mut self, stimulus: &[Value]) -> Result<(), Diagnostic> {
        let graph = self.graph();
        self.rules.store.clear();
        for node in graph.nodes() {
            let output = match graph.kind(node) {
                Some(kind) => self.deduce_gate(node, kind),
                None => Rails::constant(stimulus[node.index()]),
            };
            self.pass_through(graph.site_index(Site::Node(node)), output);
            if self.rules.store.size() > MOST_ENTRIES {
                let message = format!("the fault lists of one pattern have over {MOST_ENTRIES} entries");
                return Err(Diagnostic::new(Code::TooLarge, message)
                    .help("use `--engine parallel`, or name fewer faults"));
            }
        }
        Ok(())
    }

    fn deduce_gate(&mut self, node: NodeId, kind: GateKind) -> Rails {
        let graph = self.graph();
        let (first_pin, sources) = (graph.site_index(Site::Pin(node, 0)), graph.fanins(node));
        for (pin, &source) in sources.iter().enumerate() {
            self.pass_through(first_pin + pin, self.sites[graph.site_index(Site::Node(source))]);
        }
        self.rules.gate(kind, &self.sites[first_pin..][..sources.len()])
    }

    #[inline]
    fn pass_through(&mut self, site: usize, arriving: Rails) {
        self.sites[site] = match self.faults_at[site] {
            [NO_FAULT, NO_FAULT] => arriving,
            faults => self.rules.add_faults(arriving, faults),
        };
    }

    /// A line's good value, and the faults that give it the opposite one, in order.
    pub(crate) fn line(&self, line: LineId) -> (Value, Vec<Fault>) {
        let rails =
            self.sites[self.graph().site_index(self.model.site(line).expect("ideal scan shows every fault"))];
        (rails.value(), self.in_order(self.rules.store.get(rails.list())))
    }

    /// The faults on the outputs' lists, in order.
    pub(crate) fn detected(&self) -> Vec<Fault> {
        self.in_order(&self.items_at_outputs())
    }

    fn in_order(&self, items: &[u32]) -> Vec<Fault> {
        let mut faults: Vec<Fault> =
            items.iter().map(|&item| self.faults[self.in_pass_order[item as usize]]).collect();
        faults.sort_unstable();
        faults.dedup();
        faults
    }

    fn items_at_outputs(&self) -> Vec<u32> {
        let graph = self.graph();
        let lists = graph.outputs().map(|node| self.sites[graph.site_index(Site::Node(node))].list());
        lists.flat_map(|list| self.rules.store.get(list)).copied().collect()
    }

    /// Drops the faults on the outputs' lists, and returns their indexes.
    fn drop_detected(&mut self) -> Vec<usize> {
        let mut items = self.items_at_outputs();
        items.retain(|&item| std::mem::replace(self.slot(item), NO_FAULT) != NO_FAULT);
        items.into_iter().map(|item| self.in_pass_order[item as usize]).collect()
    }
}

/// For each of `faults`, which are distinct, the first pattern that detects it. Exact with X in the patterns.
pub(crate) fn first_detections(
    model: &FaultModel<'_>,
    faults: &[Fault],
    patterns: &Patterns,
    progress: &dyn Progress,
) -> Result<Vec<Option<usize>>, Diagnostic> {
    let mut deducer = Deducer::new(model, faults);
    let (mut first, mut live) = (vec![None; faults.len()], faults.len());
    for (pattern, stimulus) in patterns.iter().enumerate() {
        if live == 0 {
            break;
        }
        progress.update("deductive simulation", pattern, patterns.len());
        deducer.deduce(&stimulus)?;
        for index in deducer.drop_detected() {
            first[index] = Some(pattern);
            live -= 1;
        }
    }
    Ok(first)
}
