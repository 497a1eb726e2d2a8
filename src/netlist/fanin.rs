//! Which nets have a path to others.

use super::design::{Design, Driver, NetId};

impl Design {
    /// Whether each net is among `ends`, or feeds one through gates and latches.
    pub(crate) fn fanin_of(&self, ends: impl IntoIterator<Item = NetId>) -> Vec<bool> {
        let mut pending: Vec<NetId> = ends.into_iter().collect();
        let mut is_reached = vec![false; self.net_count()];
        while let Some(net) = pending.pop() {
            if std::mem::replace(&mut is_reached[net.index()], true) {
                continue;
            }
            for driver in self.drivers(net) {
                if let Driver::Element(id) = driver
                    && self.passes_values(id)
                {
                    pending.extend(self.inputs_of(id));
                }
            }
        }
        is_reached
    }

    /// The nets on the data pins of flip-flops.
    pub(crate) fn data_nets(&self) -> impl Iterator<Item = NetId> {
        self.flip_flops().iter().flat_map(move |&id| {
            let nets = self.inputs_of(id).iter().enumerate();
            nets.filter(move |&(pin, _)| self.is_data_pin(id, pin)).map(|(_, &net)| net)
        })
    }

    /// Whether each net has a path to an output, a flip-flop or a black box.
    pub(crate) fn nets_of_use(&self) -> Vec<bool> {
        let pins = self.element_ids().filter(|&id| !self.passes_values(id)).flat_map(|id| self.inputs_of(id));
        self.fanin_of(pins.copied().chain(self.primary_outputs().iter().map(|output| output.net)))
    }
}
