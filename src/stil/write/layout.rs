//! The signals and groups of the files that we write, and vectors over them.

use rustc_hash::FxHashMap;

use crate::logic::Value;
use crate::netlist::{Design, NetId};
use crate::scan::{CaptureCycle, Protocol};
use crate::stil::pins::{Pin, input_indexes, pins};

pub(super) struct Group {
    quoted_name: String,
    /// Indexes into [`Layout::pins`].
    pub(super) pins: Vec<usize>,
}

impl Group {
    /// With its quotes. An empty group has none, and is never written.
    pub(super) fn name(&self) -> Option<&str> {
        (!self.pins.is_empty()).then_some(&self.quoted_name)
    }

    /// `"name"=…; `
    fn assignment(&self, character: impl Fn(usize) -> char) -> String {
        let data: String = self.pins.iter().map(|&pin| character(pin)).collect();
        self.name().map_or_else(String::new, |name| format!("{name}={}; ", in_lines(&data)))
    }
}

pub(super) struct Layout<'a> {
    pub(super) design: &'a Design,
    pub(super) protocol: &'a Protocol,
    /// The inputs come first, so an input's index is also that of its pin.
    pub(super) pins: Vec<Pin>,
    /// The name of each pin, with its quotes.
    pub(super) names: Vec<String>,
    input_indexes: FxHashMap<NetId, usize>,
    pub(super) inputs: Group,
    pub(super) outputs: Group,
    pub(super) inouts: Group,
    pub(super) scan_ins: Group,
    pub(super) scan_outs: Group,
}

/// Breaks long data into lines, since a token of STIL may have 1,024 characters at most.
pub(super) fn in_lines(data: &str) -> String {
    const LINE: usize = 1000;
    let lines = (0..data.len()).step_by(LINE).map(|start| &data[start..data.len().min(start + LINE)]);
    lines.collect::<Vec<_>>().join("\n")
}

pub(super) fn drive(value: Value) -> char {
    value.known().map_or('N', |bit| if bit { '1' } else { '0' })
}

pub(super) fn strobe(value: Value) -> char {
    value.known().map_or('X', |bit| if bit { 'H' } else { 'L' })
}

impl<'a> Layout<'a> {
    pub(super) fn new(design: &'a Design, protocol: &'a Protocol) -> Self {
        let pins = pins(design);
        let input_indexes = input_indexes(design);
        let group = |name: &str, members: Vec<usize>| {
            let mut name = name.to_owned();
            while pins.iter().any(|pin| pin.name == name) {
                name.push('_');
            }
            Group { quoted_name: format!("\"{name}\""), pins: members }
        };
        let of_kind = |input: bool, output: bool| {
            let fits = |&index: &usize| {
                (pins[index].input.is_some(), pins[index].output.is_some()) == (input, output)
            };
            (0..pins.len()).filter(fits).collect()
        };
        let output_pins: FxHashMap<usize, usize> =
            pins.iter().enumerate().filter_map(|(index, pin)| Some((pin.output?, index))).collect();
        Self {
            inputs: group("_pi", of_kind(true, false)),
            outputs: group("_po", of_kind(false, true)),
            inouts: group("_io", of_kind(true, true)),
            scan_ins: group(
                "_si",
                protocol.chains.iter().map(|chain| input_indexes[&chain.scan_in]).collect(),
            ),
            scan_outs: group(
                "_so",
                protocol.chains.iter().map(|chain| output_pins[&chain.scan_out]).collect(),
            ),
            names: pins.iter().map(|pin| format!("\"{}\"", pin.name)).collect(),
            design,
            protocol,
            pins,
            input_indexes,
        }
    }

    pub(super) fn input_name(&self, net: NetId) -> &str {
        &self.names[self.input_indexes[&net]]
    }

    /// Each pin is in one of these.
    pub(super) fn pin_groups(&self) -> [&Group; 3] {
        [&self.inputs, &self.inouts, &self.outputs]
    }

    /// The shift values with the clocks off, the inouts released and nothing strobed.
    pub(super) fn resting_vector(&self, free: char) -> String {
        let at_rest = |pin: &Pin| match (pin.input, pin.output) {
            (Some(_), Some(_)) => 'Z',
            (Some(_), None) => free,
            (None, _) => 'X',
        };
        let mut characters: Vec<char> = self.pins.iter().map(at_rest).collect();
        let off_values = self.protocol.clocks.iter().map(|clock| (clock.pin, clock.off));
        for (pin, value) in self.protocol.shift_values.iter().copied().chain(off_values) {
            characters[self.input_indexes[&pin]] = drive(value.into());
        }
        self.pin_groups().map(|group| group.assignment(|pin| characters[pin])).concat()
    }

    /// A capture cycle or, if it is not `active`, its inputs alone. An inout that is driven is not strobed.
    pub(super) fn capture_vector(&self, cycle: &CaptureCycle, active: bool) -> String {
        let character = |pin: &Pin| {
            let input = pin.input.map(|input| cycle.inputs[input]);
            let output = pin.output.map(|output| if active { cycle.outputs[output] } else { Value::X });
            match (input, output) {
                (Some(Value::X), Some(Value::X)) => 'Z',
                (None | Some(Value::X), Some(value)) => strobe(value),
                _ => drive(input.unwrap_or(Value::X)),
            }
        };
        let mut characters: Vec<char> = self.pins.iter().map(character).collect();
        for (clock, &is_pulsed) in self.protocol.clocks.iter().zip(&cycle.pulses) {
            characters[self.input_indexes[&clock.pin]] =
                if active && is_pulsed { 'P' } else { drive(clock.off.into()) };
        }
        self.pin_groups().map(|group| group.assignment(|pin| characters[pin])).concat()
    }
}
