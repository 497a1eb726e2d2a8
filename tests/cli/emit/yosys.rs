//! The flow of `docs/yosys.md`: from RTL through Yosys to tests that Icarus confirms.

use std::process::Command;

use super::{confirm_tests, simulate, verdict};
use crate::support::{Scratch, run};

/// Where Debian's `qflow-tech-osu035` puts the library, unless `$STUCKAT_OSU035` names its folder.
fn osu035(extension: &str) -> String {
    let folder =
        std::env::var("STUCKAT_OSU035").unwrap_or_else(|_| "/usr/share/qflow/tech/osu035".to_owned());
    format!("{folder}/osu035_stdcells.{extension}")
}

/// Synthesises the timer, ending with `steps`, and returns the netlist's path.
fn synthesise(scratch: &Scratch, steps: &str) -> String {
    scratch.file("timer.v", include_str!("../../../benchmarks/timer.v"));
    let script = format!("read_verilog timer.v; synth -top timer; {steps} netlist.v");
    run(Command::new("yosys").current_dir(scratch.folder()).args(["-q", "-p", &script]), "").ok();
    scratch.path("netlist.v")
}

/// Icarus passes the netlist, and fails it after each change of its first `right` to `wrong`.
#[track_caller]
fn check(netlist: &str, options: &[&str], models: &[&str], changes: &[(&str, &str)]) {
    let design = [&[netlist], options].concat();
    let files = [&[netlist], models].concat();
    let answer = confirm_tests(&design, &files);
    assert!(answer["fault_coverage"].as_f64().unwrap() > 0.95, "{answer}");

    let (text, scratch) = (std::fs::read_to_string(netlist).unwrap(), Scratch::new());
    for (right, wrong) in changes {
        assert!(text.contains(right), "{right}");
        let changed = scratch.file("changed.v", text.replacen(right, wrong, 1));
        let simulation =
            simulate(&[&design[..], &["--random", "500"]].concat(), &[&[&*changed], models].concat());
        assert!(verdict(&simulation).starts_with("FAIL"), "{wrong}");
    }
}

#[test]
#[ignore = "needs Yosys and Icarus Verilog"]
fn expressions_and_always_blocks() {
    let scratch = Scratch::new();
    check(&synthesise(&scratch, "write_verilog"), &[], &[], &[(" ^ ", " | "), ("if (load)", "if (!load)")]);
}

#[test]
#[ignore = "needs Yosys and Icarus Verilog"]
fn the_gate_cells_of_yosys() {
    let scratch = Scratch::new();
    let netlist = synthesise(&scratch, "write_verilog -noexpr");
    run(
        Command::new("yosys").current_dir(scratch.folder()).args([
            "-q",
            "-p",
            "write_file simcells.v +/simcells.v",
        ]),
        "",
    )
    .ok();
    check(
        &netlist,
        &[],
        &[&scratch.path("simcells.v")],
        &[("$_XOR_", "$_OR_"), (".D(period[0])", ".D(period[3])")],
    );
}

#[test]
#[ignore = "needs Yosys, Icarus Verilog and the osu035 library"]
fn library_cells() {
    let (scratch, liberty) = (Scratch::new(), osu035("lib"));
    let steps = format!("dfflibmap -liberty {liberty}; abc -liberty {liberty}; opt_clean; write_verilog");
    check(
        &synthesise(&scratch, &steps),
        &["--liberty", &liberty],
        &[&osu035("v")],
        &[("NAND2X1", "NOR2X1"), (".D(", ".D(~")],
    );
}
