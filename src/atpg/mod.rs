//! Test generation.

mod compact;
mod justify;
mod minimise;
mod options;
mod prover;
mod sat;
mod search;
mod set;
mod single;
mod survey;
#[cfg(test)]
mod tests;
pub(crate) mod trace;

pub use options::{AtpgOptions, Effort};
pub(crate) use options::{Engine, Fill};
pub(crate) use prover::Answer;
pub(crate) use set::generate;
pub use set::{TestSet, generate_tests};
pub(crate) use single::{find_test, generate_each};
