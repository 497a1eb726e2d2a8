//! Makes a named net of each group of bits that the design uses.

use rustc_hash::FxHashMap;

use super::groups::{FlatBit, Uses};
use super::hierarchy::{Hierarchy, Noted, Stamp};
use crate::elaborate::Builder;
use crate::elaborate::verilog::naming::{self, Style, Taken};
use crate::elaborate::verilog::template::{Bit, Label, Part, Spelling, Void, WireId};
use crate::netlist::{NetId, ScopedName, Written};
use crate::source::Sources;
use crate::syntax::verilog::tree::Direction;

pub(super) struct Nets {
    /// By leader, one more than the index of each group's net, or 0 if it is not [`Uses::KEPT`].
    numbers: Vec<u32>,
    /// The leaders of the groups that are nothing but an x, a z or an open pin.
    pub(super) voids: FxHashMap<FlatBit, Noted<Void>>,
    /// For each net, a name that Verilog has for it.
    pub(super) written: Vec<Written>,
}

impl Nets {
    pub(super) fn of(hierarchy: &mut Hierarchy<'_>, taken: Taken, builder: &mut Builder) -> Self {
        let voids = find_voids(hierarchy);
        keep_ports(hierarchy, &voids);
        let mut nets = Self { numbers: vec![0; hierarchy.groups.len()], voids, written: Vec::new() };
        let sources = builder.log.sources.clone();
        nets.add_all(hierarchy, taken, &sources, builder);
        let excused = hierarchy.excused.iter().filter_map(|&bit| nets.get(hierarchy.groups.find(bit)));
        builder.excused.extend(excused);
        nets
    }

    /// The net of a leader, unless nothing uses its group.
    pub(super) fn get(&self, leader: FlatBit) -> Option<NetId> {
        self.numbers[leader.index()].checked_sub(1).map(|index| NetId::new(index as usize))
    }

    fn add(&mut self, leader: FlatBit, net: NetId, written: Written) {
        self.numbers[leader.index()] = net.index() as u32 + 1;
        self.written.push(written);
    }

    fn add_all(
        &mut self,
        hierarchy: &mut Hierarchy<'_>,
        mut taken: Taken,
        sources: &Sources,
        builder: &mut Builder,
    ) {
        let top = hierarchy.top();
        self.written.reserve(top.template.size.gates);
        let Hierarchy { stamps, instances, groups, .. } = hierarchy;
        let design = &mut builder.design;
        // The second names of nets that are still to come.
        let mut early_aliases = Vec::new();
        let mut name = String::new();
        let mut prefix_lengths: Vec<u32> = Vec::with_capacity(stamps.len());
        for (stamp, instance) in stamps.iter().zip(&*instances) {
            // A scope follows its parent or one inside that, so `name` starts with the parent's path.
            if let Some(&parent) = prefix_lengths.get(instance.scope.index()) {
                name.truncate(parent as usize);
                naming::label(
                    Label { span: instance.span, index: instance.index },
                    sources,
                    Style::Shown,
                    &mut name,
                );
                name.push('.');
            }
            let prefix_length = name.len();
            prefix_lengths.push(prefix_length as u32);
            for (id, wire) in stamp.template.wires.iter().enumerate() {
                for bit in wire.bits() {
                    let leader = groups.find(stamp.flat(bit));
                    let is_leader = leader == stamp.flat(bit);
                    if !groups.uses(leader).contains(Uses::KEPT)
                        || (wire.spelling == Spelling::Hidden && !is_leader)
                    {
                        continue;
                    }
                    if let (Some(net), Some(name)) = (self.get(leader), stamp.local_name(bit))
                        && !taken.is_needed()
                    {
                        design.add_scoped_alias(ScopedName { scope: stamp.scope, name }, net);
                        continue;
                    }
                    name.truncate(prefix_length);
                    naming::bit(stamp.template, WireId::new(id), bit, sources, Style::Shown, &mut name);
                    taken.claim(&mut name);
                    if is_leader {
                        self.add(
                            leader,
                            design.add_net(&name, wire.span),
                            written(stamp, WireId::new(id), bit),
                        );
                    } else if let Some(net) = self.get(leader) {
                        design.add_alias(&name, net);
                    } else {
                        early_aliases.push((name.clone(), leader));
                    }
                }
            }
        }
        for (value, name) in [(false, "1'b0"), (true, "1'b1")] {
            let bit = top.flat(Bit::constant(value));
            if groups.find(bit) == bit && groups.uses(bit).contains(Uses::KEPT) {
                let mut name = name.to_owned();
                taken.claim(&mut name);
                self.add(bit, design.add_net(&name, top.template.name), Written::default());
            }
        }
        for (name, net) in early_aliases.iter().filter_map(|(name, leader)| Some((name, self.get(*leader)?)))
        {
            design.add_alias(name, net);
        }
        // A port that is an expression has no name inside its module, but its nets have.
        let same = top.template.parts().filter(|(part, _)| matches!(part, Part::Same));
        for pair in same.flat_map(|(_, bits)| bits.chunks(2)) {
            if let Some(net) = self.get(top.flat(pair[0])) {
                self.written[net.index()] = written(&top, top.template.wire_of(pair[1]), pair[1]);
            }
        }
    }
}

/// How the source names `bit` of wire `id`, if it does.
pub(super) fn written(stamp: &Stamp<'_>, id: WireId, bit: Bit) -> Written {
    let wire = stamp.template.wire(id);
    if stamp.template.unnamed.contains_key(&id) {
        return Written::default();
    }
    Written { scope: stamp.scope, span: wire.span, index: wire.index_of(bit) }
}

fn find_voids(hierarchy: &mut Hierarchy<'_>) -> FxHashMap<FlatBit, Noted<Void>> {
    let mut voids = FxHashMap::default();
    for void in hierarchy.voids.clone() {
        let leader = hierarchy.leader_of(&void);
        let uses = hierarchy.groups.uses(leader);
        let is_input = uses.contains(Uses::INOUT) && uses.intersects(Uses::READ | Uses::OBSERVED);
        let has_other_driver = match void.what {
            Void::X => uses.contains(Uses::SEVERAL),
            _ => is_input || uses.intersects(Uses::DRIVEN | Uses::PULLED),
        };
        if !has_other_driver {
            voids.insert(leader, void);
        }
    }
    voids
}

/// An input that feeds only power pins is left out, and so is an inout that nothing touches.
fn keep_ports(hierarchy: &mut Hierarchy<'_>, voids: &FxHashMap<FlatBit, Noted<Void>>) {
    let top = hierarchy.top();
    for wire in top.template.port_wires() {
        for bit in wire.bits().map(|bit| top.flat(bit)) {
            let leader = hierarchy.groups.find(bit);
            let is_signal =
                hierarchy.groups.uses(leader).supply().is_none() && (wire.is_input() || leader != bit);
            if (is_signal || wire.direction == Some(Direction::Output)) && !voids.contains_key(&leader) {
                hierarchy.groups.mark(leader, Uses::KEPT);
            }
        }
    }
}
