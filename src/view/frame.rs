//! A time frame: the design's elements as primitive gates, at one moment.
//!
//! In a frame, every net is exactly one node and every pin exactly one edge. Where a cell reads a
//! pin more or less than once, or shares an output's term, a buffer keeps that so.

use rustc_hash::FxHashMap;

use super::bus::{self, Drive};
use super::draft::{Draft, Operand};
use super::graph::NodeId;
use super::treatment::Cause;
use crate::logic::{GateKind, Value};
use crate::netlist::{
    CellType, CellTypeId, Driver, ElementId, ElementKind, NetId, Point, Storage, Term, TermId,
};

/// The values of a stored bit and of its complement, which differ from that only under both clear and preset.
#[derive(Clone, Copy)]
pub(super) struct State {
    pub(super) plain: NodeId,
    pub(super) inverted: Option<NodeId>,
}

impl From<NodeId> for State {
    fn from(plain: NodeId) -> Self {
        Self { plain, inverted: None }
    }
}

/// What a latch holds in a frame.
#[derive(Clone, Copy)]
pub(super) enum LatchRule {
    /// Its data while it is enabled, else X.
    Transparent,
    Holds(State),
    /// Its data while the node is 1, else what it held.
    OpensOn(NodeId, State),
    Unknown,
}

#[derive(Clone)]
pub(super) struct Frame {
    nets: Vec<Option<NodeId>>,
    /// What each driver puts on a bus.
    drives: FxHashMap<(NetId, Driver), Vec<Drive>>,
    pub(super) latches: FxHashMap<ElementId, State>,
    /// The nets that have been driven anew since [`Self::successor`].
    is_new: Vec<bool>,
    pins: Vec<Option<Operand>>,
    terms: Vec<Operand>,
}

impl Frame {
    pub(super) fn new(draft: &Draft<'_>) -> Self {
        let nets = draft.netlist.design().net_count();
        Self {
            nets: vec![None; nets],
            drives: FxHashMap::default(),
            latches: FxHashMap::default(),
            is_new: vec![false; nets],
            pins: Vec::new(),
            terms: Vec::new(),
        }
    }

    /// A later moment, which shares every node that is not driven anew.
    pub(super) fn successor(&self) -> Self {
        Self { is_new: vec![false; self.nets.len()], ..self.clone() }
    }

    pub(super) fn reads_new_net(&self, draft: &Draft<'_>, id: ElementId) -> bool {
        draft.netlist.design().inputs_of(id).iter().any(|net| self.is_new[net.index()])
    }

    pub(super) fn into_nets(self) -> Vec<Option<NodeId>> {
        self.nets
    }

    /// The node of a net, all of whose drivers have been added.
    pub(super) fn read(&mut self, draft: &mut Draft<'_>, net: NetId) -> NodeId {
        if let Some(node) = self.nets[net.index()] {
            return node;
        }
        let node = if draft.netlist.is_cut(net) {
            let unknown = draft.unknown(cause_of_cut(draft, net));
            draft.buffer(unknown)
        } else {
            self.resolve(draft, net)
        };
        let node = draft.stem(net, node);
        self.nets[net.index()] = Some(node);
        node
    }

    fn resolve(&self, draft: &mut Draft<'_>, net: NetId) -> NodeId {
        let drivers = draft.netlist.design().drivers(net);
        let drives = drivers.filter_map(|driver| self.drives.get(&(net, driver))).flatten();
        bus::resolve(draft, net, &drives.copied().collect::<Vec<_>>())
    }

    /// Gives a net its driver's value, on a node that carries nothing else.
    pub(super) fn drive(&mut self, draft: &mut Draft<'_>, net: NetId, drive: Drive) {
        let is_cut = draft.netlist.is_cut(net);
        self.is_new[net.index()] = !is_cut;
        if !is_cut && !draft.netlist.design().is_bus(net) {
            self.nets[net.index()] = Some(draft.stem(net, drive.value));
            return;
        }
        let drives = self.drives.entry((net, drive.driver)).or_default();
        drives.retain(|other| other.pin != drive.pin);
        drives.push(drive);
        if !is_cut {
            self.nets[net.index()] = None;
        }
    }

    /// Adds what the elements left open: buses that nothing reads, and the ends of cut nets and black boxes' inputs.
    pub(super) fn complete(&mut self, draft: &mut Draft<'_>) {
        let design = draft.netlist.design();
        let mut pending: Vec<NetId> = self.drives.keys().map(|&(net, _)| net).collect();
        pending.sort_unstable();
        pending.dedup();
        for net in pending {
            self.read(draft, net);
            if draft.netlist.is_cut(net) {
                let driven = self.resolve(draft, net);
                let driven = draft.stem(net, driven);
                draft.hide(driven, cause_of_cut(draft, net));
            }
        }
        for id in design.element_ids().filter(|&id| design.is_black_box(id)) {
            for pin in 0..design.inputs_of(id).len() {
                let input = self.pin(draft, id, pin);
                draft.hide(input, Cause::BlackBox(id));
            }
        }
    }

