//! .bench and .ckt, which have only primitive gates and flip-flops without a clock.

use std::borrow::Cow;

use crate::emit::namer::Namer;
use crate::logic::GateKind;
use crate::netlist::{CellType, ElementId, ElementKind, NetId, Netlist, Term, TermId};
use crate::text::percent_encoded;
use crate::view::{Reach, View};

/// How the design's own XOR and XNOR gates are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Parity {
    /// With all their inputs.
    AsItIs,
    /// As gates of two inputs, which ABC needs.
    TwoInputs,
}

pub(crate) fn bench(netlist: &Netlist, parity: Parity) -> String {
    fn spell(name: &str) -> Cow<'_, str> {
        percent_encoded(name, |character| "(),=#".contains(character))
    }
    let list = GateList::of(netlist, parity);
    let mut text = format!("# {}\n\n", spell(netlist.name()));
    list.inputs().for_each(|name| put!(text, "INPUT({})", spell(name)));
    text.push('\n');
    list.outputs().for_each(|name| put!(text, "OUTPUT({})", spell(name)));
    text.push('\n');
    for Gate { kind, output, inputs } in &list.gates {
        let (output, inputs) =
            (spell(output), inputs.iter().map(|name| spell(name)).collect::<Vec<_>>().join(", "));
        match kind {
            // These are the spellings that ABC reads.
            Some(GateKind::Const0) => put!(text, "{output} = gnd"),
            Some(GateKind::Const1) => put!(text, "{output} = vdd"),
            Some(GateKind::Buf) => put!(text, "{output} = BUFF({inputs})"),
            _ => put!(text, "{output} = {}({inputs})", kind.map_or("DFF", GateKind::name)),
        }
    }
    text
}

pub(crate) fn ckt(netlist: &Netlist, parity: Parity) -> String {
    fn spell(name: &str) -> Cow<'_, str> {
        // At the start of a file, the last three could make it look like Verilog or JSON.
        percent_encoded(name, |character| "$;#`*{".contains(character))
    }
    let list = GateList::of(netlist, parity);
    let mut text = format!("$ {}\n\n", spell(netlist.name()));
    list.inputs().for_each(|name| put!(text, "{:<23} $... primary input", spell(name)));
    text.push('\n');
    list.outputs().for_each(|name| put!(text, "{:<23} $... primary output", spell(name)));
    put!(text, "\n$ Output        Type    Inputs");
    for Gate { kind, output, inputs } in &list.gates {
        let inputs = inputs.iter().map(|name| spell(name)).collect::<Vec<_>>().join("  ");
        let kind = kind.map_or("DFF", GateKind::name).to_lowercase();
        put!(text, "{}", format!("{:<15} {kind:<7} {inputs}", spell(output)).trim_end());
    }
    text
}

struct Gate<'n> {
    /// `None` for a flip-flop.
    kind: Option<GateKind>,
    output: Cow<'n, str>,
    inputs: Vec<Cow<'n, str>>,
}

/// The netlist with its cells expanded, and without the logic of its clocks and resets.
struct GateList<'n> {
    netlist: &'n Netlist,
    view: View<'n>,
    namer: Namer<'n>,
    gates: Vec<Gate<'n>>,
}

impl<'n> GateList<'n> {
    fn of(netlist: &'n Netlist, parity: Parity) -> Self {
        let design = netlist.design();
        let mut list =
            Self { netlist, view: View::ideal_scan(netlist), namer: Namer::new(netlist), gates: Vec::new() };
        let mut flip_flops = 0..;
        for id in design.element_ids() {
            let is_modelled = |net: &NetId| list.view.reach(*net) != Reach::Unmodelled;
            match design.kind_of(id) {
                ElementKind::Cell(cell) if design.is_flip_flop(id) => {
                    list.flip_flop(id, design.cell_type(cell), flip_flops.next().unwrap_or_default());
                }
                _ if !design.outputs_of(id).iter().any(is_modelled) => {}
                ElementKind::Cell(cell) => list.cell_outputs(id, design.cell_type(cell), ""),
                ElementKind::Gate(kind) => {
                    let inputs = design.inputs_of(id).iter().map(|&net| list.name(net)).collect();
                    let output = list.name(design.outputs_of(id)[0]);
                    match parity {
                        Parity::AsItIs => list.add(kind, output, inputs),
                        Parity::TwoInputs => list.add_term(kind, output, inputs),
                    }
                }
            }
        }
        for port in design.primary_outputs().iter().filter(|port| port.name != design.net_name(port.net)) {
            list.add(GateKind::Buf, port.name.as_str().into(), vec![list.name(port.net)]);
        }
        list
    }

