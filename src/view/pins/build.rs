//! Lays out the pins view: its sources, its one or two cycles, what it sees, and the faults that it does not simulate.

use rustc_hash::FxHashMap;

use super::columns::{PinColumns, Role};
use super::cycle::{Cycle, PinNodes, States};
use crate::logic::GateKind;
use crate::netlist::{Netlist, Point};
use crate::scan::{ScanSetup, ShiftEffect};
use crate::view::columns::Columns;
use crate::view::draft::{Draft, Layout, Operand};
use crate::view::frame::Frame;
use crate::view::graph::NodeId;
use crate::view::options::{Model, Settings};
use crate::view::treatment::{Cause, Treatment};

/// What the pins view knows beyond its graph.
#[derive(Debug)]
pub(crate) struct Pins {
    pub(crate) setup: ScanSetup,
    pub(crate) columns: PinColumns,
    /// The points and stuck values that are not simulated.
    pub(in crate::view) treatments: FxHashMap<(Point, bool), Treatment>,
}

impl Pins {
    pub(in crate::view) fn new(netlist: &Netlist, setup: ScanSetup, settings: &Settings) -> Self {
        let columns = PinColumns::new(netlist.design(), &setup, settings);
        Self { treatments: treatments(netlist, &setup, settings.model), setup, columns }
    }

    /// Gives the graph, its columns, and the settled frame of each cycle.
    pub(in crate::view) fn lay_out(
        &self,
        netlist: &Netlist,
        settings: &Settings,
    ) -> (Layout, Columns, Vec<Frame>) {
        let is_simulated =
            |point| [false, true].iter().any(|&value| !self.treatments.contains_key(&(point, value)));
        let (layout, frames) = Draft::lay_out(netlist, self.columns.width, false, is_simulated, |draft| {
            self.build(draft, settings)
        });
        (layout, self.columns.named(netlist.design(), settings), frames)
    }

    fn build(&self, draft: &mut Draft<'_>, settings: &Settings) -> Vec<Frame> {
        let design = draft.netlist.design();
        let starts = &self.columns.cycles;
        let pins: Vec<Vec<PinNodes>> =
            starts.iter().map(|&start| self.pin_nodes(draft, settings, start)).collect();
        self.forbid_races(draft, &pins);
        let cycle =
            |pins| Cycle { setup: &self.setup, columns: &self.columns, pins, is_at_speed: starts.len() > 1 };
        let mut states = self.loads(draft, settings);
        let mut frames = Vec::new();
        for (index, pins) in pins.iter().enumerate() {
            draft.has_faults = index + 1 == starts.len();
            let (frame, after) = cycle(pins).add(draft, &states);
            frames.push(frame);
            states = after;
        }

        let last = &pins[pins.len() - 1];
        let mut strobes = self.columns.strobe_columns.clone().map(NodeId::new);
        let sees_outputs = settings.model == Model::StuckAt || settings.at_speed_pins;
        let by_net: FxHashMap<_, _> =
            design.primary_inputs().iter().zip(last.iter().zip(&self.columns.roles)).collect();
        for (index, port) in design.primary_outputs().iter().enumerate() {
            let mut output = frames[starts.len() - 1].output(draft, index);
            // A tester cannot strobe a pin that it drives.
            if let Some(&(pin, _)) = by_net.get(&port.net).filter(|_| design.is_bus(port.net)) {
                let unknown = draft.unknown(Cause::Bus(port.net));
                let blur = draft.and([unknown].into_iter().chain(pin.drives));
                output = blurred(draft, output, Some(blur));
            }
            let output = blurred(draft, output, strobes.next());
            if sees_outputs { draft.observe(output) } else { draft.mask(output, Cause::MaskedOutputs) }
        }
        for &id in &self.columns.cells {
            let state = states.get(&id).copied().unwrap_or_else(|| draft.unknown(Cause::Race(id)));
            let unload = blurred(draft, state.into(), strobes.next());
            draft.observe(unload);
        }
        frames
    }

