//! A compiler and test generator for gate-level netlists.
//!
//! [`compile`] turns files into a [`Netlist`], and a [`FaultModel`] names its faults: under ideal
//! scan, or in another view with [`FaultModel::with_view`]. Each command of the program has its job here:
//!
//! | Command | In the library |
//! | --- | --- |
//! | `check`, `convert` | [`compile`], [`Netlist::statistics`], [`convert`] |
//! | `faults` | [`collapse`], [`read_faults`], [`write_faults`] |
//! | `sim` | [`simulate`], [`responses`] |
//! | `fsim` | [`grade`], [`count_detections`], [`read_patterns`], [`read_stil`] |
//! | `table`, `diff` | [`fault_table`], [`symbolic`] |
//! | `atpg` | [`generate_tests`], [`generate`], [`generate_each`], [`write_patterns`] |
//! | `testbench`, `cnf` | [`testbench`], [`TestConditions`] |
//! | `diagnose` | [`read_log`], [`diagnose`] |
//! | `scan insert`, `scan check` | [`insert_scan`], [`check_scan`] |
//!
//! The long jobs take a [`Progress`], which can watch them and stop them.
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

mod ids;
mod limits;
mod logic;
mod names;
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

mod api;
mod emit;
#[cfg(feature = "cli")]
mod report;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;

pub use api::*;
pub use atpg::{AtpgOptions, Effort, Engine, Fill, TestSet};
pub use diagnose::{BrokenChain, Candidate, ChipLog, Diagnosis, LogKind};
pub use diagnostic::{Diagnostic, Error, Severity};
pub use elaborate::{CompileOptions, FlipFlop, compile};
pub use emit::convert::Parity;
pub use emit::{Scanned, TestbenchOptions};
pub use fault::{Classes, Collapse, Collapsed, Fault, FaultModel, collapse};
pub use faultsim::{Bin, Grade, Histogram, Tally, Verdict};
pub use logic::Value;
pub use netlist::Netlist;
pub use pattern::Patterns;
pub use progress::{Progress, Silent, Standing};
pub use resume::{Fingerprint, Run, SavedRun, Shard, missing_shards};
pub use scan::insert::InsertOptions;
pub use sim::{Snapshot, ValuePair};
pub use source::Source;
pub use syntax::Format;
pub use table::{FaultTable, Minimum};
pub use view::Model;
