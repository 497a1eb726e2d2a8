//! Test generation. [`generate()`] is the list of steps that docs/atpg.md describes.
//!
//! A *target* is a fault as the kernel sees it, one for each equivalence class. A *cube* gives
//! values to some inputs, and a *pattern* to all. A *fill* of a cube is a pattern that agrees with it.
//! *Work* is a count of steps, which stands in for time so that results do not depend on the machine.
//!
//! Each module uses only those that are declared before it.

mod answer;
mod earlier;
mod options;
mod pattern;
mod test_set;

mod search;

mod effort;
mod job;
mod justify;
mod sat;

mod prover;
mod requirements;

mod classify;

mod compact;

mod fill;
mod minimise;
mod n_detect;

mod generate;
mod single;
#[cfg(feature = "cli")]
pub(crate) mod trace;

#[cfg(test)]
mod n_detect_tests;
#[cfg(test)]
mod parts_tests;
#[cfg(test)]
mod stopping_tests;
#[cfg(test)]
mod tests;
#[cfg(test)]
mod three_valued_tests;

pub(crate) use answer::Answer;
pub(crate) use earlier::{Checkpoints, Earlier};
#[cfg(test)]
pub(crate) use generate::generate;
pub(crate) use generate::{generate_from, settle};
pub(crate) use requirements::Requirements;

pub use options::{AtpgOptions, Effort, Engine, Fill};
pub(crate) use single::{find_test, generate_each};
pub use test_set::TestSet;
