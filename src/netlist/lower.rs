//! Expands a design's elements into the primitive graph.
//!
//! Every modelled net becomes exactly one node and every data pin exactly one edge. Where a
//! cell reads a pin more or less than once, or shares an output's term, a buffer keeps that so.

use super::cell::Term;
use super::graph::{Graph, NodeId, Site};
use super::reach::{self, Reach};
use super::{CellTypeId, Design, ElementId, ElementKind, NetId};
use crate::logic::GateKind;

#[derive(Debug)]
pub(super) struct Lowered {
    pub(super) graph: Graph,
    pub(super) net_nodes: Vec<Option<NodeId>>,
    /// One for each input pin of each element.
    pub(super) pin_sites: Vec<Option<Site>>,
}

/// A node, and the element pin that the edge from it will stand for.
#[derive(Clone, Copy, Default)]
struct Operand {
    node: NodeId,
    pin: Option<usize>,
}

struct Lowering<'a> {
    design: &'a Design,
    result: Lowered,
    pins: Vec<Operand>,
    terms: Vec<Operand>,
}

/// `inputs` are the primary inputs that have a pattern column.
pub(super) fn lower(design: &Design, order: &[ElementId], reach: &[Reach], inputs: &[NetId]) -> Lowered {
    let result = Lowered {
        graph: Graph::with_inputs(inputs.len() + design.flip_flops().len()),
        net_nodes: vec![None; design.net_count()],
        pin_sites: vec![None; design.element_inputs.items().len()],
    };
    let mut lowering = Lowering { design, result, pins: Vec::new(), terms: Vec::new() };
    for (column, net) in inputs.iter().enumerate() {
        lowering.result.net_nodes[net.index()] = Some(NodeId::new(column));
    }
    let flip_flops =
        design.flip_flops().iter().enumerate().filter_map(|(index, &id)| match design.kind_of(id) {
            ElementKind::Cell(cell) => Some((id, cell, NodeId::new(inputs.len() + index))),
            ElementKind::Gate(_) => None,
        });
    for (id, cell, state) in flip_flops.clone() {
        lowering.flip_flop_outputs(id, cell, state);
    }
    for &id in order.iter().filter(|&&id| reach::of_element(design, reach, id) != Reach::Unmodelled) {
        match design.kind_of(id) {
            ElementKind::Gate(kind) => lowering.gate(id, kind),
            ElementKind::Cell(cell) => lowering.combinational_cell(id, cell),
        }
    }
    let next_states: Vec<Operand> =
        flip_flops.map(|(id, cell, state)| lowering.next_state(id, cell, state)).collect();
    for output in design.primary_outputs() {
        let source = lowering.node_of(output.net);
        lowering.result.graph.add_output(source);
    }
    for operand in next_states {
        let node = lowering.result.graph.add_output(operand.node);
        record_pins(&mut lowering.result.pin_sites, node, [operand]);
    }
    lowering.result
}

fn record_pins(sites: &mut [Option<Site>], node: NodeId, operands: impl IntoIterator<Item = Operand>) {
    for (position, operand) in operands.into_iter().enumerate() {
        if let Some(pin) = operand.pin {
            sites[pin] = Some(Site::Pin(node, position as u32));
        }
    }
}

impl Lowered {
    fn add(&mut self, kind: GateKind, operands: impl IntoIterator<Item = Operand> + Clone) -> Operand {
        let node = self.graph.add(kind, operands.clone().into_iter().map(|operand| operand.node));
        record_pins(&mut self.pin_sites, node, operands);
        Operand { node, pin: None }
    }
}

impl Lowering<'_> {
    fn node_of(&self, net: NetId) -> NodeId {
        self.result.net_nodes[net.index()].expect("a net that modelled logic reads is lowered first")
    }

    fn pin(&self, id: ElementId, pin: usize) -> Operand {
        let first = self.design.element_inputs.range(id.index()).start;
        Operand { node: self.node_of(self.design.inputs_of(id)[pin]), pin: Some(first + pin) }
    }

    fn gate(&mut self, id: ElementId, kind: GateKind) {
        self.pins.clear();
        for pin in 0..self.design.inputs_of(id).len() {
            self.pins.push(self.pin(id, pin));
        }
        let node = self.result.add(kind, self.pins.iter().copied()).node;
        self.result.net_nodes[self.design.outputs_of(id)[0].index()] = Some(node);
    }

    fn connect_pins(&mut self, id: ElementId, cell: CellTypeId) {
        self.pins.clear();
        for (pin, &uses) in self.design.cell_usage(cell).pin_uses.iter().enumerate() {
            let operand = match uses {
                _ if !self.design.is_data_pin(id, pin) => Operand::default(),
                1 => self.pin(id, pin),
                _ => {
                    let shared = self.pin(id, pin);
                    self.result.add(GateKind::Buf, [shared])
                }
            };
            self.pins.push(operand);
        }
    }

    /// Adds the nodes of the terms that have a use.
    fn expand(&mut self, cell: CellTypeId, uses: &[u32], state: NodeId) {
        self.terms.clear();
        for (term, &uses) in self.design.cell_type(cell).terms.iter().zip(uses) {
            let operand = match term {
                _ if uses == 0 => Operand::default(),
                Term::Pin(pin) => self.pins[*pin as usize],
                Term::State => Operand { node: state, pin: None },
                Term::Gate(kind, operands) => {
                    self.result.add(*kind, operands.iter().map(|operand| self.terms[operand.index()]))
                }
            };
            self.terms.push(operand);
        }
    }

    fn connect_outputs(&mut self, id: ElementId, cell: CellTypeId) {
        let (cell, usage) = (self.design.cell_type(cell), self.design.cell_usage(cell));
        for ((_, term), net) in cell.outputs.iter().zip(self.design.outputs_of(id)) {
            let operand = self.terms[term.index()];
            let is_exclusive = match cell.terms[term.index()] {
                Term::Pin(_) => false,
                Term::State => usage.state_uses == 1,
                Term::Gate(..) => usage.output_uses[term.index()] == 1,
            };
            let own = if is_exclusive { operand } else { self.result.add(GateKind::Buf, [operand]) };
            self.result.net_nodes[net.index()] = Some(own.node);
        }
    }

    fn combinational_cell(&mut self, id: ElementId, cell: CellTypeId) {
        self.connect_pins(id, cell);
        self.expand(cell, &self.design.cell_usage(cell).output_uses, NodeId::default());
        self.connect_outputs(id, cell);
    }

    fn flip_flop_outputs(&mut self, id: ElementId, cell: CellTypeId, state: NodeId) {
        self.expand(cell, &self.design.cell_usage(cell).output_uses, state);
        self.connect_outputs(id, cell);
    }

    fn next_state(&mut self, id: ElementId, cell: CellTypeId, state: NodeId) -> Operand {
        self.connect_pins(id, cell);
        self.expand(cell, &self.design.cell_usage(cell).next_state_uses, state);
        let storage = self.design.cell_type(cell).storage.as_ref();
        storage.map_or_else(Operand::default, |storage| self.terms[storage.next_state.index()])
    }
}
