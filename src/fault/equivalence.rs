//! Structural equivalence classes.
//!
//! A fault merges only forwards, with one fault on the output of the one gate that its line
//! feeds. Classes are therefore trees, and one backward pass finds each fault's root.

use super::{Fault, FaultModel};
use crate::ids::Rows;
use crate::logic::GateKind;
use crate::view::{Graph, Model, Site};

/// A set of faults, grouped by equivalence. Classes are ordered by their first member.
#[derive(Clone, Debug)]
pub struct Classes {
    faults: Vec<Fault>,
    class_of: Vec<u32>,
    members: Rows<Fault>,
}

impl Classes {
    /// Every fault of `model`.
    pub fn of_all(model: &FaultModel<'_>) -> Self {
        Self::of(model, model.faults().collect())
    }

    /// Groups `faults`, dropping repeats.
    ///
    /// # Panics
    ///
    /// If a fault is another model's, it may.
    pub fn of(model: &FaultModel<'_>, mut faults: Vec<Fault>) -> Self {
        faults.sort_unstable();
        faults.dedup();
        let roots = roots(model);
        let mut class_of_root = vec![u32::MAX; roots.len()];
        let mut count = 0;
        let mut classify = |fault: &Fault| {
            // A fault that the graph cannot show is a class of its own.
            let mut alone = u32::MAX;
            let class = match slot_of(model, *fault) {
                Some(slot) => &mut class_of_root[roots[slot] as usize],
                None => &mut alone,
            };
            if *class == u32::MAX {
                *class = count;
                count += 1;
            }
            *class
        };
        let class_of: Vec<u32> = faults.iter().map(&mut classify).collect();
        let pairs = class_of.iter().zip(&faults).map(|(&class, &fault)| (class as usize, fault));
        Self { members: Rows::group(count as usize, pairs), faults, class_of }
    }

    /// The number of classes.
    pub fn len(&self) -> usize {
        self.members.len()
    }

    /// Whether there is no fault.
    pub fn is_empty(&self) -> bool {
        self.faults.is_empty()
    }

    /// The faults, in order.
    pub fn faults(&self) -> &[Fault] {
        &self.faults
    }

    /// The faults in order, each with its class.
    pub(crate) fn classified(&self) -> impl ExactSizeIterator<Item = (Fault, usize)> + Clone {
        self.faults.iter().zip(&self.class_of).map(|(&fault, &class)| (fault, class as usize))
    }

    /// `None` for a fault outside the set.
    pub fn class_of(&self, fault: Fault) -> Option<usize> {
        self.faults.binary_search(&fault).ok().map(|position| self.class_of[position] as usize)
    }

    /// The members in order. The first is the representative.
    pub fn members(&self, class: usize) -> &[Fault] {
        self.members.row(class)
    }

    pub(crate) fn representatives(&self) -> Vec<Fault> {
        (0..self.len()).map(|class| self.members(class)[0]).collect()
    }
}

/// A number for each site and stuck value.
pub(super) fn slot(graph: &Graph, site: Site, value: bool) -> usize {
    graph.site_index(site) * 2 + usize::from(value)
}

pub(super) fn slot_of(model: &FaultModel<'_>, fault: Fault) -> Option<usize> {
    model.injection(fault).map(|injection| slot(model.graph(), injection.site, injection.stuck_at))
}

/// For each site and stuck value, the site and value at the output end of its class.
pub(super) fn roots(model: &FaultModel<'_>) -> Vec<u32> {
    let graph = model.graph();
    let slot = |site: Site, value: bool| slot(graph, site, value);
    let mut is_line = vec![false; graph.site_count()];
    for site in model.line_ids().filter_map(|line| model.site(line)) {
        is_line[graph.site_index(site)] = true;
    }
    // A gate's input and output need not have had the same value a cycle earlier.
    let merges_at_gates = model.view().model() == Model::StuckAt;
    let mut roots: Vec<u32> = (0..graph.site_count() as u32 * 2).collect();
    for node in graph.nodes().rev() {
        let Some(kind) = graph.kind(node) else { continue };
        for (pin, &source) in graph.fanins(node).iter().enumerate() {
            let pin = Site::Pin(node, pin as u32);
            let is_whole_net = graph.fanouts(source).len() == 1 && !is_line[graph.site_index(pin)];
            for value in [false, true] {
                if matches!(kind, GateKind::Buf | GateKind::Not)
                    || (merges_at_gates && kind.controlling_value() == Some(value))
                {
                    roots[slot(pin, value)] = roots[slot(Site::Node(node), value ^ kind.inverts())];
                }
                if is_whole_net {
                    roots[slot(Site::Node(source), value)] = roots[slot(pin, value)];
                }
            }
        }
    }
    roots
}
