//! The parts of a drawing, in columns.
//!
//! Every connection joins neighbouring columns: a net that skips a column has a `Wire` part
//! there. A flip-flop is drawn as the tests see it, with its state on the left and its data
//! pins on the right, so nothing runs backwards.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::symbol::Symbol;
use super::{Mark, Marks};
use crate::fault::{Consumer, FaultModel, Line};
use crate::netlist::{Driver, ElementId, NetId, Netlist};
use crate::view::{Reach, View};

const MOST_GATES: usize = 500;
/// What is drawn of a cone with more than [`MOST_GATES`].
const NEAREST_GATES: usize = 100;
const MOST_PINS: usize = 2_500;
const MOST_PARTS: usize = 20_000;

/// What to draw.
pub(super) struct Selection {
    /// In evaluation order.
    gates: Vec<ElementId>,
    /// The net of a cone, which is then the only output.
    root: Option<NetId>,
    pub(super) is_cut: bool,
}

impl Selection {
    pub(super) fn whole(view: &View<'_>) -> Self {
        let netlist = view.netlist();
        let is_modelled = |&id: &ElementId| {
            netlist.design().outputs_of(id).iter().any(|&net| view.reach(net) != Reach::Unmodelled)
        };
        Self {
            gates: netlist.evaluation_order().iter().copied().filter(is_modelled).collect(),
            root: None,
            is_cut: false,
        }
    }

    pub(super) fn cone(netlist: &Netlist, root: NetId) -> Self {
        let design = netlist.design();
        let (mut nearest_first, mut chosen) = (Vec::new(), FxHashSet::default());
        let mut queue = VecDeque::from([root]);
        while let Some(net) = queue.pop_front() {
            if let Some(id) = design.combinational_driver(net).filter(|&id| chosen.insert(id)) {
                nearest_first.push(id);
                queue.extend(design.inputs_of(id));
            }
        }
        let is_cut = nearest_first.len() > MOST_GATES;
        if is_cut {
            chosen = nearest_first[..NEAREST_GATES].iter().copied().collect();
        }
        let gates = netlist.evaluation_order().iter().copied().filter(|id| chosen.contains(id)).collect();
        Self { gates, root: Some(root), is_cut }
    }
}

/// An output pin of a part.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Source {
    pub(super) part: usize,
    pub(super) pin: usize,
}

pub(super) struct Input {
    pub(super) from: Source,
    pub(super) pin_name: String,
    /// The mark of the branch into this pin, or else just the value of its net.
    pub(super) mark: Mark,
}

#[derive(Clone)]
pub(super) struct Output {
    pub(super) net_name: String,
    pub(super) pin_name: String,
    pub(super) mark: Mark,
}

pub(super) struct Part {
    pub(super) symbol: Symbol,
    /// The height of its middle.
    pub(super) y: i32,
    /// From top to bottom, once the columns are in order.
    pub(super) inputs: Vec<Input>,
    pub(super) outputs: Vec<Output>,
}

#[derive(Default)]
pub(super) struct Sheet {
    pub(super) parts: Vec<Part>,
    /// The parts of each column, from top to bottom.
    pub(super) columns: Vec<Vec<usize>>,
}

impl Sheet {
    /// `None` if there is too much to draw.
    pub(super) fn new(model: &FaultModel<'_>, selection: &Selection, mark: &Marks<'_>) -> Option<Self> {
        let (netlist, design) = (model.netlist(), model.netlist().design());
        let terminals = netlist.input_names().len() + netlist.output_names().len();
        let pins: usize = selection.gates.iter().map(|&id| design.inputs_of(id).len()).sum();
        if selection.gates.len() > MOST_GATES || pins + selection.root.map_or(terminals, |_| 0) > MOST_PINS {
            return None;
        }
        let mut builder = Builder { model, mark, sheet: Self::default(), trunks: FxHashMap::default() };
        if selection.root.is_none() {
            let states = design.flip_flops().iter().flat_map(|&id| design.outputs_of(id));
            model.view().modelled_inputs().iter().chain(states).for_each(|&net| builder.start(net));
        }
        for &id in &selection.gates {
            design.inputs_of(id).iter().for_each(|&net| builder.start(net));
            let column = design.inputs_of(id).iter().map(|net| builder.trunks[net].0 + 1).max();
            builder.element(
                id,
                Symbol::of_gate(model.netlist(), id),
                column.unwrap_or(0),
                design.outputs_of(id),
            );
            if builder.sheet.parts.len() > MOST_PARTS {
                return None;
            }
        }
        builder.add_outputs(selection.root);
        Some(builder.sheet).filter(|sheet| sheet.parts.len() <= MOST_PARTS)
    }

    /// The height of an output pin.
    pub(super) fn y_of(&self, source: Source) -> i32 {
        self.parts[source.part].y + self.parts[source.part].output_offset(source.pin)
    }
}

