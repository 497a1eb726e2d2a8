//! A compiler and stuck-at test generator for gate-level netlists.
//!
//! [`compile`] turns files into a [`Netlist`], and a [`FaultModel`] names its faults. From there,
//! [`generate_tests`] gives a test set, [`testbench`] a check of it in Verilog, and [`symbolic`]
//! all the tests of one fault.
//!
//! ```
//! use stuckat::{AtpgOptions, CompileOptions, FaultModel, Source, Verdict};
//!
//! let source = Source::new("nand.bench", "INPUT(a)\nINPUT(b)\nOUTPUT(y)\ny = NAND(a, b)\n");
//! let netlist = stuckat::compile([source], CompileOptions::default())?;
//! let tests = stuckat::generate_tests(&FaultModel::new(&netlist), &AtpgOptions::default());
//! assert_eq!(tests.patterns().len(), 3);
//! assert!(tests.verdicts().all(|(_, verdict)| matches!(verdict, Verdict::Detected { .. })));
//! # Ok::<(), stuckat::Error>(())
//! ```

// The classic methods are reached only through the program.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod ids;
mod limits;
mod logic;
mod printout;
mod progress;
mod spreadsheet;
#[macro_use]
mod text;

mod decode;
mod diagnostic;
mod source;

mod elaborate;
mod netlist;
mod syntax;

mod scan;
mod stil;
mod view;

mod fault;
mod pattern;

mod faultsim;
mod kernel;
mod sim;

mod pins;

mod atpg;
mod cnf;
mod coverage;
mod diagnose;
mod resume;
pub mod symbolic;
mod table;

mod emit;
#[cfg(feature = "cli")]
mod report;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;

pub use atpg::{AtpgOptions, Effort, TestSet};
pub use coverage::generate_tests;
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
