//! Netlists and testbenches as text that other tools read.

pub(crate) mod convert;
mod flat;
mod instance;
mod literal;
mod namer;
mod pins_testbench;
mod scan;
mod statements;
mod testbench;

pub(crate) use pins_testbench::pins_testbench;
pub use scan::Scanned;
pub(crate) use scan::insert_scan;
#[cfg(feature = "cli")]
pub(crate) use statements::formula;
pub use testbench::TestbenchOptions;
pub(crate) use testbench::ideal_testbench;
