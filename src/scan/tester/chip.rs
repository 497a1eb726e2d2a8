//! A whole design, simulated event by event in three-valued logic.
//!
//! Gates and latches react in a random order, so glitches and races show. Flip-flops change only
//! once that logic has settled: a clock tree is taken to be faster than a flip-flop.

use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use crate::fault::Consumer;
use crate::logic::{GateKind, Value};
use crate::netlist::{CellType, Design, Driver, ElementId, ElementKind, NetId, Storage, Wiring};

/// After this many events for each element, whatever still changes oscillates, and becomes X.
const EVENTS_FOR_AN_ELEMENT: usize = 100;

/// A line that is stuck at `value`, or that leaves it `delay` late.
#[derive(Clone, Copy, Debug)]
pub(super) struct Defect {
    pub(super) net: NetId,
    pub(super) branch: Option<Consumer>,
    pub(super) value: bool,
    pub(super) delay: Option<u64>,
}

#[derive(Clone, Copy, Debug)]
struct StoredBit {
    /// The state and its inverse, as the outputs show them.
    shown: [Value; 2],
    /// What they will be once the logic has settled.
    coming: [Value; 2],
    clock: Value,
}

/// What one output does to its net.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Drive {
    enable: Value,
    value: Value,
}

pub(super) struct Chip<'d> {
    design: &'d Design,
    pub(super) rng: ChaCha8Rng,
    readers: Vec<Vec<ElementId>>,
    nets: Vec<Value>,
    /// What the tester drives on each net, if it does.
    inputs: Vec<Option<Value>>,
    drives: Vec<Vec<Drive>>,
    bits: Vec<StoredBit>,
    pending: Vec<ElementId>,
    events: usize,
    defect: Option<Defect>,
    /// The value after the defect, and when a slow line catches up.
    faulty: Value,
    due: Option<u64>,
    now: u64,
}

/// `yes` or `no` or, if it is not known which, what they agree on.
fn choose(condition: Value, yes: Value, no: Value) -> Value {
    match condition {
        Value::One => yes,
        Value::Zero => no,
        Value::X => merge(yes, no),
    }
}

fn merge(one: Value, other: Value) -> Value {
    if one == other { one } else { Value::X }
}

impl<'d> Chip<'d> {
    pub(super) fn new(design: &'d Design, defect: Option<Defect>, rng: ChaCha8Rng) -> Self {
        let mut readers = vec![Vec::new(); design.net_count()];
        for id in design.element_ids() {
            for net in design.inputs_of(id) {
                readers[net.index()].push(id);
            }
        }
        let unknown = Drive { enable: Value::X, value: Value::X };
        let bit = StoredBit { shown: [Value::X; 2], coming: [Value::X; 2], clock: Value::X };
        Self {
            design,
            rng,
            readers,
            nets: vec![Value::X; design.net_count()],
            inputs: vec![None; design.net_count()],
            drives: design.element_ids().map(|id| vec![unknown; design.outputs_of(id).len()]).collect(),
            bits: vec![bit; design.element_ids().len()],
            pending: design.element_ids().collect(),
            events: 0,
            defect,
            faulty: defect.filter(|it| it.delay.is_none()).map_or(Value::X, |it| it.value.into()),
            due: None,
            now: 0,
        }
    }

    /// Gives every unknown bit a value, as it has in silicon.
    pub(super) fn decide_state(&mut self) {
        self.decide_unknown_bits();
        // Deciding the latch of a clock gate looks like a doubtful edge, which is none in silicon.
        self.decide_unknown_bits();
    }

    fn decide_unknown_bits(&mut self) {
        for id in self.design.element_ids() {
            if self.bits[id.index()].shown[0] == Value::X {
                let value = Value::from(self.rng.random::<bool>());
                self.bits[id.index()].shown = [value, !value];
                self.bits[id.index()].coming = [value, !value];
                self.pending.push(id);
            }
        }
        self.settle();
    }

    /// `None` lets go of the pin. Nothing reacts until [`Self::settle`].
    pub(super) fn drive(&mut self, input: usize, value: Option<Value>) {
        let net = self.design.primary_inputs()[input];
        self.inputs[net.index()] = value;
        self.resolve(net);
    }

    pub(super) fn output(&self, index: usize) -> Value {
        self.read(self.design.primary_outputs()[index].net, Consumer::Output(index as u32))
    }

    pub(super) fn wait_until(&mut self, time: u64) {
        while let (Some(due), Some(defect)) = (self.due.filter(|&due| due <= time), self.defect) {
            self.now = due;
            self.due = None;
            self.faulty = self.nets[defect.net.index()];
            self.pending.extend(&self.readers[defect.net.index()]);
            self.settle();
        }
        self.now = time;
    }

    pub(super) fn settle(&mut self) {
        self.events = 0;
        while !self.pending.is_empty() {
            while !self.pending.is_empty() {
                let id = self.pending.swap_remove(self.rng.random_range(0..self.pending.len()));
                self.events += 1;
                self.evaluate(id);
            }
            for &id in self.design.flip_flops() {
                let StoredBit { shown, coming, .. } = self.bits[id.index()];
                if shown != coming {
                    self.bits[id.index()].shown = coming;
                    self.pending.push(id);
                }
            }
        }
    }

