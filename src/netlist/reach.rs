//! Sorts nets by what they feed: an output, only clocks and resets, or nothing.

use super::{Design, ElementId, NetId};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Reach {
    /// Feeds nothing that can be seen. Its faults count, and are untestable.
    Dangling,
    /// Feeds only clock, set or clear pins, or hangs off such a net. Its faults do not count.
    Unmodelled,
    /// Has a path to an output or a next state.
    Observed,
}

/// The reach of every net. `order` is the evaluation order.
pub(super) fn classify(design: &Design, order: &[ElementId]) -> Vec<Reach> {
    fn raise(reach: &mut [Reach], net: NetId, least: Reach) {
        reach[net.index()] = reach[net.index()].max(least);
    }
    let mut reach = vec![Reach::Dangling; design.net_count()];
    for output in design.primary_outputs() {
        reach[output.net.index()] = Reach::Observed;
    }
    for &id in design.flip_flops() {
        for (pin, &net) in design.inputs_of(id).iter().enumerate() {
            let is_data = design.is_data_pin(id, pin);
            raise(&mut reach, net, if is_data { Reach::Observed } else { Reach::Unmodelled });
        }
    }
    for &id in order.iter().rev() {
        let best = of_element(design, &reach, id);
        design.inputs_of(id).iter().for_each(|&net| raise(&mut reach, net, best));
    }
    // A load on the clock tree cannot be simulated, because the clock has no pattern column.
    for &id in order {
        let best = of_element(design, &reach, id);
        let reads_clock = design.inputs_of(id).iter().any(|net| reach[net.index()] == Reach::Unmodelled);
        if reads_clock || best == Reach::Unmodelled {
            design.outputs_of(id).iter().for_each(|&net| raise(&mut reach, net, Reach::Unmodelled));
        }
    }
    reach
}

pub(super) fn of_element(design: &Design, reach: &[Reach], id: ElementId) -> Reach {
    design.outputs_of(id).iter().map(|net| reach[net.index()]).max().unwrap_or(Reach::Dangling)
}
