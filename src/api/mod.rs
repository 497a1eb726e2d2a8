//! The job of each command, as the library offers it and the program calls it.
//!
//! The modules below trust their callers. These functions check what they are given, and join the steps.

mod checks;
mod conditions;
mod conversion;
mod diagnosis;
mod faults;
mod generation;
mod grading;
mod pattern_files;
mod patterns;
mod scan;
mod simulation;
mod statistics;
mod table;
mod testbench;
mod view;

pub use conditions::TestConditions;
pub use conversion::{Conversion, Converted, convert};
pub use diagnosis::{diagnose, read_log};
pub use faults::{read_faults, write_faults};
pub use generation::{generate, generate_each, generate_tests};
pub use grading::{Simulator, count_detections, grade};
pub use pattern_files::{
    PatternFormat, StilPatterns, StoredPatterns, Timing, is_stil, read_patterns, read_stil, read_stil_file,
    write_patterns,
};
pub use scan::{ScanChain, ScanChains, check_scan, insert_scan};
pub use simulation::{responses, simulate};
pub use statistics::Statistics;
pub use table::fault_table;
pub use testbench::testbench;
pub use view::{Scan, ViewOptions};
