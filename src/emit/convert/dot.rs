//! The netlist as a Graphviz graph: a node for each port and element, an edge for each pin.

use crate::netlist::{Driver, NetId, Netlist};
use crate::text::dot_label;

pub(crate) fn dot(netlist: &Netlist) -> String {
    let design = netlist.design();
    // Nodes are numbered, so that users' names appear only inside labels.
    let edge = |driver: Driver, net: NetId, to: &str| match driver {
        Driver::Element(id) if design.outputs_of(id).len() > 1 => {
            format!("  g{} -> {to} [label=\"{}\"];\n", id.index(), dot_label(design.net_name(net)))
        }
        Driver::Element(id) => format!("  g{} -> {to};\n", id.index()),
        Driver::PrimaryInput => format!("  i{} -> {to};\n", net.index()),
    };
    // The drivers of a shared net meet at a point.
    let is_shared = |net: &NetId| !design.further_drivers(*net).is_empty();
    let edge_from = |net: NetId, to: &str| match design.driver(net).filter(|_| !is_shared(&net)) {
        Some(driver) => edge(driver, net, to),
        None => format!("  n{} -> {to};\n", net.index()),
    };
    let mut text = String::new();
    put!(text, "digraph \"{}\" {{\n  rankdir=LR;", dot_label(design.name()));
    put!(text, "  node [shape=box, style=rounded, fontname=\"Helvetica\"];");
    for &net in design.primary_inputs() {
        put!(text, "  i{} [shape=plaintext, label=\"{}\"];", net.index(), dot_label(design.net_name(net)));
    }
    for id in design.element_ids() {
        let (node, element) = (format!("g{}", id.index()), design.element(id));
        let nets: Vec<String> = element.outputs.iter().map(|&net| dot_label(design.net_name(net))).collect();
        let style = match design.stored_bit(id) {
            Some(_) => "style=bold, ",
            None if design.is_black_box(id) => "style=dashed, ",
            None => "",
        };
        put!(
            text,
            "  {node} [{style}label=\"{}\\n{}\"];",
            dot_label(design.kind_name(element.kind)),
            nets.join(", ")
        );
        text.extend(element.inputs.iter().map(|&net| edge_from(net, &node)));
    }
    for net in design.nets().filter(is_shared) {
        let node = format!("n{}", net.index());
        put!(text, "  {node} [shape=point, xlabel=\"{}\"];", dot_label(design.net_name(net)));
        text.extend(design.drivers(net).map(|driver| edge(driver, net, &node)));
    }
    for (index, port) in design.primary_outputs().iter().enumerate() {
        put!(text, "  o{index} [shape=plaintext, label=\"{}\"];", dot_label(&port.name));
        text.push_str(&edge_from(port.net, &format!("o{index}")));
    }
    text + "}\n"
}
