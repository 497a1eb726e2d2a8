//! Abstract interpretation of a design: a value for every net, in a domain of the caller's choice.
//!
//! Every domain has a value that claims nothing. Black boxes, cut nets and buses that are not
//! plainly driven get it, so whatever else is claimed holds in the real circuit.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use crate::ids::Rows;
use crate::logic::{GateKind, Value};
use crate::netlist::{
    CellType, Design, Driver, ElementId, ElementKind, NetId, Netlist, Point, Storage, Term,
};

pub(super) trait Domain: Copy + PartialEq {
    /// Claims nothing.
    const UNKNOWN: Self;

    fn gate(kind: GateKind, inputs: impl Iterator<Item = Self> + Clone) -> Self;

    /// The state of a latch.
    fn latch(id: ElementId, pins: StoragePins<Self>) -> Self;

    fn known(self) -> Option<bool>;

    fn constant(value: bool) -> Self {
        Self::gate(if value { GateKind::Const1 } else { GateKind::Const0 }, std::iter::empty())
    }

    /// The value, once it is found always to equal `source`.
    fn following(self, source: Self) -> Self {
        source
    }

    /// The value, once it has reached `net`.
    fn on_net(self, _net: NetId) -> Self {
        self
    }

    /// Some function of `values`.
    fn blend(_values: impl Iterator<Item = Self>) -> Self {
        Self::UNKNOWN
    }
}

/// What reaches the stored bit of a flip-flop or latch. A control that it lacks is 0.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct StoragePins<V> {
    pub(super) data: V,
    pub(super) clock: V,
    pub(super) clear: V,
    pub(super) preset: V,
}

/// What one driver puts on a bus.
pub(super) struct Drive<V> {
    pub(super) value: V,
    pub(super) enable: V,
    pub(super) is_weak: bool,
}

pub(super) struct Evaluation<'n, V> {
    pub(super) netlist: &'n Netlist,
    values: Vec<V>,
    /// What the tester puts on each `inout` that it drives.
    outside: FxHashMap<NetId, V>,
    stuck: Option<(Point, V)>,
    /// The earlier value of each net that changed since the last [`Self::undo`] or [`Self::keep`].
    trail: Vec<(NetId, V)>,
}

/// The elements that a change of each net is passed on to.
pub(super) struct Readers {
    by_net: Rows<ElementId>,
    ranks: Vec<u32>,
}

impl Readers {
    pub(super) fn new(netlist: &Netlist, is_wanted: impl Fn(ElementId) -> bool) -> Self {
        let design = netlist.design();
        let wanted: Vec<ElementId> = design.element_ids().filter(|&id| is_wanted(id)).collect();
        let pins =
            wanted.iter().flat_map(|&id| design.inputs_of(id).iter().map(move |net| (net.index(), id)));
        let mut ranks = vec![u32::MAX; design.element_ids().len()];
        for (id, rank) in netlist.evaluation_order().iter().zip(0..) {
            ranks[id.index()] = rank;
        }
        Self { by_net: Rows::group(design.net_count(), pins), ranks }
    }

    pub(super) fn of(&self, net: NetId) -> &[ElementId] {
        self.by_net.row(net.index())
    }
}

impl<'n, V: Domain> Evaluation<'n, V> {
    /// `input` is `None` for a pin that the tester leaves alone.
    pub(super) fn new(
        netlist: &'n Netlist,
        input: impl Fn(NetId) -> Option<V>,
        mut state: impl FnMut(ElementId) -> V,
    ) -> Self {
        let design = netlist.design();
        let values = vec![V::UNKNOWN; design.net_count()];
        let mut this =
            Self { netlist, values, outside: FxHashMap::default(), stuck: None, trail: Vec::new() };
        for &net in design.primary_inputs() {
            match input(net) {
                Some(value) if design.is_bus(net) => drop(this.outside.insert(net, value)),
                value => this.values[net.index()] = value.unwrap_or(V::UNKNOWN),
            }
        }
        for (id, cell, _) in design.storage_cells() {
            let terms = this.terms(id, cell, state(id));
            for (&(_, term), &net) in cell.outputs.iter().zip(design.outputs_of(id)) {
                this.values[net.index()] = if design.is_bus(net) { V::UNKNOWN } else { terms[term.index()] };
            }
        }
        for &id in netlist.evaluation_order() {
            this.update(id);
            this.trail.clear();
        }
        this
    }

