//! Tests and proofs from a SAT solver.

mod miter;
mod solver;

pub(super) use miter::Miter;
pub(super) use solver::SatLit;
