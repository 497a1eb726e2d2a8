//! Interned names, so that a tree holds small numbers and compares them in one step.

use std::num::NonZeroU32;

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;

use crate::netlist::Names;
use crate::syntax::name_hash::name_hash;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Symbol(NonZeroU32);

impl Symbol {
    pub(crate) fn index(self) -> usize {
        self.0.get() as usize - 1
    }
}

#[derive(Debug, Default)]
pub(crate) struct Symbols {
    names: Names,
    /// Each symbol with its hash, so that growing the table reads no name.
    table: HashTable<(u32, Symbol)>,
}

impl Symbols {
    pub(crate) fn len(&self) -> usize {
        self.names.len()
    }

    /// Frees what only interning needs.
    pub(super) fn finished(self) -> Self {
        Self { names: self.names, table: HashTable::new() }
    }

    pub(super) fn intern(&mut self, name: &str) -> Symbol {
        let hash = name_hash(name.as_bytes()) as u32;
        let widen = |hash: u32| u64::from(hash) << 32 | u64::from(hash);
        let is_same =
            |&(other, symbol): &(u32, Symbol)| other == hash && self.names.get(symbol.index()) == name;
        let next = Symbol(NonZeroU32::MIN.saturating_add(self.table.len() as u32));
        match self.table.entry(widen(hash), is_same, |&(hash, _)| widen(hash)) {
            Entry::Occupied(known) => known.get().1,
            Entry::Vacant(free) => {
                free.insert((hash, next));
                self.names.push(name);
                next
            }
        }
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        (0..self.len()).map(|index| self.names.get(index))
    }

    pub(crate) fn name(&self, symbol: Symbol) -> &str {
        self.names.get(symbol.index())
    }
}
