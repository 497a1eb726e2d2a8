//! Instances of modules: their parameters, their ports and their share of the flat design.

use super::body::Body;
use super::instance::{Pin, Placed};
use super::masters::Overrides;
use super::template::{Part, TemplateId, Void, share};
use super::{Failed, Outcome};
use crate::diagnostic::{Code, quoted_list};
use crate::syntax::verilog::Symbol;
use crate::syntax::verilog::tree::{Direction, Instance, Module, ModuleState};

impl<'t> Body<'_, 't> {
    pub(super) fn overrides(&mut self, module: &Module, instance: &Instance) -> Outcome<Overrides> {
        let given = self.tree.connections(&instance.parameters);
        // A module that cannot be read has its own error, and may not know its parameters.
        if given.is_empty() || module.state != ModuleState::Readable {
            return Ok(Vec::new());
        }
        self.spend(given.len() * module.parameters.len(), instance.span)?;
        let open: Vec<usize> =
            (0..module.parameters.len()).filter(|&at| module.parameters[at].kind.can_be_overridden).collect();
        let mut overrides = Vec::new();
        for (position, each) in given.iter().enumerate() {
            let found = match each.pin {
                Some(name) => open.iter().find(|&&at| module.parameters[at].name.symbol == name.symbol),
                // For a module without parameters, this is a delay.
                None if open.is_empty() => continue,
                None => open.get(position),
            };
            let Some(&at) = found else {
                let span = each.pin.map_or(self.tree.span(each.value), |name| name.span);
                let names: Vec<&str> =
                    open.iter().map(|&at| self.name(module.parameters[at].name.symbol)).collect();
                let message =
                    format!("{} has no parameter for {}", self.quote(instance.master_span), self.quote(span));
                if module.unread.is_empty() {
                    let help = format!("its parameters are {}", quoted_list(names, "and"));
                    self.report(Code::UnknownPin, span, message).label("no such parameter").help(help);
                }
                return Err(Failed);
            };
            if !self.tree.expression(each.value).is_empty() {
                overrides.push((at, self.constant(each.value, None)?));
            }
        }
        overrides.sort_by_key(|(at, _)| *at);
        Ok(overrides)
    }

    pub(super) fn module_instance(&mut self, module: &Module, id: TemplateId, placed: Placed<'t>) -> Outcome {
        let instance = placed.instance;
        let Some(name) = instance.name else {
            self.report(Code::Syntax, instance.span, "an instance of a module needs a name")
                .label("no name")
                .help("put one before the `(`, such as `u1`");
            return Err(Failed);
        };
        let pins = module.ports.iter().map(|port| self.shared.symbols.name(port.symbol));
        let find =
            |body: &Self, pin: Symbol| body.shared.templates[id.index()].port_positions.get(&pin).copied();
        let nets = self.match_pins(instance, pins.collect(), Some(module.name.span), find)?;
        let mut ports = Vec::new();
        for (position, net) in nets.into_iter().enumerate() {
            let child = &self.shared.templates[id.index()];
            let (symbol, wire) = (child.ports[position].0, *child.wire(child.ports[position].1));
            let (name, width) = (self.name(symbol), wire.width());
            let bits = match (net, wire.direction) {
                (Some(net), Some(direction)) => {
                    self.connect(net, Pin { name, width, direction, declared: Some(wire.span) }, placed)
                }
                (None, Some(Direction::Input)) => {
                    self.spend(width.saturating_mul(placed.count()), instance.span).and_then(|()| {
                        let bit = self.make_wire(placed.label(0), name, instance.span)?;
                        self.template.add(Part::Void(Void::Unconnected(wire.span), instance.span), [bit]);
                        Ok(vec![bit; width])
                    })
                }
                (net, _) => {
                    net.into_iter().for_each(|net| self.excuse_nets(net));
                    continue;
                }
            };
            ports.push(bits.map(|bits| (wire, bits)));
        }
        let ports = ports.into_iter().collect::<Outcome<Vec<_>>>()?;
        let (child, path) =
            (self.shared.templates[id.index()].size, (name.span.end - name.span.start) as usize + 1);
        self.shared.spend(placed.count(), instance.span)?;
        for position in 0..placed.count() {
            let pairs = ports.iter().flat_map(|(wire, bits)| {
                wire.bits()
                    .zip(&bits[share(bits.len(), wire.width(), position)])
                    .flat_map(|(inner, &outer)| [inner, outer])
            });
            self.template.add(Part::Child { template: id, label: placed.label(position) }, pairs);
            let size = &mut self.template.size;
            size.gates += child.gates;
            size.parts += child.parts;
            size.names += child.names;
            size.name_bytes += child.name_bytes + child.names * path;
            size.depth = size.depth.max(child.depth + 1);
            self.check_size(instance.span)?;
        }
        Ok(())
    }
}
