//! Seeded random circuits for property tests.
//!
//! They have wide XORs, nets read twice by one gate, outputs that feed gates, inputs that are
//! outputs, constants, dangling logic, flip-flops, and cells that share pins and terms.

use std::sync::Arc;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{CellType, Design, Element, ElementKind, NetId, Netlist, ScopeId, Storage, Term, TermId};
use crate::logic::GateKind::{self, And, Buf, Const0, Const1, Nand, Nor, Not, Or, Xnor, Xor};
use crate::source::{Source, Sources, Span};

/// A circuit with at most 9 pattern inputs and 40 elements.
pub(crate) fn small(seed: u64) -> Netlist {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let (inputs, gates) = (rng.random_range(1..=7), rng.random_range(1..=38));
    circuit(seed, inputs, rng.random_range(0..=2), gates)
}

pub(crate) fn circuit(seed: u64, inputs: usize, flip_flops: usize, gates: usize) -> Netlist {
    let rng = &mut ChaCha8Rng::seed_from_u64(!seed);
    let mut design = Design::new("random");
    let new_net = |design: &mut Design| design.add_net(&format!("n{}", design.net_count()), Span::default());
    let nets: Vec<NetId> = (0..inputs + flip_flops).map(|_| new_net(&mut design)).collect();
    nets[..inputs].iter().for_each(|&net| design.add_input(net));
    for _ in 0..gates {
        let (kind, pins, outputs) = if rng.random_ratio(1, 7) {
            let cell = combinational_cell(rng);
            let (pins, outputs) = (cell.inputs.len(), cell.outputs.len());
            (ElementKind::Cell(design.add_cell_type(cell)), pins, outputs)
        } else {
            let (kind, pins) = gate(rng);
            (ElementKind::Gate(kind), pins, 1)
        };
        let pins = pick_nets(rng, &design, pins);
        let outputs: Vec<NetId> = (0..outputs).map(|_| new_net(&mut design)).collect();
        add(&mut design, kind, &pins, &outputs);
    }
    for &state in &nets[inputs..] {
        let cell = if rng.random() { CellType::plain_flip_flop() } else { flip_flop_with_enable() };
        let pins = pick_nets(rng, &design, cell.inputs.len());
        let kind = ElementKind::Cell(design.add_cell_type(cell));
        add(&mut design, kind, &pins, &[state]);
    }
    finish(design, rng)
}

/// Makes outputs of most nets that nothing reads, and of a few others.
pub(super) fn finish(mut design: Design, rng: &mut ChaCha8Rng) -> Netlist {
    for net in design.nets() {
        let is_read = design.element_ids().any(|id| design.inputs_of(id).contains(&net));
        if net.index() + 1 == design.net_count() || rng.random_ratio(if is_read { 1 } else { 10 }, 12) {
            design.add_output(&format!("n{}", net.index()), net);
        }
    }
    let mut sources = Sources::default();
    sources.add(Arc::new(Source::new("random", "")));
    let order = design.evaluation_order();
    Netlist::new(design, order, sources)
}

pub(super) fn add(design: &mut Design, kind: ElementKind, inputs: &[NetId], outputs: &[NetId]) {
    let name = &format!("u{}", design.element_ids().len());
    design.add_element(Element {
        kind,
        name,
        span: Span::default(),
        scope: ScopeId::default(),
        inputs,
        outputs,
    });
}

/// Half of the picks are recent nets, which gives depth and reconvergence.
pub(super) fn pick_nets(rng: &mut ChaCha8Rng, design: &Design, count: usize) -> Vec<NetId> {
    let nets = design.net_count();
    let mut pick = |_| {
        let lowest = if rng.random() { nets.saturating_sub(4) } else { 0 };
        NetId::new(rng.random_range(lowest..nets))
    };
    (0..count).map(&mut pick).collect()
}

pub(super) fn gate(rng: &mut ChaCha8Rng) -> (GateKind, usize) {
    match rng.random_range(0..40) {
        0 => (if rng.random() { Const0 } else { Const1 }, 0),
        1..=9 => (if rng.random() { Buf } else { Not }, 1),
        _ => {
            let kind = [And, Nand, Or, Nor, Xor, Xnor][rng.random_range(0..6)];
            (kind, if rng.random_ratio(2, 3) { 2 } else { rng.random_range(1..=5) })
        }
    }
}

fn combinational_cell(rng: &mut ChaCha8Rng) -> CellType {
    let mut cell = CellType { name: "CELL".into(), ..CellType::default() };
    for pin in 0..rng.random_range(1..=4) {
        cell.inputs.push(format!("A{pin}"));
        cell.add(Term::Pin(pin));
    }
    let any_term = |rng: &mut ChaCha8Rng, cell: &CellType| TermId::new(rng.random_range(0..cell.terms.len()));
    for _ in 0..rng.random_range(1..=4) {
        let (kind, operands) = gate(rng);
        cell.add(Term::Gate(kind, (0..operands).map(|_| any_term(rng, &cell)).collect()));
    }
    cell.outputs.push(("Y".into(), TermId::new(cell.terms.len() - 1)));
    if rng.random_ratio(1, 3) {
        cell.outputs.push(("Z".into(), any_term(rng, &cell)));
    }
    cell
}

fn flip_flop_with_enable() -> CellType {
    let mut cell =
        CellType { name: "DFFE".into(), inputs: vec!["D".into(), "E".into()], ..CellType::default() };
    let (data, enable, state) = (cell.add(Term::Pin(0)), cell.add(Term::Pin(1)), cell.add(Term::State));
    let disabled = cell.add(Term::Gate(Not, vec![enable]));
    let load = cell.add(Term::Gate(And, vec![enable, data]));
    let hold = cell.add(Term::Gate(And, vec![disabled, state]));
    let next_state = cell.add(Term::Gate(Or, vec![load, hold]));
    cell.outputs.push(("Q".into(), state));
    cell.storage = Some(Storage::new(next_state));
    cell
}
