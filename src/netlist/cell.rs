//! Cell types: everything that is one element but not one primitive gate.
//!
//! Library cells, `assign` expressions, multiplexers, look-up tables, flip-flops, latches and
//! black boxes all have this form. Faults sit on a cell's pins, never on its terms.

use crate::ids::id_type;
use crate::logic::{GateKind, Value};

id_type!(
    /// An index into [`CellType::terms`].
    TermId
);

/// One step of a cell's logic. Operands come before their users, so no walk needs recursion.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Term {
    /// The input pin with this index.
    Pin(u32),
    /// The stored bit of a flip-flop or latch.
    State,
    Gate(GateKind, Vec<TermId>),
}

/// The stored bit of a flip-flop or latch. Enables and synchronous resets are part of `next_state`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Storage {
    pub(crate) next_state: TermId,
    /// The state is loaded when this rises, or in a latch while it is 1. Absent where the format
    /// has no clock, and in a latch that only has a clear and a preset.
    pub(crate) clock: Option<TermId>,
    /// The state is 0 at once while this is 1.
    pub(crate) clear: Option<TermId>,
    /// The state is 1 at once while this is 1.
    pub(crate) preset: Option<TermId>,
    /// The state and the inverted state while clear and preset are both 1.
    pub(crate) both_active: [Value; 2],
    /// The term `NOT(State)` that stands for the inverted state, where the cell has one of its own.
    pub(crate) inverted_state: Option<TermId>,
}

impl Storage {
    /// With no clock, clear or preset.
    pub(crate) fn new(next_state: TermId) -> Self {
        let both_active = [Value::X; 2];
        Self { next_state, clock: None, clear: None, preset: None, both_active, inverted_state: None }
    }

    /// The clock, clear and preset, as far as they exist.
    pub(crate) fn controls(&self) -> impl Iterator<Item = TermId> + Clone + use<> {
        [self.clock, self.clear, self.preset].into_iter().flatten()
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct CellType {
    pub(crate) name: String,
    /// The names of the input pins.
    pub(crate) inputs: Vec<String>,
    /// The name and function of each output pin. An instance connects every one.
    pub(crate) outputs: Vec<(String, TermId)>,
    pub(crate) terms: Vec<Term>,
    /// Makes the cell a flip-flop, whose outputs depend on its state alone, never on a pin.
    pub(crate) storage: Option<Storage>,
    /// Makes the cell a latch. Its outputs may read pins too, as those of a clock gate do.
    pub(crate) latch: Option<Storage>,
    /// The outputs that can float, each with the term that is 1 while it drives.
    pub(crate) three_state: Vec<(usize, TermId)>,
    /// A pull or a bus holder: any other driver overrides it.
    pub(crate) is_weak: bool,
    /// Its function is not known: the outputs are X, and what reaches its inputs is not seen.
    pub(crate) is_black_box: bool,
}

impl CellType {
    /// The flip-flop of formats that leave the clock implicit.
    pub(crate) fn plain_flip_flop() -> Self {
        let mut cell = Self { name: "DFF".into(), inputs: vec!["D".into()], ..Self::default() };
        let next_state = cell.add(Term::Pin(0));
        let state = cell.add(Term::State);
        cell.outputs.push(("Q".into(), state));
        cell.storage = Some(Storage::new(next_state));
        cell
    }

    pub(crate) fn add(&mut self, term: Term) -> TermId {
        self.terms.push(term);
        TermId::new(self.terms.len() - 1)
    }

    /// The term that is 1 while `output` drives, if it can float.
    pub(crate) fn enable_of(&self, output: usize) -> Option<TermId> {
        self.three_state.iter().find(|&&(pin, _)| pin == output).map(|&(_, enable)| enable)
    }

    /// The functions and enables of all outputs.
    pub(crate) fn output_terms(&self) -> impl Iterator<Item = TermId> {
        self.outputs.iter().map(|&(_, term)| term).chain(self.three_state.iter().map(|&(_, term)| term))
    }

    /// The input pins that `roots` depend on.
    pub(crate) fn pins_under(&self, roots: impl IntoIterator<Item = TermId>) -> Vec<usize> {
        let used = self.terms.iter().zip(self.term_uses(roots)).filter(|&(_, uses)| uses > 0);
        used.filter_map(|(term, _)| if let Term::Pin(pin) = term { Some(*pin as usize) } else { None })
            .collect()
    }

    /// A latch whose outputs also read a pin.
    pub(crate) fn is_clock_gate(&self) -> bool {
        self.latch.is_some() && !self.pins_under(self.outputs.iter().map(|&(_, term)| term)).is_empty()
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
pub(crate) struct CellUsage {
    pub(crate) output_uses: Vec<u32>,
    pub(crate) next_state_uses: Vec<u32>,
    pub(crate) pin_uses: Vec<u32>,
    pub(crate) state_uses: u32,
    /// The pin that is the next state, in a flip-flop with no logic before its storage.
    pub(crate) plain_data_pin: Option<usize>,
}

impl CellUsage {
    pub(crate) fn of(cell: &CellType) -> Self {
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
