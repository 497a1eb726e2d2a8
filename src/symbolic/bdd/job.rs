//! What to build for one question.

use crate::symbolic::terms::{Literal, Terms};

/// A function to build.
#[derive(Clone, Copy, Debug)]
pub(in crate::symbolic) struct Goal {
    pub(in crate::symbolic) literal: Literal,
    /// The size above which its diagram is of no use to the caller.
    pub(in crate::symbolic) most_nodes: usize,
}

/// What to build for one question.
pub(in crate::symbolic) struct Job<'a> {
    pub(in crate::symbolic) terms: &'a Terms,
    /// Built in this order, so that the easy ones are done if the budget runs out.
    pub(in crate::symbolic) goals: &'a [Goal],
    /// The functions whose structure suggests the variable order. They have every variable of the goals.
    pub(in crate::symbolic) roots: &'a [Literal],
    /// The functions that later jobs may need too, each with a key that is the same in all jobs.
    pub(in crate::symbolic) shared: &'a [(usize, Literal)],
}
