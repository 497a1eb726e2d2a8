//! A formula in conjunctive normal form, with Tseitin's clauses for AND and XOR.

use std::fmt;
use std::ops::Not;

use crate::ids::Rows;

/// A variable or its negation, numbered as in DIMACS.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Literal(i32);

impl Literal {
    /// The first variable, which a clause of its own makes true.
    pub(super) const TRUE: Self = Self(1);

    pub(super) fn negated_if(self, negate: bool) -> Self {
        if negate { !self } else { self }
    }
}

impl Not for Literal {
    type Output = Self;

    fn not(self) -> Self {
        Self(-self.0)
    }
}

impl fmt::Display for Literal {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

#[derive(Debug)]
pub(super) struct Clauses {
    variables: i32,
    clauses: Rows<Literal>,
}

impl Clauses {
    pub(super) fn new() -> Self {
        let mut clauses = Self { variables: 1, clauses: Rows::default() };
        clauses.require([Literal::TRUE]);
        clauses
    }

    pub(super) fn variable(&mut self) -> Literal {
        self.variables += 1;
        Literal(self.variables)
    }

    /// One of `literals` must be true.
    pub(super) fn require(&mut self, literals: impl IntoIterator<Item = Literal>) {
        self.clauses.push(literals);
    }

    pub(super) fn and(&mut self, inputs: &[Literal]) -> Literal {
        if let [only] = inputs {
            return *only;
        }
        let output = self.variable();
        for &input in inputs {
            self.require([!output, input]);
        }
        self.require(inputs.iter().map(|&input| !input).chain([output]));
        output
    }

    pub(super) fn or(&mut self, inputs: &[Literal]) -> Literal {
        !self.and(&inputs.iter().map(|&input| !input).collect::<Vec<_>>())
    }

    pub(super) fn xor(&mut self, left: Literal, right: Literal) -> Literal {
        let output = self.variable();
        self.require([!left, !right, !output]);
        self.require([left, right, !output]);
        self.require([left, !right, output]);
        self.require([!left, right, output]);
        output
    }
}

/// The problem line and the clauses of a DIMACS file.
impl fmt::Display for Clauses {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(formatter, "p cnf {} {}", self.variables, self.clauses.len())?;
        for clause in 0..self.clauses.len() {
            for literal in self.clauses.row(clause) {
                write!(formatter, "{literal} ")?;
            }
            writeln!(formatter, "0")?;
        }
        Ok(())
    }
}
