//! Numbers every bit of every instance, and gathers those that are one net: a union-find whose
//! leaders know what drives and reads their group.
//!
//! A net is named after its leader, which is its bit in the outermost module. Within one module,
//! that is the bit on the driving side of an `assign`.

use crate::ids::id_type;

id_type!(
    /// A bit of one instance. The top module's bits keep their own numbers.
    FlatBit
);

bitflags::bitflags! {
    /// What is connected to a group of bits.
    #[derive(Clone, Copy, Default)]
    pub(super) struct Uses: u16 {
        /// A driver that is always enabled: a gate, a constant or an input of the top module.
        const ORDINARY = 1;
        const THREE_STATE = 1 << 1;
        /// A pull or a bus holder that is an instance.
        const WEAK = 1 << 2;
        /// More than one driver.
        const SEVERAL = 1 << 3;
        /// Declared `tri0` or `tri1`.
        const PULLED = 1 << 4;
        /// Declared `wand` or `wor`.
        const WIRED = 1 << 5;
        /// An input of the top module, or a constant.
        const FIXED = 1 << 6;
        /// An inout port of the top module.
        const INOUT = 1 << 7;
        /// An output of the top module.
        const OBSERVED = 1 << 8;
        /// An input pin of an element.
        const READ = 1 << 9;
        /// A pin of a black box that may be an input.
        const BOX_PIN = 1 << 10;
        /// The target of one `assign` without logic, and of more.
        const ASSIGNED = 1 << 11;
        const REASSIGNED = 1 << 12;
        const POWER = 1 << 13;
        const GROUND = 1 << 14;
        /// Something that makes the group a net of the design.
        const KEPT = 1 << 15;

        const DRIVEN = Self::ORDINARY.bits() | Self::THREE_STATE.bits() | Self::WEAK.bits();
        const SEEN = Self::OBSERVED.bits() | Self::READ.bits() | Self::BOX_PIN.bits();
    }
}

impl Uses {
    /// The value that the power pins on the group want.
    pub(super) fn supply(self) -> Option<bool> {
        self.intersects(Self::POWER | Self::GROUND).then_some(self.contains(Self::POWER))
    }

    fn and(self, more: Self) -> Self {
        let has_two_drivers = self.intersects(Self::DRIVEN) && more.intersects(Self::DRIVEN);
        self | more | if has_two_drivers { Self::SEVERAL } else { Self::empty() }
    }
}

#[derive(Clone, Copy)]
struct Member {
    /// Leads, through others, to the leader.
    parent: FlatBit,
    /// The lowest in a group leads it.
    rank: u16,
    /// Up to date only in a leader.
    uses: Uses,
}

#[derive(Default)]
pub(super) struct Groups(Vec<Member>);

impl Groups {
    pub(super) fn with_capacity(bits: usize) -> Self {
        Self(Vec::with_capacity(bits))
    }

    pub(super) fn len(&self) -> usize {
        self.0.len()
    }

    /// Adds `count` bits, each a group of its own.
    pub(super) fn grow(&mut self, count: usize, rank: u16) {
        let bits = (self.len()..self.len() + count).map(FlatBit::new);
        self.0.extend(bits.map(|parent| Member { parent, rank, uses: Uses::empty() }));
    }

    /// Makes `bit` lead whatever it is joined to, but for others that are so promoted.
    pub(super) fn promote(&mut self, bit: FlatBit) {
        self.0[bit.index()].rank = 0;
    }

    #[inline]
    pub(super) fn find(&mut self, mut bit: FlatBit) -> FlatBit {
        loop {
            let parent = self.0[bit.index()].parent;
            if parent == bit {
                return bit;
            }
            let grandparent = self.0[parent.index()].parent;
            self.0[bit.index()].parent = grandparent;
            bit = grandparent;
        }
    }

    #[inline]
    pub(super) fn uses(&mut self, bit: FlatBit) -> Uses {
        let leader = self.find(bit);
        self.0[leader.index()].uses
    }

    /// Connects one more thing to the group of `bit`.
    #[inline]
    pub(super) fn mark(&mut self, bit: FlatBit, more: Uses) {
        let leader = self.find(bit);
        let uses = &mut self.0[leader.index()].uses;
        *uses = uses.and(more);
    }

    /// Joins two groups, and returns their leader. Between equal ranks, that of `preferred` wins.
    pub(super) fn join(&mut self, preferred: FlatBit, other: FlatBit) -> FlatBit {
        let mut leader = self.find(preferred);
        let mut led = self.find(other);
        if self.0[led.index()].rank < self.0[leader.index()].rank {
            std::mem::swap(&mut leader, &mut led);
        }
        if led != leader {
            self.0[led.index()].parent = leader;
            self.mark(leader, self.0[led.index()].uses);
        }
        leader
    }
}
