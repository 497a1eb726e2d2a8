//! Generates tests for a netlist, and prints a Verilog testbench that confirms them.
//!
//! ```sh
//! cargo run --example tests_and_testbench -- benchmarks/c17.bench > tb.v
//! iverilog tb.v && vvp -n a.out
//! ```

use std::process::ExitCode;

use stuckat::{AtpgOptions, CompileOptions, Error, FaultModel, Source, TestbenchOptions};

fn testbench_for(path: &str) -> Result<String, Error> {
    let netlist = stuckat::compile([Source::read(path)?], CompileOptions::default())?;
    let model = FaultModel::new(&netlist);
    let tests = stuckat::generate_tests(&model, &AtpgOptions::default());
    eprintln!("{}: {} patterns for {} faults", netlist.name(), tests.patterns().len(), model.faults().len());

    let mut options = TestbenchOptions::default();
    options.all_faults = true;
    stuckat::testbench(&model, tests.patterns(), &options)
}

fn main() -> ExitCode {
    let path = std::env::args().nth(1).unwrap_or_else(|| "benchmarks/c17.bench".to_owned());
    match testbench_for(&path) {
        Ok(text) => print!("{text}"),
        Err(error) => {
            eprint!("{error}");
            return ExitCode::FAILURE;
        }
    }
    ExitCode::SUCCESS
}
