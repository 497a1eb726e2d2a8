//! Netlists and testbenches as text that other tools read.

#[cfg(feature = "cli")]
pub(crate) mod convert;
mod flat;
mod instance;
mod literal;
mod namer;
mod pins_testbench;
mod scan;
mod statements;
mod testbench;

pub(crate) use crate::text::{dot_label, identifier, put};
pub(crate) use pins_testbench::pins_testbench;
pub(crate) use scan::{Scanned, insert_scan};
#[cfg(feature = "cli")]
pub(crate) use statements::formula;
pub use testbench::{TestbenchOptions, testbench};