    pub(super) fn add_black_boxes(&mut self, draft: &mut Draft<'_>) {
        let design = draft.netlist.design();
        for id in design.element_ids().filter(|&id| design.is_black_box(id)) {
            for (pin, &net) in design.outputs_of(id).iter().enumerate() {
                let mut drive = Drive::of(id, pin, draft.unknown(Cause::BlackBox(id)));
                if design.is_bus(net) {
                    drive.enable = Some(draft.unknown(Cause::BlackBox(id)));
                }
                self.drive(draft, net, drive);
            }
        }
    }

    pub(super) fn output(&mut self, draft: &mut Draft<'_>, index: usize) -> Operand {
        let design = draft.netlist.design();
        let node = self.read(draft, design.primary_outputs()[index].net);
        draft.branch(Point::output(design, index), node)
    }

    fn pin(&mut self, draft: &mut Draft<'_>, id: ElementId, pin: usize) -> Operand {
        let design = draft.netlist.design();
        let node = self.read(draft, design.inputs_of(id)[pin]);
        draft.branch(Point::pin(design, id, pin), node)
    }

    /// Adds an element of the evaluation order. `rule` counts only for a latch.
    pub(super) fn add_element(&mut self, draft: &mut Draft<'_>, id: ElementId, rule: LatchRule) {
        let design = draft.netlist.design();
        match design.kind_of(id) {
            ElementKind::Gate(kind) => self.add_gate(draft, id, kind),
            ElementKind::Cell(cell) if design.cell_type(cell).is_plain_logic() => {
                self.connect_data_pins(draft, id, cell);
                self.add_outputs(draft, id, cell, NodeId::default().into());
            }
            ElementKind::Cell(cell) => self.add_special_cell(draft, id, design.cell_type(cell), rule),
        }
    }

    fn add_gate(&mut self, draft: &mut Draft<'_>, id: ElementId, kind: GateKind) {
        let design = draft.netlist.design();
        self.terms.clear();
        for pin in 0..design.inputs_of(id).len() {
            let operand = self.pin(draft, id, pin);
            self.terms.push(operand);
        }
        let node = match kind {
            GateKind::Unknown => draft.unknown(Cause::Undriven(id)),
            _ => draft.add(kind, self.terms.iter().copied()),
        };
        self.drive(draft, design.outputs_of(id)[0], Drive::of(id, 0, node));
    }

    /// A latch, a tri-state driver or a pull.
    fn add_special_cell(&mut self, draft: &mut Draft<'_>, id: ElementId, cell: &CellType, rule: LatchRule) {
        self.disconnect_pins(cell);
        let mut state = NodeId::default().into();
        if let Some(latch) = &cell.latch {
            state = self.latch_state(draft, id, (cell, latch), rule);
            self.latches.insert(id, state);
        }
        self.expand(draft, id, cell, &cell.term_uses(cell.output_terms()), state);
        for (pin, (&(_, term), &net)) in
            cell.outputs.iter().zip(draft.netlist.design().outputs_of(id)).enumerate()
        {
            let mut drive = Drive::of(id, pin, draft.buffer(self.terms[term.index()]));
            drive.enable = cell.enable_of(pin).map(|enable| self.terms[enable.index()].node);
            drive.is_weak = cell.is_weak;
            self.drive(draft, net, drive);
        }
    }

    fn latch_state(
        &mut self,
        draft: &mut Draft<'_>,
        id: ElementId,
        (cell, latch): (&CellType, &Storage),
        rule: LatchRule,
    ) -> State {
        let (enable, held) = match rule {
            LatchRule::Holds(state) => return state,
            LatchRule::Unknown => return draft.unknown(Cause::Latch(id)).into(),
            LatchRule::Transparent => (None, draft.unknown(Cause::Latch(id))),
            LatchRule::OpensOn(enable, held) => (Some(enable), held.plain),
        };
        self.expand(
            draft,
            id,
            cell,
            &cell.term_uses(latch.controls().chain([latch.next_state])),
            held.into(),
        );
        let node = |term: TermId| self.terms[term.index()].node;
        let loaded = match enable.or(latch.clock.map(node)) {
            Some(enable) => draft.choose(enable, node(latch.next_state), held),
            None => held,
        };
        overridden(draft, loaded, latch, [latch.clear.map(node), latch.preset.map(node)], Cause::Latch(id))
    }

    pub(super) fn add_flip_flop_outputs(&mut self, draft: &mut Draft<'_>, id: ElementId, state: State) {
        if let ElementKind::Cell(cell) = draft.netlist.design().kind_of(id) {
            self.add_outputs(draft, id, cell, state);
        }
    }

    /// What a flip-flop's next clock edge would load.
    pub(super) fn next_state(&mut self, draft: &mut Draft<'_>, id: ElementId, state: NodeId) -> Operand {
        let design = draft.netlist.design();
        let ElementKind::Cell(cell) = design.kind_of(id) else { unreachable!("a flip-flop is a cell") };
        self.connect_data_pins(draft, id, cell);
        let (cell, usage) = (design.cell_type(cell), design.cell_usage(cell));
        self.expand(draft, id, cell, &usage.next_state_uses, state.into());
        cell.storage.as_ref().map_or_else(Operand::default, |storage| self.terms[storage.next_state.index()])
    }

