//! Ideal scan: a pattern sets the inputs and every flip-flop, and sees the outputs and every next state.
//!
//! For transition faults the circuit lies in the graph twice. The first cycle has no faults, and
//! its next states are the states of the second.

use super::base::View;
use super::bus::Drive;
use super::columns::{self, Columns};
use super::draft::{Draft, Operand};
use super::frame::{Frame, LatchRule};
use super::graph::NodeId;
use super::options::{Fixed, Hold, Model, Settings};
use super::reach::{self, Reach};
use super::treatment::Cause;
use crate::netlist::{CellType, NetId, Netlist};

/// How much more than ideal scan a test is imagined to do.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Freedom {
    None,
    /// It chooses every unknown and held value, and sees every hidden point.
    Open,
    /// It also sees every clock, set and clear pin, and what each latch holds.
    OpenWithControls,
}

struct Plan<'a> {
    settings: &'a Settings,
    freedom: Freedom,
    reach: &'a [Reach],
    inputs: &'a [NetId],
}

/// The node of each net in the faulty cycle, and in the one before it.
type Nets = [Vec<Option<NodeId>>; 2];

impl<'n> View<'n> {
    /// The default view.
    pub(crate) fn ideal_scan(netlist: &'n Netlist) -> Self {
        Self::ideal_scan_with(netlist, Settings::default())
    }

    pub(crate) fn ideal_scan_with(netlist: &'n Netlist, settings: Settings) -> Self {
        Self::with_freedom(netlist, settings, Freedom::None)
    }

    /// The same lines and faults, with every unknown and held value free and every hidden point seen.
    /// A fault with no test even there is untestable, not just blocked.
    pub(crate) fn opened(&self) -> Self {
        let freedom = if self.has_control_lines() { Freedom::OpenWithControls } else { Freedom::Open };
        Self::with_freedom(
            self.netlist,
            Settings { model: self.model(), at_speed_pins: true, ..Settings::default() },
            freedom,
        )
    }

    fn with_freedom(netlist: &'n Netlist, mut settings: Settings, freedom: Freedom) -> Self {
        let design = netlist.design();
        settings.at_speed_pins |= design.flip_flops().is_empty();
        let reach = match freedom {
            Freedom::OpenWithControls => vec![Reach::Observed; design.net_count()],
            _ => reach::classify(netlist),
        };
        let inputs = columns::modelled_inputs(design, &reach);
        let plan = Plan { settings: &settings, freedom, reach: &reach, inputs: &inputs };
        let columns = plan.columns(netlist);
        let is_open = freedom != Freedom::None;
        let (layout, [nets, launch_nets]) =
            Draft::lay_out(netlist, columns.input_names.len(), is_open, |_| true, |draft| plan.build(draft));
        let has_control_lines = freedom == Freedom::OpenWithControls;
        Self { netlist, settings, layout, columns, reach, nets, launch_nets, has_control_lines, pins: None }
    }
}

