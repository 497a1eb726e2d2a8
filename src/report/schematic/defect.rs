//! What to draw of a diagnosed fault: its line, the failing outputs, and the ways between.

use rustc_hash::FxHashSet;

use super::mark::Mark;
use super::selection::{Port, Selection};
use crate::fault::{Consumer, Fault, FaultModel, Line, LineId};
use crate::logic::Value;
use crate::netlist::{Driver, ElementId, NetId};
use crate::sim::Snapshot;
use crate::view::Observer;

/// A circuit with up to this many elements is drawn whole. Of a larger one, further failing
/// outputs are left out once so many gates are drawn.
const READABLE_GATES: usize = 60;
const MOST_FAILING_OUTPUTS: usize = 16;

pub(super) struct Defect<'a> {
    model: &'a FaultModel<'a>,
    snapshot: Snapshot<'a>,
    fault: Fault,
    /// The lines into the failing outputs, those with the fault's effect first.
    failing: Vec<FailingLine>,
}

struct FailingLine {
    column: usize,
    consumer: Consumer,
    line: LineId,
}

impl<'a> Defect<'a> {
    pub(super) fn new(
        model: &'a FaultModel<'a>,
        stimulus: &[Value],
        fault: Fault,
        columns: &[usize],
    ) -> Self {
        let mut defect =
            Self { model, snapshot: Snapshot::new(model, stimulus, &[fault]), fault, failing: Vec::new() };
        let mut failing: Vec<FailingLine> =
            columns.iter().filter_map(|&column| defect.line_into(column)).collect();
        failing.sort_by_key(|output| !defect.shows_fault(output.line));
        defect.failing = failing;
        defect
    }

    fn shows_fault(&self, line: LineId) -> bool {
        self.snapshot.line(line).shows_fault()
    }

    fn line_to(&self, net: NetId, consumer: Consumer) -> Option<LineId> {
        let branch = self.model.consumers(net).iter().position(|&other| other == consumer)?;
        self.model.find_line(Line { net, branch: Some(branch as u32) }).or(self.model.stem(net))
    }

    /// The line that a response column shows. Of a flip-flop's pins, one with the fault's effect.
    fn line_into(&self, column: usize) -> Option<FailingLine> {
        let design = self.model.netlist().design();
        let pins: Vec<(NetId, Consumer)> = match self.model.view().observer(column) {
            Observer::Output(index) => {
                vec![(design.primary_outputs()[index].net, Consumer::Output(index as u32))]
            }
            Observer::FlipFlop(id) => design
                .inputs_of(id)
                .iter()
                .zip(0..)
                .map(|(&net, pin)| (net, Consumer::Pin(id, pin)))
                .collect(),
        };
        let lines = pins.into_iter().filter_map(|(net, consumer)| {
            Some(FailingLine { column, consumer, line: self.line_to(net, consumer)? })
        });
        lines.min_by_key(|output| !self.shows_fault(output.line))
    }

    pub(super) fn mark(&self, line: LineId) -> Mark {
        let mut mark = Mark::simulated(self.model, &self.snapshot, line);
        if self.failing.iter().any(|output| output.line == line) {
            mark.cross =
                Some(mark.cross.map_or_else(|| "fails".to_owned(), |fault| format!("{fault}, fails")));
        }
        mark
    }

    pub(super) fn selection(&self) -> Selection {
        let netlist = self.model.netlist();
        if netlist.design().element_ids().len() <= READABLE_GATES {
            return Selection::whole(self.model.view());
        }
        let faulty_net = self.model.line(self.fault.line()).net;
        let mut gates: FxHashSet<ElementId> =
            netlist.design().combinational_driver(faulty_net).into_iter().collect();
        let mut ends = Vec::new();
        for output in self.failing.iter().take(MOST_FAILING_OUTPUTS) {
            if gates.len() > READABLE_GATES {
                break;
            }
            let mut line = output.line;
            while let Some((gate, earlier)) = self.step_back(line)
                && gates.insert(gate)
            {
                line = earlier;
            }
            let name = self.model.view().output_names()[output.column].clone();
            ends.push(Port { name, net: self.model.line(output.line).net, consumer: Some(output.consumer) });
        }
        Selection::part(netlist, &gates, ends)
    }

    /// The gate that gives `line` the fault's effect, and an input line that brings it there.
    fn step_back(&self, line: LineId) -> Option<(ElementId, LineId)> {
        let design = self.model.netlist().design();
        let net = self.model.line(line).net;
        if net == self.model.line(self.fault.line()).net || !self.shows_fault(line) {
            return None;
        }
        design.drivers(net).find_map(|driver| {
            let Driver::Element(id) = driver else { return None };
            let pins = design.inputs_of(id).iter().zip(0..).filter(|_| design.passes_values(id));
            let mut lines = pins.filter_map(|(&net, pin)| self.line_to(net, Consumer::Pin(id, pin)));
            Some((id, lines.find(|&line| self.shows_fault(line))?))
        })
    }
}