    fn design(&self) -> &'n Design {
        self.netlist.design()
    }

    pub(super) fn net(&self, net: NetId) -> V {
        self.values[net.index()]
    }

    fn at(&self, point: Point, value: V) -> V {
        self.stuck.filter(|&(stuck, _)| stuck == point).map_or(value, |(_, value)| value)
    }

    fn pin(&self, id: ElementId, pin: usize) -> V {
        self.at(Point::pin(self.design(), id, pin), self.net(self.design().inputs_of(id)[pin]))
    }

    pub(super) fn output(&self, index: usize) -> V {
        self.at(Point::output(self.design(), index), self.net(self.design().primary_outputs()[index].net))
    }

    fn terms(&self, id: ElementId, cell: &CellType, state: V) -> Vec<V> {
        let pins: Vec<V> = (0..cell.inputs.len()).map(|pin| self.pin(id, pin)).collect();
        let followed = followed_pins(cell, &pins);
        let mut terms: Vec<V> = Vec::with_capacity(cell.terms.len());
        for (index, term) in cell.terms.iter().enumerate() {
            let value = match term {
                Term::Pin(pin) => pins[*pin as usize],
                Term::State => state,
                Term::Gate(kind, operands) => V::gate(*kind, operands.iter().map(|term| terms[term.index()])),
            };
            terms.push(match followed.get(index) {
                Some(&Some((pin, kind))) => value.following(V::gate(kind, std::iter::once(pins[pin]))),
                _ => value,
            });
        }
        terms
    }

    /// What reaches a flip-flop or latch whose state is `state`.
    pub(super) fn storage_pins(&self, id: ElementId, state: V) -> StoragePins<V> {
        let (cell, storage) = self.design().stored_bit(id).expect("the element stores a bit");
        let terms = self.terms(id, cell, state);
        let Storage { next_state, clock, clear, preset, .. } = *storage;
        let [clock, clear, preset] =
            [clock, clear, preset].map(|term| term.map_or(V::constant(false), |term| terms[term.index()]));
        StoragePins { data: terms[next_state.index()], clock, clear, preset }
    }

    fn drive(&self, id: ElementId, output: usize) -> Drive<V> {
        let design = self.design();
        let always = |value| Drive { value, enable: V::constant(true), is_weak: false };
        let cell = match design.kind_of(id) {
            _ if !design.passes_values(id) => return always(V::UNKNOWN),
            ElementKind::Gate(kind) => {
                return always(V::gate(kind, (0..design.inputs_of(id).len()).map(|pin| self.pin(id, pin))));
            }
            ElementKind::Cell(cell) => design.cell_type(cell),
        };
        let state =
            cell.latch.as_ref().map_or(V::UNKNOWN, |_| V::latch(id, self.storage_pins(id, V::UNKNOWN)));
        let terms = self.terms(id, cell, state);
        let enable = cell.enable_of(output).map_or(V::constant(true), |term| terms[term.index()]);
        Drive { value: terms[cell.outputs[output].1.index()], enable, is_weak: cell.is_weak }
    }

    /// The drivers of a bus that are not plainly off.
    pub(super) fn drives(&self, net: NetId) -> Vec<Drive<V>> {
        let design = self.design();
        let drive = |driver| match driver {
            Driver::PrimaryInput => {
                Some(Drive { value: *self.outside.get(&net)?, enable: V::constant(true), is_weak: false })
            }
            Driver::Element(id) => {
                Some(self.drive(id, design.outputs_of(id).iter().position(|&own| own == net)?))
            }
        };
        design.drivers(net).filter_map(drive).filter(|drive| drive.enable.known() != Some(false)).collect()
    }

    fn resolve(&self, net: NetId) -> V {
        let drives = self.drives(net);
        let all_weak = drives.iter().all(|drive| drive.is_weak);
        let mut strongest = drives.iter().filter(|drive| drive.is_weak == all_weak);
        let is_plain = |drive: &Drive<V>| drive.enable.known() == Some(true);
        match strongest.next() {
            Some(first)
                if is_plain(first)
                    && strongest.all(|other| is_plain(other) && other.value == first.value) =>
            {
                first.value
            }
            _ => V::blend(drives.iter().flat_map(|drive| [drive.value, drive.enable])),
        }
    }

    fn update(&mut self, id: ElementId) {
        let design = self.design();
        for (output, &net) in design.outputs_of(id).iter().enumerate() {
            if !self.netlist.is_cut(net) {
                self.set(
                    net,
                    if design.is_bus(net) { self.resolve(net) } else { self.drive(id, output).value },
                );
            }
        }
    }

    fn set(&mut self, net: NetId, value: V) {
        let value = self.at(Point::stem(net), value.on_net(net));
        let before = std::mem::replace(&mut self.values[net.index()], value);
        if before != value {
            self.trail.push((net, before));
        }
    }

    /// Forces a net, and gives the flip-flops and latches that the change reaches.
    pub(super) fn force_net(&mut self, net: NetId, value: V, readers: &Readers) -> Vec<ElementId> {
        self.stuck = Some((Point::stem(net), value));
        self.set(net, value);
        self.propagate(None, readers)
    }

    /// Like [`Self::force_net`], for an input pin of `reader`, or for a primary output.
    pub(super) fn force_branch(
        &mut self,
        point: Point,
        reader: Option<ElementId>,
        value: V,
        readers: &Readers,
    ) -> Vec<ElementId> {
        self.stuck = Some((point, value));
        self.propagate(reader, readers)
    }

    fn propagate(&mut self, first: Option<ElementId>, readers: &Readers) -> Vec<ElementId> {
        let ranked = |id: &ElementId| Reverse((readers.ranks[id.index()], *id));
        let mut queue: BinaryHeap<_> = first.iter().map(ranked).collect();
        let mut reached = Vec::new();
        let mut passed_on = 0;
        let mut previous = None;
        loop {
            for &(net, _) in &self.trail[passed_on..] {
                queue.extend(readers.of(net).iter().map(ranked));
            }
            passed_on = self.trail.len();
            let Some(Reverse((_, id))) = queue.pop() else { return reached };
            if previous.replace(id) == Some(id) {
                continue;
            }
            reached.extend(self.design().stored_bit(id).map(|_| id));
            if self.design().passes_values(id) {
                self.update(id);
            }
        }
    }

    /// Takes back the last force.
    pub(super) fn undo(&mut self) {
        self.stuck = None;
        for (net, before) in self.trail.drain(..).rev() {
            self.values[net.index()] = before;
        }
    }

    /// Makes the last force of an input permanent.
    pub(super) fn keep(&mut self) {
        self.stuck = None;
        self.trail.clear();
    }
}

/// For each term that one pin decides under the cell's constant pins: that pin, and whether it is buffered
/// or inverted. Gate by gate, `a | a & b` is not seen to be `a`, and a multiplexer may be written that way.
fn followed_pins<V: Domain>(cell: &CellType, pins: &[V]) -> Vec<Option<(usize, GateKind)>> {
    const SMALLEST_MULTIPLEXER: usize = 3;
    if pins.len() < SMALLEST_MULTIPLEXER || pins.iter().all(|pin| pin.known().is_none()) {
        return Vec::new();
    }
    let mut followed = vec![None; cell.terms.len()];
    for tried in (0..pins.len()).filter(|&pin| pins[pin].known().is_none()) {
        let [at_zero, at_one] = [false, true].map(|level| {
            let known =
                |pin: u32| if pin as usize == tried { Some(level) } else { pins[pin as usize].known() };
            cell.term_values(|pin| known(pin).map_or(Value::X, Value::from), Value::X)
        });
        for ((followed, at_zero), at_one) in followed.iter_mut().zip(at_zero).zip(at_one) {
            if at_zero.contradicts(at_one) {
                *followed = Some((tried, if at_one == Value::One { GateKind::Buf } else { GateKind::Not }));
            }
        }
    }
    followed
}
