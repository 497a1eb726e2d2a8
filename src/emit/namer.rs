//! Names for the nets that a writer has to add.

use rustc_hash::FxHashSet;

use crate::netlist::Netlist;

/// Hands out names that differ from each other and from all of a netlist's own.
pub(super) struct Namer<'n> {
    netlist: &'n Netlist,
    taken: FxHashSet<String>,
    /// One counter for all names keeps a run of clashes from taking quadratic time.
    clashes: usize,
}

impl<'n> Namer<'n> {
    pub(super) fn new(netlist: &'n Netlist) -> Self {
        let ports = netlist.design().primary_outputs().iter().map(|output| output.name.clone());
        Self { netlist, taken: ports.collect(), clashes: 0 }
    }

    /// `wanted`, or that with a number after it.
    pub(super) fn fresh(&mut self, wanted: &str) -> String {
        let mut name = wanted.to_owned();
        while self.netlist.find_net(&name).is_some() || !self.taken.insert(name.clone()) {
            self.clashes += 1;
            name = format!("{wanted}_{}", self.clashes);
        }
        name
    }
}
