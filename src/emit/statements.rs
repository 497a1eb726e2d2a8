//! Gates and cells as Verilog statements.
//!
//! Verilog's primitives and bitwise operators treat X as our gates do, so the text gives the
//! same three-valued results as our own simulation.

use rustc_hash::FxHashMap;

use super::namer::Namer;
use crate::logic::GateKind;
use crate::netlist::{CellType, Driver, ElementId, ElementKind, NetId, Netlist, Term, TermId, Wiring};
use crate::text::identifier;

/// A subexpression gets a wire of its own if it is this long and used twice, or this deep.
const LONGEST_REPEATED: usize = 200;
const DEEPEST: usize = 24;

/// The inside of a module, as it is being written.
pub(super) struct Statements<'n> {
    pub(super) netlist: &'n Netlist,
    pub(super) namer: Namer<'n>,
    pub(super) text: String,
    /// How to refer to the nets that are not wires of their own names.
    pub(super) references: FxHashMap<NetId, String>,
    /// If set, what stands for the inverted state of the cell that is being written.
    pub(super) complement: Option<String>,
}

#[derive(Clone, Default)]
struct Expression {
    text: String,
    /// Zero for a name or a constant.
    depth: usize,
    needs_brackets: bool,
}

impl Expression {
    fn atom(text: &str) -> Self {
        Self { text: text.to_owned(), ..Self::default() }
    }

    fn operand(&self) -> String {
        if self.needs_brackets { format!("({})", self.text) } else { self.text.clone() }
    }

    fn gate(kind: GateKind, operands: &[&Self]) -> Self {
        let operator = match kind.controlling_value() {
            Some(false) => " & ",
            Some(true) => " | ",
            None => " ^ ",
        };
        let depth = 1 + operands.iter().map(|operand| operand.depth).max().unwrap_or(0);
        let plain = match operands {
            [] if kind == GateKind::Unknown => return Self::atom("1'bx"),
            [] => return Self::atom(constant(kind.inverts())),
            [only] => (*only).clone(),
            _ => {
                let operands: Vec<String> = operands.iter().map(|operand| operand.operand()).collect();
                Self { text: operands.join(operator), depth, needs_brackets: true }
            }
        };
        match (kind.inverts(), plain.depth) {
            (false, _) => plain,
            (true, 0) => Self { text: format!("~{}", plain.text), depth, needs_brackets: false },
            (true, _) => Self { text: format!("~({})", plain.text), depth, needs_brackets: false },
        }
    }
}

pub(super) fn constant(value: bool) -> &'static str {
    if value { "1'b1" } else { "1'b0" }
}

impl<'n> Statements<'n> {
    pub(super) fn new(netlist: &'n Netlist) -> Self {
        Self {
            netlist,
            namer: Namer::new(netlist),
            text: String::new(),
            references: FxHashMap::default(),
            complement: None,
        }
    }

    pub(super) fn net(&self, net: NetId) -> String {
        let own = || identifier(self.netlist.design().net_name(net)).into_owned();
        self.references.get(&net).cloned().unwrap_or_else(own)
    }

    /// Declares a wire with a name like `wanted`, and returns its identifier.
    pub(super) fn wire(&mut self, wanted: &str, value: &str) -> String {
        let wire = identifier(&self.namer.fresh(wanted)).into_owned();
        put!(self.text, "  wire {wire};\n  assign {wire} = {value};");
        wire
    }

    /// An expression for each of `roots`, given one for each pin and for the state.
    pub(super) fn expressions(
        &mut self,
        cell: &CellType,
        roots: &[TermId],
        pins: &[String],
        state: &str,
    ) -> Vec<String> {
        let mut terms: Vec<Expression> = Vec::with_capacity(cell.terms.len());
        let inverted_state =
            cell.latch.as_ref().and_then(|latch| latch.inverted_state).filter(|_| self.complement.is_some());
        for (term, uses) in cell.terms.iter().zip(cell.term_uses(roots.iter().copied())) {
            let mut expression = match term {
                _ if uses == 0 => Expression::default(),
                _ if inverted_state == Some(TermId::new(terms.len())) => {
                    Expression::atom(self.complement.as_deref().unwrap_or_default())
                }
                Term::Pin(pin) => Expression::atom(&pins[*pin as usize]),
                Term::State => Expression::atom(state),
                Term::Gate(kind, operands) => {
                    Expression::gate(*kind, &operands.iter().map(|id| &terms[id.index()]).collect::<Vec<_>>())
                }
            };
            let is_costly = uses > 1 && expression.depth > 0 && expression.text.len() > LONGEST_REPEATED;
            if is_costly || expression.depth >= DEEPEST {
                expression = Expression::atom(&self.wire("term", &expression.text));
            }
            terms.push(expression);
        }
        roots.iter().map(|root| terms[root.index()].text.clone()).collect()
    }

