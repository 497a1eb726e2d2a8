//! Ideal scan against a plain three-valued reading of the design, which builds no graph.

use super::{Model, Reach, View};
use crate::fault::{Consumer, Fault, FaultModel};
use crate::logic::{GateKind, Value};
use crate::netlist::random_chip::chip;
use crate::netlist::{CellType, Design, Driver, ElementId, ElementKind, NetId, Wiring};
use crate::sim::{self, samples};

/// One cycle, with at most one line stuck.
struct Cycle<'a> {
    model: &'a FaultModel<'a>,
    design: &'a Design,
    inputs: &'a [Value],
    states: &'a [Value],
    stuck: Option<Fault>,
}

fn common(values: impl IntoIterator<Item = Value>) -> Value {
    values.into_iter().reduce(|left, right| if left == right { left } else { Value::X }).unwrap_or(Value::X)
}

fn cases(value: Value) -> impl Iterator<Item = bool> + Clone {
    [false, true].into_iter().filter(move |&bit| value.known() != Some(!bit))
}

impl Cycle<'_> {
    fn stuck_on(&self, net: NetId, consumer: Option<Consumer>) -> Option<Value> {
        let fault = self.stuck?;
        let line = self.model.line(fault.line());
        let place = line.branch.map(|branch| self.model.consumers(line.net)[branch as usize]);
        (line.net == net && place == consumer).then_some(fault.stuck_at().into())
    }

    fn pin(&self, id: ElementId, pin: u32) -> Value {
        let net = self.design.inputs_of(id)[pin as usize];
        self.stuck_on(net, Some(Consumer::Pin(id, pin))).unwrap_or_else(|| self.net(net))
    }

    fn terms(&self, id: ElementId, cell: &CellType, state: Value) -> Vec<Value> {
        cell.term_values(|pin| self.pin(id, pin), state)
    }

    fn state(&self, id: ElementId) -> Value {
        self.states[self.design.flip_flops().iter().position(|&other| other == id).unwrap()]
    }

    /// A latch's state and its complement, over every value that its controls may have.
    fn latch(&self, id: ElementId, cell: &CellType) -> [Value; 2] {
        let (latch, terms) = (cell.latch.as_ref().unwrap(), self.terms(id, cell, Value::X));
        let [enable, clear, preset] = [latch.clock, latch.clear, latch.preset]
            .map(|term| cases(term.map_or(Value::Zero, |term| terms[term.index()])));
        let data = terms[latch.next_state.index()];
        let mut outcomes = Vec::new();
        for (enable, clear) in enable.flat_map(|enable| clear.clone().map(move |clear| (enable, clear))) {
            outcomes.extend(preset.clone().map(|preset| match (clear, preset) {
                (true, true) => latch.both_active,
                (false, false) if enable => [data, !data],
                (false, false) => [Value::X; 2],
                _ => [preset.into(), clear.into()],
            }));
        }
        [0, 1].map(|side| common(outcomes.iter().map(|outcome| outcome[side])))
    }

    /// The value, the enable and the strength of a driver.
    fn drive(&self, driver: Driver, net: NetId) -> (Value, Value, u8) {
        let Driver::Element(id) = driver else {
            return (
                self.model.view().column_of(net).map_or(Value::X, |column| self.inputs[column]),
                Value::One,
                1,
            );
        };
        let cell = match self.design.kind_of(id) {
            ElementKind::Gate(kind) => {
                let pins = 0..self.design.inputs_of(id).len() as u32;
                return (kind.evaluate(pins.map(|pin| self.pin(id, pin))), Value::One, 2);
            }
            ElementKind::Cell(cell) => self.design.cell_type(cell),
        };
        let output = self.design.outputs_of(id).iter().position(|&own| own == net).unwrap();
        let term = cell.outputs[output].1;
        let terms = match (&cell.storage, &cell.latch) {
            _ if cell.is_black_box => return (Value::X, Value::X, 2),
            (Some(_), _) => cell.term_values(|_| Value::X, self.state(id)),
            (_, Some(latch)) if latch.inverted_state == Some(term) => {
                return (self.latch(id, cell)[1], Value::One, 2);
            }
            (_, Some(_)) => self.terms(id, cell, self.latch(id, cell)[0]),
            _ => self.terms(id, cell, Value::X),
        };
        let enable = cell.enable_of(output).map_or(Value::One, |enable| terms[enable.index()]);
        (terms[term.index()], enable, if cell.is_weak { 0 } else { 2 })
    }

    /// Tries every choice of the enables that are X.
    fn net(&self, net: NetId) -> Value {
        if let Some(value) = self.stuck_on(net, None).or(self.model.netlist().is_cut(net).then_some(Value::X))
        {
            return value;
        }
        let mut choices: Vec<Vec<(Value, u8)>> = vec![Vec::new()];
        for (value, enable, strength) in self.design.drivers(net).map(|driver| self.drive(driver, net)) {
            let with =
                |on: &Vec<_>, is_on: bool| [&on[..], &[(value, strength)][..usize::from(is_on)]].concat();
            choices = choices.iter().flat_map(|on| cases(enable).map(|is_on| with(on, is_on))).collect();
        }
        let level = |on: &Vec<(Value, u8)>| {
            let Some(strongest) = on.iter().map(|&(_, strength)| strength).max() else { return Value::X };
            let values = on.iter().filter(|&&(_, strength)| strength == strongest).map(|&(value, _)| value);
            match self.design.wiring(net) {
                Wiring::Wire => common(values),
                Wiring::And => GateKind::And.evaluate(values),
                Wiring::Or => GateKind::Or.evaluate(values),
            }
        };
        common(choices.iter().map(level))
    }

    fn next_states(&self) -> Vec<Value> {
        let next = |(id, cell, storage): (_, _, &crate::netlist::Storage)| {
            self.terms(id, cell, self.state(id))[storage.next_state.index()]
        };
        self.design.storage_cells().map(next).collect()
    }

    fn outputs(&self) -> Vec<Value> {
        let ports = self.design.primary_outputs().iter().zip(0..);
        let output =
            |net, index| self.stuck_on(net, Some(Consumer::Output(index))).unwrap_or_else(|| self.net(net));
        ports.map(|(port, index)| output(port.net, index)).collect()
    }
}