    /// `new`, unless the chip oscillates.
    fn damped(&self, old: Value, new: Value) -> Value {
        if self.events > EVENTS_FOR_AN_ELEMENT * self.bits.len() { merge(old, new) } else { new }
    }

    fn read(&self, net: NetId, reader: Consumer) -> Value {
        match self.defect {
            Some(defect) if defect.net == net && defect.branch.is_none_or(|branch| branch == reader) => {
                self.faulty
            }
            _ => self.nets[net.index()],
        }
    }

    fn evaluate(&mut self, id: ElementId) {
        let element = self.design.element(id);
        let pins = element.inputs.iter().zip(0..).map(|(&net, pin)| self.read(net, Consumer::Pin(id, pin)));
        let pins: Vec<Value> = pins.collect();
        let drives = match element.kind {
            ElementKind::Gate(kind) => vec![Drive { enable: Value::One, value: kind.evaluate(pins) }],
            ElementKind::Cell(cell) => self.evaluate_cell(id, self.design.cell_type(cell), &pins),
        };
        if drives != self.drives[id.index()] {
            self.drives[id.index()] = drives;
            for &net in element.outputs {
                self.resolve(net);
            }
        }
    }

    fn evaluate_cell(&mut self, id: ElementId, cell: &CellType, pins: &[Value]) -> Vec<Drive> {
        let terms_with = |state| cell.term_values(|pin| pins[pin as usize], state);
        let storage = cell.storage.as_ref().or(cell.latch.as_ref());
        if let Some(storage) = storage {
            self.store(id, storage, cell.latch.is_some(), &terms_with(self.bits[id.index()].shown[0]));
        }
        let [state, inverse] = self.bits[id.index()].shown;
        let mut terms = terms_with(state);
        if let Some(term) = storage.and_then(|storage| storage.inverted_state) {
            terms[term.index()] = inverse;
        }
        let drive = |(pin, (_, term)): (usize, &(String, crate::netlist::TermId))| Drive {
            enable: cell.enable_of(pin).map_or(Value::One, |enable| terms[enable.index()]),
            value: if cell.is_black_box { Value::X } else { terms[term.index()] },
        };
        cell.outputs.iter().enumerate().map(drive).collect()
    }

    fn store(&mut self, id: ElementId, storage: &Storage, is_latch: bool, terms: &[Value]) {
        let bit = self.bits[id.index()];
        let [clock, clear, preset] = [storage.clock, storage.clear, storage.preset]
            .map(|term| term.map_or(Value::Zero, |it| terms[it.index()]));
        let loads = match () {
            () if is_latch => clock,
            () if clock == bit.clock => Value::Zero,
            () => GateKind::And.evaluate([clock, !bit.clock]),
        };
        // A cell that leaves clear and preset together may fall either way.
        let kept = merge(bit.coming[0], !bit.coming[1]);
        let held = choose(loads, terms[storage.next_state.index()], kept);
        let coming = [0, 1].map(|side| {
            let sided = |value: Value| if side == 0 { value } else { !value };
            let cleared = choose(preset, storage.both_active[side], sided(Value::Zero));
            let new = choose(clear, cleared, sided(choose(preset, Value::One, held)));
            self.damped(bit.coming[side], new)
        });
        self.bits[id.index()] = StoredBit { shown: if is_latch { coming } else { bit.shown }, coming, clock };
    }

    fn resolve(&mut self, net: NetId) {
        let mut strong = Vec::new();
        let mut weak = Vec::new();
        for driver in self.design.drivers(net) {
            let Driver::Element(id) = driver else {
                strong.extend(self.inputs[net.index()].map(|value| Drive { enable: Value::One, value }));
                continue;
            };
            let drives = self.design.outputs_of(id).iter().zip(&self.drives[id.index()]);
            let drives = drives.filter(|(output, drive)| **output == net && drive.enable != Value::Zero);
            let is_weak = self.design.cell_of(id).is_some_and(|cell| cell.is_weak);
            if is_weak { &mut weak } else { &mut strong }.extend(drives.map(|(_, drive)| *drive));
        }
        if strong.iter().all(|drive| drive.enable == Value::X) {
            let pulled = weak.iter().map(|drive| drive.value).reduce(merge);
            strong.push(Drive { enable: Value::X, value: pulled.unwrap_or(Value::X) });
        }
        let gated = |idle: Value| strong.iter().map(move |drive| choose(drive.enable, drive.value, idle));
        let value = match self.design.wiring(net) {
            Wiring::Wire => strong.iter().map(|drive| drive.value).reduce(merge).unwrap_or(Value::X),
            Wiring::And => GateKind::And.evaluate(gated(Value::X)),
            Wiring::Or => GateKind::Or.evaluate(gated(Value::X)),
        };
        let value = self.damped(self.nets[net.index()], value);
        if std::mem::replace(&mut self.nets[net.index()], value) == value {
            return;
        }
        self.pending.extend(&self.readers[net.index()]);
        if let Some(Defect { value: slow_to_leave, delay: Some(delay), .. }) =
            self.defect.filter(|it| it.net == net)
        {
            self.faulty = choose(
                GateKind::Xnor.evaluate([value, slow_to_leave.into()]),
                slow_to_leave.into(),
                self.faulty,
            );
            self.due = (self.faulty != value).then_some(self.now + delay);
        }
    }
}
