//! Turns the chosen gates into the parts of a sheet.
//!
//! The circuit is drawn as the tests see it, so that nothing runs backwards. A flip-flop or black
//! box has its outputs on the left and its inputs on the right, and so has a net that cuts a loop.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::mark::{Mark, Marks};
use super::selection::{MOST_GATES, Port, Selection};
use super::sheet::{Input, Output, Sheet, Source};
use super::symbol::Symbol;
use crate::fault::{Consumer, FaultModel, Line};
use crate::netlist::{Design, Driver, ElementId, NetId, PrimaryOutput};

const MOST_PINS: usize = 2_500;
const MOST_PARTS: usize = 20_000;

/// `None` if there is too much to draw.
pub(super) fn build(model: &FaultModel<'_>, selection: &Selection, mark: &Marks<'_>) -> Option<Sheet> {
    let design = model.netlist().design();
    let is_whole = selection.ends.is_none();
    let split: Vec<ElementId> =
        design.element_ids().filter(|&id| is_whole && !design.passes_values(id)).collect();
    let ports = if is_whole { design.primary_inputs().len() + design.primary_outputs().len() } else { 0 };
    let pins_of = |&id: &ElementId| design.inputs_of(id).len();
    let pins: usize = selection.gates.iter().chain(&split).map(pins_of).sum();
    if selection.gates.len() > MOST_GATES || pins + ports > MOST_PINS {
        return None;
    }
    let mut builder = Builder {
        model,
        design,
        mark,
        sheet: Sheet::default(),
        trunks: FxHashMap::default(),
        drives: BTreeMap::new(),
        sources: FxHashSet::default(),
    };
    if is_whole {
        for &net in model.view().modelled_inputs() {
            builder.add_source(net, Driver::PrimaryInput);
        }
        for &id in &split {
            for &net in design.outputs_of(id) {
                builder.add_source(net, Driver::Element(id));
            }
        }
    }
    for &id in &selection.gates {
        builder.add_gate(id);
        if builder.sheet.parts.len() > MOST_PARTS {
            return None;
        }
    }
    match &selection.ends {
        Some(ends) => builder.add_last_column(ends, &[]),
        None => builder.add_last_column(&primary_outputs(design), &split),
    }
    Some(builder.sheet).filter(|sheet| sheet.parts.len() <= MOST_PARTS)
}

fn primary_outputs(design: &Design) -> Vec<Port> {
    let port = |(output, index): (&PrimaryOutput, u32)| Port {
        name: output.name.clone(),
        net: output.net,
        consumer: Some(Consumer::Output(index)),
    };
    design.primary_outputs().iter().zip(0..).map(port).collect()
}

/// A wire that runs to the right from an output pin.
struct Trunk {
    first_column: usize,
    /// Its pin in each column from the first on.
    pins: Vec<Source>,
}

struct Builder<'a> {
    model: &'a FaultModel<'a>,
    design: &'a Design,
    mark: &'a Marks<'a>,
    sheet: Sheet,
    /// What the readers of each net are connected to.
    trunks: FxHashMap<NetId, Trunk>,
    /// Drivers that no reader is connected to directly: those of a bus, and those of a cut net.
    drives: BTreeMap<NetId, Vec<Trunk>>,
    /// The primary inputs, flip-flops and black boxes that are in the first column.
    sources: FxHashSet<(Driver, Option<NetId>)>,
}

