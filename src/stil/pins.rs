//! The pins of a chip as a tester sees them, and what STIL calls them.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::netlist::{Design, NetId};
use crate::text::percent_encoded;

/// One pin. An `inout` that the chip can drive is both an input and an output.
#[derive(Clone, Debug)]
pub(crate) struct Pin {
    pub(crate) name: String,
    /// An index into the primary inputs.
    pub(crate) input: Option<usize>,
    /// An index into the primary outputs.
    pub(crate) output: Option<usize>,
}

/// The inputs and inouts in the order of the primary inputs, then the other outputs.
///
/// A name is the port's, except that STIL has no way to quote a quote, and no name may come twice.
pub(crate) fn pins(design: &Design) -> Vec<Pin> {
    let mut taken = FxHashSet::default();
    let mut claim = |name: &str| {
        let mut name = percent_encoded(name, |character| "\"'{}".contains(character)).into_owned();
        while !taken.insert(name.clone()) {
            name.push('_');
        }
        name
    };
    let mut pins = Vec::new();
    for (index, &net) in design.primary_inputs().iter().enumerate() {
        pins.push(Pin { name: claim(design.net_name(net)), input: Some(index), output: None });
    }
    let inputs = input_indexes(design);
    for (index, output) in design.primary_outputs().iter().enumerate() {
        let is_shared =
            !design.further_drivers(output.net).is_empty() && design.net_name(output.net) == output.name;
        match inputs.get(&output.net).filter(|&&input| is_shared && pins[input].output.is_none()) {
            Some(&input) => pins[input].output = Some(index),
            None => pins.push(Pin { name: claim(&output.name), input: None, output: Some(index) }),
        }
    }
    pins
}

pub(super) fn input_indexes(design: &Design) -> FxHashMap<NetId, usize> {
    design.primary_inputs().iter().copied().zip(0..).collect()
}
