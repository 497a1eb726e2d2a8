//! Flip-flops and latches as `always` blocks.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::ports::Ports;
use crate::emit::statements::{Statements, constant};
use crate::logic::{GateKind, Value};
use crate::netlist::{CellType, Cofactor, ElementId, Level, NetId, Netlist, Storage, Term, TermId};
use crate::text::identifier;

/// A signal, and the level at which it is active.
#[derive(Clone)]
struct Control {
    signal: String,
    level: bool,
}

/// The one statement of a flip-flop.
struct Block {
    state: String,
    data: String,
    clock: Control,
    /// In their order of priority, each with the value that it gives.
    resets: Vec<(Control, bool)>,
}

impl Block {
    fn text(&self) -> String {
        let controls = [&self.clock].into_iter().chain(self.resets.iter().map(|(control, _)| control));
        let edge = |control: &Control| {
            format!("{} {}", if control.level { "posedge" } else { "negedge" }, control.signal)
        };
        let branch = |(control, value): &(Control, bool)| {
            let negation = if control.level { "" } else { "!" };
            format!("if ({negation}{}) {} <= {}; else ", control.signal, self.state, constant(*value))
        };
        let events: Vec<String> = controls.map(edge).collect();
        format!(
            "always @({}) {}{} <= {};",
            events.join(" or "),
            self.resets.iter().map(branch).collect::<String>(),
            self.state,
            self.data
        )
    }
}

pub(super) struct StorageWriter<'n> {
    netlist: &'n Netlist,
    /// Whether flip-flops are instances of [`Self::modules`].
    uses_modules: bool,
    modules: BTreeMap<String, String>,
    flip_flops_written: usize,
    /// The nets that `always` blocks assign.
    pub(super) registers: FxHashSet<NetId>,
    /// The port that is added for flip-flops that come without a clock.
    pub(super) clock: Option<String>,
}

impl<'n> StorageWriter<'n> {
    pub(super) fn new(netlist: &'n Netlist, uses_modules: bool) -> Self {
        Self {
            netlist,
            uses_modules,
            modules: BTreeMap::new(),
            flip_flops_written: 0,
            registers: FxHashSet::default(),
            clock: None,
        }
    }

    pub(super) fn modules(self) -> String {
        self.modules.into_values().collect()
    }

    pub(super) fn write(&mut self, body: &mut Statements<'_>, id: ElementId, pins: &[String], ports: &Ports) {
        let design = self.netlist.design();
        let Some((cell, storage)) = design.stored_bit(id) else { return };
        let is_variable = cell.latch.is_some() || !self.uses_modules;
        let can_be_state = |&pin: &usize| {
            let net = design.outputs_of(id)[pin];
            !(design.is_bus(net) || is_variable && self.uses_modules && ports.has_bit(design.net_name(net)))
        };
        let state = match cell.state_output().filter(can_be_state).map(|pin| design.outputs_of(id)[pin]) {
            Some(net) => {
                self.registers.extend(is_variable.then_some(net));
                body.net(net)
            }
            None => {
                let name = format!("{}.state", design.net_name(design.outputs_of(id)[0]));
                let state = identifier(&body.namer.fresh(&name)).into_owned();
                put!(body.text, "  {} {state};", if is_variable { "reg" } else { "wire" });
                state
            }
        };
        if cell.latch.is_some() {
            return latch(body, id, (cell, storage), pins, &state);
        }
        let block = self.flip_flop(body, id, (cell, storage), pins, state);
        body.drive_outputs(id, pins, &block.state);
    }

    fn flip_flop(
        &mut self,
        body: &mut Statements<'_>,
        id: ElementId,
        (cell, storage): (&CellType, &Storage),
        pins: &[String],
        state: String,
    ) -> Block {
        let design = self.netlist.design();
        self.flip_flops_written +=
            design.flip_flops()[self.flip_flops_written..].partition_point(|&other| other < id);
        let mut data = body.expressions(cell, &[storage.next_state], pins, &state).concat();
        if design.plain_data_net(id).is_none() {
            data = body.wire(
                &self.netlist.output_names()[design.primary_outputs().len() + self.flip_flops_written],
                &data,
            );
        }
        let clock = match storage.clock {
            Some(clock) => control(body, cell, clock, pins, &state),
            None => Control {
                signal: self.clock.get_or_insert_with(|| body.namer.fresh("clock")).clone(),
                level: true,
            },
        };
        let mut resets: Vec<(TermId, bool)> = [(storage.clear, false), (storage.preset, true)]
            .into_iter()
            .filter_map(|(term, value)| Some((term?, value)))
            .collect();
        // A clear that is written as giving way to the preset is a plain pin once the preset is tested first.
        let yielding = storage.clear.zip(storage.preset).and_then(|(clear, preset)| {
            let preset = Cofactor::of(cell, preset).literal()?;
            Cofactor::of(cell, clear).with([preset]).value().filter(|is_clear| !is_clear)?;
            Cofactor::of(cell, clear).with([preset.inverse()]).literal()
        });
        if yielding.is_some() || storage.both_active[0] == Value::One {
            resets.reverse();
        }
        let reset = |(term, value): (TermId, bool)| match yielding.filter(|_| !value) {
            Some(Level { pin, value: level }) => (Control { signal: pins[pin].clone(), level }, value),
            None => (control(body, cell, term, pins, &state), value),
        };
        let block = Block { resets: resets.into_iter().map(reset).collect(), state, data, clock };
        let statement = if self.uses_modules { self.instance(body, id, &block) } else { block.text() };
        put!(body.text, "  {statement}");
        block
    }