impl Builder<'_> {
    fn is_direct(&self, net: NetId) -> bool {
        self.design.further_drivers(net).is_empty() && !self.model.netlist().is_cut(net)
    }

    fn stem_of(&self, net: NetId, pin_name: &str) -> Output {
        let mark = self.model.stem(net).map(self.mark).unwrap_or_default();
        Output { net_name: self.design.net_name(net).to_owned(), pin_name: pin_name.to_owned(), mark }
    }

    /// Adds a part with one output.
    fn add_trunk(&mut self, symbol: Symbol, column: usize, inputs: Vec<Input>, output: Output) -> Trunk {
        let part = self.sheet.add(symbol, column, inputs, vec![output]);
        Trunk { first_column: column, pins: vec![Source { part, pin: 0 }] }
    }

    fn record(&mut self, net: NetId, trunk: Trunk) {
        if self.is_direct(net) {
            self.trunks.insert(net, trunk);
        } else {
            self.drives.entry(net).or_default().push(trunk);
        }
    }

    fn add_driver(&mut self, id: ElementId, symbol: Symbol, column: usize, inputs: Vec<Input>) {
        let nets = self.design.outputs_of(id);
        let cell = self.design.cell_of(id).filter(|_| matches!(symbol, Symbol::Box { .. }));
        let output = |(pin, &net): (usize, &NetId)| {
            let pin_name = cell.map_or("", |cell| &cell.outputs[pin].0);
            if self.is_direct(net) {
                return self.stem_of(net, pin_name);
            }
            Output { pin_name: pin_name.to_owned(), ..Output::default() }
        };
        let outputs = nets.iter().enumerate().map(output).collect();
        let part = self.sheet.add(symbol, column, inputs, outputs);
        for (pin, &net) in nets.iter().enumerate() {
            self.record(net, Trunk { first_column: column, pins: vec![Source { part, pin }] });
        }
    }

    /// Puts a driver of `net` in the first column, if it belongs there and is not there yet.
    fn add_source(&mut self, net: NetId, driver: Driver) {
        match driver {
            Driver::PrimaryInput if self.sources.insert((driver, Some(net))) => {
                let mut output = self.stem_of(net, "");
                if !self.is_direct(net) {
                    output.mark = Mark::default();
                }
                let trunk = self.add_trunk(Symbol::Input { is_cut: false }, 0, Vec::new(), output);
                self.record(net, trunk);
            }
            Driver::Element(id) if !self.design.passes_values(id) && self.sources.insert((driver, None)) => {
                let symbol = if self.design.is_flip_flop(id) {
                    Symbol::titled("state".to_owned())
                } else {
                    Symbol::of_element(self.model.netlist(), id)
                };
                self.add_driver(id, symbol, 0, Vec::new());
            }
            _ => {}
        }
    }

    /// Makes `net` ready to be read, and gives the first column that can read it.
    fn supply(&mut self, net: NetId) -> usize {
        if !self.trunks.contains_key(&net) {
            for driver in self.design.drivers(net) {
                self.add_source(net, driver);
            }
        }
        if !self.trunks.contains_key(&net) {
            let drives = if self.model.netlist().is_cut(net) { None } else { self.drives.remove(&net) };
            let stem = self.stem_of(net, "");
            let trunk = match drives {
                Some(drives) => self.add_bus(net, drives, stem),
                None => self.add_trunk(Symbol::Input { is_cut: true }, 0, Vec::new(), stem),
            };
            self.trunks.insert(net, trunk);
        }
        self.trunks[&net].first_column + 1
    }

    fn add_bus(&mut self, net: NetId, mut drives: Vec<Trunk>, output: Output) -> Trunk {
        let column = drives.iter().map(|drive| drive.first_column + 1).max().unwrap_or(0);
        let inputs = drives.iter_mut().map(|drive| extend(&mut self.sheet, drive, column)).collect();
        self.add_trunk(Symbol::Bus(self.design.wiring(net)), column, inputs, output)
    }

    /// Brings a net that has been supplied to a pin in `column`.
    fn connect(&mut self, net: NetId, consumer: Option<Consumer>, column: usize) -> Input {
        let trunk = self.trunks.get_mut(&net).expect("the net is supplied");
        let input = extend(&mut self.sheet, trunk, column);
        let branch = self.model.consumers(net).iter().position(|&other| Some(other) == consumer);
        match branch.and_then(|branch| self.model.find_line(Line { net, branch: Some(branch as u32) })) {
            Some(line) => Input { mark: (self.mark)(line), ..input },
            None => input,
        }
    }

    /// The input pins that are lines, with their nets.
    fn pins_of(&self, id: ElementId) -> Vec<(usize, NetId)> {
        let is_line = |pin| self.model.view().has_control_lines() || self.design.is_data_pin(id, pin);
        self.design.inputs_of(id).iter().copied().enumerate().filter(|&(pin, _)| is_line(pin)).collect()
    }

    fn connect_pins(&mut self, id: ElementId, symbol: &Symbol, column: usize) -> Vec<Input> {
        let cell = self.design.cell_of(id).filter(|_| matches!(symbol, Symbol::Box { .. }));
        let pins = self.pins_of(id);
        let connect = |(pin, net): (usize, NetId)| Input {
            pin_name: cell.map_or_else(String::new, |cell| cell.inputs[pin].clone()),
            ..self.connect(net, Some(Consumer::Pin(id, pin as u32)), column)
        };
        pins.into_iter().map(connect).collect()
    }

    fn add_gate(&mut self, id: ElementId) {
        let column = self.design.inputs_of(id).iter().map(|&net| self.supply(net)).max().unwrap_or(0);
        let symbol = Symbol::of_element(self.model.netlist(), id);
        let inputs = self.connect_pins(id, &symbol, column);
        self.add_driver(id, symbol, column, inputs);
    }

    /// Adds `ports`, the inputs of the `split` elements, and the driven ends of cut nets.
    fn add_last_column(&mut self, ports: &[Port], split: &[ElementId]) {
        let read = split.iter().flat_map(|&id| self.pins_of(id)).map(|(_, net)| net);
        let nets: Vec<NetId> =
            ports.iter().map(|port| port.net).chain(read).chain(self.drives.keys().copied()).collect();
        for net in nets {
            self.supply(net);
        }
        let mut cut_ends = Vec::new();
        for (net, mut drives) in std::mem::take(&mut self.drives) {
            let end = match drives.len() {
                1 => drives.remove(0),
                _ => self.add_bus(net, drives, Output::default()),
            };
            cut_ends.push((net, end));
        }

        let column = self.sheet.columns.len().max(1);
        for port in ports {
            let input = self.connect(port.net, port.consumer, column);
            self.sheet.add(
                Symbol::Output { name: port.name.clone(), is_cut: false },
                column,
                vec![input],
                Vec::new(),
            );
        }
        for (net, mut end) in cut_ends {
            let symbol = Symbol::Output { name: self.design.net_name(net).to_owned(), is_cut: true };
            let input = extend(&mut self.sheet, &mut end, column);
            self.sheet.add(symbol, column, vec![input], Vec::new());
        }
        for &id in split {
            let symbol = if self.design.is_flip_flop(id) {
                Symbol::titled(format!("next {}", self.design.net_name(self.design.outputs_of(id)[0])))
            } else {
                Symbol::of_element(self.model.netlist(), id)
            };
            let inputs = self.connect_pins(id, &symbol, column);
            if !inputs.is_empty() {
                self.sheet.add(symbol, column, inputs, Vec::new());
            }
        }
    }
}

/// Carries `trunk` on to an unnamed pin in `column`, which shows the trunk's value.
fn extend(sheet: &mut Sheet, trunk: &mut Trunk, column: usize) -> Input {
    let Trunk { first_column, pins } = trunk;
    let mark = Mark { value: sheet.parts[pins[0].part].outputs[pins[0].pin].mark.value, cross: None };
    let input = |from| Input { from, pin_name: String::new(), mark: mark.clone() };
    while *first_column + pins.len() < column {
        let output = Output { mark: mark.clone(), ..Output::default() };
        let from = input(pins[pins.len() - 1]);
        let part = sheet.add(Symbol::Wire, *first_column + pins.len(), vec![from], vec![output]);
        pins.push(Source { part, pin: 0 });
    }
    input(pins[column - 1 - *first_column])
}
