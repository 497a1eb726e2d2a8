//! The scanned circuit as a module in which every line is a wire that can be forced or delayed.
//!
//! It is written from the design, not from the graph that the engines run on, so a simulator
//! that agrees with them also confirms how cells were expanded and where faults were put.

use rustc_hash::{FxHashMap, FxHashSet};

use super::unknowns::{self, Drive};
use crate::emit::statements::{Statements, wrapped};
use crate::fault::{Consumer, FaultModel, LineId};
use crate::logic::Value;
use crate::netlist::{Design, ElementId, ElementKind, NetId, TermId};
use crate::text::identifier;

pub(super) const MODULE: &str = "stuckat_tb_circuit";

/// Passes its input on, after delays that the testbench sets while it runs.
const DELAY_MODULE: &str = "
module stuckat_tb_delay (output late, input early);
  integer rise = 0, fall = 0;
  assign #(rise, fall) late = early;
endmodule
";

pub(super) struct CircuitCopy {
    pub(super) text: String,
    /// For each line, the identifier of its wire, or of its delay if it has one.
    pub(super) handles: Vec<String>,
}

struct Writer<'a> {
    design: &'a Design,
    body: Statements<'a>,
    handles: Vec<String>,
    branches: FxHashMap<Consumer, String>,
    /// For a stem with a delay, the wire before it.
    early_stems: FxHashMap<NetId, String>,
    /// What is put on each bus, and on each net that is cut.
    drives: FxHashMap<NetId, Vec<Drive>>,
}

/// The module has one cycle's inputs and states as its first port, and the outputs and next states as its second.
pub(super) fn write(model: &FaultModel<'_>, delayed: &FxHashSet<LineId>) -> CircuitCopy {
    let view = model.view();
    let netlist = model.netlist();
    let design = netlist.design();
    let mut writer = Writer {
        design,
        body: Statements::new(netlist),
        handles: Vec::new(),
        branches: FxHashMap::default(),
        early_stems: FxHashMap::default(),
        drives: netlist.cut_nets().iter().map(|&net| (net, Vec::new())).collect(),
    };
    let stimulus = writer.body.namer.fresh("stimulus");
    let response = writer.body.namer.fresh("response");
    writer.add_lines(model, delayed);
    for (column, &net) in view.modelled_inputs().iter().enumerate() {
        writer.drive(net, Drive::from_tester(format!("{stimulus}[{column}]")));
    }
    let black_boxes = design.element_ids().filter(|&id| design.is_black_box(id));
    for id in netlist.evaluation_order().iter().copied().filter(|&id| view.models(id)).chain(black_boxes) {
        writer.add_element(id, "");
    }
    let outputs = (0..).zip(design.primary_outputs());
    let mut columns: Vec<String> =
        outputs.map(|(index, port)| writer.wire_into(Consumer::Output(index), port.net)).collect();
    for (column, (id, cell, storage)) in (view.modelled_inputs().len()..).zip(design.storage_cells()) {
        let state = format!("{stimulus}[{column}]");
        writer.add_element(id, &state);
        columns.extend(writer.body.expressions(cell, &[storage.next_state], &writer.pins_of(id), &state));
    }
    for net in design.nets() {
        if let Some(drives) = writer.drives.remove(&net) {
            let heard = if netlist.is_cut(net) { &[][..] } else { &drives };
            let value = unknowns::bus_value(&mut writer.body, design.wiring(net), heard);
            writer.assign(net, &value);
        }
    }

    let mut text = String::new();
    let width = view.modelled_inputs().len() + design.flip_flops().len();
    put!(text, "\n// The circuit with its flip-flops scanned, and a wire for every line.");
    put!(text, "module {MODULE} ({stimulus}, {response});");
    put!(text, "  input [0:{}] {stimulus};", width.saturating_sub(1));
    put!(text, "  output [0:{}] {response};", columns.len().saturating_sub(1));
    text.push_str(&writer.body.text);
    if !columns.is_empty() {
        put!(text, "  assign {response} = {{{}}};", wrapped(columns));
    }
    put!(text, "endmodule");
    if !delayed.is_empty() {
        text.push_str(DELAY_MODULE);
    }
    CircuitCopy { text, handles: writer.handles }
}