impl Plan<'_> {
    /// The hold on each column of the first cycle.
    fn holds(&self, netlist: &Netlist) -> impl Iterator<Item = Option<&Hold>> {
        let states = netlist.design().flip_flops().iter().map(|&id| self.settings.held_state(id));
        self.inputs.iter().map(|&net| self.settings.held_input(net)).chain(states)
    }

    fn columns(&self, netlist: &Netlist) -> Columns {
        let design = netlist.design();
        let mut input_names = columns::input_names(design, self.inputs);
        let held = self.holds(netlist).enumerate();
        let mut fixed: Vec<_> =
            held.filter_map(|(column, hold)| Some((column, Fixed::Value(hold?.value)))).collect();
        let first_cycle = input_names.len();
        if self.settings.model == Model::Transition {
            input_names.extend_from_within(..self.inputs.len());
            let unchanged = (0..self.inputs.len()).filter(|&input| !self.may_change(input));
            fixed.extend(unchanged.map(|input| (first_cycle + input, Fixed::SameAs(input))));
        }
        let state_nets = design.flip_flops().iter().map(|&id| {
            design.cell_of(id).and_then(CellType::state_output).map(|pin| design.outputs_of(id)[pin])
        });
        let nets = self.inputs.iter().copied().map(Some).chain(state_nets);
        Columns {
            second_cycle: first_cycle..input_names.len(),
            by_net: nets.zip(0..).filter_map(|(net, column)| Some((net?, column))).collect(),
            input_names,
            output_names: columns::output_names(design),
            inputs: self.inputs.to_vec(),
            fixed,
        }
    }

    /// Whether an input can differ between the two cycles.
    fn may_change(&self, input: usize) -> bool {
        self.settings.at_speed_pins && self.settings.held_input(self.inputs[input]).is_none()
    }

    fn build(&self, draft: &mut Draft<'_>) -> Nets {
        let netlist = draft.netlist;
        let source = |(column, hold): (usize, Option<&Hold>)| match hold {
            Some(hold) => draft.obstacle(hold.value, Cause::Held(hold.net)),
            None => NodeId::new(column),
        };
        let mut sources: Vec<NodeId> = self.holds(netlist).enumerate().map(source).collect();
        let mut launch_nets = Vec::new();
        if self.settings.model == Model::Transition {
            draft.has_faults = false;
            let (first, next_states) = self.add_cycle(draft, &sources);
            launch_nets = first.into_nets();
            draft.has_faults = true;
            sources = self.second_sources(draft, &sources, &next_states);
        }
        let (mut frame, next_states) = self.add_cycle(draft, &sources);
        let sees_outputs = self.settings.model == Model::StuckAt || self.settings.at_speed_pins;
        for index in 0..netlist.design().primary_outputs().len() {
            let output = frame.output(draft, index);
            if sees_outputs { draft.observe(output) } else { draft.mask(output, Cause::MaskedOutputs) }
        }
        for next_state in next_states {
            draft.observe(next_state);
        }
        if draft.is_open() {
            self.show_storage(draft, &mut frame, &sources[self.inputs.len()..]);
        }
        [frame.into_nets(), launch_nets]
    }

    /// Nodes of their own for the inputs and states of the second cycle.
    fn second_sources(
        &self,
        draft: &mut Draft<'_>,
        first: &[NodeId],
        next_states: &[Operand],
    ) -> Vec<NodeId> {
        let inputs = (0..self.inputs.len()).map(|input| {
            if self.may_change(input) { NodeId::new(first.len() + input) } else { first[input] }
        });
        let launched = inputs.chain(next_states.iter().map(|next_state| next_state.node));
        launched
            .map(|node| if draft.is_open() { draft.unknown(Cause::Launch) } else { draft.buffer(node) })
            .collect()
    }

    /// `sources` are the inputs and then the states. Gives the frame and the next states.
    fn add_cycle(&self, draft: &mut Draft<'_>, sources: &[NodeId]) -> (Frame, Vec<Operand>) {
        let (netlist, design) = (draft.netlist, draft.netlist.design());
        let mut frame = Frame::new(draft);
        for (&net, &source) in self.inputs.iter().zip(sources) {
            // The tester lets go of an `inout` while the circuit drives it.
            frame.drive(draft, net, Drive { is_weak: true, ..Drive::from_outside(source) });
        }
        let states = design.flip_flops().iter().zip(&sources[self.inputs.len()..]);
        for (&id, &state) in states.clone() {
            frame.add_flip_flop_outputs(draft, id, state.into());
        }
        frame.add_black_boxes(draft);
        for &id in netlist.evaluation_order() {
            if reach::of_element(design, self.reach, id) != Reach::Unmodelled {
                frame.add_element(draft, id, LatchRule::Transparent);
            }
        }
        frame.complete(draft);
        let next_states = states.map(|(&id, &state)| frame.next_state(draft, id, state)).collect();
        (frame, next_states)
    }

    /// A clock gate passes its enable on only a moment later, which one frame cannot show.
    fn show_storage(&self, draft: &mut Draft<'_>, frame: &mut Frame, states: &[NodeId]) {
        let design = draft.netlist.design();
        let sees_controls = self.freedom == Freedom::OpenWithControls;
        for id in design.element_ids() {
            if let Some(state) = frame.latches.get(&id)
                && (sees_controls || design.cell_of(id).is_some_and(CellType::is_clock_gate))
            {
                draft.observe(state.plain);
            }
        }
        for (&id, &state) in design.flip_flops().iter().zip(states).filter(|_| sees_controls) {
            for control in frame.controls(draft, id, state).into_iter().flatten() {
                draft.observe(control);
            }
        }
    }
}
