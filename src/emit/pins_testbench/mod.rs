//! The testbench that plays a STIL file at the ports of the user's own module, as a tester would.

mod cycles;
mod faults;

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::instance::instantiate;
use super::literal::quoted;
use super::statements::{Statements, wrapped};
use super::testbench::{LARGEST, TestbenchOptions};
use crate::diagnostic::{Code, Diagnostic, Error};
use crate::fault::{Classes, Fault, FaultModel};
use crate::faultsim::parallel::first_detections;
use crate::netlist::{Design, NetId, VerilogOrigin};
use crate::pattern::Patterns;
use crate::pins::{credit_chain_tests, write_stil};
use crate::progress::Silent;
use crate::source::Source;
use crate::stil::{Periods, Picoseconds, Pin, StilFile, pins};
use crate::view::{Model, View};
use cycles::{Cycles, stretched};
use faults::Injector;

/// Time is stretched until no cycle is shorter than this, so that a delay of 1 ns in each cell is harmless.
const SHORTEST_CYCLE: Picoseconds = 100_000_000;
/// A slow line is late by this many tenths of an at-speed cycle.
const LATE_TENTHS: u64 = 14;
/// It then settles in time for every other strobe and edge, if a shift takes this many at-speed cycles.
const SLOW_FACTOR: u64 = 3;

/// A fault that must make the chip fail.
#[derive(Clone, Copy, Debug)]
struct TriedFault {
    fault: Fault,
    /// The pattern to try first.
    pattern: Option<usize>,
}

/// Writes `stuckat_tb`, which passes if the good chip meets every strobe, and each fault fails one.
///
/// It plays the start of `file`, as far as `patterns`, which were read from it. Without a file, it
/// plays the one that would be written for `patterns`. Returns the text and the number of faults.
pub(crate) fn pins_testbench(
    model: &FaultModel<'_>,
    patterns: &Patterns,
    file: Option<&StilFile<'_>>,
    options: &TestbenchOptions,
) -> Result<(String, usize), Error> {
    let faults = tried_faults(model, patterns, options);
    let text = match file {
        Some(file) => write(model, file, patterns.len(), &faults),
        None => write(model, &as_stil(model.view(), patterns)?, patterns.len(), &faults),
    };
    Ok((text?, faults.len()))
}

fn too_large() -> Error {
    let error = Diagnostic::new(Code::TooLarge, "a testbench of these patterns would take over 256 MB");
    error.help("`--first N` plays only the first N patterns").into()
}

fn as_stil<'n>(view: &View<'n>, patterns: &Patterns) -> Result<StilFile<'n>, Error> {
    if patterns.len().saturating_mul(patterns.width() + view.output_names().len() + 100) > LARGEST {
        return Err(too_large());
    }
    let periods = match view.model() {
        Model::StuckAt => Periods::default(),
        Model::Transition => Periods::at_speed(None, None)?,
    };
    let mut text = Vec::new();
    write_stil(&mut text, view, patterns, periods).expect("writing to memory cannot fail");
    StilFile::open(&Arc::new(Source::decode("patterns.stil".to_owned(), text)?), view.netlist())
}

/// The named faults in their order, then if asked all others that `patterns` detect.
///
/// A simulator may detect more than the view, which makes X of what it does not model.
fn tried_faults(model: &FaultModel<'_>, patterns: &Patterns, options: &TestbenchOptions) -> Vec<TriedFault> {
    let grade = |faults: &[Fault]| {
        let mut first = first_detections(model, faults, patterns, &Silent);
        credit_chain_tests(model, patterns, faults, &mut first);
        first
    };
    let mut tried = Vec::new();
    if !options.faults.is_empty() {
        let graded = options.faults.iter().zip(grade(&options.faults));
        tried.extend(graded.map(|(&fault, pattern)| TriedFault { fault, pattern }));
    }
    if options.all_faults {
        // Only representatives are graded, as in `fsim`, so the simulator checks the collapsing too.
        let classes = Classes::of_all(model);
        let first = grade(&classes.representatives());
        let all = classes.classified().map(|(fault, class)| TriedFault { fault, pattern: first[class] });
        tried.extend(all.filter(|each| each.pattern.is_some()));
    }
    let mut seen = FxHashSet::default();
    tried.retain(|each| seen.insert(each.fault));
    tried
}