impl Writer<'_> {
    fn stem(&self, net: NetId) -> String {
        identifier(self.design.net_name(net)).into_owned()
    }

    fn fresh(&mut self, wanted: &str) -> String {
        identifier(&self.body.namer.fresh(wanted)).into_owned()
    }

    fn add_lines(&mut self, model: &FaultModel<'_>, delayed: &FxHashSet<LineId>) {
        for net in self.design.nets() {
            let stem = self.stem(net);
            put!(self.body.text, "  wire {stem};");
        }
        for id in model.line_ids() {
            let line = model.line(id);
            let stem = self.stem(line.net);
            let handle = match (line.branch, delayed.contains(&id)) {
                (None, false) => stem,
                (None, true) => {
                    let early = self.fresh(&format!("{}_early", model.line_name(line)));
                    put!(self.body.text, "  wire {early};");
                    self.early_stems.insert(line.net, early.clone());
                    self.add_delay(id, &stem, &early)
                }
                (Some(branch), is_delayed) => {
                    let wire = self.fresh(&model.line_name(line));
                    self.branches.insert(model.consumers(line.net)[branch as usize], wire.clone());
                    if is_delayed {
                        put!(self.body.text, "  wire {wire};");
                        self.add_delay(id, &wire, &stem)
                    } else {
                        put!(self.body.text, "  wire {wire}; buf ({wire}, {stem});");
                        wire
                    }
                }
            };
            self.handles.push(handle);
        }
    }

    fn add_delay(&mut self, line: LineId, late: &str, early: &str) -> String {
        let instance = self.fresh(&format!("delay{}", line.index()));
        put!(self.body.text, "  stuckat_tb_delay {instance} ({late}, {early});");
        instance
    }

    fn wire_into(&self, consumer: Consumer, net: NetId) -> String {
        self.branches.get(&consumer).cloned().unwrap_or_else(|| self.stem(net))
    }

    fn pins_of(&self, id: ElementId) -> Vec<String> {
        let pins = (0..).zip(self.design.inputs_of(id));
        pins.map(|(pin, &net)| self.wire_into(Consumer::Pin(id, pin), net)).collect()
    }

    /// The wire that a net's driver is connected to.
    fn source(&self, net: NetId) -> String {
        self.early_stems.get(&net).cloned().unwrap_or_else(|| self.stem(net))
    }

    /// A buffer, because `assign y = a` would be a second name for `a`, and a force on one would reach both.
    fn assign(&mut self, net: NetId, value: &str) {
        let source = self.source(net);
        put!(self.body.text, "  buf ({source}, {value});");
    }

    fn is_resolved(&self, net: NetId) -> bool {
        self.design.is_bus(net) || self.drives.contains_key(&net)
    }

    fn drive(&mut self, net: NetId, drive: Drive) {
        if self.is_resolved(net) {
            self.drives.entry(net).or_default().push(drive);
        } else {
            self.assign(net, &drive.value);
        }
    }

    /// `state` counts only for a flip-flop.
    fn add_element(&mut self, id: ElementId, state: &str) {
        let pins = self.pins_of(id);
        let outputs = self.design.outputs_of(id);
        let cell = match self.design.kind_of(id) {
            ElementKind::Cell(cell) => self.design.cell_type(cell),
            ElementKind::Gate(kind) if pins.is_empty() => {
                return self.drive(outputs[0], Drive::strong(unknowns::literal(kind.evaluate([])), None));
            }
            ElementKind::Gate(kind) => {
                let mut output = self.source(outputs[0]);
                if self.is_resolved(outputs[0]) {
                    output = self.fresh("drive");
                    put!(self.body.text, "  wire {output};");
                    self.drive(outputs[0], Drive::strong(output.clone(), None));
                }
                return put!(
                    self.body.text,
                    "  {} ({output}, {});",
                    kind.name().to_lowercase(),
                    pins.join(", ")
                );
            }
        };
        if cell.is_black_box {
            let unknown = unknowns::literal(Value::X);
            for &net in outputs {
                self.drive(net, Drive::strong(unknown.clone(), Some(unknown.clone())));
            }
            return;
        }
        let roots: Vec<TermId> = cell.output_terms().collect();
        let values = match &cell.latch {
            Some(latch) => unknowns::latch_terms(&mut self.body, cell, latch, &roots, &pins),
            None => self.body.expressions(cell, &roots, &pins, state),
        };
        let (values, enables) = values.split_at(outputs.len());
        for (pin, (&net, value)) in outputs.iter().zip(values).enumerate() {
            let enable = cell.three_state.iter().position(|&(floating, _)| floating == pin);
            let drive = Drive::strong(value.clone(), enable.map(|at| enables[at].clone()));
            self.drive(net, if cell.is_weak { drive.weakened() } else { drive });
        }
    }
}
