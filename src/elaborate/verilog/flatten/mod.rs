//! Stamps the templates out as one flat design.

mod assigns;
mod boxes;
mod elements;
mod groups;
mod hierarchy;
mod nets;
mod ports;

use super::naming::Taken;
use super::template::Template;
use crate::elaborate::Builder;
use crate::netlist::VerilogOrigin;
use hierarchy::Hierarchy;
use nets::Nets;

/// The top module is the last template.
pub(super) fn flatten(
    templates: Vec<Template>,
    has_lookalikes: bool,
    builder: &mut Builder,
) -> VerilogOrigin {
    let mut hierarchy = Hierarchy::of(&templates, &builder.log.sources, &mut builder.design);
    let buffers = assigns::settle(&mut hierarchy.groups, std::mem::take(&mut hierarchy.assigns));
    let boxes = boxes::settle(&mut hierarchy);
    let mut nets = Nets::of(&mut hierarchy, Taken::new(has_lookalikes), builder);
    let mut origin = VerilogOrigin {
        module: builder.design.name().to_owned(),
        scopes: std::mem::take(&mut hierarchy.instances),
        instances: Vec::with_capacity(hierarchy.top().template.size.gates),
        ..VerilogOrigin::default()
    };
    elements::add(&mut hierarchy, &mut nets, boxes, &buffers, builder, &mut origin);
    origin.ports = ports::add(&mut hierarchy, &nets, builder);
    origin.nets = nets.written;
    origin
}
