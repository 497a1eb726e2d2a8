//! What the shell says of a netlist that it has read.

use crate::netlist::{Driver, NetId, Netlist};
use crate::report::counted;
use crate::report::layout::write_wrapped;

/// The most nets of a circuit whose wires are listed. More would scroll the menu away.
const MOST_LISTED: usize = 64;

/// The size of the netlist and, if it is small, the names that vectors and faults can use.
pub(super) fn text(netlist: &Netlist) -> String {
    let (inputs, outputs) = (netlist.input_names(), netlist.output_names());
    let (input_count, output_count) = (counted(inputs.len(), "input"), counted(outputs.len(), "output"));
    let size = format!("Read {}: {input_count}, {output_count}.", netlist.name());
    let design = netlist.design();
    if design.net_count() > MOST_LISTED {
        return format!("{size} `check --lines` lists its wires.\n");
    }
    let is_inner = |&net: &NetId| {
        let is_column = inputs.iter().chain(outputs).any(|column| column == design.net_name(net));
        !is_column && design.driver(net) != Some(Driver::PrimaryInput)
    };
    let wires: Vec<String> =
        design.nets().filter(is_inner).map(|net| design.net_name(net).to_owned()).collect();
    let mut text = format!("{size}\n").into_bytes();
    for (lead, names) in [("  Inputs:  ", inputs), ("  Wires:   ", &wires), ("  Outputs: ", outputs)] {
        if !names.is_empty() {
            write_wrapped(&mut text, lead, names).expect("memory takes all");
        }
    }
    String::from_utf8_lossy(&text).into_owned()
}
