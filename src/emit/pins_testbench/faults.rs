//! Puts one fault into the user's own module.
//!
//! A simulator can only force a whole net, so that is enough for a stuck stem alone. For a fault on one
//! pin, the testbench holds a stand-in for that cell, which reads the chip's nets except at the faulty
//! pin, and forces the cell's outputs to follow it. A slow stem follows a stand-in for its driver, late.

use std::collections::BTreeMap;

use crate::emit::statements::{Statements, constant};
use crate::fault::{Consumer, Fault, FaultModel};
use crate::logic::{GateKind, Value};
use crate::netlist::{
    CellType, Design, Driver, ElementId, ElementKind, NetId, Netlist, Storage, TermId, Wiring,
};
use crate::stil::Pin;

/// Writes the logic of the fault that the testbench calls `number`.
pub(super) struct Injector<'a, 'n> {
    pub(super) model: &'a FaultModel<'n>,
    pub(super) pins: &'a [Pin],
    pub(super) body: &'a mut Statements<'n>,
    pub(super) number: usize,
    pub(super) fault: Fault,
    pub(super) is_slow: bool,
}

/// What an element puts on one of its outputs.
#[derive(Clone)]
struct Output {
    net: NetId,
    value: String,
    is_weak: bool,
}

fn reference(netlist: &Netlist, net: NetId) -> Option<String> {
    netlist.net_reference(net).map(|path| format!("dut.{path}"))
}

