//! Builds the terms of a cell type from Boolean operators.

use rustc_hash::FxHashMap;

use crate::logic::GateKind;
use crate::netlist::{CellType, Storage, Term, TermId};

/// A cell's logic, growing term by term. Equal terms are shared.
#[derive(Default)]
pub(super) struct Logic {
    terms: Vec<Term>,
    known: FxHashMap<Term, TermId>,
    /// See [`Self::inverted_state`].
    inverted_state: Option<TermId>,
}

impl Logic {
    pub(super) fn term(&mut self, term: Term) -> TermId {
        *self.known.entry(term).or_insert_with_key(|term| {
            self.terms.push(term.clone());
            TermId::new(self.terms.len() - 1)
        })
    }

    pub(super) fn pin(&mut self, pin: usize) -> TermId {
        self.term(Term::Pin(pin as u32))
    }

    pub(super) fn constant(&mut self, value: bool) -> TermId {
        self.term(Term::Gate(constant_gate(value), Vec::new()))
    }

    pub(super) fn unknown(&mut self) -> TermId {
        self.term(Term::Gate(GateKind::Unknown, Vec::new()))
    }

    /// A complement of the state that is not always its inverse, and so is never simplified as one.
    pub(super) fn inverted_state(&mut self) -> TermId {
        let state = self.term(Term::State);
        self.terms.push(Term::Gate(GateKind::Not, vec![state]));
        *self.inverted_state.insert(TermId::new(self.terms.len() - 1))
    }

    /// The inverse of a gate is one gate, so that `!(A & B)` collapses as a NAND does.
    pub(super) fn not(&mut self, operand: TermId) -> TermId {
        match &self.terms[operand.index()] {
            _ if self.inverted_state == Some(operand) => self.term(Term::Gate(GateKind::Not, vec![operand])),
            Term::Gate(GateKind::Not, inner) => inner[0],
            Term::Gate(kind, operands) => self.term(Term::Gate(inverse(*kind), operands.clone())),
            _ => self.term(Term::Gate(GateKind::Not, vec![operand])),
        }
    }

    /// `kind` is AND, OR or XOR.
    pub(super) fn gate(&mut self, kind: GateKind, operands: impl IntoIterator<Item = TermId>) -> TermId {
        let mut kept = Vec::new();
        let mut is_inverted = false;
        for operand in operands {
            match self.value(operand) {
                None => kept.push(operand),
                Some(value) if kind.controlling_value() == Some(value) => return operand,
                Some(value) => is_inverted ^= value && kind == GateKind::Xor,
            }
        }
        let plain: Option<Vec<TermId>> = kept.iter().map(|&operand| self.negated(operand)).collect();
        let result = match (kept.len(), plain, kind) {
            (0, ..) => self.constant(kind == GateKind::And),
            (1, ..) => kept[0],
            // Libraries spell a NAND as `!A | !B`.
            (_, Some(plain), GateKind::Or) => self.term(Term::Gate(GateKind::Nand, plain)),
            (_, Some(plain), GateKind::And) => self.term(Term::Gate(GateKind::Nor, plain)),
            _ => self.term(Term::Gate(kind, kept)),
        };
        if is_inverted { self.not(result) } else { result }
    }

    /// As in Verilog, the result is known under an unknown select when both choices agree.
    pub(super) fn mux(&mut self, select: TermId, low: TermId, high: TermId) -> TermId {
        use GateKind::{And, Or};
        if low == high {
            return low;
        }
        let unselected = self.not(select);
        match (self.value(low), self.value(high)) {
            (Some(false), _) => self.gate(And, [select, high]),
            (Some(true), _) => self.gate(Or, [unselected, high]),
            (_, Some(false)) => self.gate(And, [unselected, low]),
            (_, Some(true)) => self.gate(Or, [select, low]),
            _ if self.value(select).is_some() => [low, high][usize::from(self.value(select) == Some(true))],
            _ => {
                let passes_low = self.gate(Or, [unselected, high]);
                let halves = [self.gate(And, [select, high]), self.gate(And, [low, passes_low])];
                self.gate(Or, halves)
            }
        }
    }

    /// The function with this truth table, in which pin 0 is the lowest bit of the row number.
    pub(super) fn table(&mut self, rows: &[bool]) -> TermId {
        self.decision_tree(rows, &|logic, pin| logic.pin(pin))
    }

    /// The same, with `operands` in place of the pins.
    pub(super) fn table_over(&mut self, rows: &[bool], operands: &[TermId]) -> TermId {
        self.decision_tree(rows, &|_, position| operands[position])
    }