fn write(
    model: &FaultModel<'_>,
    file: &StilFile<'_>,
    patterns: usize,
    faults: &[TriedFault],
) -> Result<String, Error> {
    let netlist = model.netlist();
    let Some(origin) = &netlist.verilog_origin else {
        let error = Diagnostic::new(Code::Unsupported, "a testbench of pins needs a Verilog netlist");
        return Err(error.help("`stuckat convert --to verilog` writes one").into());
    };
    let pins = pins(netlist.design());
    let cycles = collect_cycles(file, &pins, patterns)?;
    let is_slow = model.view().model() == Model::Transition;
    let lateness = if is_slow && !faults.is_empty() { lateness(&cycles)? } else { 0 };
    let fault_names: Vec<String> = faults.iter().map(|tried| model.fault_name(tried.fault)).collect();
    let longest_name = fault_names.iter().chain(pins.iter().map(|pin| &pin.name)).map(String::len).max();
    let shortest_period = cycles.shortest_shift_period.min(cycles.shortest_capture_period).max(1);

    let mut body = Statements::new(netlist);
    let text = &mut body.text;
    put!(*text, "// Plays a STIL file at the ports of {}. Written by stuckat.", quoted(netlist.name()));
    put!(*text, "// Run it with: iverilog THIS_FILE.v NETLIST.v CELLS.v && vvp -n a.out");
    put!(*text, "// `vvp -n a.out +failures=FILE` also logs the failures of the chip with the first fault.");
    put!(*text, "`timescale 1ns / 1ps\n\nmodule stuckat_tb;");
    put!(*text, "  localparam PINS = {}, PATTERNS = {patterns}, FAULTS = {};", pins.len(), fault_names.len());
    put!(*text, "  localparam NAME_BITS = {};", 8 * longest_name.unwrap_or(1));
    put!(
        *text,
        "  // Time runs so much slower than on the tester, so that the delays of cell models do not matter."
    );
    put!(*text, "  parameter real STRETCH = {};", SHORTEST_CYCLE.div_ceil(shortest_period));
    put!(*text, "  // How late a line with a transition fault is.");
    put!(*text, "  parameter real SLOW_LINE = {};", stretched(lateness));
    text.push_str(include_str!("tester.v"));
    connect(&mut body, netlist.design(), origin, &pins);
    cycles.write(&mut body.text);
    for (number, (tried, name)) in faults.iter().zip(&fault_names).enumerate() {
        put!(body.text, "\n  // Fault {number}: {}", quoted(name));
        Injector { model, pins: &pins, body: &mut body, number, fault: tried.fault, is_slow }.write();
    }

    let mut text = body.text;
    put!(text, "\n  initial begin");
    for (index, pin) in pins.iter().enumerate() {
        put!(text, "    pin_name[{index}] = {};", quoted(&pin.name));
    }
    for (number, (tried, name)) in faults.iter().zip(&fault_names).enumerate() {
        let pattern = tried.pattern.map_or("NONE".into(), |it| it.to_string());
        put!(text, "    fault_name[{number}] = {}; detecting_pattern[{number}] = {pattern};", quoted(name));
    }
    put!(text, "    run;\n  end\nendmodule");
    if !faults.is_empty() {
        text.push_str(include_str!("storage.v"));
    }
    Ok(text)
}

fn collect_cycles(file: &StilFile<'_>, pins: &[Pin], patterns: usize) -> Result<Cycles, Error> {
    let mut cycles = Cycles::new(file.pins(), pins, patterns);
    file.play(patterns + 1, |step| {
        cycles.add(step);
        if cycles.text_length() > LARGEST { Err(too_large()) } else { Ok(()) }
    })?;
    Ok(cycles)
}

fn lateness(cycles: &Cycles) -> Result<Picoseconds, Error> {
    if cycles.shortest_capture_period.saturating_mul(SLOW_FACTOR) > cycles.shortest_shift_period {
        let message = "these patterns capture too slowly to show a slow line that still shifts in time";
        let help = format!("a shift must take at least {SLOW_FACTOR} times the period of the capture cycles");
        return Err(Diagnostic::new(Code::Unsupported, message).help(help).into());
    }
    Ok(cycles.shortest_capture_period * LATE_TENTHS / 10)
}

/// What the tester puts on a pin.
fn tester_output(pin: usize) -> String {
    format!("on[{pin}] ? ~driven[{pin}] : driven[{pin}]")
}

fn connect(body: &mut Statements<'_>, design: &Design, origin: &VerilogOrigin, pins: &[Pin]) {
    let input_pins: FxHashMap<NetId, usize> = design.primary_inputs().iter().copied().zip(0..).collect();
    put!(body.text, "\n  // The chip.");
    let outputs = instantiate(body, design, origin, |body, net, wire| {
        put!(body.text, "  assign {wire} = {};", tester_output(input_pins[&net]));
    });
    let seen = pins.iter().map(|pin| pin.output.map_or("1'bx", |output| &outputs[output]));
    put!(body.text, "  assign seen = {{{}}};", wrapped(seen));
}
