//! Which gates a drawing holds.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use crate::netlist::{Driver, ElementId, NetId, Netlist};
use crate::view::View;

pub(super) const MOST_GATES: usize = 500;
/// What is drawn of a cone with more than [`MOST_GATES`].
const NEAREST_GATES: usize = 100;

pub(super) struct Selection {
    /// In evaluation order.
    pub(super) gates: Vec<ElementId>,
    /// The nets that end a part of the circuit, and are then its only outputs. `None` for the whole.
    pub(super) ends: Option<Vec<NetId>>,
    /// Whether gates were left out to keep the drawing small.
    pub(super) is_cut: bool,
}

impl Selection {
    pub(super) fn whole(view: &View<'_>) -> Self {
        let gates = view.netlist().evaluation_order().iter().copied().filter(|&id| view.models(id));
        Self { gates: gates.collect(), ends: None, is_cut: false }
    }

    pub(super) fn cone(netlist: &Netlist, root: NetId) -> Self {
        let design = netlist.design();
        let (mut nearest_first, mut chosen) = (Vec::new(), FxHashSet::default());
        let mut queue = VecDeque::from([root]);
        while let Some(net) = queue.pop_front() {
            for driver in design.drivers(net) {
                if let Driver::Element(id) = driver
                    && design.passes_values(id)
                    && chosen.insert(id)
                {
                    nearest_first.push(id);
                    queue.extend(design.inputs_of(id));
                }
            }
        }
        let is_cut = nearest_first.len() > MOST_GATES;
        if is_cut {
            chosen = nearest_first[..NEAREST_GATES].iter().copied().collect();
        }
        Self { is_cut, ..Self::part(netlist, &chosen, vec![root]) }
    }

    pub(super) fn part(netlist: &Netlist, gates: &FxHashSet<ElementId>, ends: Vec<NetId>) -> Self {
        let gates = netlist.evaluation_order().iter().copied().filter(|id| gates.contains(id)).collect();
        Self { gates, ends: Some(ends), is_cut: false }
    }
}
