//! The tree that .bench and the course formats share: a list of ports and gates.

use std::ops::Range;

use crate::source::Span;

#[derive(Debug)]
pub(crate) enum Statement {
    Input(Span),
    Output(Span),
    Gate(Gate),
    /// A second name for a net, as the numeric dialect gives each branch.
    Branch {
        name: Span,
        stem: Span,
    },
    /// A second name for a net or a branch, unless another has that name: an address of `.isc`.
    Alias {
        name: Span,
        line: Span,
    },
}

#[derive(Debug)]
pub(crate) struct Gate {
    pub(crate) span: Span,
    pub(crate) output: Span,
    pub(crate) kind: Span,
    /// The truth table of a `LUT`, or the instance name in the named dialect.
    pub(crate) extra: Extra,
    /// A range of [`Flat::arguments`].
    pub(crate) inputs: Range<u32>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Extra {
    None,
    Table(Span),
    Instance(Span),
}

#[derive(Debug, Default)]
pub(crate) struct Flat {
    /// The circuit's name, where the file gives one.
    pub(crate) name: Option<Span>,
    pub(crate) statements: Vec<Statement>,
    pub(crate) arguments: Vec<Span>,
    /// Gate types are the numeric dialect's numbers.
    pub(crate) has_numbered_kinds: bool,
    /// The names in statements that could not be read. Any of them may have been driven there.
    pub(crate) unread: Vec<Span>,
    /// The end of the file is missing or was not read, so any net may have been driven there.
    pub(crate) is_incomplete: bool,
}

impl Flat {
    pub(crate) fn inputs(&self, gate: &Gate) -> &[Span] {
        &self.arguments[gate.inputs.start as usize..gate.inputs.end as usize]
    }
}