impl<'n> Injector<'_, 'n> {
    fn design(&self) -> &'n Design {
        self.model.netlist().design()
    }

    pub(super) fn write(mut self) {
        let line = self.model.line(self.fault.line());
        let consumers = self.model.consumers(line.net);
        match (line.branch, reference(self.model.netlist(), line.net)) {
            (Some(branch), _) => self.at_consumers(line.net, &consumers[branch as usize..][..1]),
            (None, None) => self.at_consumers(line.net, consumers),
            (None, Some(target)) if self.is_slow => {
                let driven = self.resolve(line.net, &mut BTreeMap::new());
                let late = self.delay(&driven);
                self.force_to_follow(&target, &late);
            }
            (None, Some(target)) => {
                let number = self.number;
                let stuck = self.stuck();
                put!(
                    self.body.text,
                    "  always begin\n    wait (forced == {number}) force {target} = {stuck};"
                );
                put!(self.body.text, "    wait (forced != {number}) release {target};\n  end");
            }
        }
    }

    fn stuck(&self) -> &'static str {
        constant(self.fault.stuck_at())
    }

    fn at_consumers(&mut self, net: NetId, consumers: &[Consumer]) {
        let faulty = if self.is_slow {
            let good = self.read(net);
            self.delay(&good)
        } else {
            self.stuck().to_owned()
        };
        let mut faulty_pins: BTreeMap<ElementId, Vec<usize>> = BTreeMap::new();
        for &consumer in consumers {
            match consumer {
                Consumer::Pin(id, pin) => faulty_pins.entry(id).or_default().push(pin as usize),
                Consumer::Output(index) => {
                    if let Some(pin) = self.pins.iter().position(|pin| pin.output == Some(index as usize)) {
                        let value = self.body.wire("faulty", &faulty);
                        self.force_to_follow(&format!("seen[{pin}]"), &value);
                    }
                }
            }
        }
        let mut stand_ins = BTreeMap::new();
        for (&id, pins) in &faulty_pins {
            if !self.design().cell_of(id).is_some_and(|cell| cell.is_black_box) {
                stand_ins.insert(id, self.stand_in(id, pins, &faulty));
            }
        }
        let mut nets: Vec<NetId> = stand_ins.values().flatten().map(|output| output.net).collect();
        nets.sort_unstable();
        nets.dedup();
        for net in nets {
            if let Some(target) = reference(self.model.netlist(), net) {
                let value = self.resolve(net, &mut stand_ins);
                self.force_to_follow(&target, &value);
            }
        }
    }

    fn fresh(&mut self, wanted: &str) -> String {
        self.body.namer.fresh(&format!("{wanted}{}", self.number))
    }

    /// A copy of a net that is only kept up while the fault is tried, so that the others cost no time.
    fn read(&mut self, net: NetId) -> String {
        let Some(source) = reference(self.model.netlist(), net) else {
            let driver = self.design().driver(net);
            return match driver.and_then(|driver| Some(self.design().kind_of(element_of(driver)?))) {
                Some(ElementKind::Gate(kind @ (GateKind::Const0 | GateKind::Const1))) => {
                    constant(kind.inverts())
                }
                _ => "1'bx",
            }
            .to_owned();
        };
        let copy = self.fresh("pin");
        let number = self.number;
        put!(self.body.text, "  reg {copy};");
        put!(
            self.body.text,
            "  always begin wait (prepared == {number}) {copy} = {source}; @({source} or prepared); end"
        );
        copy
    }

    /// Unlike a rise or fall delay, this also holds the old value while a bus passes through X.
    fn delay(&mut self, line: &str) -> String {
        let late = self.fresh("late");
        let operator = if self.fault.stuck_at() { '|' } else { '&' };
        put!(self.body.text, "  wire {late};\n  assign #(SLOW_LINE) {late} = {line};");
        self.body.wire("slow", &format!("{line} {operator} {late}"))
    }

    /// Forces only constants, because Icarus evaluates any other expression in a `force` just once.
    fn force_to_follow(&mut self, target: &str, value: &str) {
        let number = self.number;
        put!(self.body.text, "  always begin\n    wait (forced == {number}) case ({value})");
        for level in ["1'b0", "1'b1", "1'bx", "1'bz"] {
            put!(self.body.text, "      {level}: force {target} = {level};");
        }
        put!(
            self.body.text,
            "    endcase\n    @({value} or forced) if (forced != {number}) release {target};\n  end"
        );
    }

    /// A wire with what all the drivers of `net` make of it.
    fn resolve(&mut self, net: NetId, stand_ins: &mut BTreeMap<ElementId, Vec<Output>>) -> String {
        let design = self.design();
        let wire = self.fresh("net");
        let kind = match design.wiring(net) {
            Wiring::Wire => "wire",
            Wiring::And => "wand",
            Wiring::Or => "wor",
        };
        put!(self.body.text, "  {kind} {wire};");
        for driver in design.drivers(net) {
            let Some(id) = element_of(driver) else {
                if let Some(pin) = design.primary_inputs().iter().position(|&input| input == net) {
                    put!(self.body.text, "  assign {wire} = {};", super::tester_output(pin));
                }
                continue;
            };
            let outputs = stand_ins.entry(id).or_insert_with(|| self.stand_in(id, &[], ""));
            for output in outputs.iter().filter(|output| output.net == net) {
                let strength = if output.is_weak { "(weak1, weak0) " } else { "" };
                put!(self.body.text, "  assign {strength}{wire} = {};", output.value);
            }
        }
        wire
    }

    /// The logic of an element, with `faulty` at the pins `faulty_pins`.
    fn stand_in(&mut self, id: ElementId, faulty_pins: &[usize], faulty: &str) -> Vec<Output> {
        let element = self.design().element(id);
        let read = |(pin, &net): (usize, &NetId)| match faulty_pins.contains(&pin) {
            true => faulty.to_owned(),
            false => self.read(net),
        };
        let pins: Vec<String> = element.inputs.iter().enumerate().map(read).collect();
        let cell = match element.kind {
            ElementKind::Cell(cell) => self.design().cell_type(cell),
            ElementKind::Gate(kind) => {
                return vec![Output {
                    net: element.outputs[0],
                    value: self.gate(kind, &pins),
                    is_weak: false,
                }];
            }
        };
        let state = match self.design().stored_bit(id) {
            Some((_, storage)) => self.storage(cell, storage, &pins),
            None => String::new(),
        };
        let mut expression = |term: TermId| self.body.expressions(cell, &[term], &pins, &state).concat();
        let mut outputs = Vec::new();
        for (pin, (&net, &(_, term))) in element.outputs.iter().zip(&cell.outputs).enumerate() {
            let value = match cell.enable_of(pin) {
                Some(enable) => format!("({}) ? ({}) : 1'bz", expression(enable), expression(term)),
                None => expression(term),
            };
            outputs.push(Output { net, value, is_weak: cell.is_weak });
        }
        outputs
    }

    fn gate(&mut self, kind: GateKind, pins: &[String]) -> String {
        if pins.is_empty() {
            return format!("1'b{}", kind.evaluate([]));
        }
        let wire = self.fresh("gate");
        put!(
            self.body.text,
            "  wire {wire};\n  {} ({wire}, {});",
            kind.name().to_lowercase(),
            pins.join(", ")
        );
        wire
    }

    fn storage(&mut self, cell: &CellType, storage: &Storage, pins: &[String]) -> String {
        let state = self.fresh("state");
        put!(self.body.text, "  wire {state};");
        let terms = [storage.clock, storage.clear, storage.preset, Some(storage.next_state)];
        let ports = terms.map(|term| match term {
            Some(term) => self.body.expressions(cell, &[term], pins, &state).concat(),
            None => constant(false).to_owned(),
        });
        // The stand-in has one bit, so it cannot show a state that equals its own inverse.
        let [both, inverse] = storage.both_active;
        let both = if storage.inverted_state.is_none() || inverse == !both { both } else { Value::X };
        let parameters = format!(".IS_LATCH({}), .BOTH_ACTIVE(1'b{both})", u8::from(cell.latch.is_some()));
        let instance = self.fresh("storage");
        let ports = format!("forced == {}, {}, {state}", self.number, ports.join(", "));
        put!(self.body.text, "  stuckat_storage #({parameters}) {instance} ({ports});");
        state
    }
}

fn element_of(driver: Driver) -> Option<ElementId> {
    match driver {
        Driver::Element(id) => Some(id),
        Driver::PrimaryInput => None,
    }
}
