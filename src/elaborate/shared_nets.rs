//! Which drivers may share a net.

use rustc_hash::FxHashMap;

use super::{Builder, checks};
use crate::diagnostic::{Code, counted, quoted};
use crate::netlist::{Driver, ElementId, ElementKind, NetId, Wiring};
use crate::source::Span;

/// Any number of tri-states and pulls can be on a net. Of the drivers that are always on, there can
/// be several only on a wired net or as library cells in parallel, and none on an input.
pub(super) fn check(builder: &mut Builder) {
    let design = &builder.design;
    let shared: Vec<NetId> = design.nets().filter(|&net| !design.further_drivers(net).is_empty()).collect();
    if shared.is_empty() {
        return;
    }
    let inputs: FxHashMap<NetId, Span> =
        design.primary_inputs().iter().copied().zip(builder.input_spans.iter().copied()).collect();
    let mut parallel = Vec::new();
    for net in shared {
        let firm: Vec<ElementId> = design
            .drivers(net)
            .filter_map(|driver| if let Driver::Element(id) = driver { Some(id) } else { None })
            .filter(|&id| design.always_drives(id, net))
            .collect();
        let is_from_library = |&id: &ElementId| matches!(design.kind_of(id), ElementKind::Cell(cell) if builder.library_cells.contains(&cell));
        let mention = |builder: &Builder, id: ElementId| builder.mention(net, design.element(id).span);
        match (inputs.get(&net), &firm[..]) {
            (Some(&declared), _) => {
                for &id in &firm {
                    checks::driven_input(
                        design.net_name(net),
                        declared,
                        mention(builder, id),
                        &mut builder.log,
                    );
                }
            }
            (None, [] | [_]) => {}
            _ if design.wiring(net) != Wiring::Wire => {}
            (None, &[first, second, ..]) if firm.iter().all(is_from_library) => {
                parallel.push((net, [first, second].map(|id| mention(builder, id))));
            }
            (None, &[first, ref later @ ..]) => {
                for &id in later {
                    let [first, again] = [first, id].map(|id| mention(builder, id));
                    checks::two_drivers(design.net_name(net), first, again, &mut builder.log);
                }
            }
        }
    }
    if let Some(&(net, [first, second])) = parallel.first() {
        let subject = match parallel.len() - 1 {
            0 => format!("{} is", quoted(design.net_name(net))),
            others => format!("{} and {} are", quoted(design.net_name(net)), counted(others, "other net")),
        };
        builder
            .log
            .report(Code::ParallelDrivers, second, format!("{subject} driven by cells in parallel"))
            .label("driven again here")
            .also(first, "first driven here")
            .help("such a net is X where its drivers disagree, and no generated pattern lets them");
    }
}
