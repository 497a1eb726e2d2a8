//! What each name means in the module that is being compiled, found without hashing.

use crate::syntax::verilog::Symbol;

/// A module is compiled in the middle of the one that instantiates it, and sees none of its names.
pub(super) struct Scoped<T> {
    /// For each symbol, the depth of the module that gave it a value.
    slots: Vec<(u32, T)>,
    /// For each open module, the slots that it has overwritten.
    hidden: Vec<Vec<(Symbol, (u32, T))>>,
}

impl<T: Copy + Default> Scoped<T> {
    pub(super) fn new(symbols: usize) -> Self {
        Self { slots: vec![Default::default(); symbols], hidden: Vec::new() }
    }

    pub(super) fn enter(&mut self) {
        self.hidden.push(Vec::new());
    }

    pub(super) fn leave(&mut self) {
        for (symbol, slot) in self.hidden.pop().into_iter().flatten().rev() {
            self.slots[symbol.index()] = slot;
        }
    }

    pub(super) fn get(&self, symbol: Symbol) -> Option<T> {
        let (depth, value) = self.slots[symbol.index()];
        (depth as usize == self.hidden.len()).then_some(value)
    }

    pub(super) fn set(&mut self, symbol: Symbol, value: T) {
        let old = std::mem::replace(&mut self.slots[symbol.index()], (self.hidden.len() as u32, value));
        // Nothing comes after the top module, which is often the whole design.
        if let [_, .., innermost] = self.hidden.as_mut_slice() {
            innermost.push((symbol, old));
        }
    }
}
