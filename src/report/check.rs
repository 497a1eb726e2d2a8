//! The statistics of a netlist, and the list of its gates and lines.

use std::io::{self, Write};

use rustc_hash::FxHashMap;
use serde_json::{Value as Json, json};

use super::{Report, counted};
use crate::diagnostic::listed;
use crate::fault::{FaultModel, Line};
use crate::netlist::{Driver, ElementId, NetId};
use crate::view::Model;

pub(crate) struct CheckReport<'a> {
    model: &'a FaultModel<'a>,
    /// Of each net, if the lists are shown.
    levels: Vec<u32>,
    with_lists: bool,
}

impl<'a> CheckReport<'a> {
    pub(crate) fn new(model: &'a FaultModel<'a>, with_lists: bool) -> Self {
        Self { model, levels: if with_lists { model.netlist().levels() } else { Vec::new() }, with_lists }
    }

    /// How many gates there are of each type, the commonest first.
    fn gate_types(&self) -> Vec<(&str, usize)> {
        let netlist = self.model.netlist();
        let mut by_kind = FxHashMap::default();
        for &id in netlist.evaluation_order() {
            *by_kind.entry(netlist.design().kind_of(id)).or_insert(0) += 1;
        }
        let mut by_name = FxHashMap::default();
        for (kind, count) in by_kind {
            *by_name.entry(netlist.design().kind_name(kind)).or_insert(0) += count;
        }
        let mut types: Vec<(&str, usize)> = by_name.into_iter().collect();
        types.sort_by_key(|&(name, count)| (std::cmp::Reverse(count), name));
        types
    }

    /// How many there are of each thing that can bring X into the circuit.
    fn unknowns(&self) -> [(&'static str, usize); 4] {
        let (netlist, design) = (self.model.netlist(), self.model.netlist().design());
        [
            ("latch", design.element_ids().filter(|&id| design.is_latch(id)).count()),
            ("bus", design.nets().filter(|&net| design.is_bus(net)).count()),
            ("black box", design.element_ids().filter(|&id| design.is_black_box(id)).count()),
            ("cut net", netlist.cut_nets().len()),
        ]
    }

    fn names(&self, nets: &[NetId]) -> Vec<&str> {
        nets.iter().map(|&net| self.model.netlist().design().net_name(net)).collect()
    }

    fn level(&self, id: ElementId) -> u32 {
        self.model.netlist().design().outputs_of(id).first().map_or(0, |net| self.levels[net.index()])
    }

    /// Every line with its name and kind, the unmodelled ones last.
    fn lines(&self) -> impl Iterator<Item = (String, &'static str)> {
        let design = self.model.netlist().design();
        let kind = move |line: Line| match (line.branch, design.driver(line.net)) {
            (Some(_), _) => "branch",
            (None, Some(Driver::Element(id))) if design.is_flip_flop(id) => "flip-flop output",
            (None, Some(Driver::Element(_))) => "gate output",
            (None, _) => "input",
        };
        let modelled =
            self.model.line_ids().map(|id| self.model.line(id)).map(move |line| (line, kind(line)));
        let unmodelled = self.model.unmodelled().iter().map(|&line| (line, "unmodelled"));
        modelled.chain(unmodelled).map(|(line, kind)| (self.model.line_name(line), kind))
    }

    fn write_lists(&self, out: &mut dyn Write) -> io::Result<()> {
        let design = self.model.netlist().design();
        writeln!(out, "\nInputs:  {}", self.names(design.primary_inputs()).join(" "))?;
        let outputs: Vec<&str> = design.primary_outputs().iter().map(|output| output.name.as_str()).collect();
        writeln!(out, "Outputs: {}\n\nLevel  Gate", outputs.join(" "))?;
        for id in design.element_ids() {
            let element = design.element(id);
            let [outputs, inputs] = [element.outputs, element.inputs].map(|nets| self.names(nets).join(", "));
            write!(out, "{:>5}  {outputs} = {}({inputs})", self.level(id), design.kind_name(element.kind))?;
            writeln!(out, "{}{}", if element.name.is_empty() { "" } else { "  " }, element.name)?;
        }
        let lines: Vec<_> = self.lines().collect();
        let width = lines.iter().map(|(name, _)| name.chars().count()).fold(4, usize::max).min(40);
        writeln!(out, "\n{:width$}  Kind", "Line")?;
        lines.iter().try_for_each(|(name, kind)| writeln!(out, "{name:width$}  {kind}"))
    }
}

impl Report for CheckReport<'_> {
    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        let netlist = self.model.netlist();
        let statistics = netlist.statistics();
        let counts = [
            counted(statistics.inputs, "input"),
            counted(statistics.outputs, "output"),
            counted(statistics.flip_flops, "flip-flop"),
            counted(statistics.gates, "gate"),
        ];
        writeln!(out, "{}: {}, depth {}", netlist.name(), counts.join(", "), statistics.depth)?;
        let types = self.gate_types();
        if !types.is_empty() {
            let types = types.iter().map(|(name, count)| format!("{count} {name}"));
            writeln!(out, "Gates: {}", listed(types, 8, "and").replace(" more", " more types"))?;
        }
        let unknowns = self.unknowns().into_iter().filter(|&(_, count)| count > 0);
        let unknowns = listed(unknowns.map(|(noun, count)| counted(count, noun)), 4, "and");
        if !unknowns.is_empty() {
            writeln!(out, "Sources of X: {unknowns}")?;
        }
        let kind =
            if self.model.view().model() == Model::StuckAt { "stuck-at fault" } else { "transition fault" };
        let lines = self.model.line_ids().len();
        writeln!(out, "Lines: {lines}, with {}", counted(self.model.faults().len(), kind))?;
        if !self.model.unmodelled().is_empty() {
            let count = counted(self.model.unmodelled().len(), "line");
            writeln!(out, "Unmodelled: {count} feeding only clock, set or clear pins")?;
        }
        if self.with_lists { self.write_lists(out) } else { Ok(()) }
    }

    fn json(&self) -> Json {
        let netlist = self.model.netlist();
        let statistics = netlist.statistics();
        let mut body = json!({
            "name": netlist.name(),
            "inputs": statistics.inputs,
            "outputs": statistics.outputs,
            "flip_flops": statistics.flip_flops,
            "gates": statistics.gates,
            "depth": statistics.depth,
            "gate_types": self.gate_types().into_iter().collect::<Json>(),
            "lines": self.model.line_ids().len(),
            "unmodelled_lines": self.model.unmodelled().len(),
            "faults": self.model.faults().len(),
        });
        for (key, (_, count)) in
            ["latches", "buses", "black_boxes", "cut_nets"].into_iter().zip(self.unknowns())
        {
            body[key] = count.into();
        }
        if self.with_lists {
            let design = netlist.design();
            let gate = |id| {
                let element = design.element(id);
                json!({
                    "name": Some(element.name).filter(|name| !name.is_empty()),
                    "type": design.kind_name(element.kind),
                    "inputs": self.names(element.inputs),
                    "outputs": self.names(element.outputs),
                    "level": self.level(id),
                })
            };
            body["gate_list"] = design.element_ids().map(gate).collect();
            body["line_list"] =
                self.lines().map(|(name, kind)| json!({"name": name, "kind": kind})).collect();
        }
        body
    }
}
