//! The immutable IR.
//!
//! It has two levels. The [`Design`] is what the user wrote, and is where names, spans and
//! fault lines belong. The [`Graph`] is the same circuit, fully scanned and expanded to
//! primitive gates, and is what the engines evaluate.

mod cell;
mod design;
mod graph;
mod lower;
mod names;
mod order;
mod origin;
mod pins;
#[cfg(test)]
pub(crate) mod random;
mod reach;

use std::sync::OnceLock;

use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use cell::{CellType, Storage, Term, TermId};
pub(crate) use design::{CellTypeId, Design, Driver, Element, ElementId, ElementKind, NetId, Scope, ScopeId};
pub(crate) use graph::{Graph, NodeId, Site};
pub(crate) use names::Names;

pub(crate) use origin::{Control, FlipFlopProbe, Port, PortBit, Probe, Register, VerilogOrigin};
pub(crate) use reach::Reach;

use crate::diagnostic::Diagnostic;
use crate::source::Sources;

/// A compiled circuit, with every flip-flop scanned.
#[derive(Debug)]
pub struct Netlist {
    design: Design,
    sources: Sources,
    order: Vec<ElementId>,
    reach: Vec<Reach>,
    lowered: lower::Lowered,
    modelled_inputs: Vec<NetId>,
    input_names: Vec<String>,
    output_names: Vec<String>,
    nets_by_name: OnceLock<FxHashMap<Box<str>, NetId>>,
    pub(crate) verilog_origin: Option<VerilogOrigin>,
    pub(crate) warnings: Vec<Diagnostic>,
}

impl Netlist {
    /// Freezes a design in which every net has exactly one driver. `order` is its
    /// [`Design::evaluation_order`].
    pub(crate) fn new(design: Design, order: Vec<ElementId>, sources: Sources) -> Self {
        let reach = reach::classify(&design, &order);
        let mut modelled_inputs = design.primary_inputs().to_vec();
        modelled_inputs.retain(|net| reach[net.index()] != Reach::Unmodelled);
        let states = design.flip_flops().iter().map(|&id| state_name(&design, id));
        let ports = modelled_inputs.iter().map(|&net| design.net_name(net).to_owned());
        Self {
            lowered: lower::lower(&design, &order, &reach, &modelled_inputs),
            input_names: ports.chain(states).collect(),
            output_names: output_names(&design),
            nets_by_name: OnceLock::new(),
            verilog_origin: None,
            warnings: Vec::new(),
            design,
            sources,
            order,
            reach,
            modelled_inputs,
        }
    }

    /// The name of the top module, or of the file.
    pub fn name(&self) -> &str {
        self.design.name()
    }

    /// The columns of a stimulus: the primary inputs that feed more than clocks and resets,
    /// then the flip-flops.
    pub fn input_names(&self) -> &[String] {
        &self.input_names
    }

    /// The columns of a response: the primary outputs, then the flip-flops' next states.
    pub fn output_names(&self) -> &[String] {
        &self.output_names
    }

    /// What the compiler warned of.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    pub(crate) fn design(&self) -> &Design {
        &self.design
    }

    pub(crate) fn graph(&self) -> &Graph {
        &self.lowered.graph
    }

    pub(crate) fn sources(&self) -> &Sources {
        &self.sources
    }

    /// The gates and combinational cells, each after those that it reads.
    pub(crate) fn evaluation_order(&self) -> &[ElementId] {
        &self.order
    }

    /// The primary inputs that have a pattern column.
    pub(crate) fn modelled_inputs(&self) -> &[NetId] {
        &self.modelled_inputs
    }

    pub(crate) fn reach(&self, net: NetId) -> Reach {
        self.reach[net.index()]
    }

    /// Only an unmodelled net can lack a node.
    pub(crate) fn node_of(&self, net: NetId) -> Option<NodeId> {
        self.lowered.net_nodes[net.index()]
    }

    /// `None` for a clock, set or clear pin, and for the pins of an unmodelled element.
    pub(crate) fn pin_site(&self, id: ElementId, pin: usize) -> Option<Site> {
        self.lowered.pin_sites[self.design.element_inputs.range(id.index()).start + pin]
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
        for &id in &self.order {
            let below = self.design.inputs_of(id).iter().map(|net| levels[net.index()]).max();
            let level = below.map_or(0, |below| below + 1);
            self.design.outputs_of(id).iter().for_each(|net| levels[net.index()] = level);
        }
        levels
    }
}

/// A flip-flop's column is named after the net that carries its state. With only an inverted
/// output, that name would claim the opposite value, so it is marked.
fn state_name(design: &Design, id: ElementId) -> String {
    let element = design.element(id);
    match design.cell_of(id).and_then(CellType::state_output) {
        Some(pin) => design.net_name(element.outputs[pin]).to_owned(),
        None => format!("{}.state", design.net_name(element.outputs[0])),
    }
}

/// A next state is named after its data net, or `Q.next` where that would not identify it.
fn output_names(design: &Design) -> Vec<String> {
    let mut taken = FxHashSet::default();
    let mut names = Vec::new();
    let mut claim = |wanted: Option<&str>, fallback: &dyn Fn() -> String| {
        let free = wanted.filter(|name| !taken.contains(*name));
        let mut name = free.map_or_else(fallback, str::to_owned);
        while !taken.insert(name.clone()) {
            name = format!("{name}.{}", names.len());
        }
        names.push(name);
    };
    for output in design.primary_outputs() {
        claim(Some(&output.name), &|| output.name.clone());
    }
    for &id in design.flip_flops() {
        let data_name = design.plain_data_net(id).map(|net| design.net_name(net));
        claim(data_name, &|| format!("{}.next", state_name(design, id)));
    }
    names
}
