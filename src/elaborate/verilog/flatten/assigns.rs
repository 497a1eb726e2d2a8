//! Decides whether an `assign` without logic joins its two sides into one net, or is a buffer.
//!
//! An `assign` conducts one way, and a net both ways. So the sides are joined only where nothing
//! could flow back: if the target has no other driver, or the source no other reader.

use rustc_hash::FxHashMap;

use super::groups::{FlatBit, Groups, Uses};
use super::hierarchy::Assign;

/// How many of the assigns that are not settled yet drive a group, and read it.
#[derive(Clone, Copy, Default)]
struct Waiting {
    into: usize,
    out_of: usize,
}

enum Outcome {
    Join { preferred: FlatBit, other: FlatBit },
    Buffer,
}

/// Returns those that are buffers.
pub(super) fn settle(groups: &mut Groups, assigns: Vec<Assign>) -> Vec<Assign> {
    for assign in &assigns {
        let is_again = groups.uses(assign.target).contains(Uses::ASSIGNED);
        groups.mark(assign.target, if is_again { Uses::REASSIGNED } else { Uses::ASSIGNED });
    }
    let other_drivers = Uses::DRIVEN | Uses::REASSIGNED | Uses::PULLED | Uses::WIRED | Uses::INOUT;
    let (shared, alone): (Vec<Assign>, Vec<Assign>) =
        assigns.into_iter().partition(|assign| groups.uses(assign.target).intersects(other_drivers));
    for assign in alone {
        groups.join(assign.source, assign.target);
    }

    let mut waiting: FxHashMap<FlatBit, Waiting> = FxHashMap::default();
    for assign in &shared {
        waiting.entry(groups.find(assign.target)).or_default().into += 1;
        waiting.entry(groups.find(assign.source)).or_default().out_of += 1;
    }
    let mut buffers = Vec::new();
    for assign in shared {
        let target = groups.find(assign.target);
        let source = groups.find(assign.source);
        waiting.entry(target).or_default().into -= 1;
        waiting.entry(source).or_default().out_of -= 1;
        if target == source {
            continue;
        }
        let [to, from] = [target, source].map(|leader| Side {
            leader,
            uses: groups.uses(leader),
            waiting: waiting[&leader],
        });
        match decide(to, from) {
            Outcome::Join { preferred, other } => {
                let both = Waiting {
                    into: to.waiting.into + from.waiting.into,
                    out_of: to.waiting.out_of + from.waiting.out_of,
                };
                waiting.insert(groups.join(preferred, other), both);
            }
            Outcome::Buffer => {
                groups.mark(target, Uses::ORDINARY | Uses::KEPT);
                groups.mark(source, Uses::READ | Uses::KEPT);
                buffers.push(assign);
            }
        }
    }
    buffers
}

#[derive(Clone, Copy)]
struct Side {
    leader: FlatBit,
    uses: Uses,
    waiting: Waiting,
}

impl Side {
    fn has_driver(self) -> bool {
        self.uses.intersects(Uses::DRIVEN) || self.waiting.into > 0
    }

    fn has_reader(self) -> bool {
        self.uses.intersects(Uses::SEEN | Uses::INOUT) || self.waiting.out_of > 0
    }
}

/// The sides do not count the assign itself.
fn decide(target: Side, source: Side) -> Outcome {
    let has_one_driver = !source.uses.contains(Uses::SEVERAL) && source.waiting.into == 0;
    // A `wand` must not reach back to resolve the drivers of its source.
    if target.uses.contains(Uses::WIRED) && !has_one_driver {
        return Outcome::Buffer;
    }
    let never_floats = source.uses.intersects(Uses::ORDINARY | Uses::INOUT | Uses::POWER | Uses::GROUND);
    let is_private = !source.has_reader()
        && !source.uses.intersects(Uses::FIXED | Uses::WEAK | Uses::PULLED | Uses::WIRED);
    if target.has_driver() {
        if is_private {
            Outcome::Join { preferred: target.leader, other: source.leader }
        } else {
            Outcome::Buffer
        }
    } else if never_floats || is_private {
        Outcome::Join { preferred: source.leader, other: target.leader }
    } else {
        Outcome::Buffer
    }
}