    /// Drives the outputs of an element from `pins`, and those of a flip-flop or latch from `state`.
    /// An output that is `state` itself is left alone.
    pub(super) fn drive_outputs(&mut self, id: ElementId, pins: &[String], state: &str) {
        let design = self.netlist.design();
        let element = design.element(id);
        let cell = match element.kind {
            ElementKind::Gate(kind) => return self.primitive(id, kind, pins),
            ElementKind::Cell(cell) => design.cell_type(cell),
        };
        let roots: Vec<TermId> = cell.output_terms().collect();
        let mut values = self.expressions(cell, &roots, pins, state);
        let enables = values.split_off(cell.outputs.len());
        for (pin, (value, &net)) in values.iter().zip(element.outputs).enumerate() {
            let output = self.net(net);
            let is_name = value == state || pins.contains(value) || self.complement.as_ref() == Some(value);
            match cell.three_state.iter().position(|&(floating, _)| floating == pin) {
                _ if output == state => {}
                _ if cell.is_weak => self.pull(&output, value),
                Some(index) => put!(self.text, "  assign {output} = {} ? {value} : 1'bz;", enables[index]),
                None => self.drive(net, value, is_name),
            }
        }
    }

    fn primitive(&mut self, id: ElementId, kind: GateKind, pins: &[String]) {
        let element = self.netlist.design().element(id);
        let net = element.outputs[0];
        if pins.is_empty() || self.is_driven_in_parallel(net) {
            let pins: Vec<Expression> = pins.iter().map(|pin| Expression::atom(pin)).collect();
            return self.drive(net, &Expression::gate(kind, &pins.iter().collect::<Vec<_>>()).text, false);
        }
        let instance = match element.name {
            "" => String::new(),
            name => format!("{} ", identifier(&self.namer.fresh(name))),
        };
        let output = self.net(net);
        put!(self.text, "  {} {instance}({output}, {});", kind.name().to_lowercase(), pins.join(", "));
    }

    /// `assign y = a` would be a second name for the net, not a net of its own. And an output that is
    /// only assigned x is left out when it is read.
    fn drive(&mut self, net: NetId, value: &str, is_name: bool) {
        let output = self.net(net);
        if self.is_driven_in_parallel(net) {
            put!(self.text, "  bufif1 ({output}, {value}, 1'b1);");
        } else if is_name || value == "1'bx" || self.netlist.design().is_bus(net) && value.starts_with("1'b")
        {
            put!(self.text, "  buf ({output}, {value});");
        } else {
            put!(self.text, "  assign {output} = {value};");
        }
    }

    /// Both pulls together are a weak X, as a bus holder is to us.
    fn pull(&mut self, output: &str, value: &str) {
        for (primitive, level) in [("pullup", true), ("pulldown", false)] {
            if value != constant(!level) {
                put!(self.text, "  {primitive} ({output});");
            }
        }
    }

    /// Outside a library, only three-state drivers can share a plain wire.
    fn is_driven_in_parallel(&self, net: NetId) -> bool {
        let design = self.netlist.design();
        let is_firm =
            |driver: &Driver| matches!(*driver, Driver::Element(id) if design.always_drives(id, net));
        design.wiring(net) == Wiring::Wire
            && !design.further_drivers(net).is_empty()
            && design.drivers(net).filter(is_firm).nth(1).is_some()
    }
}

/// The function of a cell's first output in terms of its pins, unless that needs several statements.
#[cfg(feature = "cli")]
pub(crate) fn formula(netlist: &Netlist, cell: &CellType) -> Option<String> {
    let mut body = Statements::new(netlist);
    let expression = body.expressions(cell, &[cell.outputs.first()?.1], &cell.inputs, "").concat();
    body.text.is_empty().then_some(expression)
}

/// Items with commas between them, in lines of a readable length.
pub(super) fn wrapped<S: AsRef<str>>(items: impl IntoIterator<Item = S>) -> String {
    let (mut text, mut line_start) = (String::new(), 0);
    for item in items {
        if text.len() - line_start + item.as_ref().len() > 90 && !text.is_empty() {
            text.push_str(",\n    ");
            line_start = text.len();
        } else if !text.is_empty() {
            text.push_str(", ");
        }
        text.push_str(item.as_ref());
    }
    text
}
