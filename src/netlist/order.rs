//! Puts elements in evaluation order, and cuts the loops that would prevent it.

use rustc_hash::FxHashSet;

use super::{CellType, Design, Driver, ElementId, NetId};

/// The nets of a combinational loop. Each feeds the driver of the next, the last that of the first.
pub(crate) type Loop = Vec<NetId>;

#[derive(Debug, Default)]
pub(crate) struct Order {
    /// Every element but the flip-flops and black boxes, each after those that it reads, other
    /// than through a cut net.
    pub(crate) elements: Vec<ElementId>,
    /// The outputs of latches on loops, and [`Self::loop_cuts`], in ascending order.
    pub(crate) cut_nets: Vec<NetId>,
    /// The nets that were cut to open loops of gates.
    pub(crate) loop_cuts: Vec<NetId>,
    /// Some of those loops, which share no element.
    pub(crate) loops: Vec<Loop>,
}

#[derive(Clone, Copy, PartialEq)]
enum Visit {
    New,
    /// On the search path, at this depth.
    Open(u32),
    Done,
}

/// An element on the path of a depth-first search, and how far its inputs have been followed.
struct Step {
    element: ElementId,
    pin: u32,
    driver: u32,
}

impl Step {
    fn new(element: ElementId) -> Self {
        Self { element, pin: 0, driver: 0 }
    }

    fn net(&self, design: &Design) -> NetId {
        design.inputs_of(self.element)[self.pin as usize]
    }

    /// The next element that this one reads.
    fn advance(&mut self, design: &Design, cut: &FxHashSet<NetId>) -> Option<ElementId> {
        loop {
            let &net = design.inputs_of(self.element).get(self.pin as usize)?;
            let driver = match self.driver {
                _ if cut.contains(&net) => None,
                0 => design.driver(net),
                later => design.further_drivers(net).get(later as usize - 1).copied(),
            };
            self.driver += 1;
            match driver {
                Some(Driver::Element(id)) if design.passes_values(id) => return Some(id),
                Some(_) => {}
                None => (self.pin, self.driver) = (self.pin + 1, 0),
            }
        }
    }
}

impl Design {
    /// False for flip-flops and black boxes, whose outputs do not follow their inputs.
    pub(crate) fn passes_values(&self, id: ElementId) -> bool {
        self.cell_of(id).is_none_or(|cell| cell.storage.is_none() && !cell.is_black_box)
    }

    /// The first gate, latch or combinational cell that drives `net`.
    pub(crate) fn combinational_driver(&self, net: NetId) -> Option<ElementId> {
        self.drivers(net).find_map(|driver| match driver {
            Driver::Element(id) if self.passes_values(id) => Some(id),
            _ => None,
        })
    }

    /// Nets without a driver do no harm, so a front end can report loops beside its other errors.
    pub(crate) fn evaluation_order(&self) -> Order {
        let mut cut = FxHashSet::default();
        let mut order = self.order_without(cut.clone());
        // A clock gate is cut only if its loop has no other latch.
        for spares_clock_gates in [true, false] {
            if order.loops.is_empty() || !self.element_ids().any(|id| self.is_latch(id)) {
                break;
            }
            let is_spared = |id| spares_clock_gates && self.cell_of(id).is_some_and(CellType::is_clock_gate);
            let latches = self.on_loops(&cut).into_iter().filter(|&id| self.is_latch(id) && !is_spared(id));
            cut.extend(latches.flat_map(|id| self.outputs_of(id)));
            order = self.order_without(cut.clone());
        }
        order
    }

    /// A depth-first search that also cuts each net that closes a loop.
    fn order_without(&self, mut cut: FxHashSet<NetId>) -> Order {
        let mut visits = vec![Visit::New; self.element_ids().len()];
        let mut order = Order { elements: Vec::with_capacity(visits.len()), ..Order::default() };
        let mut path: Vec<Step> = Vec::new();
        // The depths of the elements on the path that lie in a reported loop.
        let mut reported: Vec<usize> = Vec::new();
        for root in self.element_ids().filter(|&id| self.passes_values(id)) {
            if visits[root.index()] == Visit::New {
                visits[root.index()] = Visit::Open(0);
                path.push(Step::new(root));
            }
            while let Some(step) = path.last_mut() {
                let Some(driver) = step.advance(self, &cut) else {
                    visits[step.element.index()] = Visit::Done;
                    order.elements.push(step.element);
                    path.pop();
                    reported.pop_if(|depth| *depth == path.len());
                    continue;
                };
                match visits[driver.index()] {
                    Visit::New => {
                        visits[driver.index()] = Visit::Open(path.len() as u32);
                        path.push(Step::new(driver));
                    }
                    Visit::Open(depth) => {
                        let (net, depth) = (step.net(self), depth as usize);
                        cut.insert(net);
                        order.loop_cuts.push(net);
                        if reported.last().is_none_or(|&end| end < depth) {
                            order.loops.push(path[depth..].iter().rev().map(|step| step.net(self)).collect());
                            reported.extend(depth..path.len());
                        }
                    }
                    Visit::Done => {}
                }
            }
        }
        order.cut_nets.extend(cut);
        order.cut_nets.sort_unstable();
        order
    }

    /// The elements that can reach themselves, by Gabow's search for strongly connected components.
    fn on_loops(&self, cut: &FxHashSet<NetId>) -> Vec<ElementId> {
        // An open element's depth is its place in `unassigned`.
        let mut visits = vec![Visit::New; self.element_ids().len()];
        let mut unassigned: Vec<ElementId> = Vec::new();
        let mut component_starts: Vec<u32> = Vec::new();
        let mut path: Vec<Step> = Vec::new();
        let mut found = Vec::new();
        for root in self.element_ids().filter(|&id| self.passes_values(id)) {
            let mut next = Some(root);
            loop {
                match next.map(|id| (id, visits[id.index()])) {
                    Some((id, Visit::New)) => {
                        visits[id.index()] = Visit::Open(unassigned.len() as u32);
                        component_starts.push(unassigned.len() as u32);
                        unassigned.push(id);
                        path.push(Step::new(id));
                    }
                    Some((id, Visit::Open(place))) => {
                        while component_starts.pop_if(|start| *start > place).is_some() {}
                        found.extend(path.last().filter(|step| step.element == id).map(|_| id));
                    }
                    Some((_, Visit::Done)) => {}
                    None => {
                        let visit = path.pop().map(|step| visits[step.element.index()]);
                        if let Some(start) =
                            component_starts.pop_if(|start| visit == Some(Visit::Open(*start)))
                        {
                            let members = unassigned.split_off(start as usize);
                            for member in &members {
                                visits[member.index()] = Visit::Done;
                            }
                            found.extend(members.iter().filter(|_| members.len() > 1));
                        }
                    }
                }
                let Some(step) = path.last_mut() else { break };
                next = step.advance(self, cut);
            }
        }
        found
    }
}
