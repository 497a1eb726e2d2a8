//! Seeded random circuits with unknown values, for property tests.
//!
//! They have latches, clock gates, tri-state buses, pulls, wired nets, drivers in parallel, `inout`
//! ports, black boxes, X sources and loops, among the gates and flip-flops of [`super::random`].

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::random::{add, finish, gate, pick_nets};
use super::{CellType, Design, ElementKind, NetId, Netlist, Storage, Term, TermId, Wiring};
use crate::logic::GateKind::{self, And, Const0, Const1, Nand, Not, Unknown};
use crate::logic::Value;
use crate::source::Span;

/// A circuit with at most 4 inputs, 2 flip-flops and about 25 elements.
pub(crate) fn chip(seed: u64) -> Netlist {
    let mut chip = Chip { design: Design::new("chip"), rng: ChaCha8Rng::seed_from_u64(seed) };
    let inputs = chip.new_nets(2..=4);
    for &net in &inputs {
        chip.design.add_input(net);
    }
    let states = chip.new_nets(0..=2);
    let fed_back = chip.new_nets(0..=1);
    for _ in 0..chip.rng.random_range(3..=16) {
        chip.add_any_element();
    }
    for state in states {
        chip.add_cell(CellType::plain_flip_flop(), |_| vec![state]);
    }
    for net in fed_back {
        let pins = chip.pick(2);
        add(&mut chip.design, ElementKind::Gate(Nand), &pins, &[net]);
    }
    if chip.rng.random_ratio(1, 4) {
        chip.add_cell(three_state_buffer(), |_| vec![inputs[0]]);
    }
    finish(chip.design, &mut chip.rng)
}

struct Chip {
    design: Design,
    rng: ChaCha8Rng,
}

impl Chip {
    fn new_net(&mut self) -> NetId {
        self.design.add_net(&format!("n{}", self.design.net_count()), Span::default())
    }

    fn new_nets(&mut self, count: std::ops::RangeInclusive<usize>) -> Vec<NetId> {
        (0..self.rng.random_range(count)).map(|_| self.new_net()).collect()
    }

    fn pick(&mut self, count: usize) -> Vec<NetId> {
        pick_nets(&mut self.rng, &self.design, count)
    }

    /// The pins are picked first, so that a new output net is not among them.
    fn add_cell(&mut self, cell: CellType, outputs: impl FnOnce(&mut Self) -> Vec<NetId>) {
        let pins = self.pick(cell.inputs.len());
        let outputs = outputs(self);
        let kind = ElementKind::Cell(self.design.add_cell_type(cell));
        add(&mut self.design, kind, &pins, &outputs);
    }

    fn add_any_element(&mut self) {
        let cell = match self.rng.random_range(0..20) {
            0..=2 => return self.add_bus(),
            3 => return self.add_gates(Unknown, 0, 1),
            4 => return self.add_gates(Not, 1, 2),
            5 => latch(),
            6 => latch_with_controls(&mut self.rng),
            7 => clock_gate(),
            8 => black_box(),
            _ => {
                let (kind, pins) = gate(&mut self.rng);
                return self.add_gates(kind, pins, 1);
            }
        };
        let outputs = cell.outputs.len();
        self.add_cell(cell, |chip| chip.new_nets(outputs..=outputs));
    }

    fn add_gates(&mut self, kind: GateKind, pins: usize, in_parallel: usize) {
        let pins = self.pick(pins);
        let output = self.new_net();
        for _ in 0..in_parallel {
            add(&mut self.design, ElementKind::Gate(kind), &pins, &[output]);
        }
    }

    fn add_bus(&mut self) {
        let mut drivers: Vec<CellType> =
            (0..self.rng.random_range(1..=3)).map(|_| three_state_buffer()).collect();
        match self.rng.random_range(0..8) {
            0 | 1 => drivers.push(pull(self.rng.random())),
            2 => drivers.push(CellType { outputs: black_box().outputs[..1].to_vec(), ..black_box() }),
            _ => {}
        }
        let pins: Vec<Vec<NetId>> = drivers.iter().map(|cell| self.pick(cell.inputs.len())).collect();
        let bus = self.new_net();
        let wirings = [Wiring::And, Wiring::Or, Wiring::Wire, Wiring::Wire, Wiring::Wire];
        self.design.set_wiring(bus, wirings[self.rng.random_range(0..wirings.len())]);
        for (cell, pins) in drivers.into_iter().zip(pins) {
            let kind = ElementKind::Cell(self.design.add_cell_type(cell));
            add(&mut self.design, kind, &pins, &[bus]);
        }
    }
}

fn cell_with_pins(name: &str, pins: &[&str]) -> CellType {
    let inputs = pins.iter().map(|&pin| pin.to_owned()).collect();
    CellType {
        name: name.into(),
        inputs,
        terms: (0..pins.len() as u32).map(Term::Pin).collect(),
        ..CellType::default()
    }
}

fn pin(index: usize) -> TermId {
    TermId::new(index)
}

fn three_state_buffer() -> CellType {
    let outputs = vec![("Z".into(), pin(0))];
    CellType { outputs, three_state: vec![(0, pin(1))], ..cell_with_pins("TBUF", &["A", "EN"]) }
}

fn pull(is_up: bool) -> CellType {
    let mut cell = CellType { is_weak: true, ..cell_with_pins("PULL", &[]) };
    let level = cell.add(Term::Gate(if is_up { Const1 } else { Const0 }, Vec::new()));
    cell.outputs.push(("Y".into(), level));
    cell
}

fn latch() -> CellType {
    let mut cell = cell_with_pins("LATCH", &["D", "G"]);
    let state = cell.add(Term::State);
    cell.outputs.push(("Q".into(), state));
    cell.latch = Some(Storage { clock: Some(pin(1)), ..Storage::new(pin(0)) });
    cell
}

fn latch_with_controls(rng: &mut ChaCha8Rng) -> CellType {
    let mut cell = cell_with_pins("LATCHSR", &["D", "G", "R", "S"]);
    let state = cell.add(Term::State);
    let inverted = cell.add(Term::Gate(Not, vec![state]));
    cell.outputs = vec![("Q".into(), state), ("QN".into(), inverted)];
    cell.latch = Some(Storage {
        next_state: pin(0),
        clock: Some(pin(1)),
        clear: Some(pin(2)),
        preset: Some(pin(3)),
        both_active: [(); 2].map(|()| [Value::Zero, Value::One, Value::X][rng.random_range(0..3)]),
        inverted_state: Some(inverted),
    });
    cell
}

fn clock_gate() -> CellType {
    let mut cell = cell_with_pins("CLOCKGATE", &["EN", "CLK"]);
    let state = cell.add(Term::State);
    let is_low = cell.add(Term::Gate(Not, vec![pin(1)]));
    let gated = cell.add(Term::Gate(And, vec![pin(1), state]));
    cell.outputs.push(("GCLK".into(), gated));
    cell.latch = Some(Storage { clock: Some(is_low), ..Storage::new(pin(0)) });
    cell
}

fn black_box() -> CellType {
    let mut cell = CellType { is_black_box: true, ..cell_with_pins("BOX", &["A", "B"]) };
    let unknown = cell.add(Term::Gate(Unknown, Vec::new()));
    cell.outputs = vec![("Y".into(), unknown), ("Z".into(), unknown)];
    cell
}
