//! Which gates a drawing holds.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use crate::fault::Consumer;
use crate::netlist::{Driver, ElementId, NetId, Netlist};
use crate::view::View;

pub(super) const MOST_GATES: usize = 500;
/// What is drawn of a cone with more than [`MOST_GATES`].
const NEAREST_GATES: usize = 100;

/// A terminal on the right.
pub(super) struct Port {
    pub(super) name: String,
    pub(super) net: NetId,
    /// The branch that it stands for, if it is not just the net.
    pub(super) consumer: Option<Consumer>,
}

pub(super) struct Selection {
    /// In evaluation order.
    pub(super) gates: Vec<ElementId>,
    /// The only outputs of a part of the circuit. `None` for the whole.
    pub(super) ends: Option<Vec<Port>>,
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
        let end = Port { name: design.net_name(root).to_owned(), net: root, consumer: None };
        Self { is_cut, ..Self::part(netlist, &chosen, vec![end]) }
    }

    pub(super) fn part(netlist: &Netlist, gates: &FxHashSet<ElementId>, ends: Vec<Port>) -> Self {
        let gates = netlist.evaluation_order().iter().copied().filter(|id| gates.contains(id)).collect();
        Self { gates, ends: Some(ends), is_cut: false }
    }
}
