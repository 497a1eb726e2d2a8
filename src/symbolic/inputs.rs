//! The variables of a netlist's functions, and how Verilog refers to them.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::terms::Terms;
use crate::logic::Value;
use crate::text::identifier;
use crate::view::{Fixed, View};

/// An input port: one column, or a bus of several in a row.
#[derive(Debug)]
pub(super) struct InputPort {
    pub(super) name: String,
    /// The leftmost and rightmost index of a bus.
    pub(super) range: Option<[u32; 2]>,
}

#[derive(Debug)]
pub(super) struct Inputs {
    /// A distinct one for each column.
    pub(super) names: Vec<String>,
    /// For each column. A bit of a bus port is `a[1]`, as in the user's module, and not `\a[1] `.
    pub(super) verilog: Vec<String>,
    pub(super) ports: Vec<InputPort>,
    /// The columns that a test cannot choose. No function reads them.
    fixed: Vec<(usize, Fixed)>,
}

impl Inputs {
    pub(super) fn of(view: &View<'_>) -> Self {
        let netlist = view.netlist();
        let names = view.variable_names();
        let declared = netlist.verilog_origin.iter().flat_map(|origin| &origin.ports);
        let widths: FxHashMap<&str, usize> = declared.map(|port| (&*port.name, port.bits.len())).collect();
        let mut verilog = Vec::new();
        let mut ports = Vec::new();
        while let Some(first) = names.get(verilog.len()) {
            let rest = &names[verilog.len()..];
            let bus = split_bit(first).and_then(|(bus, _)| {
                let bits =
                    rest.get(..widths.get(bus).copied().filter(|_| netlist.find_net(bus).is_none())?)?;
                Some((bus, bus_indexes(bus, bits)?))
            });
            if let Some((bus, indexes)) = bus {
                verilog.extend(indexes.iter().map(|index| format!("{}[{index}]", identifier(bus))));
                ports.push(InputPort {
                    name: bus.to_owned(),
                    range: Some([indexes[0], indexes[indexes.len() - 1]]),
                });
            } else {
                verilog.push(identifier(first).into_owned());
                ports.push(InputPort { name: first.clone(), range: None });
            }
        }
        Self { names, verilog, ports, fixed: view.fixed_columns().to_vec() }
    }

    /// The number of columns that a test can choose.
    pub(super) fn free_count(&self) -> usize {
        self.names.len() - self.fixed.len()
    }

    /// Gives the other columns their values.
    pub(super) fn complete(&self, cube: &mut [Value]) {
        for &(column, fixed) in &self.fixed {
            cube[column] = match fixed {
                Fixed::Value(value) => value,
                Fixed::SameAs(earlier) => cube[earlier],
            };
        }
    }
}

/// What all the functions of one answer share.
#[derive(Debug)]
pub(super) struct Context {
    pub(super) terms: Terms,
    pub(super) inputs: Arc<Inputs>,
    /// The name of the variable that stands for the line.
    pub(super) line: String,
}

impl Context {
    pub(super) fn name(&self, variable: u32) -> &str {
        self.inputs.names.get(variable as usize).unwrap_or(&self.line)
    }

    pub(super) fn verilog_name(&self, variable: u32) -> String {
        let input = self.inputs.verilog.get(variable as usize);
        input.cloned().unwrap_or_else(|| identifier(&self.line).into_owned())
    }

    /// `stem` with enough underscores that no variable is named so, with or without a number.
    pub(super) fn unused_prefix(&self, stem: &str) -> String {
        let underscores = |name: &String| {
            let rest = name.strip_prefix(stem)?.trim_end_matches(|last: char| last.is_ascii_digit());
            rest.bytes().all(|byte| byte == b'_').then_some(rest.len() + 1)
        };
        let ports = self.inputs.ports.iter().map(|port| &port.name);
        let needed = ports.chain([&self.line]).filter_map(underscores).max();
        format!("{stem}{}", "_".repeat(needed.unwrap_or(0)))
    }
}

pub(super) fn split_bit(name: &str) -> Option<(&str, u32)> {
    let (bus, index) = name.strip_suffix(']')?.rsplit_once('[')?;
    Some((bus, index.parse().ok()?))
}

/// The indexes of `bits`, if they are a range of `bus`. They need not be: a bit that feeds only
/// clocks has no column, and the flip-flops of a register come in any order.
fn bus_indexes(bus: &str, bits: &[String]) -> Option<Vec<u32>> {
    let index = |bit: &String| split_bit(bit).filter(|&(name, _)| name == bus).map(|(_, index)| index);
    let indexes: Vec<u32> = bits.iter().map(index).collect::<Option<_>>()?;
    indexes.windows(2).all(|pair| pair[0].abs_diff(pair[1]) == 1).then_some(indexes)
}
