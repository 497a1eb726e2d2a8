//! The names of lines: the one that is printed, and all those that are read.
//!
//! Every printed name reads back as its own line. Where a net is itself called `a->b`, the net
//! wins, and the branch from `a` to `b` is printed with a prime.

use super::name_tables::Primed;
use super::{Consumer, Fault, FaultModel, Line};
use crate::netlist::{Driver, ElementId, ElementKind, NetId};
use crate::view::Model;

const OUTPUT: &str = "(out)";

/// What a name stands for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Named {
    Line(Line),
    /// A clock, set or clear pin, which ideal scan gives no line even where its net has one.
    ControlPin,
}

impl FaultModel<'_> {
    /// A fault's name, such as `11/0` for a stem or `11->16/1` for a branch.
    pub fn fault_name(&self, fault: Fault) -> String {
        let suffixes = match self.view().model() {
            Model::StuckAt => ["/0", "/1"],
            Model::Transition => ["/rise", "/fall"],
        };
        self.line_name(self.line(fault.line())) + suffixes[usize::from(fault.stuck_at())]
    }

    #[cfg(feature = "cli")]
    pub(crate) fn fault_names(&self, faults: impl IntoIterator<Item = Fault>) -> Vec<String> {
        faults.into_iter().map(|fault| self.fault_name(fault)).collect()
    }

    pub(crate) fn line_name(&self, line: Line) -> String {
        let primed = line.branch.and_then(|_| self.primed().names.get(&line));
        primed.cloned().unwrap_or_else(|| self.plain_name(line))
    }

    fn plain_name(&self, line: Line) -> String {
        let design = self.netlist().design();
        let stem = design.net_name(line.net);
        let Some(branch) = line.branch else { return stem.to_owned() };
        let consumer = self.consumers(line.net)[branch as usize];
        if let Consumer::Pin(id, pin) = consumer
            && (!design.is_data_pin(id, pin as usize) || design.outputs_of(id).is_empty())
            && let Some(cell) = design.cell_of(id)
        {
            return format!("{}/{}", design.element_label(id), cell.inputs[pin as usize]);
        }
        let target = consumer.element().map(|id| design.outputs_of(id)[0]);
        let earlier = self.consumers_into(line.net, target).position(|index| index == branch as usize);
        match (target.map_or(OUTPUT, |net| design.net_name(net)), earlier.unwrap_or(0)) {
            (target, 0) => [stem, "->", target].concat(),
            (target, earlier) => format!("{stem}->{target}:{}", earlier + 1),
        }
    }

    /// The places among a net's consumers of the data pins that lead to `target`, or of the outputs for `None`.
    fn consumers_into(&self, net: NetId, target: Option<NetId>) -> impl Iterator<Item = usize> {
        let drivers = target.into_iter().flat_map(|target| self.netlist().design().drivers(target));
        let elements = drivers.filter_map(|driver| match driver {
            Driver::Element(id) => Some(Some(id)),
            Driver::PrimaryInput => None,
        });
        elements
            .chain(target.is_none().then_some(None))
            .flat_map(move |reader| self.consumers_in(net, reader))
    }

    fn primed(&self) -> &Primed {
        self.names.primed.get_or_init(|| {
            let design = self.netlist().design();
            let aliases = design.aliases().map(|(name, _)| name);
            let mut names = design.nets().map(|net| design.net_name(net)).chain(aliases);
            let mut primed = Primed::default();
            let could_mislead =
                names.any(|name| name.bytes().any(|byte| matches!(byte, b'>' | b':' | b'(' | b'/')));
            if !could_mislead && design.element_ids().all(|id| !design.element_label(id).is_empty()) {
                return primed;
            }
            for line in design.nets().flat_map(|net| self.branches(net)) {
                let mut name = self.plain_name(line);
                if self.line_by_printed_name(&name) == Some(line) {
                    continue;
                }
                while self.line_by_printed_name(&name).is_some() || primed.lines.contains_key(&name) {
                    name.push('\'');
                }
                primed.names.insert(line, name.clone());
                primed.lines.insert(name, line);
            }
            primed
        })
    }

    /// Reads a line's name in any spelling.
    pub(super) fn look_up(&self, name: &str) -> Option<Named> {
        let line = self.declared_branch(name).or_else(|| self.line_by_plain_name(name));
        let line = line.or_else(|| self.primed().lines.get(name).copied());
        line.or_else(|| self.numbered_branch(name)).map(Named::Line).or_else(|| self.cell_pin(name))
    }

    /// A branch that the netlist itself names. As a net, that name would mean the stem.
    fn declared_branch(&self, name: &str) -> Option<Line> {
        let declared = self.names.declared.get_or_init(|| {
            let names = self.netlist().design().branch_names().iter();
            names
                .filter_map(|(name, id, pin)| Some((name.as_str().into(), self.line_at_pin(*id, *pin)?)))
                .collect()
        });
        declared.get(name).copied()
    }

    /// A net by its name, with or without Verilog's escape.
    pub(super) fn net_named(&self, name: &str) -> Option<NetId> {
        let netlist = self.netlist();
        netlist.find_net(name).or_else(|| netlist.find_net(name.trim().trim_start_matches('\\')))
    }

    fn line_by_printed_name(&self, name: &str) -> Option<Line> {
        self.line_by_plain_name(name).or_else(|| match self.cell_pin(name)? {
            Named::Line(line) => Some(line),
            Named::ControlPin => None,
        })
    }

    fn line_by_plain_name(&self, name: &str) -> Option<Line> {
        self.net_named(name).map(|net| Line { net, branch: None }).or_else(|| {
            name.match_indices("->").find_map(|(at, _)| {
                let (net, target) = (self.net_named(&name[..at])?, name[at + 2..].trim());
                self.branch_into(net, target, 0).or_else(|| {
                    let (target, pin) = target.rsplit_once(':')?;
                    self.branch_into(net, target, pin.parse::<usize>().ok()?.checked_sub(1)?)
                })
            })
        })
    }

    /// The line from `net` into the driver of `target`, after `earlier` others like it.
    fn branch_into(&self, net: NetId, target: &str, earlier: usize) -> Option<Line> {
        let is_driven =
            |&net: &NetId| self.netlist().design().drivers(net).any(|by| by != Driver::PrimaryInput);
        let target = match self.net_named(target).filter(is_driven) {
            None if !target.eq_ignore_ascii_case(OUTPUT) => return None,
            target => target,
        };
        self.consumers_into(net, target).nth(earlier).map(|index| self.line_to_consumer(net, index))
    }

    fn numbered_branch(&self, name: &str) -> Option<Line> {
        let (net, index) = self.split_branch_number(name)?;
        index.filter(|&index| index < self.branches(net).len()).map(|index| self.line_to_consumer(net, index))
    }

    /// Reads `11.1`, `11_1` or `11_fan0` as a net and a branch from 0, whether or not it has that branch.
    pub(super) fn split_branch_number(&self, name: &str) -> Option<(NetId, Option<usize>)> {
        let (stem, number) = name.rsplit_once(['.', '_'])?;
        let index = match number.to_ascii_lowercase().strip_prefix("fan") {
            Some(from_zero) => Some(from_zero.parse().ok()?),
            None => number.parse::<usize>().ok()?.checked_sub(1),
        };
        Some((self.net_named(stem)?, index))
    }

    pub(super) fn instance_named(&self, name: &str) -> Option<ElementId> {
        let design = self.netlist().design();
        let instances = self.names.instances.get_or_init(|| {
            let named = design.element_ids().filter(|&id| !design.element(id).name.is_empty());
            named.map(|id| (design.element(id).name.into(), id)).collect()
        });
        instances.get(name).or_else(|| instances.get(name.trim().trim_start_matches('\\'))).copied()
    }

    fn cell_pin(&self, name: &str) -> Option<Named> {
        let design = self.netlist().design();
        let (instance, pin) = name.rsplit_once('/')?;
        let register = || match design.driver(self.net_named(instance)?)? {
            Driver::Element(id) if design.is_flip_flop(id) && design.element(id).name.is_empty() => Some(id),
            _ => None,
        };
        let id = self.instance_named(instance).or_else(register)?;
        let ElementKind::Cell(cell) = design.kind_of(id) else { return None };
        let cell = design.cell_type(cell);
        if let Some(output) = cell.outputs.iter().position(|(name, _)| name == pin) {
            return Some(Named::Line(Line { net: design.outputs_of(id)[output], branch: None }));
        }
        let pin = cell.inputs.iter().position(|name| name == pin)?;
        Some(self.line_at_pin(id, pin).map_or(Named::ControlPin, Named::Line))
    }
}
