//! A circuit drawn in SVG, with gate symbols by level and orthogonal wires.
//!
//! This is the usual layered layout: `build` puts parts in columns, `order` sorts each column to
//! avoid crossings, `place` gives heights that keep wires straight, `route` joins the columns,
//! and `svg` draws the result. General graph layout crates have neither pins nor shared trunks.

mod build;
mod defect;
mod mark;
mod order;
mod place;
mod route;
mod selection;
mod sheet;
mod svg;
mod symbol;

pub(crate) use mark::Mark;

use crate::diagnostic::{Code, Diagnostic, Error, nearest};
use crate::fault::{Fault, FaultModel};
use crate::logic::Value;
use crate::netlist::{NetId, Netlist};
use crate::sim::Snapshot;
use crate::view::Model;
use defect::Defect;
use mark::Marks;
use selection::Selection;

/// Draws the whole circuit, or the gates that feed `cone`.
pub(crate) fn draw(
    model: &FaultModel<'_>,
    cone: Option<&str>,
    caption: &str,
    mark: &Marks<'_>,
) -> Result<String, Error> {
    let too_large = |subject, help| {
        Diagnostic::new(Code::TooLarge, format!("{subject} is too large to draw")).help(help).into()
    };
    let Some(name) = cone else {
        return draw_selection(model, &Selection::whole(model.view()), caption, mark)
            .ok_or_else(|| too_large("the circuit", "draw the gates that feed one net, with `--cone NET`"));
    };
    let netlist = model.netlist();
    let net = find_net(netlist, name)?;
    let selection = Selection::cone(netlist, net);
    let extent = if selection.is_cut { "the nearest gates in the cone" } else { "the cone" };
    let caption = format!("{caption} ({extent} of {})", netlist.design().net_name(net));
    draw_selection(model, &selection, &caption, mark)
        .ok_or_else(|| too_large("the cone", "choose a net nearer the inputs"))
}

/// `None` if there is too much to draw.
fn draw_selection(
    model: &FaultModel<'_>,
    selection: &Selection,
    caption: &str,
    mark: &Marks<'_>,
) -> Option<String> {
    let mut sheet = build::build(model, selection, mark)?;
    order::reduce_crossings(&mut sheet);
    place::assign_heights(&mut sheet);
    Some(svg::render(&sheet, caption))
}

/// Draws the value of each line under `stimulus`, with all of `faults` present.
pub(crate) fn draw_simulation(
    model: &FaultModel<'_>,
    cone: Option<&str>,
    stimulus: &[Value],
    faults: &[Fault],
) -> Result<String, Error> {
    let snapshot = Snapshot::new(model, stimulus, faults);
    let injected = match faults {
        [] => "no fault".to_owned(),
        &[fault] => format!("fault {}", model.fault_name(fault)),
        _ => format!("{} faults", faults.len()),
    };
    let cycle = if model.view().model() == Model::Transition { ", in the second cycle" } else { "" };
    let caption = format!("{} with {injected}{cycle}", model.netlist().name());
    draw(model, cone, &caption, &|line| Mark::simulated(model, &snapshot, line))
}

/// Draws the way from `fault` to the `failing` response columns under `stimulus`.
pub(crate) fn draw_defect(
    model: &FaultModel<'_>,
    stimulus: &[Value],
    fault: Fault,
    failing: &[usize],
    caption: &str,
) -> Result<String, Error> {
    let defect = Defect::new(model, stimulus, fault, failing);
    draw_selection(model, &defect.selection(), caption, &|line| defect.mark(line)).ok_or_else(|| {
        Diagnostic::new(Code::TooLarge, "the way from the fault to an output is too long to draw").into()
    })
}

fn find_net(netlist: &Netlist, name: &str) -> Result<NetId, Diagnostic> {
    netlist.find_net(name).ok_or_else(|| {
        let design = netlist.design();
        let help = match nearest(name, design.nets().map(|net| design.net_name(net)), 3).as_slice() {
            [] => "`stuckat check --lines` lists the nets".to_owned(),
            near => format!("did you mean `{}`?", near.join("` or `")),
        };
        Diagnostic::new(Code::UnknownName, format!("no net is named `{name}`")).help(help)
    })
}

#[cfg(test)]
mod tests;