fn plain_response(model: &FaultModel<'_>, vector: &[Value], fault: Option<Fault>) -> Vec<Value> {
    let (view, design) = (model.view(), model.netlist().design());
    let (inputs, states) = vector[..view.second_cycle_columns().start].split_at(view.modelled_inputs().len());
    let first = Cycle { model, design, inputs, states, stuck: None };
    if view.model() == Model::StuckAt {
        let cycle = Cycle { stuck: fault, ..first };
        return [cycle.outputs(), cycle.next_states()].concat();
    }
    let is_launched = |fault: &Fault| first.net(model.line(fault.line()).net) == fault.stuck_at().into();
    let (inputs, states) = (&vector[view.second_cycle_columns()], &first.next_states());
    let second = Cycle { model, design, inputs, states, stuck: fault.filter(is_launched) };
    let seen = |value| if view.settings.at_speed_pins { value } else { Value::X };
    second.outputs().into_iter().map(seen).chain(second.next_states()).collect()
}

#[test]
fn the_graph_gives_the_values_and_detections_of_the_design() {
    let mut detections = 0;
    for seed in 0..60 {
        let netlist = chip(seed);
        let model = samples::model(&netlist, seed);
        let vectors = samples::vectors(model.view());
        for vector in vectors.iter().step_by(vectors.len().div_ceil(6) | 1) {
            let good = plain_response(&model, vector, None);
            assert_eq!(sim::response(&model, vector, &[]), good, "seed {seed}, {vector:?}");
            for fault in model.faults() {
                let faulty = plain_response(&model, vector, Some(fault));
                let is_seen = good.iter().zip(faulty).any(|(good, faulty)| good.contradicts(faulty));
                assert_eq!(
                    sim::detects(&model, vector, fault),
                    is_seen,
                    "seed {seed}, {}",
                    model.fault_name(fault)
                );
                detections += usize::from(is_seen);
            }
        }
    }
    assert!(detections > 1000, "only {detections} detections");
}

#[test]
fn a_vector_that_meets_the_requirements_lets_no_drivers_fight() {
    let mut fights = 0;
    for seed in 0..150 {
        let netlist = chip(seed);
        let (model, design) = (FaultModel::new(&netlist), netlist.design());
        let view = model.view();
        for vector in samples::vectors(view) {
            let (inputs, states) = vector.split_at(view.modelled_inputs().len());
            let cycle = Cycle { model: &model, design, inputs, states, stuck: None };
            let values = sim::evaluate(view.graph(), &vector, &[]);
            for net in design.nets().filter(|&net| design.wiring(net) == Wiring::Wire) {
                let drives = design.drivers(net).map(|driver| cycle.drive(driver, net));
                let on: Vec<Value> = drives
                    .filter(|drive| drive.1 == Value::One && drive.2 == 2)
                    .map(|drive| drive.0)
                    .collect();
                if on.contains(&Value::Zero)
                    && on.contains(&Value::One)
                    && view.reach(net) != Reach::Unmodelled
                {
                    let guard = (0..view.graph().requirements().len())
                        .find(|&index| view.guarded_bus(index) == Some(net));
                    assert_eq!(
                        values[view.graph().requirements()[guard.unwrap()].index()],
                        Value::Zero,
                        "seed {seed}"
                    );
                    fights += 1;
                }
            }
        }
    }
    assert!(fights > 50, "only {fights} fights");
}

#[test]
fn the_opened_view_has_the_same_faults_and_no_unknown_value() {
    for seed in 0..100 {
        let netlist = chip(seed);
        let model = samples::model(&netlist, seed);
        let opened = FaultModel::of(View::opened(model.view()));
        assert_eq!(opened.fault_names(opened.faults()), model.fault_names(model.faults()), "seed {seed}");
        let graph = opened.graph();
        assert!(graph.nodes().all(|node| graph.kind(node) != Some(GateKind::Unknown)), "seed {seed}");
    }
}

#[test]
fn every_printed_name_reads_back() {
    for seed in 0..100 {
        let netlist = chip(seed);
        let model = samples::model(&netlist, seed);
        for fault in model.faults() {
            assert_eq!(model.find_fault(&model.fault_name(fault)).ok(), Some(fault), "seed {seed}");
        }
    }
}
