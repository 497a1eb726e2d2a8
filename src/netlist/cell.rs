//! Cell types: everything that is one element but not one primitive gate.
//!
//! Library cells, `assign` expressions, multiplexers, look-up tables and flip-flops all have
//! this form. Faults sit on a cell's pins, never on its terms.

use crate::ids::id_type;
use crate::logic::GateKind;

id_type!(
    /// An index into [`CellType::terms`].
    TermId
);

/// One step of a cell's logic. Operands come before their users, so no walk needs recursion.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Term {
    /// The input pin with this index.
    Pin(u32),
    /// The stored bit of a flip-flop.
    State,
    Gate(GateKind, Vec<TermId>),
}

/// What makes a cell a flip-flop. Enables and synchronous resets are part of `next_state`.
/// The outputs of a flip-flop depend on its state alone, never on a pin.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Storage {
    pub(crate) next_state: TermId,
    /// The state is loaded when this rises. Absent where the format has no clock.
    pub(crate) clock: Option<TermId>,
    /// The state is 0 at once while this is 1.
    pub(crate) clear: Option<TermId>,
    /// The state is 1 at once while this is 1.
    pub(crate) preset: Option<TermId>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct CellType {
    pub(crate) name: String,
    /// The names of the input pins.
    pub(crate) inputs: Vec<String>,
    /// The name and function of each output pin. An instance connects every one.
    pub(crate) outputs: Vec<(String, TermId)>,
    pub(crate) terms: Vec<Term>,
    pub(crate) storage: Option<Storage>,
}

impl CellType {
    /// The flip-flop of formats that leave the clock implicit.
    pub(crate) fn plain_flip_flop() -> Self {
        let mut cell = Self { name: "DFF".into(), inputs: vec!["D".into()], ..Self::default() };
        let next_state = cell.add(Term::Pin(0));
        let state = cell.add(Term::State);
        cell.outputs.push(("Q".into(), state));
        cell.storage = Some(Storage { next_state, clock: None, clear: None, preset: None });
        cell
    }

    pub(crate) fn add(&mut self, term: Term) -> TermId {
        self.terms.push(term);
        TermId::new(self.terms.len() - 1)
    }

    /// How often `roots` use each term, directly or through others.
    pub(crate) fn term_uses(&self, roots: impl IntoIterator<Item = TermId>) -> Vec<u32> {
        let mut uses = vec![0; self.terms.len()];
        for root in roots {
            uses[root.index()] += 1;
        }
        for (index, term) in self.terms.iter().enumerate().rev() {
            if let (Term::Gate(_, operands), 1..) = (term, uses[index]) {
                operands.iter().for_each(|operand| uses[operand.index()] += 1);
            }
        }
        uses
    }
}

/// How a cell type's logic reads its terms and pins, worked out once for all its instances.
#[derive(Debug)]
pub(super) struct CellUsage {
    pub(super) output_uses: Vec<u32>,
    pub(super) next_state_uses: Vec<u32>,
    pub(super) pin_uses: Vec<u32>,
    pub(super) state_uses: u32,
    /// The pin that is the next state, in a flip-flop with no logic before its storage.
    pub(super) plain_data_pin: Option<usize>,
}

impl CellUsage {
    pub(super) fn of(cell: &CellType) -> Self {
        let output_uses = cell.term_uses(cell.outputs.iter().map(|(_, term)| *term));
        let next_state_uses = cell.term_uses(cell.storage.iter().map(|storage| storage.next_state));
        let mut pin_uses = vec![0; cell.inputs.len()];
        let mut state_uses = 0;
        for (index, term) in cell.terms.iter().enumerate() {
            let uses = output_uses[index] + next_state_uses[index];
            match term {
                Term::Pin(pin) => pin_uses[*pin as usize] += uses,
                Term::State => state_uses += uses,
                Term::Gate(..) => {}
            }
        }
        let next_state = cell.storage.as_ref().map(|storage| &cell.terms[storage.next_state.index()]);
        let plain_data_pin = match next_state {
            Some(Term::Pin(pin)) => Some(*pin as usize),
            _ => None,
        };
        Self { output_uses, next_state_uses, pin_uses, state_uses, plain_data_pin }
    }
}
