//! Puts multiplexers in front of the clocks and resets that test mode takes over, and opens the
//! clock gates for shifting.
//!
//! A multiplexer goes as far up a tree of buffers as every pin below wants the same of it. So the
//! tree keeps its balance and is tested, and no data path is touched.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::clocking::{Clocking, Control, Treatment};
use super::edit::Signal;
use super::gates::Function;
use super::paths::{Paths, Step};
use super::test_logic::{Place, TestLogic};
use crate::diagnostic::Diagnostic;
use crate::netlist::{ElementId, Level, NetId};

/// What a pin is to get in test mode, and the level at which that is active.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Demand {
    treatment: Treatment,
    active: bool,
}

/// What the pins that read a net want of it.
#[derive(Clone, Copy, PartialEq)]
enum Readers {
    None,
    All(Demand),
    /// Some want it as it is.
    Mixed,
}

/// A clock tree with a skew of its own: that of a pin, or that behind one multiplexer.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Domain {
    root: NetId,
    bypass: Option<Demand>,
}

/// A clock or reset that test mode cuts off.
pub(super) struct Bypassed<'a> {
    pub(super) net: NetId,
    pub(super) signal: Signal<'a>,
    /// An instance that reads it.
    pub(super) beside: ElementId,
}

pub(super) struct Bypasses<'a> {
    pub(super) bypassed: Vec<Bypassed<'a>>,
    /// One for each of the clocks.
    pub(super) domains: Vec<Domain>,
}

/// An input pin of an element.
type Pin = (ElementId, usize);

pub(super) fn add<'a>(
    paths: &Paths<'a>,
    clocking: &Clocking,
    logic: &mut TestLogic<'a, '_>,
) -> Result<Bypasses<'a>, Diagnostic> {
    let design = paths.design();
    let tops = tops_of_trees(paths, clocking);
    let mut groups: BTreeMap<(NetId, Demand), Vec<Pin>> = BTreeMap::new();
    for (&(id, pin), &demand) in &tops {
        groups.entry((design.inputs_of(id)[pin], demand)).or_default().push((id, pin));
    }
    let name = |(id, pin): Pin| design.cell_of(id).map_or("", |cell| cell.inputs[pin].as_str());
    let mut bypassed = Vec::new();
    for ((net, demand), pins) in groups {
        let (beside, _) = pins[0];
        let original = Signal::Input(beside, name(pins[0]));
        bypassed.push(Bypassed { net, signal: original, beside });
        let signal = in_test_mode(original, demand, beside, clocking, logic)?;
        for pin in pins {
            logic.edit.rewire(pin.0, name(pin), signal);
        }
    }
    let mut gates = BTreeMap::new();
    let domains = clocking.clocks.iter().map(|clock| domain_of(paths, clock, &tops, &mut gates)).collect();
    for (id, opener) in gates {
        let place = Place { purpose: "scan_gate", beside: id };
        let scan_enable = logic.pin(&logic.pins.scan_enable)?;
        let pin = name((id, opener.pin));
        let signal = match opener.value {
            true if paths.is_spare(id, opener) => scan_enable,
            false if paths.is_spare(id, opener) => logic.inverse(scan_enable, place),
            value => logic.forced(Signal::Input(id, pin), value, scan_enable, place),
        };
        logic.edit.rewire(id, pin, signal);
    }
    Ok(Bypasses { bypassed, domains })
}

fn in_test_mode<'a>(
    original: Signal<'a>,
    demand: Demand,
    beside: ElementId,
    clocking: &Clocking,
    logic: &mut TestLogic<'a, '_>,
) -> Result<Signal<'a>, Diagnostic> {
    let test_mode = logic.pin(&logic.pins.test_mode)?;
    let (pin, pulse, purpose) = match demand.treatment {
        Treatment::TestClock => (&logic.pins.test_clock, clocking.test_clock, "test_clock"),
        Treatment::TestReset => (&logic.pins.test_reset, clocking.test_reset, "test_reset"),
        _ => {
            return Ok(logic.forced(
                original,
                !demand.active,
                test_mode,
                Place { purpose: "test_hold", beside },
            ));
        }
    };
    let place = Place { purpose, beside };
    let mut pulses = logic.pin(pin)?;
    if pulse.off == demand.active {
        pulses = logic.inverse(pulses, place);
    }
    Ok(logic.gate(Function::Mux, &[test_mode, original, pulses], place))
}

/// The pins in front of which a multiplexer goes.
fn tops_of_trees(paths: &Paths<'_>, clocking: &Clocking) -> BTreeMap<Pin, Demand> {
    let design = paths.design();
    let bypassed =
        clocking.clocks.iter().chain(&clocking.resets).filter(|control| control.treatment != Treatment::Kept);
    let mut demands: FxHashMap<Pin, Demand> = bypassed
        .map(|control| {
            (
                (control.element, control.active.pin),
                Demand { treatment: control.treatment, active: control.active.value },
            )
        })
        .collect();
    let mut readers = vec![Readers::None; design.net_count()];
    for net in design
        .primary_outputs()
        .iter()
        .map(|output| output.net)
        .chain(paths.netlist.cut_nets().iter().copied())
    {
        readers[net.index()] = Readers::Mixed;
    }
    let mut is_fed = vec![false; design.net_count()];
    let ends = design.element_ids().filter(|&id| !design.passes_values(id));
    for id in ends.chain(paths.netlist.evaluation_order().iter().rev().copied()) {
        let outputs = design.outputs_of(id);
        if design.passes_values(id) && outputs.iter().all(|net| readers[net.index()] == Readers::None) {
            continue;
        }
        if let [output] = *outputs
            && let (Readers::All(demand), Some(step)) = (readers[output.index()], paths.step(output))
            && let Some(demand) = passed_up(paths, step, demand)
        {
            demands.insert((id, step.pin), demand);
            is_fed[output.index()] = true;
        }
        for (pin, net) in design.inputs_of(id).iter().enumerate() {
            let wanted = demands.get(&(id, pin)).map_or(Readers::Mixed, |&demand| Readers::All(demand));
            let so_far = &mut readers[net.index()];
            *so_far = if *so_far == Readers::None || *so_far == wanted { wanted } else { Readers::Mixed };
        }
    }
    demands.into_iter().filter(|&((id, pin), _)| !is_fed[design.inputs_of(id)[pin].index()]).collect()
}

/// What a buffer or a clock gate must get for its output to meet `demand`. Only a named cell can be rewired.
fn passed_up(paths: &Paths<'_>, step: Step, demand: Demand) -> Option<Demand> {
    let design = paths.design();
    let active = demand.active ^ step.inverts;
    let suits_gate =
        step.gate.is_none_or(|gate| demand.treatment == Treatment::TestClock && gate.idle != active);
    let is_instance = design.cell_of(step.element).is_some() && !design.element(step.element).name.is_empty();
    (suits_gate && is_instance).then_some(Demand { active, ..demand })
}

/// Follows a clock up to its pin or its multiplexer, and notes in `gates` how to open those on the way.
fn domain_of(
    paths: &Paths<'_>,
    clock: &Control,
    tops: &BTreeMap<Pin, Demand>,
    gates: &mut BTreeMap<ElementId, Level>,
) -> Domain {
    let mut pin = (clock.element, clock.active.pin);
    loop {
        let root = paths.design().inputs_of(pin.0)[pin.1];
        let bypass = tops.get(&pin).copied();
        let Some(step) = paths.step(root).filter(|_| bypass.is_none()) else {
            return Domain { root, bypass };
        };
        gates.extend(step.gate.map(|gate| (step.element, gate.opener)));
        pin = (step.element, step.pin);
    }
}
