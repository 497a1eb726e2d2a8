//! The paths that clocks and resets can take: buffers, inverters and clock gates.

use crate::logic::{GateKind, Value};
use crate::netlist::{
    CellType, Cofactor, Design, Driver, ElementId, ElementKind, Level, NetId, Netlist, TermId,
};

/// How a net follows one input pin of its driver.
#[derive(Clone, Copy)]
pub(super) struct Step {
    pub(super) element: ElementId,
    pub(super) pin: usize,
    pub(super) inverts: bool,
    pub(super) gate: Option<ClockGate>,
}

#[derive(Clone, Copy)]
pub(super) struct ClockGate {
    /// The level of its clock pin between pulses, at which its latch is open.
    pub(super) idle: bool,
    /// The level of another pin that lets every pulse pass.
    pub(super) opener: Level,
}

/// The input that a net follows.
#[derive(Clone, Copy)]
pub(super) struct Origin {
    pub(super) pin: NetId,
    pub(super) inverts: bool,
    /// The level that clock gates on the way need the pin to have between pulses.
    pub(super) idle: Option<bool>,
}

pub(super) struct Paths<'a> {
    pub(super) netlist: &'a Netlist,
    constants: Vec<Option<bool>>,
    steps: Vec<Option<Step>>,
    origins: Vec<Option<Origin>>,
}

impl<'a> Paths<'a> {
    pub(super) fn of(netlist: &'a Netlist) -> Self {
        let design = netlist.design();
        let nets = design.net_count();
        let mut paths =
            Self { netlist, constants: vec![None; nets], steps: vec![None; nets], origins: vec![None; nets] };
        for &pin in design.primary_inputs().iter().filter(|&&pin| !design.is_bus(pin)) {
            paths.origins[pin.index()] = Some(Origin { pin, inverts: false, idle: None });
        }
        for &id in netlist.evaluation_order() {
            for (output, &net) in design.outputs_of(id).iter().enumerate() {
                if !design.is_bus(net) && !netlist.is_cut(net) {
                    paths.follow(id, output, net);
                }
            }
        }
        paths
    }

    pub(super) fn design(&self) -> &'a Design {
        self.netlist.design()
    }

    pub(super) fn constant(&self, net: NetId) -> Option<bool> {
        self.constants[net.index()]
    }

    pub(super) fn step(&self, net: NetId) -> Option<Step> {
        self.steps[net.index()]
    }

    pub(super) fn origin(&self, net: NetId) -> Option<Origin> {
        self.origins[net.index()]
    }

    /// Whether a pin is left open, or tied so that it never has this level.
    pub(super) fn is_spare(&self, id: ElementId, level: Level) -> bool {
        let net = self.design().inputs_of(id)[level.pin];
        let is_open = matches!(self.design().driver(net), Some(Driver::Element(by)) if self.design().kind_of(by) == ElementKind::Gate(GateKind::Unknown));
        is_open || self.constant(net) == Some(!level.value)
    }

    fn follow(&mut self, id: ElementId, output: usize, net: NetId) {
        let design = self.design();
        let step = match design.kind_of(id) {
            ElementKind::Gate(kind) => self.through_gate(id, kind, net),
            ElementKind::Cell(cell) => self.through_cell(id, design.cell_type(cell), output, net),
        };
        self.steps[net.index()] = step;
        self.origins[net.index()] = step.and_then(|step| {
            let origin = self.origin(design.inputs_of(id)[step.pin])?;
            let idle = step.gate.map(|gate| gate.idle ^ origin.inverts);
            let gates_agree = idle.zip(origin.idle).is_none_or(|(one, other)| one == other);
            gates_agree.then_some(Origin {
                pin: origin.pin,
                inverts: origin.inverts ^ step.inverts,
                idle: idle.or(origin.idle),
            })
        });
    }

    fn through_gate(&mut self, id: ElementId, kind: GateKind, net: NetId) -> Option<Step> {
        let inputs = self.design().inputs_of(id);
        let output = |free: Value| {
            kind.evaluate(inputs.iter().map(|&net| self.constant(net).map_or(free, Value::from))).known()
        };
        let [constant, at_zero] = [Value::X, Value::Zero].map(output);
        self.constants[net.index()] = constant;
        let mut free = (0..inputs.len()).filter(|&pin| self.constant(inputs[pin]).is_none());
        let pin = free.next().filter(|_| constant.is_none() && free.next().is_none())?;
        Some(Step { element: id, pin, inverts: at_zero?, gate: None })
    }

    fn through_cell(&mut self, id: ElementId, cell: &CellType, output: usize, net: NetId) -> Option<Step> {
        let inputs = self.design().inputs_of(id);
        let term = cell.outputs[output].1;
        if cell.is_clock_gate() {
            return self.through_clock_gate(id, cell, term);
        }
        let tied: Vec<Level> = (0..inputs.len())
            .filter_map(|pin| Some(Level { pin, value: self.constant(inputs[pin])? }))
            .collect();
        if !cell.is_plain_logic()
            || inputs.len() > Cofactor::MOST_PINS
            || (inputs.len() > 1 && tied.is_empty())
        {
            return None;
        }
        let function = Cofactor::of(cell, term).with(tied);
        self.constants[net.index()] = function.value();
        function.literal().map(|level| Step {
            element: id,
            pin: level.pin,
            inverts: !level.value,
            gate: None,
        })
    }

    /// A latch that is open between pulses, and whose state lets a pulse pass or not.
    fn through_clock_gate(&self, id: ElementId, cell: &CellType, term: TermId) -> Option<Step> {
        let latch = cell.latch.as_ref().filter(|latch| latch.controls().count() == 1)?;
        let idle = Cofactor::of(cell, latch.clock?).literal()?;
        let output = Cofactor::of(cell, term);
        output.clone().with([idle]).value()?;
        let passes = |state: bool| {
            Some((state, output.clone().with_state(state).literal().filter(|level| level.pin == idle.pin)?))
        };
        let (state, follows) = passes(true).or_else(|| passes(false))?;
        let data = Cofactor::of(cell, latch.next_state).with([idle]);
        let opener = data.forcing(state).max_by_key(|&level| self.is_spare(id, level))?;
        Some(Step {
            element: id,
            pin: idle.pin,
            inverts: !follows.value,
            gate: Some(ClockGate { idle: idle.value, opener }),
        })
    }
}
