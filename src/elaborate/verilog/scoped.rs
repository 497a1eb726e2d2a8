//! What each name means in the module that is being compiled, found without hashing.

use std::marker::PhantomData;

use super::template::WireId;
use crate::syntax::verilog::Symbol;

/// A value that fits in 32 bits, as there is a slot for each of millions of names.
pub(super) trait Packed {
    fn pack(self) -> u32;
    fn unpack(word: u32) -> Self;
}

impl Packed for u32 {
    fn pack(self) -> u32 {
        self
    }

    fn unpack(word: u32) -> Self {
        word
    }
}

impl Packed for Option<WireId> {
    fn pack(self) -> u32 {
        self.map_or(u32::MAX, |id| id.index() as u32)
    }

    fn unpack(word: u32) -> Self {
        (word != u32::MAX).then(|| WireId::new(word as usize))
    }
}

/// The depth of the module that gave a name its value, and that value. An array of zeros costs no
/// memory until it is written to.
type Slot = [u32; 2];

/// A module is compiled in the middle of the one that instantiates it, and sees none of its names.
pub(super) struct Scoped<T> {
    slots: Vec<Slot>,
    /// For each open module, the slots that it has overwritten.
    hidden: Vec<Vec<(Symbol, Slot)>>,
    values: PhantomData<T>,
}

impl<T: Packed> Scoped<T> {
    pub(super) fn new(symbols: usize) -> Self {
        Self { slots: vec![[0; 2]; symbols], hidden: Vec::new(), values: PhantomData }
    }

    pub(super) fn enter(&mut self) {
        self.hidden.push(Vec::new());
    }

    pub(super) fn leave(&mut self) {
        for (symbol, slot) in self.hidden.pop().into_iter().flatten().rev() {
            self.slots[symbol.index()] = slot;
        }
    }

    #[inline]
    pub(super) fn get(&self, symbol: Symbol) -> Option<T> {
        let [depth, value] = self.slots[symbol.index()];
        (depth as usize == self.hidden.len()).then(|| T::unpack(value))
    }

    /// Returns the value that this module gave the name before.
    #[inline]
    pub(super) fn set(&mut self, symbol: Symbol, value: T) -> Option<T> {
        let depth = self.hidden.len() as u32;
        let old = std::mem::replace(&mut self.slots[symbol.index()], [depth, value.pack()]);
        // Nothing comes after the top module, which is often the whole design.
        if let [_, .., innermost] = self.hidden.as_mut_slice() {
            innermost.push((symbol, old));
        }
        (old[0] == depth).then(|| T::unpack(old[1]))
    }
}