    fn pin_nodes(&self, draft: &mut Draft<'_>, settings: &Settings, start: usize) -> Vec<PinNodes> {
        let data_start = if settings.at_speed_pins { start } else { 0 };
        let inputs = draft.netlist.design().primary_inputs().iter().zip(&self.columns.roles).enumerate();
        let nodes = inputs.map(|(input, (&pin, role))| match *role {
            Role::Data => PinNodes { value: NodeId::new(data_start + input), drives: None },
            Role::Bidirectional(drives) => PinNodes {
                value: NodeId::new(data_start + input),
                drives: Some(NodeId::new(data_start + drives)),
            },
            Role::Held(value) => PinNodes { value: draft.obstacle(value, Cause::Held(pin)), drives: None },
            Role::Clock { may_pulse: true, .. } => {
                PinNodes { value: NodeId::new(start + input), drives: None }
            }
            Role::Clock { .. } => {
                PinNodes { value: draft.obstacle(false.into(), Cause::Held(pin)), drives: None }
            }
        });
        nodes.collect()
    }

    fn loads(&self, draft: &mut Draft<'_>, settings: &Settings) -> States {
        let cells = self.columns.cells.iter().copied().zip(self.columns.cell_columns.clone());
        let load = |(id, column)| match settings.held_state(id) {
            Some(hold) => (id, draft.obstacle(hold.value, Cause::Held(hold.net))),
            None => (id, NodeId::new(column)),
        };
        cells.filter(|(id, _)| self.setup.clocking.captures.contains_key(id)).map(load).collect()
    }

    /// No pattern pulses two clocks that race, in the same cycle or in two at speed.
    fn forbid_races(&self, draft: &mut Draft<'_>, cycles: &[Vec<PinNodes>]) {
        let mut earlier: Vec<(usize, NodeId)> = Vec::new();
        let mut races = Vec::new();
        for (input, role) in self.columns.roles.iter().enumerate() {
            let Role::Clock { index, may_pulse: true, .. } = *role else { continue };
            let pulses = draft.or(cycles.iter().map(|pins| pins[input].value));
            let rivals = earlier.iter().filter(|&&(other, _)| self.setup.clocking.race(index, other));
            let rival_pulses = draft.or(rivals.map(|&(_, pulses)| pulses));
            races.push(draft.and([pulses, rival_pulses]));
            earlier.push((index, pulses));
        }
        let race = draft.or(races);
        let is_safe = draft.not(race);
        draft.require(is_safe, None);
    }
}

/// `value` where `blur` is 0, and X where it is X.
fn blurred(draft: &mut Draft<'_>, value: Operand, blur: Option<NodeId>) -> Operand {
    blur.map_or(value, |blur| draft.add(GateKind::Xor, [value, blur.into()]).into())
}

fn treatments(netlist: &Netlist, setup: &ScanSetup, model: Model) -> FxHashMap<(Point, bool), Treatment> {
    let mut treatments = FxHashMap::default();
    // The frames take a control to be idle before the pulse, so they cannot show one that is not.
    for control in &setup.clocking.control_points {
        treatments.insert((control.point, !control.idle), Treatment::Excluded(Cause::Clocking));
        if model == Model::Transition && control.pulses {
            treatments.insert((control.point, control.idle), Treatment::Excluded(Cause::Clocking));
        }
    }
    // Shifting is slow, so a slow line does nothing to it.
    if model == Model::StuckAt {
        for (point, value, effect) in setup.shift_effects(netlist) {
            let treatment = match effect {
                ShiftEffect::Breaks(broken) if setup.shows_load(broken.chain as usize) => {
                    Treatment::Implied(broken)
                }
                _ => Treatment::Excluded(Cause::Shifting),
            };
            treatments.insert((point, value), treatment);
        }
    }
    treatments
}
