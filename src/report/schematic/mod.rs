//! A circuit drawn in SVG, with gate symbols by level and orthogonal wires.
//!
//! This is the usual layered layout: `sheet` puts parts in columns, `order` sorts each column to
//! avoid crossings, `place` gives heights that keep wires straight, `route` joins the columns,
//! and `svg` draws the result. General graph layout crates have neither pins nor shared trunks.

mod order;
mod place;
mod route;
mod sheet;
mod svg;
mod symbol;

use crate::diagnostic::{Code, Diagnostic, Error, nearest};
use crate::fault::{Fault, FaultModel, LineId};
use crate::logic::Value;
use crate::netlist::{NetId, Netlist};
use crate::sim::Snapshot;
use sheet::{Selection, Sheet};

/// What is shown on a line besides its name.
#[derive(Clone, Debug, Default)]
pub(crate) struct Mark {
    /// `0`, `1`, `X`, `D` or `D'`. Wires that carry `D` or `D'` stand out.
    pub(crate) value: Option<&'static str>,
    /// Puts a cross on the line, with this text beside it.
    pub(crate) cross: Option<String>,
}

type Marks<'a> = dyn Fn(LineId) -> Mark + 'a;

/// Draws the whole circuit, or the gates that feed `cone`.
pub(crate) fn draw(
    model: &FaultModel<'_>,
    cone: Option<&str>,
    caption: &str,
    mark: &Marks<'_>,
) -> Result<String, Error> {
    let netlist = model.netlist();
    let cone = cone.map(|name| find_net(netlist, name)).transpose()?;
    let selection = cone.map_or_else(|| Selection::whole(model.view()), |net| Selection::cone(netlist, net));
    let Some(mut sheet) = Sheet::new(model, &selection, mark) else {
        let (subject, help) = match cone {
            None => ("the circuit", "draw the gates that feed one net, with `--cone NET`"),
            Some(_) => ("the cone", "choose a net nearer the inputs"),
        };
        return Err(Diagnostic::new(Code::TooLarge, format!("{subject} is too large to draw"))
            .help(help)
            .into());
    };
    order::reduce_crossings(&mut sheet);
    place::assign_heights(&mut sheet);
    let mut caption = caption.to_owned();
    if let Some(net) = cone {
        let extent = if selection.is_cut { "the nearest gates in the cone" } else { "the cone" };
        caption += &format!(" ({extent} of {})", netlist.design().net_name(net));
    }
    Ok(svg::render(&sheet, &caption))
}

/// Draws the value of each line under `stimulus`, with all of `faults` present.
pub(crate) fn draw_simulation(
    model: &FaultModel<'_>,
    cone: Option<&str>,
    stimulus: &[Value],
    faults: &[Fault],
) -> Result<String, Error> {
    let snapshot = Snapshot::new(model, stimulus, faults);
    let mark = |line: LineId| Mark {
        value: Some(snapshot.line(line).symbol()),
        cross: snapshot.fault_on(line).map(|fault| format!("s-a-{}", u8::from(fault.stuck_at()))),
    };
    let injected = match faults {
        [] => "no fault".to_owned(),
        &[fault] => format!("fault {}", model.fault_name(fault)),
        _ => format!("{} faults", faults.len()),
    };
    draw(model, cone, &format!("{} with {injected}", model.netlist().name()), &mark)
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
