//! Netlists and testbenches as text that other tools read.

#[cfg(feature = "cli")]
pub(crate) mod convert;
mod literal;
mod namer;
mod statements;
mod testbench;

pub(crate) use crate::text::{dot_label, identifier, put};
#[cfg(feature = "cli")]
pub(crate) use statements::formula;
pub use testbench::{TestbenchOptions, testbench};
