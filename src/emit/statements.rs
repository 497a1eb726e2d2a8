//! Gates and cells as Verilog statements.
//!
//! Verilog's primitives and bitwise operators treat X as our gates do, so the text gives the
//! same three-valued results as our own simulation.

use super::identifier;
use super::namer::Namer;
use crate::logic::GateKind;
use crate::netlist::{CellType, ElementId, ElementKind, Netlist, Term, TermId};

/// A subexpression gets a wire of its own if it is this long and used twice, or this deep.
const LONGEST_REPEATED: usize = 200;
const DEEPEST: usize = 24;

/// The inside of a module, as it is being written.
pub(super) struct Statements<'n> {
    netlist: &'n Netlist,
    pub(super) namer: Namer<'n>,
    pub(super) text: String,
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
        Self { netlist, namer: Namer::new(netlist), text: String::new() }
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
        for (term, uses) in cell.terms.iter().zip(cell.term_uses(roots.iter().copied())) {
            let mut expression = match term {
                _ if uses == 0 => Expression::default(),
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

    /// Drives the outputs of an element from `pins`, or those of a flip-flop from `state`.
    /// An output that is `state` itself is left alone.
    pub(super) fn drive_outputs(&mut self, id: ElementId, pins: &[String], state: &str) {
        let design = self.netlist.design();
        let element = design.element(id);
        let output = |pin: usize| identifier(design.net_name(element.outputs[pin]));
        match element.kind {
            ElementKind::Gate(kind) if pins.is_empty() => {
                put!(self.text, "  assign {} = {};", output(0), constant(kind.inverts()));
            }
            ElementKind::Gate(kind) => {
                let instance = match element.name {
                    "" => String::new(),
                    name => format!("{} ", identifier(&self.namer.fresh(name))),
                };
                let primitive = kind.name().to_lowercase();
                put!(self.text, "  {primitive} {instance}({}, {});", output(0), pins.join(", "));
            }
            ElementKind::Cell(cell) => {
                let cell = design.cell_type(cell);
                let roots: Vec<TermId> = cell.outputs.iter().map(|(_, term)| *term).collect();
                for (pin, value) in self.expressions(cell, &roots, pins, state).iter().enumerate() {
                    match output(pin) {
                        output if output == state => {}
                        // `assign y = a` would be a second name for the net, not a net of its own.
                        output if value == state || pins.contains(value) => {
                            put!(self.text, "  buf ({output}, {value});");
                        }
                        output => put!(self.text, "  assign {output} = {value};"),
                    }
                }
            }
        }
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
