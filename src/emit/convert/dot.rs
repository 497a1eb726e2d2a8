//! The netlist as a Graphviz graph: a node for each port and element, an edge for each pin.

use crate::emit::dot_label;
use crate::netlist::{Driver, NetId, Netlist};

pub(crate) fn dot(netlist: &Netlist) -> String {
    let design = netlist.design();
    // Nodes are numbered, so that users' names appear only inside labels.
    let edge_from = |net: NetId, to: &str| match design.driver(net) {
        Some(Driver::Element(id)) if design.outputs_of(id).len() > 1 => {
            format!("  g{} -> {to} [label=\"{}\"];", id.index(), dot_label(design.net_name(net)))
        }
        Some(Driver::Element(id)) => format!("  g{} -> {to};", id.index()),
        _ => format!("  i{} -> {to};", net.index()),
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
        let style = if design.is_flip_flop(id) { "style=bold, " } else { "" };
        put!(
            text,
            "  {node} [{style}label=\"{}\\n{}\"];",
            dot_label(design.kind_name(element.kind)),
            nets.join(", ")
        );
        element.inputs.iter().for_each(|&net| put!(text, "{}", edge_from(net, &node)));
    }
    for (index, port) in design.primary_outputs().iter().enumerate() {
        put!(text, "  o{index} [shape=plaintext, label=\"{}\"];", dot_label(&port.name));
        put!(text, "{}", edge_from(port.net, &format!("o{index}")));
    }
    text + "}\n"
}
