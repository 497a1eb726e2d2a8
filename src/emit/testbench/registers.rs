//! Has the simulator compute the next state of `always` blocks, by giving each a clock edge.
//!
//! Registers with the same clock and resets are clocked together. Every other flip-flop stays
//! forced meanwhile, so no clock or reset that a register makes can spoil the pattern.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashSet;

use crate::emit::statements::constant;
use crate::netlist::{Control, Driver, ElementId, FlipFlopProbe, NetId, Netlist, Probe};
use crate::view::{Reach, View};

/// What the registers of one domain have in common.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Clocking {
    /// The net and active level of the clock, then of each reset.
    edges: Vec<(NetId, bool)>,
    /// The resets that also feed the next state, which holding them inactive would change.
    resets_in_data: Vec<NetId>,
    /// A register that would race with others.
    alone: Option<ElementId>,
}

impl Clocking {
    /// `None` for an instance, and for a register that no edge can show the next state of: its
    /// clock feeds its data, or it is its own clock or reset.
    pub(super) fn of(view: &View<'_>, id: ElementId, probes: &FlipFlopProbe) -> Option<Self> {
        let netlist = view.netlist();
        let design = netlist.design();
        let register = probes.register.as_ref()?;
        let edge = |control: &Control| (design.inputs_of(id)[control.pin], control.active);
        let edges: Vec<_> = [&register.clock].into_iter().chain(&register.resets).map(edge).collect();
        let nets = || edges.iter().map(|&(net, _)| net);
        let may_be_data = nets().any(|net| view.reach(net) == Reach::Observed);
        let data = if may_be_data { data_cone(netlist, id) } else { FxHashSet::default() };
        let clock = edges[0].0;
        let is_tangled = data.contains(&clock)
            || nets().skip(1).any(|net| net == clock)
            || nets().any(|net| design.outputs_of(id).contains(&net));
        let resets_in_data = nets().filter(|net| data.contains(net)).collect();
        (!is_tangled).then_some(Self { edges, resets_in_data, alone: register.is_blocking.then_some(id) })
    }

    pub(super) fn suits_every_pattern(&self) -> bool {
        self.resets_in_data.is_empty()
    }
}

/// A probe as the testbench refers to it.
pub(super) fn reference(probe: &Probe) -> String {
    match probe {
        Probe::Constant(value) => constant(*value).to_owned(),
        Probe::Path(path) => format!("dut.{path}"),
    }
}

/// The nets that the next state of a flip-flop is computed from.
fn data_cone(netlist: &Netlist, flip_flop: ElementId) -> FxHashSet<NetId> {
    let design = netlist.design();
    let pins = design.inputs_of(flip_flop).iter().enumerate();
    let mut pending: Vec<NetId> =
        pins.filter(|&(pin, _)| design.is_data_pin(flip_flop, pin)).map(|(_, &net)| net).collect();
    let mut cone = FxHashSet::default();
    while let Some(net) = pending.pop() {
        if !cone.insert(net) {
            continue;
        }
        for driver in design.drivers(net) {
            if let Driver::Element(id) = driver
                && design.passes_values(id)
            {
                pending.extend(design.inputs_of(id));
            }
        }
    }
    cone
}

#[derive(Default)]
struct Domain {
    /// Each name that the blocks have for the clock, and for a reset with its inactive level.
    clocks: BTreeSet<String>,
    resets: BTreeSet<(String, bool)>,
    /// What must hold for an edge to show the pattern's next state.
    conditions: BTreeSet<String>,
    /// Each variable and its column of the response.
    registers: Vec<(String, usize)>,
    loads: String,
}

#[derive(Default)]
pub(super) struct Domains(BTreeMap<Clocking, Domain>);

impl Domains {
    /// `load` forces the register to its state in the pattern.
    pub(super) fn add(&mut self, clocking: Clocking, probes: &FlipFlopProbe, column: usize, load: &str) {
        let Some(register) = &probes.register else { return };
        let is_data = |(net, _): &(NetId, bool)| clocking.resets_in_data.contains(net);
        let in_data: Vec<bool> = clocking.edges[1..].iter().map(is_data).collect();
        let domain = self.0.entry(clocking).or_default();
        domain.clocks.insert(reference(&probes.inputs[register.clock.pin]));
        for (reset, is_data) in register.resets.iter().zip(in_data) {
            let name = reference(&probes.inputs[reset.pin]);
            if is_data {
                domain.conditions.insert(format!("{name} === {}", constant(!reset.active)));
            }
            domain.resets.insert((name, !reset.active));
        }
        domain.registers.push((reference(&probes.outputs[0]), column));
        domain.loads.push_str(load);
    }

    /// Writes `load_state` and `clock_registers`. `loads` are those of the other flip-flops.
    pub(super) fn write_tasks(&self, netlist: &Netlist, loads: &str, text: &mut String) {
        let design = netlist.design();
        for (index, domain) in self.0.values().enumerate() {
            put!(*text, "  task load_domain{index}; begin\n{}  end endtask", domain.loads);
        }
        put!(*text, "  task load_state; begin");
        for index in 0..self.0.len() {
            put!(*text, "    load_domain{index};");
        }
        put!(*text, "{loads}  end endtask\n  task clock_registers; begin");
        for (index, (clocking, domain)) in self.0.iter().enumerate() {
            // Releasing a net may also release the flip-flop that drives it.
            let is_state = |&(net, _): &(NetId, bool)| matches!(design.driver(net), Some(Driver::Element(id)) if design.is_flip_flop(id));
            let reload = if clocking.edges.iter().any(is_state) {
                "load_state"
            } else {
                &format!("load_domain{index}")
            };
            domain.write_edge(clocking.edges[0].1, reload, text);
        }
        put!(*text, "  end endtask");
    }
}

impl Domain {
    fn write_edge(&self, active: bool, reload: &str, text: &mut String) {
        let force = |text: &mut String, name: &str, level: bool| {
            put!(*text, "      force {name} = {};", constant(level))
        };
        let conditions: String =
            self.conditions.iter().map(|condition| format!("if ({condition}) ")).collect();
        put!(*text, "    {conditions}begin");
        for (name, inactive) in &self.resets {
            force(text, name, *inactive);
        }
        for name in &self.clocks {
            force(text, name, !active);
        }
        put!(*text, "      #SETTLE;");
        // A variable keeps its forced value until it is next assigned.
        for (name, _) in &self.registers {
            put!(*text, "      release {name};");
        }
        for name in &self.clocks {
            force(text, name, active);
        }
        put!(*text, "      #SETTLE;");
        for (name, column) in &self.registers {
            put!(*text, "      response[{column}] = {name};");
        }
        let controls = self.clocks.iter().chain(self.resets.iter().map(|(name, _)| name));
        for name in controls {
            put!(*text, "      release {name};");
        }
        put!(*text, "      {reload};\n      #SETTLE;\n    end");
    }
}
