//! Elaborates .bench and the course formats, which have no hierarchy.

use rustc_hash::FxHashMap;

use super::{Builder, CompileOptions, checks, gate_types};
use crate::diagnostic::{Code, Error, Log, quoted};
use crate::netlist::{Element, ElementId, NetId, Netlist, ScopeId};
use crate::source::{Span, Text};
use crate::syntax::NameMap;
use crate::syntax::flat::{Extra, Flat, Gate, Statement};

struct Elaborator<'a> {
    text: Text<'a>,
    options: &'a CompileOptions,
    builder: Builder,
    nets: NameMap<'a, NetId>,
    /// Where each branch of the numeric dialect is declared.
    branches: FxHashMap<&'a str, Span>,
    /// The pin that each branch leads to.
    branch_pins: FxHashMap<&'a str, (ElementId, usize)>,
    outputs: FxHashMap<&'a str, Span>,
    inputs: Vec<NetId>,
}

/// `name` is the circuit's name, unless the file gives one.
pub(super) fn elaborate(
    flat: Flat,
    text: Text<'_>,
    name: &str,
    options: &CompileOptions,
    log: Log,
) -> Result<Netlist, Error> {
    let mut elaborator = Elaborator {
        text,
        options,
        builder: Builder::new(flat.name.map_or(name, |name| text.get(name)), log),
        nets: NameMap::with_capacity_and_hasher(flat.statements.len(), Default::default()),
        branches: FxHashMap::default(),
        branch_pins: FxHashMap::default(),
        outputs: FxHashMap::default(),
        inputs: Vec::new(),
    };
    elaborator.builder.is_incomplete = flat.is_incomplete;
    for statement in &flat.statements {
        if let Statement::Branch { name, stem } = *statement {
            elaborator.branch(name, stem);
        }
    }
    for statement in &flat.statements {
        match statement {
            Statement::Input(name) => {
                let net = elaborator.defined_net(*name);
                elaborator.builder.add_input(net, *name);
            }
            Statement::Output(name) => elaborator.output(*name),
            Statement::Gate(gate) => elaborator.gate(&flat, gate),
            Statement::Branch { .. } | Statement::Alias { .. } => {}
        }
    }
    for statement in &flat.statements {
        if let Statement::Alias { name, line } = *statement {
            elaborator.alias(text.get(name), text.get(line));
        }
    }
    gate_types::warn_of_multiplexers(&flat, text, options, &mut elaborator.builder.log);
    let Elaborator { mut builder, nets, .. } = elaborator;
    builder.excused.extend(flat.unread.iter().filter_map(|&name| nets.get(text.get(name))));
    drop((flat, nets));
    builder.finish(options)
}

impl Elaborator<'_> {
    fn net(&mut self, span: Span) -> NetId {
        let name = self.text.get(span);
        *self.nets.entry(name).or_insert_with(|| self.builder.design.add_net(name, span))
    }

    /// The net that an input or a gate defines, which must not be a branch.
    fn defined_net(&mut self, span: Span) -> NetId {
        let name = self.text.get(span);
        let Some(&branch) = self.branches.get(name) else { return self.net(span) };
        checks::two_drivers(name, branch.min(span), branch.max(span), &mut self.builder.log);
        self.builder.design.add_net(name, span)
    }

    fn branch(&mut self, span: Span, stem: Span) {
        let (name, net) = (self.text.get(span), self.net(stem));
        if let Some(first) = self.branches.insert(name, span) {
            checks::two_drivers(name, first, span, &mut self.builder.log);
        } else if let Some(used) = self.nets.insert(name, net) {
            self.builder.excused.extend([used, net]);
            self.builder
                .log
                .report(Code::Syntax, span, format!("branch {name} is used as a stem before it is declared"))
                .label("declared here")
                .also(self.builder.design.net_span(used), "used as a stem here");
        }
        self.builder.design.add_alias(name, net);
    }

    fn alias(&mut self, name: &str, line: &str) {
        let Some(&net) = self.nets.get(line).filter(|_| !self.nets.contains_key(name)) else { return };
        self.builder.design.add_alias(name, net);
        if let Some(&(id, pin)) = self.branch_pins.get(line) {
            self.builder.design.name_branch(name, id, pin);
        }
    }

    fn output(&mut self, span: Span) {
        let (name, net) = (self.text.get(span), self.net(span));
        if let Some(first) = self.outputs.insert(name, span) {
            self.builder
                .log
                .report(Code::Repeated, span, format!("output {} is declared twice", quoted(name)))
                .label("this makes a second output")
                .also(first, "first declared here");
        }
        self.builder.add_output(name, net, span);
    }

    fn gate(&mut self, flat: &Flat, gate: &Gate) {
        let output = self.defined_net(gate.output);
        let Some((kind, inputs)) =
            gate_types::resolve(flat, gate, self.text, self.options, &mut self.builder)
        else {
            self.builder.excused.insert(output);
            return;
        };
        self.inputs.clear();
        for &input in inputs {
            let net = self.net(input);
            self.inputs.push(net);
        }
        if self.builder.design.driver(output).is_none() {
            self.builder.design.set_net_span(output, gate.output);
        }
        let id = self.builder.add_element(Element {
            kind,
            name: if let Extra::Instance(name) = gate.extra { self.text.get(name) } else { "" },
            span: gate.span,
            scope: ScopeId::default(),
            inputs: &self.inputs,
            outputs: &[output],
        });
        let Some(id) = id.filter(|_| !self.branches.is_empty()) else { return };
        for (pin, name) in inputs.iter().map(|&input| self.text.get(input)).enumerate() {
            if self.branches.contains_key(name) {
                self.builder.design.name_branch(name, id, pin);
                self.branch_pins.insert(name, (id, pin));
            }
        }
    }
}