    fn inputs(&self) -> impl Iterator<Item = &str> {
        self.view.modelled_inputs().iter().map(|&net| self.netlist.design().net_name(net))
    }

    fn outputs(&self) -> impl Iterator<Item = &str> {
        self.netlist.design().primary_outputs().iter().map(|port| port.name.as_str())
    }

    fn name(&self, net: NetId) -> Cow<'n, str> {
        self.netlist.design().net_name(net).into()
    }

    fn add(&mut self, kind: GateKind, output: Cow<'n, str>, inputs: Vec<Cow<'n, str>>) {
        self.gates.push(Gate { kind: Some(kind), output, inputs });
    }

    /// New nets take the names of the flip-flop's columns, so that pattern files still fit.
    fn flip_flop(&mut self, id: ElementId, cell: &CellType, index: usize) {
        let (netlist, design) = (self.netlist, self.netlist.design());
        let state = match cell.state_output() {
            Some(pin) => self.name(design.outputs_of(id)[pin]),
            None => {
                self.namer.fresh(&netlist.input_names()[self.view.modelled_inputs().len() + index]).into()
            }
        };
        let data = design.plain_data_net(id).map(|net| self.name(net)).unwrap_or_else(|| {
            let column = &netlist.output_names()[design.primary_outputs().len() + index];
            let data: Cow<'n, str> = self.namer.fresh(column).into();
            let roots = cell.storage.iter().map(|storage| (storage.next_state, data.clone()));
            self.expand(id, cell, &roots.collect::<Vec<_>>(), &state);
            data
        });
        self.cell_outputs(id, cell, &state);
        self.gates.push(Gate { kind: None, output: state, inputs: vec![data] });
    }

    fn cell_outputs(&mut self, id: ElementId, cell: &CellType, state: &str) {
        let pins = cell.outputs.iter().zip(self.netlist.design().outputs_of(id));
        let roots: Vec<_> = pins.map(|((_, term), &net)| (*term, self.name(net))).collect();
        self.expand(id, cell, &roots, state);
    }

    /// Adds the gates that put each root term on its net.
    fn expand(&mut self, id: ElementId, cell: &CellType, roots: &[(TermId, Cow<'n, str>)], state: &str) {
        let uses = cell.term_uses(roots.iter().map(|(term, _)| *term));
        let mut nets: Vec<Cow<'n, str>> = Vec::with_capacity(uses.len());
        for (index, term) in cell.terms.iter().enumerate() {
            let net = match term {
                _ if uses[index] == 0 => Cow::default(),
                Term::Pin(pin) => self.name(self.netlist.design().inputs_of(id)[*pin as usize]),
                Term::State => state.to_owned().into(),
                Term::Gate(kind, operands) => {
                    let net = match roots.iter().find(|(term, _)| term.index() == index) {
                        Some((_, net)) => net.clone(),
                        None => self.namer.fresh(&format!("{}_t{index}", roots[0].1)).into(),
                    };
                    self.add_term(
                        *kind,
                        net.clone(),
                        operands.iter().map(|id| nets[id.index()].clone()).collect(),
                    );
                    net
                }
            };
            nets.push(net);
        }
        for (term, net) in roots.iter().filter(|(term, net)| nets[term.index()] != *net) {
            self.add(GateKind::Buf, net.clone(), vec![nets[term.index()].clone()]);
        }
    }

    /// Splits a wide parity into pairs, which is all that most readers of .bench take.
    fn add_term(&mut self, kind: GateKind, output: Cow<'n, str>, mut inputs: Vec<Cow<'n, str>>) {
        while matches!(kind, GateKind::Xor | GateKind::Xnor) && inputs.len() > 2 {
            let pair = inputs.split_off(inputs.len() - 2);
            let parity: Cow<'n, str> = self.namer.fresh(&format!("{output}_x{}", inputs.len())).into();
            self.add(GateKind::Xor, parity.clone(), pair);
            inputs.push(parity);
        }
        let kind = match (kind, inputs.len()) {
            (GateKind::Xor, 1) => GateKind::Buf,
            (GateKind::Xnor, 1) => GateKind::Not,
            _ => kind,
        };
        self.add(kind, output, inputs);
    }
}
