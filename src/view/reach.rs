//! Sorts nets by what they feed under ideal scan: an output, only clocks and resets, or nothing.

use crate::netlist::{Design, Driver, ElementId, NetId, Netlist};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Reach {
    /// Feeds nothing that can be seen. Its faults count, and are untestable.
    Dangling,
    /// Feeds only clock, set or clear pins, or hangs off such a net. Its faults do not count.
    Unmodelled,
    /// Has a path to an output, a next state or a black box.
    Observed,
}

/// The reach of every net.
pub(super) fn classify(netlist: &Netlist) -> Vec<Reach> {
    let design = netlist.design();
    let mut reach = vec![Reach::Dangling; design.net_count()];
    let ends = design.element_ids().filter(|&id| !design.passes_values(id));
    let pins = ends.flat_map(|id| (0..design.inputs_of(id).len()).map(move |pin| (id, pin)));
    let nets = |is_data: bool| {
        let chosen = pins.clone().filter(move |&(id, pin)| design.is_data_pin(id, pin) == is_data);
        chosen.map(|(id, pin)| design.inputs_of(id)[pin])
    };
    let outputs = design.primary_outputs().iter().map(|output| output.net);
    spread(design, &mut reach, outputs.chain(nets(true)).collect(), Reach::Observed);
    spread(design, &mut reach, nets(false).collect(), Reach::Unmodelled);
    // A load on the clock tree cannot be simulated, because the clock has no pattern column.
    for &id in netlist.evaluation_order() {
        let reads_clock = design.inputs_of(id).iter().any(|net| reach[net.index()] == Reach::Unmodelled);
        if reads_clock || of_element(design, &reach, id) == Reach::Unmodelled {
            for net in design.outputs_of(id) {
                reach[net.index()] = reach[net.index()].max(Reach::Unmodelled);
            }
        }
    }
    reach
}

/// Raises `pending`, and all that feeds them, to `least`.
fn spread(design: &Design, reach: &mut [Reach], mut pending: Vec<NetId>, least: Reach) {
    while let Some(net) = pending.pop() {
        if reach[net.index()] >= least {
            continue;
        }
        reach[net.index()] = least;
        for driver in design.drivers(net) {
            if let Driver::Element(id) = driver
                && design.passes_values(id)
            {
                pending.extend(design.inputs_of(id).iter().filter(|input| reach[input.index()] < least));
            }
        }
    }
}

pub(super) fn of_element(design: &Design, reach: &[Reach], id: ElementId) -> Reach {
    design.outputs_of(id).iter().map(|net| reach[net.index()]).max().unwrap_or(Reach::Dangling)
}
