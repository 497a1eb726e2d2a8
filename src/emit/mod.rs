//! Netlists and testbenches as text that other tools read.

#[cfg(feature = "cli")]
pub(crate) mod convert;
mod flat;
mod literal;
mod namer;
mod scan;
mod pins_testbench;
mod statements;
mod testbench;

pub(crate) use crate::text::{dot_label, identifier, put};
pub(crate) use scan::{Scanned, insert_scan};
#[cfg(feature = "cli")]
pub(crate) use statements::formula;
pub(crate) use pins_testbench::pins_testbench;
pub use testbench::{TestbenchOptions, testbench};
