//! The pattern columns of a view, and the names that ideal scan gives them.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::options::Fixed;
use super::reach::{self, Reach};
use crate::netlist::{CellType, Design, ElementId, NetId, Netlist};

#[derive(Debug, Default)]
pub(super) struct Columns {
    pub(super) input_names: Vec<String>,
    pub(super) output_names: Vec<String>,
    /// The primary inputs, which are the first columns.
    pub(super) inputs: Vec<NetId>,
    pub(super) by_net: FxHashMap<NetId, usize>,
    pub(super) second_cycle: Range<usize>,
    pub(super) fixed: Vec<(usize, Fixed)>,
}

impl Netlist {
    /// The columns of a stimulus under ideal scan: the primary inputs that feed more than clocks
    /// and resets, then the flip-flops.
    pub fn input_names(&self) -> &[String] {
        &self.ideal_columns()[0]
    }

    /// The columns of a response under ideal scan: the primary outputs, then the flip-flops' next states.
    pub fn output_names(&self) -> &[String] {
        &self.ideal_columns()[1]
    }

    fn ideal_columns(&self) -> &[Vec<String>; 2] {
        self.default_columns.get_or_init(|| {
            let design = self.design();
            [input_names(design, &modelled_inputs(design, &reach::classify(self))), output_names(design)]
        })
    }
}

pub(super) fn modelled_inputs(design: &Design, reach: &[Reach]) -> Vec<NetId> {
    design.primary_inputs().iter().copied().filter(|net| reach[net.index()] != Reach::Unmodelled).collect()
}

pub(super) fn input_names(design: &Design, inputs: &[NetId]) -> Vec<String> {
    let states = design.flip_flops().iter().map(|&id| state_name(design, id));
    inputs.iter().map(|&net| design.net_name(net).to_owned()).chain(states).collect()
}

/// A flip-flop's column is named after the net that carries its state. With only an inverted
/// output, that name would claim the opposite value, so it is marked. Flip-flops that drive one net
/// in parallel go by their instances.
pub(super) fn state_name(design: &Design, id: ElementId) -> String {
    let element = design.element(id);
    let state_output = design.cell_of(id).and_then(CellType::state_output);
    let net = element.outputs[state_output.unwrap_or(0)];
    match (design.is_bus(net), element.name) {
        (true, "") => format!("{}.state{}", design.net_name(net), id.index()),
        (true, instance) => format!("{instance}.state"),
        (false, _) if state_output.is_some() => design.net_name(net).to_owned(),
        (false, _) => format!("{}.state", design.net_name(net)),
    }
}

/// A next state is named after its data net, or `Q.next` where that would not identify it.
pub(super) fn output_names(design: &Design) -> Vec<String> {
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
