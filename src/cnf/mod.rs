//! A fault's test condition as a DIMACS file, so that any SAT solver can check a verdict.
//!
//! The encoder reads the view's graph as it is. It shares no search, simplification or encoding with
//! the engines whose verdicts it is there to check.

mod clauses;
mod dimacs;
mod encoder;
#[cfg(test)]
mod tests;

pub(crate) use dimacs::TestCondition;
#[cfg(feature = "cli")]
pub(crate) use dimacs::file_name;
