//! Tests and proofs from a SAT solver.

mod miter;
mod solver;
mod window;

pub(super) use miter::Miter;
pub(super) use solver::{Batsat, Cadical, SatLit, Solver};
pub(super) use window::WindowMiter;
