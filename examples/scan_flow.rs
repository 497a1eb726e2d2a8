//! Puts scan chains into a netlist, and prints STIL patterns that test it from its pins.
//!
//! ```sh
//! cargo run --example scan_flow -- benchmarks/counter.v > counter.stil
//! cargo run --example scan_flow -- chip.v cells.lib scanned.v > chip.stil
//! ```

use std::error::Error;

use stuckat::{
    AtpgOptions, CompileOptions, FaultModel, InsertOptions, PatternFormat, Scan, Source, Timing, ViewOptions,
};

fn main() -> Result<(), Box<dyn Error>> {
    let mut arguments = std::env::args().skip(1);
    let sources = [Source::read(arguments.next().unwrap_or_else(|| "benchmarks/counter.v".to_owned()))?];
    let mut reading = CompileOptions::default();
    reading.liberty.extend(arguments.next().map(Source::read).transpose()?);
    let netlist = stuckat::compile(sources.clone(), reading.clone())?;

    let scanned = stuckat::insert_scan(&netlist, &sources, &reading, &InsertOptions::default())?;
    for warning in scanned.warnings() {
        eprint!("{}", warning.render(false));
    }
    if let Some(path) = arguments.next() {
        std::fs::write(path, scanned.verilog())?;
    }
    let mut protocol = Vec::new();
    scanned.chains().write_protocol(&mut protocol)?;

    let mut view = ViewOptions::default();
    view.scan = Scan::Protocol(Source::new("protocol.spf", String::from_utf8(protocol)?));
    let model = FaultModel::with_view(scanned.netlist(), &view)?;
    let tests = stuckat::generate_tests(&model, &AtpgOptions::default());
    let coverage = 100.0 * tests.grade().fault_tally().test_coverage();
    eprintln!("{}: {} patterns, {coverage:.2}% test coverage", netlist.name(), tests.patterns().len());

    let format = PatternFormat::Stil(Timing::default());
    Ok(stuckat::write_patterns(&mut std::io::stdout(), &model, tests.patterns(), format)?)
}
