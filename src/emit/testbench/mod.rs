//! The self-checking Verilog testbench.
//!
//! The circuit under test, `dut`, is the user's own module where there is one. Faults are
//! forced or delayed on `faulty`, a copy in which every line is a wire, because Verilog has no name for a
//! fanout branch. Both must give the expected response before any fault is tried.

mod copy;
mod ports;
mod registers;
mod unknowns;
mod user_module;

use rustc_hash::FxHashSet;

use super::literal::{bits, quoted};
use super::statements::constant;
use crate::diagnostic::{Code, Diagnostic, Error};
use crate::fault::{Classes, Fault, FaultModel};
use crate::faultsim::parallel::{first_detections, good_responses};
use crate::logic::{Value, spell};
use crate::pattern::Patterns;
use crate::progress::Silent;
use crate::view::Model;

/// The most text, in bytes, that the patterns may take.
pub(super) const LARGEST: usize = 1 << 28;

/// Which faults a testbench injects. By default it checks only the good responses.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct TestbenchOptions {
    /// Faults that the patterns must detect.
    pub faults: Vec<Fault>,
    /// Inject every fault, and require that the simulator detects exactly those that stuckat does.
    pub all_faults: bool,
}

/// The testbench of ideal scan.
pub(crate) fn ideal_testbench(
    model: &FaultModel<'_>,
    patterns: &Patterns,
    options: &TestbenchOptions,
) -> Result<String, Error> {
    check_size(model, patterns)?;
    let netlist = model.netlist();
    let view = model.view();
    let faults = expectations(model, patterns, options);
    let fault_names: Vec<String> = faults.iter().map(|&(fault, _)| model.fault_name(fault)).collect();
    let delayed: FxHashSet<_> =
        faults.iter().filter(|_| view.model() == Model::Transition).map(|(fault, _)| fault.line()).collect();
    let copy = (netlist.verilog_origin.is_none() || !faults.is_empty()).then(|| copy::write(model, &delayed));

    let mut text = heading(model, &fault_names);
    put!(text, "\n  // The circuit under test.");
    match &netlist.verilog_origin {
        Some(origin) => text.push_str(&user_module::instantiate(view, origin)),
        None => {
            put!(text, "  {} dut (stimulus, settled);", copy::MODULE);
            put!(text, "  task load_state; ; endtask\n  task clock_registers; ; endtask");
        }
    }
    put!(text, "\n  // Each fault in turn, until a pattern detects it.");
    if !faults.is_empty() {
        put!(text, "  {} faulty (faulty_stimulus, faulty_response);", copy::MODULE);
    }
    put!(text, "  task try_faults; begin");
    for (index, &(fault, _)) in faults.iter().enumerate() {
        let handle = copy.as_ref().map_or("", |copy| &copy.handles[fault.line().index()]);
        let [inject, remove] = injection(view.model(), &format!("faulty.{handle}"), fault.stuck_at());
        put!(text, "    if (!found[{index}]) begin {inject} try({index}); {remove} end");
    }
    put!(text, "  end endtask\n\n  initial begin\n    start;");
    for (column, name) in view.output_names().iter().enumerate() {
        put!(text, "    output_name[{column}] = {};", quoted(name));
    }
    for (index, ((_, expectation), name)) in faults.iter().zip(&fault_names).enumerate() {
        put!(text, "    declare({index}, {}, {expectation});", quoted(name));
    }
    for (stimulus, response) in patterns.iter().zip(good_responses(view, patterns).iter()) {
        put!(text, "    apply({}, {});", literal(&stimulus), literal(&response));
    }
    put!(text, "    conclude;\n  end\nendmodule");
    text.extend(copy.map(|copy| copy.text));
    Ok(text)
}

/// The start of the top module: its sizes, and the tasks that are the same for every circuit.
fn heading(model: &FaultModel<'_>, fault_names: &[String]) -> String {
    let netlist = model.netlist();
    let view = model.view();
    let pins = view.modelled_inputs().len();
    let states = netlist.design().flip_flops().len();
    let longest_name = fault_names.iter().chain(view.output_names()).map(String::len).max();
    let design_files = if netlist.verilog_origin.is_some() { " NETLIST.v" } else { "" };
    let mut text = String::new();
    put!(text, "// A self-checking testbench for {}, written by stuckat.", quoted(netlist.name()));
    put!(text, "// Run it with: iverilog THIS_FILE.v{design_files} && vvp -n a.out");
    put!(text, "`timescale 1ns / 1ps\n\nmodule stuckat_tb;");
    // Verilog has no empty vector, so a circuit without inputs or outputs gets one unused column.
    put!(text, "  localparam INPUTS = {};", view.input_names().len().max(1));
    put!(text, "  localparam OUTPUTS = {};", view.output_names().len().max(1));
    put!(text, "  localparam PINS = {pins}, STATES = {states}, STIMULUS = {};", (pins + states).max(1));
    put!(text, "  localparam FAULTS = {};", fault_names.len());
    put!(text, "  localparam NAME_BITS = {};", 8 * longest_name.unwrap_or(1));
    text.push_str(include_str!("checks.v"));
    text.push_str(match view.model() {
        Model::StuckAt => include_str!("stuck_at.v"),
        Model::Transition => include_str!("transition.v"),
    });
    text
}

/// The statements that put a fault on a line of the copy, and that take it off again.
fn injection(model: Model, handle: &str, stuck_at: bool) -> [String; 2] {
    let delays = |rise: &str, fall: &str| format!("{handle}.rise = {rise}; {handle}.fall = {fall};");
    match model {
        Model::StuckAt => [format!("force {handle} = {};", constant(stuck_at)), format!("release {handle};")],
        Model::Transition if stuck_at => [delays("QUICK", "SLOW"), delays("0", "0")],
        Model::Transition => [delays("SLOW", "QUICK"), delays("0", "0")],
    }
}

fn check_size(model: &FaultModel<'_>, patterns: &Patterns) -> Result<(), Diagnostic> {
    let row = patterns.width() + model.view().output_names().len() + 24;
    if patterns.len().saturating_mul(row) <= LARGEST {
        return Ok(());
    }
    let message = format!("a testbench of {} patterns would take over 256 MB", patterns.len());
    Err(Diagnostic::new(Code::TooLarge, message)
        .help("`stuckat atpg -o FILE` gives a short, complete test set"))
}

/// The faults to inject, each with the constant in `checks.v` that says what must become of it.
fn expectations(
    model: &FaultModel<'_>,
    patterns: &Patterns,
    options: &TestbenchOptions,
) -> Vec<(Fault, &'static str)> {
    let mut named = options.faults.clone();
    named.sort_unstable();
    named.dedup();
    if !options.all_faults {
        return named.into_iter().map(|fault| (fault, "REQUIRED")).collect();
    }
    // Only representatives are graded, as in `fsim`, so the simulator checks the collapsing too.
    let classes = Classes::of_all(model);
    let detections = first_detections(model, &classes.representatives(), patterns, &Silent);
    let expectation = |(fault, class): (Fault, usize)| match detections[class] {
        _ if named.binary_search(&fault).is_ok() => (fault, "REQUIRED"),
        Some(_) => (fault, "DETECTED"),
        None => (fault, "UNDETECTED"),
    };
    classes.classified().map(expectation).collect()
}

fn literal(values: &[Value]) -> String {
    bits(&spell(values).to_lowercase())
}

#[cfg(test)]
mod tests;
