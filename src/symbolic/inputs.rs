//! The variables of a netlist's functions, and how Verilog refers to them.

use rustc_hash::FxHashMap;

use crate::netlist::Netlist;
use crate::text::identifier;

/// An input port: one column, or a bus of several in a row.
#[derive(Debug)]
pub(super) struct InputPort {
    pub(super) name: String,
    /// The leftmost and rightmost index of a bus.
    pub(super) range: Option<[u32; 2]>,
}

#[derive(Debug)]
pub(super) struct Inputs {
    pub(super) names: Vec<String>,
    /// For each column. A bit of a bus port is `a[1]`, as in the user's module, and not `\a[1] `.
    pub(super) verilog: Vec<String>,
    pub(super) ports: Vec<InputPort>,
}

impl Inputs {
    pub(super) fn of(netlist: &Netlist) -> Self {
        let names = netlist.input_names();
        let declared = netlist.verilog_origin.iter().flat_map(|origin| &origin.ports);
        let widths: FxHashMap<&str, usize> = declared.map(|port| (&*port.name, port.bits.len())).collect();
        let (mut verilog, mut ports) = (Vec::new(), Vec::new());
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
        Self { names: names.to_vec(), verilog, ports }
    }
}

fn split_bit(name: &str) -> Option<(&str, u32)> {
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
