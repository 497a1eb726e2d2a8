//! Interned names, so that a tree holds small numbers and compares them in one step.

use std::num::NonZeroU32;

use hashbrown::HashTable;

use crate::names::Names;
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
    /// An escaped name may be spelled like a path, a bit of a bus or a constant.
    pub(crate) has_lookalikes: bool,
}

/// The table takes its slot from the lowest bits and its tag from the highest.
fn widen(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl Symbols {
    pub(crate) fn len(&self) -> usize {
        self.names.len()
    }

    /// Frees what only interning needs.
    pub(super) fn finished(self) -> Self {
        Self { table: HashTable::new(), ..self }
    }

    pub(super) fn reserve(&mut self, count: usize) {
        self.table.reserve(count, |&(hash, _)| widen(hash));
    }

    /// `name` is without its backslash.
    pub(super) fn intern_escaped(&mut self, name: &str) -> Symbol {
        self.has_lookalikes = self.has_lookalikes || name.bytes().any(|byte| b".['".contains(&byte));
        self.intern(name)
    }

    #[inline]
    pub(super) fn intern(&mut self, name: &str) -> Symbol {
        let hash = name_hash(name.as_bytes()) as u32;
        let is_same =
            |&(other, symbol): &(u32, Symbol)| other == hash && self.names.get(symbol.index()) == name;
        match self.table.find(widen(hash), is_same) {
            Some(&(_, known)) => known,
            None => self.add(name, hash),
        }
    }

    fn add(&mut self, name: &str, hash: u32) -> Symbol {
        let symbol = Symbol(NonZeroU32::MIN.saturating_add(self.table.len() as u32));
        self.table.insert_unique(widen(hash), (hash, symbol), |&(hash, _)| widen(hash));
        self.names.push(name);
        symbol
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        (0..self.len()).map(|index| self.names.get(index))
    }

    pub(crate) fn name(&self, symbol: Symbol) -> &str {
        self.names.get(symbol.index())
    }
}