    /// The clock, clear and preset of a flip-flop or latch.
    pub(super) fn controls(
        &mut self,
        draft: &mut Draft<'_>,
        id: ElementId,
        state: NodeId,
    ) -> [Option<NodeId>; 3] {
        let Some((cell, storage)) = draft.netlist.design().stored_bit(id) else { return [None; 3] };
        self.disconnect_pins(cell);
        self.expand(draft, id, cell, &cell.term_uses(storage.controls()), state.into());
        [storage.clock, storage.clear, storage.preset].map(|term| Some(self.terms[term?.index()].node))
    }

    /// Leaves it to [`Self::expand`] to connect the pins that it needs.
    fn disconnect_pins(&mut self, cell: &CellType) {
        self.pins.clear();
        self.pins.resize(cell.inputs.len(), None);
    }

    fn connect_data_pins(&mut self, draft: &mut Draft<'_>, id: ElementId, cell: CellTypeId) {
        let design = draft.netlist.design();
        self.pins.clear();
        for (pin, &uses) in design.cell_usage(cell).pin_uses.iter().enumerate() {
            let operand = design.is_data_pin(id, pin).then(|| self.pin(draft, id, pin));
            self.pins
                .push(operand.map(|operand| if uses == 1 { operand } else { draft.buffer(operand).into() }));
        }
    }

    /// Adds the nodes of the terms that have a use.
    fn expand(&mut self, draft: &mut Draft<'_>, id: ElementId, cell: &CellType, uses: &[u32], state: State) {
        let inverted = state.inverted.and(cell.storage.as_ref().or(cell.latch.as_ref()));
        let inverted = inverted.and_then(|storage| storage.inverted_state).zip(state.inverted);
        self.terms.clear();
        for (index, (term, &uses)) in cell.terms.iter().zip(uses).enumerate() {
            let operand = match (term, inverted) {
                _ if uses == 0 => Operand::default(),
                (_, Some((term, node))) if term.index() == index => draft.buffer(node).into(),
                (&Term::Pin(pin), _) => self.pins[pin as usize].unwrap_or_else(|| {
                    let operand = self.pin(draft, id, pin as usize);
                    *self.pins[pin as usize].insert(draft.buffer(operand).into())
                }),
                (Term::State, _) => state.plain.into(),
                (Term::Gate(GateKind::Unknown, _), _) => draft.unknown(Cause::Undriven(id)).into(),
                (Term::Gate(kind, operands), _) => {
                    draft.add(*kind, operands.iter().map(|operand| self.terms[operand.index()])).into()
                }
            };
            self.terms.push(operand);
        }
    }

    /// The node of `state` must carry nothing else, unless the cell reads it more than once.
    fn add_outputs(&mut self, draft: &mut Draft<'_>, id: ElementId, cell: CellTypeId, state: State) {
        let design = draft.netlist.design();
        let (cell, usage) = (design.cell_type(cell), design.cell_usage(cell));
        self.expand(draft, id, cell, &usage.output_uses, state);
        for (pin, ((_, term), &net)) in cell.outputs.iter().zip(design.outputs_of(id)).enumerate() {
            let operand = self.terms[term.index()];
            let is_exclusive = match cell.terms[term.index()] {
                Term::Pin(_) => false,
                Term::State => usage.state_uses == 1,
                Term::Gate(..) => usage.output_uses[term.index()] == 1,
            };
            let own = if is_exclusive { operand.node } else { draft.buffer(operand) };
            self.drive(draft, net, Drive::of(id, pin, own));
        }
    }
}

fn cause_of_cut(draft: &Draft<'_>, net: NetId) -> Cause {
    let design = draft.netlist.design();
    design.combinational_driver(net).filter(|&id| design.is_latch(id)).map_or(Cause::Loop(net), Cause::Latch)
}

/// `stored`, unless the clear or the preset is active.
pub(super) fn overridden(
    draft: &mut Draft<'_>,
    stored: NodeId,
    storage: &Storage,
    [clear, preset]: [Option<NodeId>; 2],
    cause: Cause,
) -> State {
    let side = |draft: &mut Draft<'_>, stored, [lower, raise]: [Option<NodeId>; 2], both: Value| {
        let raised = draft.or([stored].into_iter().chain(raise));
        let Some(lower) = lower else { return raised };
        let passes = draft.not(lower);
        let lowered = draft.and([raised, passes]);
        let Some(raise) = raise else { return lowered };
        let contested = match both.known() {
            Some(false) => return lowered,
            Some(true) => raise,
            None => {
                let unknown = draft.unknown(cause);
                draft.and([lower, raise, unknown])
            }
        };
        draft.or([lowered, contested])
    };
    let [plain_both, inverted_both] = storage.both_active;
    let plain = side(draft, stored, [clear, preset], plain_both);
    let inverted = (clear.and(preset).is_some() && inverted_both != !plain_both).then(|| {
        let complement = draft.not(stored);
        side(draft, complement, [preset, clear], inverted_both)
    });
    State { plain, inverted }
}
