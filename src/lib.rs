//! A compiler and stuck-at test generator for gate-level netlists.

// The classic methods are reached only through the program.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod ids;
mod limits;
mod logic;
mod progress;
mod spreadsheet;

mod diagnostic;
mod source;

mod elaborate;
mod netlist;
mod syntax;

mod fault;
mod pattern;

mod faultsim;
mod kernel;
mod sim;

mod atpg;
pub mod symbolic;
mod table;

mod emit;
#[cfg(feature = "cli")]
mod report;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;

pub use atpg::{AtpgOptions, Effort, TestSet, generate_tests};
pub use diagnostic::{Diagnostic, Error, Severity};
pub use elaborate::{CompileOptions, FlipFlop, compile};
pub use emit::{TestbenchOptions, testbench};
pub use fault::{Fault, FaultModel};
pub use faultsim::Verdict;
pub use logic::Value;
pub use netlist::Netlist;
pub use pattern::Patterns;
pub use source::Source;
pub use syntax::Format;