struct Builder<'a> {
    model: &'a FaultModel<'a>,
    mark: &'a Marks<'a>,
    sheet: Sheet,
    /// For each net, the column of its driver and its pin in each column from there on.
    trunks: FxHashMap<NetId, (usize, Vec<Source>)>,
}

impl Builder<'_> {
    fn add(&mut self, symbol: Symbol, column: usize, inputs: Vec<Input>, outputs: Vec<Output>) -> usize {
        let Sheet { parts, columns } = &mut self.sheet;
        columns.resize(columns.len().max(column + 1), Vec::new());
        columns[column].push(parts.len());
        parts.push(Part { symbol, y: 0, inputs, outputs });
        parts.len() - 1
    }

    fn add_driver(&mut self, symbol: Symbol, column: usize, inputs: Vec<Input>, nets: &[NetId]) {
        let design = self.model.netlist().design();
        let output = |(pin, &net): (usize, &NetId)| Output {
            net_name: design.net_name(net).to_owned(),
            pin_name: match (&symbol, design.driver(net)) {
                (Symbol::Box(_), Some(Driver::Element(id))) => {
                    design.cell_of(id).map_or_else(String::new, |cell| cell.outputs[pin].0.clone())
                }
                _ => String::new(),
            },
            mark: self.model.stem(net).map(self.mark).unwrap_or_default(),
        };
        let outputs = nets.iter().enumerate().map(output).collect();
        let part = self.add(symbol, column, inputs, outputs);
        for (pin, &net) in nets.iter().enumerate() {
            self.trunks.insert(net, (column, vec![Source { part, pin }]));
        }
    }

    /// Gives a net that no drawn gate drives its part in the first column.
    fn start(&mut self, net: NetId) {
        let design = self.model.netlist().design();
        match design.driver(net) {
            _ if self.trunks.contains_key(&net) => {}
            Some(Driver::Element(id)) if design.is_flip_flop(id) => {
                self.add_driver(Symbol::Box("state".to_owned()), 0, Vec::new(), design.outputs_of(id));
            }
            driver => {
                let is_cut = driver != Some(Driver::PrimaryInput);
                self.add_driver(Symbol::Input { is_cut }, 0, Vec::new(), &[net]);
            }
        }
    }

    /// Brings `net` to a pin in `column`.
    fn connect(&mut self, net: NetId, consumer: Option<Consumer>, column: usize, pin_name: &str) -> Input {
        self.start(net);
        let (first, mut pins) = self.trunks.remove(&net).unwrap_or_default();
        let plain =
            Mark { value: self.sheet.parts[pins[0].part].outputs[pins[0].pin].mark.value, cross: None };
        while first + pins.len() < column {
            let input = Input { from: pins[pins.len() - 1], pin_name: String::new(), mark: plain.clone() };
            let output = Output { net_name: String::new(), pin_name: String::new(), mark: plain.clone() };
            let part = self.add(Symbol::Wire, first + pins.len(), vec![input], vec![output]);
            pins.push(Source { part, pin: 0 });
        }
        let from = pins[column - 1 - first];
        self.trunks.insert(net, (first, pins));
        let branch = self.model.consumers(net).iter().position(|&other| Some(other) == consumer);
        let line = branch.and_then(|branch| self.model.find_line(Line { net, branch: Some(branch as u32) }));
        Input { from, pin_name: pin_name.to_owned(), mark: line.map_or(plain, self.mark) }
    }

    fn element(&mut self, id: ElementId, symbol: Symbol, column: usize, outputs: &[NetId]) {
        let design = self.model.netlist().design();
        let pins = design.inputs_of(id).iter().enumerate().filter(|&(pin, _)| design.is_data_pin(id, pin));
        let connect = |(pin, &net): (usize, &NetId)| {
            let cell = design.cell_of(id).filter(|_| matches!(symbol, Symbol::Box(_)));
            let name = cell.map_or("", |cell| &cell.inputs[pin]);
            self.connect(net, Some(Consumer::Pin(id, pin as u32)), column, name)
        };
        let inputs = pins.map(connect).collect();
        self.add_driver(symbol, column, inputs, outputs);
    }

    fn add_outputs(&mut self, root: Option<NetId>) {
        let design = self.model.netlist().design();
        let column = self.sheet.columns.len().max(1);
        let mut port = |name: &str, net: NetId, consumer: Option<Consumer>| {
            let input = self.connect(net, consumer, column, "");
            self.add(Symbol::Output(name.to_owned()), column, vec![input], Vec::new());
        };
        if let Some(net) = root {
            return port(design.net_name(net), net, None);
        }
        for (index, output) in (0..).zip(design.primary_outputs()) {
            port(&output.name, output.net, Some(Consumer::Output(index)));
        }
        for &id in design.flip_flops() {
            let title = format!("next {}", design.net_name(design.outputs_of(id)[0]));
            self.element(id, Symbol::Box(title), column, &[]);
        }
    }
}
