//! Puts combinational elements in evaluation order, or finds the loops that prevent it.

use super::{Design, Driver, ElementId, NetId};

/// The nets of a combinational loop. Each feeds the driver of the next, the last that of the first.
pub(crate) type Loop = Vec<NetId>;

#[derive(Clone, Copy, PartialEq)]
enum Visit {
    New,
    /// On the search path, at this depth.
    Open(u32),
    Done,
}

impl Design {
    /// The gate or combinational cell that drives `net`.
    pub(crate) fn combinational_driver(&self, net: NetId) -> Option<ElementId> {
        match self.driver(net) {
            Some(Driver::Element(id)) if !self.is_flip_flop(id) => Some(id),
            _ => None,
        }
    }

    /// Every combinational element after those that it reads, or loops that share no element.
    /// Nets without a driver do no harm, so a front end can report loops beside its other errors.
    pub(crate) fn evaluation_order(&self) -> Result<Vec<ElementId>, Vec<Loop>> {
        let mut visits = vec![Visit::New; self.element_ids().len()];
        let mut order = Vec::with_capacity(visits.len());
        let mut loops = Vec::new();
        // Each step of the path is an element and how many of its pins have been followed.
        let mut path: Vec<(ElementId, usize)> = Vec::new();
        // The depths of the elements on the path that lie in a reported loop.
        let mut reported: Vec<usize> = Vec::new();
        for root in self.element_ids().filter(|&id| !self.is_flip_flop(id)) {
            if visits[root.index()] == Visit::New {
                visits[root.index()] = Visit::Open(0);
                path.push((root, 0));
            }
            while let Some((element, followed)) = path.last_mut() {
                let Some(&net) = self.inputs_of(*element).get(*followed) else {
                    visits[element.index()] = Visit::Done;
                    order.push(*element);
                    path.pop();
                    reported.pop_if(|depth| *depth == path.len());
                    continue;
                };
                *followed += 1;
                let Some(driver) = self.combinational_driver(net) else { continue };
                match visits[driver.index()] {
                    Visit::New => {
                        visits[driver.index()] = Visit::Open(path.len() as u32);
                        path.push((driver, 0));
                    }
                    Visit::Open(depth) if reported.last().is_none_or(|&end| end < depth as usize) => {
                        let steps = path[depth as usize..].iter().rev();
                        loops.push(steps.map(|&(id, pins)| self.inputs_of(id)[pins - 1]).collect());
                        reported.extend(depth as usize..path.len());
                    }
                    _ => {}
                }
            }
        }
        if loops.is_empty() { Ok(order) } else { Err(loops) }
    }
}
