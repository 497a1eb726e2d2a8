//! The immutable IR: what the user wrote, with its names and spans.
//!
//! Nothing here says what a test can set or see. That is for a view.

mod cell;
mod cofactor;
mod design;
mod fanin;
mod order;
mod origin;
mod paths;
mod pins;
mod point;
#[cfg(test)]
pub(crate) mod random;
#[cfg(test)]
pub(crate) mod random_chip;

use std::sync::OnceLock;

use rustc_hash::FxHashMap;

pub(crate) use cell::{CellType, Storage, Term, TermId};
pub(crate) use cofactor::{Cofactor, Level};
#[cfg(feature = "cli")]
pub(crate) use design::PrimaryOutput;
pub(crate) use design::{CellTypeId, Design, Driver, Element, ElementId, ElementKind, NetId, Wiring};
pub(crate) use order::Order;
pub(crate) use origin::{Control, FlipFlopProbe, Port, PortBit, Probe, Register, VerilogOrigin, Written};
pub(crate) use paths::{LocalName, Scope, ScopeId, ScopedName};
pub(crate) use point::Point;

use crate::diagnostic::Diagnostic;
use crate::source::Sources;

/// A compiled circuit.
#[derive(Debug)]
pub struct Netlist {
    design: Design,
    sources: Sources,
    order: Order,
    nets_by_name: OnceLock<FxHashMap<Box<str>, NetId>>,
    /// Where the default view keeps the column names that the public API lends out.
    pub(crate) default_columns: OnceLock<[Vec<String>; 2]>,
    pub(crate) verilog_origin: Option<VerilogOrigin>,
    pub(crate) warnings: Vec<Diagnostic>,
}

impl Netlist {
    /// Freezes a design in which every net has a driver. `order` is its [`Design::evaluation_order`].
    pub(crate) fn new(design: Design, order: Order, sources: Sources) -> Self {
        Self {
            design,
            sources,
            order,
            nets_by_name: OnceLock::new(),
            default_columns: OnceLock::new(),
            verilog_origin: None,
            warnings: Vec::new(),
        }
    }

    /// The name of the top module, or of the file.
    pub fn name(&self) -> &str {
        self.design.name()
    }

    /// What the compiler warned of.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    pub(crate) fn design(&self) -> &Design {
        &self.design
    }

    pub(crate) fn sources(&self) -> &Sources {
        &self.sources
    }

    /// A hierarchical Verilog reference to a net at its driver's end, from inside the top module.
    /// `None` if the source is not Verilog, or has no name for it.
    pub(crate) fn net_reference(&self, net: NetId) -> Option<String> {
        let origin = self.verilog_origin.as_ref()?;
        origin.reference(origin.nets.get(net.index())?, &self.sources)
    }

    /// Every element but the flip-flops and black boxes, each after those that it reads, other
    /// than through a cut net.
    pub(crate) fn evaluation_order(&self) -> &[ElementId] {
        &self.order.elements
    }

    /// The nets that read as X because they lie on a loop, in ascending order.
    pub(crate) fn cut_nets(&self) -> &[NetId] {
        &self.order.cut_nets
    }

    /// Whether some of those lie on loops without a latch, which only an option allows.
    pub(crate) fn has_loops_of_gates(&self) -> bool {
        !self.order.loop_cuts.is_empty()
    }

    pub(crate) fn is_cut(&self, net: NetId) -> bool {
        self.order.cut_nets.binary_search(&net).is_ok()
    }

    /// Finds a net by any of its names.
    pub(crate) fn find_net(&self, name: &str) -> Option<NetId> {
        let table = self.nets_by_name.get_or_init(|| {
            let aliases = self.design.aliases().map(|(name, net)| (name.into(), net));
            aliases.chain(self.design.nets().map(|net| (self.design.net_name(net).into(), net))).collect()
        });
        table.get(name).copied()
    }

    /// For each net, the most elements on a path to it from an input or a flip-flop.
    pub(crate) fn levels(&self) -> Vec<u32> {
        let mut levels = vec![0; self.design.net_count()];
        for &id in self.evaluation_order() {
            let below = self.design.inputs_of(id).iter().map(|net| levels[net.index()]).max();
            let level = below.map_or(0, |below| below + 1);
            self.design.outputs_of(id).iter().for_each(|net| levels[net.index()] = level);
        }
        levels
    }
}
