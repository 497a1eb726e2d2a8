//! A netlist in another form. Every form but DOT reads back with the same function and columns,
//! or is refused.

mod dot;
mod gate_list;
mod json;
mod losses;

pub(crate) use dot::dot;
pub use gate_list::Parity;
pub(crate) use gate_list::{bench, ckt};
pub(crate) use json::json;
pub(crate) use losses::{gate_list_losses, verilog_losses};

use super::flat::{self, Style};
use crate::netlist::Netlist;

/// One flat module, with a scalar port for every bit.
pub(crate) fn verilog(netlist: &Netlist) -> String {
    flat::module(netlist, Style::Plain)
}

#[cfg(test)]
mod tests;