    /// An instance of a module that has `block` on its pins.
    fn instance(&mut self, body: &mut Statements<'_>, id: ElementId, block: &Block) -> String {
        let design = self.netlist.design();
        let reset_pin = |value: bool| if value { "S" } else { "R" };
        let controls = [("C", &block.clock)]
            .into_iter()
            .chain(block.resets.iter().map(|(control, value)| (reset_pin(*value), control)));
        let kind: String = controls
            .clone()
            .map(|(pin, control)| format!("_{}{pin}", if control.level { "" } else { "n" }))
            .collect();
        let module = identifier(&format!("{}_dff{kind}", design.name())).into_owned();
        let on_pin = |pin: &str, control: &Control| Control { signal: pin.to_owned(), level: control.level };
        self.modules.entry(module.clone()).or_insert_with(|| {
            let resets = block
                .resets
                .iter()
                .map(|(control, value)| (on_pin(reset_pin(*value), control), *value))
                .collect();
            let inside =
                Block { state: "Q".into(), data: "D".into(), clock: on_pin("C", &block.clock), resets };
            let inputs: String = controls.clone().map(|(pin, _)| format!("{pin}, ")).collect();
            format!("\nmodule {module} (input {inputs}D, output reg Q);\n  {}\nendmodule\n", inside.text())
        });
        let connections: String =
            controls.map(|(pin, control)| format!(".{pin}({}), ", control.signal)).collect();
        let name = match design.element(id).name {
            "" => body.namer.fresh(&format!("{}_reg", design.element_label(id))),
            name => body.namer.fresh(name),
        };
        format!("{module} {} ({connections}.D({}), .Q({}));", identifier(&name), block.data, block.state)
    }
}

/// An edge needs a net, so other logic gets a wire of its own.
fn control(
    body: &mut Statements<'_>,
    cell: &CellType,
    term: TermId,
    pins: &[String],
    state: &str,
) -> Control {
    let (term, level) = match &cell.terms[term.index()] {
        Term::Gate(GateKind::Not, operand) => (operand[0], false),
        _ => (term, true),
    };
    let mut signal = body.expressions(cell, &[term], pins, state).concat();
    if !pins.contains(&signal) {
        signal = body.wire("control", &signal);
    }
    Control { signal, level }
}

/// A complement that is not always the state's inverse is a latch of its own.
fn latch(
    body: &mut Statements<'_>,
    id: ElementId,
    (cell, latch): (&CellType, &Storage),
    pins: &[String],
    state: &str,
) {
    let mut expression = |term: TermId| body.expressions(cell, &[term], pins, state).concat();
    let [enable, clear, preset] =
        [latch.clock, latch.clear, latch.preset].map(|term| term.map(&mut expression));
    let data = expression(latch.next_state);
    let block = |variable: &str, inverts: bool| {
        let both = latch.both_active[usize::from(inverts)].known().map_or("1'bx", constant);
        let branches = [
            (
                clear.as_ref().zip(preset.as_ref()).map(|(clear, preset)| format!("({clear}) & ({preset})")),
                both.to_owned(),
            ),
            (clear.clone(), constant(inverts).to_owned()),
            (preset.clone(), constant(!inverts).to_owned()),
            (enable.clone(), if inverts { format!("~({data})") } else { data.clone() }),
        ];
        let branches = branches
            .into_iter()
            .filter_map(|(condition, value)| Some(format!("if ({}) {variable} <= {value};", condition?)));
        format!("  always @* {}\n", branches.collect::<Vec<_>>().join(" else "))
    };
    body.text.push_str(&block(state, false));
    if latch.inverted_state.is_some() {
        let name = format!("{}.complement", body.netlist.design().element_label(id));
        let complement = identifier(&body.namer.fresh(&name)).into_owned();
        put!(body.text, "  reg {complement};\n{}", block(&complement, true).trim_end());
        body.complement = Some(complement);
    }
    body.drive_outputs(id, pins, state);
    body.complement = None;
}