    fn decision_tree(&mut self, rows: &[bool], operand: &impl Fn(&mut Self, usize) -> TermId) -> TermId {
        if rows.iter().all(|&row| row == rows[0]) {
            return self.constant(rows[0]);
        }
        let (low, high) = rows.split_at(rows.len() / 2);
        let select = operand(self, low.len().ilog2() as usize);
        let when_low = self.decision_tree(low, operand);
        if low.iter().zip(high).all(|(low, high)| low != high) {
            return self.gate(GateKind::Xor, [when_low, select]);
        }
        let when_high = self.decision_tree(high, operand);
        self.mux(select, when_low, when_high)
    }

    pub(super) fn value(&self, term: TermId) -> Option<bool> {
        match self.terms[term.index()] {
            Term::Gate(kind @ (GateKind::Const0 | GateKind::Const1), _) => Some(kind.inverts()),
            _ => None,
        }
    }

    /// The pin that `term` is, or is the inverse of.
    pub(super) fn pin_of(&self, term: TermId) -> Option<usize> {
        let Term::Pin(pin) = self.terms[self.negated(term).unwrap_or(term).index()] else { return None };
        Some(pin as usize)
    }

    fn negated(&self, term: TermId) -> Option<TermId> {
        match &self.terms[term.index()] {
            Term::Gate(GateKind::Not, inner) if self.inverted_state != Some(term) => Some(inner[0]),
            _ => None,
        }
    }

    /// The finished cell, without the terms that nothing came to use.
    pub(super) fn into_cell(
        self,
        name: impl Into<String>,
        inputs: Vec<String>,
        outputs: Vec<(String, TermId)>,
        storage: Option<Storage>,
    ) -> CellType {
        self.finish(CellType { name: name.into(), inputs, outputs, storage, ..CellType::default() })
    }

    /// Gives `cell` those of these terms that it uses.
    pub(super) fn finish(self, cell: CellType) -> CellType {
        pruned(CellType { terms: self.terms, ..cell })
    }
}

pub(super) fn pruned(mut cell: CellType) -> CellType {
    let roots: Vec<TermId> = roots_of(&mut cell).map(|root| *root).collect();
    let uses = cell.term_uses(roots);
    let mut moved = vec![TermId::default(); uses.len()];
    for (index, mut term) in std::mem::take(&mut cell.terms).into_iter().enumerate() {
        if uses[index] > 0 {
            if let Term::Gate(_, operands) = &mut term {
                operands.iter_mut().for_each(|operand| *operand = moved[operand.index()]);
            }
            moved[index] = cell.add(term);
        }
    }
    for root in roots_of(&mut cell) {
        *root = moved[root.index()];
    }
    for storage in cell.storage.iter_mut().chain(&mut cell.latch) {
        let kept = storage.inverted_state.filter(|term| uses[term.index()] > 0);
        storage.inverted_state = kept.map(|term| moved[term.index()]);
    }
    cell
}

fn roots_of(cell: &mut CellType) -> impl Iterator<Item = &mut TermId> {
    let stored = cell.storage.iter_mut().chain(&mut cell.latch).flat_map(
        |Storage { next_state, clock, clear, preset, .. }| {
            [Some(next_state), clock.as_mut(), clear.as_mut(), preset.as_mut()].into_iter().flatten()
        },
    );
    let enables = cell.three_state.iter_mut().map(|(_, term)| term);
    cell.outputs.iter_mut().map(|(_, term)| term).chain(enables).chain(stored)
}

pub(super) fn constant_gate(value: bool) -> GateKind {
    if value { GateKind::Const1 } else { GateKind::Const0 }
}

fn inverse(kind: GateKind) -> GateKind {
    use GateKind::*;
    let pairs = [(And, Nand), (Or, Nor), (Xor, Xnor), (Buf, Not), (Const0, Const1)];
    pairs.iter().flat_map(|&(a, b)| [(a, b), (b, a)]).find(|pair| pair.0 == kind).map_or(kind, |pair| pair.1)
}

/// The primitive gate that has this truth table, if one has.
pub(super) fn gate_of_table(rows: &[bool]) -> Option<GateKind> {
    use GateKind::*;
    let pins = rows.len().ilog2();
    let candidates: &[GateKind] = match pins {
        0 => &[Const0, Const1],
        1 => &[Buf, Not],
        _ => &[And, Nand, Or, Nor, Xor, Xnor],
    };
    candidates.iter().copied().find(|kind| {
        let output = |row: usize| kind.evaluate((0..pins).map(|pin| (row >> pin & 1 == 1).into()));
        rows.iter().enumerate().all(|(row, &wanted)| output(row) == wanted.into())
    })
}
