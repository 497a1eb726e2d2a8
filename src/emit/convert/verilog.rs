//! The netlist as one flat Verilog module, with a scalar port for every bit.

use rustc_hash::FxHashSet;

use crate::emit::identifier;
use crate::emit::statements::{Statements, constant, wrapped};
use crate::logic::GateKind;
use crate::netlist::{CellType, Driver, ElementId, NetId, Netlist, Storage, Term, TermId};

pub(crate) fn verilog(netlist: &Netlist) -> String {
    let design = netlist.design();
    let mut module = Module { netlist, body: Statements::new(netlist), clock: None };
    let name = |net: NetId| identifier(design.net_name(net)).into_owned();
    let mut outputs = Vec::new();
    let mut second_names = String::new();
    let mut port_names = FxHashSet::default();
    for port in design.primary_outputs() {
        // A Verilog port has one direction and is listed once.
        let is_input =
            design.driver(port.net) == Some(Driver::PrimaryInput) && design.net_name(port.net) == port.name;
        let own_name = match port_names.insert(port.name.as_str()) && !is_input {
            true => port.name.clone(),
            false => module.body.namer.fresh(&format!("{}_out", port.name)),
        };
        if own_name != design.net_name(port.net) {
            put!(second_names, "  assign {} = {};", identifier(&own_name), name(port.net));
        }
        outputs.push(identifier(&own_name).into_owned());
    }

    let mut flip_flops = design.storage_cells().enumerate().peekable();
    let mut registers = FxHashSet::default();
    for id in design.element_ids() {
        let pins: Vec<String> = design.inputs_of(id).iter().map(|&net| name(net)).collect();
        match flip_flops.next_if(|(_, (next, ..))| *next == id) {
            Some((index, (_, cell, storage))) => {
                registers.extend(cell.state_output().map(|pin| design.outputs_of(id)[pin]));
                module.flip_flop(id, index, cell, storage, &pins);
            }
            None => module.body.drive_outputs(id, &pins, ""),
        }
    }

    let inputs = design.primary_inputs().iter().map(|&net| name(net));
    let inputs: Vec<String> = module.clock.into_iter().chain(inputs).collect();
    let is_wire = |net: &NetId| {
        let is_port =
            design.driver(*net) == Some(Driver::PrimaryInput) || port_names.contains(design.net_name(*net));
        !is_port && !registers.contains(net)
    };
    let mut text = String::new();
    put!(text, "module {} ({});", identifier(design.name()), wrapped(inputs.iter().chain(&outputs)));
    for (keyword, names) in [
        ("input", wrapped(&inputs)),
        ("output", wrapped(&outputs)),
        ("reg", wrapped(design.nets().filter(|net| registers.contains(net)).map(name))),
        ("wire", wrapped(design.nets().filter(is_wire).map(name))),
    ] {
        if !names.is_empty() {
            put!(text, "  {keyword} {names};");
        }
    }
    put!(text, "\n{}{second_names}endmodule", module.body.text);
    text
}

struct Module<'n> {
    netlist: &'n Netlist,
    body: Statements<'n>,
    /// The port that is added for flip-flops that come without a clock.
    clock: Option<String>,
}

impl Module<'_> {
    fn flip_flop(
        &mut self,
        id: ElementId,
        index: usize,
        cell: &CellType,
        storage: &Storage,
        pins: &[String],
    ) {
        let (netlist, design) = (self.netlist, self.netlist.design());
        let column = &netlist.input_names()[netlist.input_names().len() - design.flip_flops().len() + index];
        let mut state = identifier(column).into_owned();
        if cell.state_output().is_none() {
            state = identifier(&self.body.namer.fresh(column)).into_owned();
            put!(self.body.text, "  reg {state};");
        }
        let mut data = self.body.expressions(cell, &[storage.next_state], pins, &state).concat();
        if design.plain_data_net(id).is_none() {
            data = self.body.wire(&netlist.output_names()[design.primary_outputs().len() + index], &data);
        }
        let (mut events, mut branches) = (Vec::new(), String::new());
        events.push(match storage.clock {
            Some(clock) => self.event(cell, clock, pins, &state).0,
            None => format!("posedge {}", self.clock.get_or_insert_with(|| self.body.namer.fresh("clock"))),
        });
        for (term, value) in [(storage.clear, false), (storage.preset, true)] {
            if let Some((event, condition)) = term.map(|term| self.event(cell, term, pins, &state)) {
                events.push(event);
                branches += &format!("if ({condition}) {state} <= {}; else ", constant(value));
            }
        }
        put!(self.body.text, "  always @({}) {branches}{state} <= {data};", events.join(" or "));
        self.body.drive_outputs(id, pins, &state);
    }

    /// The edge at which `term` rises, and the condition that it is 1.
    fn event(&mut self, cell: &CellType, term: TermId, pins: &[String], state: &str) -> (String, String) {
        let (term, edge, negation) = match &cell.terms[term.index()] {
            Term::Gate(GateKind::Not, operand) => (operand[0], "negedge", "!"),
            _ => (term, "posedge", ""),
        };
        let mut signal = self.body.expressions(cell, &[term], pins, state).concat();
        if !pins.contains(&signal) {
            signal = self.body.wire("control", &signal);
        }
        (format!("{edge} {signal}"), format!("{negation}{signal}"))
    }
}
