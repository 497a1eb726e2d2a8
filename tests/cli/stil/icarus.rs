//! Icarus Verilog plays STIL files at the pins.

use std::process::Command;

use super::{TWO_CHAINS, answer, b15, public_design};
use crate::emit::{run_icarus, verdict};
use crate::support::{Scratch, public_circuit, run, stuckat, stuckat_json};

/// Models of the cells of a design from [`public_design`].
fn cell_models(design: &[String; 3], scratch: &Scratch) -> String {
    let models = scratch.path("cells.v");
    let script = format!("read_liberty -ignore_miss_func {}; write_verilog {models}", design[2]);
    run(Command::new("yosys").args(["-q", "-p", &script]), "").ok();
    models
}

#[test]
#[ignore = "needs Icarus Verilog"]
fn a_transition_fault_fails_the_chip_only_by_being_late() {
    let scratch = Scratch::new();
    let [patterns, testbench] = ["m.stil", "tb.v"].map(|name| scratch.path(name));
    for pins in [&[][..], &["--at-speed-pins"]] {
        let design = [&[TWO_CHAINS, "--model", "transition"], pins].concat();
        let made = stuckat_json(&[&["atpg", "-o", &patterns], &design[..]].concat());
        stuckat(
            &[&["testbench", "--patterns", &patterns, "--all-faults", "-o", &testbench], &design[..]]
                .concat(),
        )
        .ok();
        let (count, faults) = (&made["patterns"], made["faults"]["detected"].as_u64().unwrap());
        assert!(faults >= 10, "{made}");
        let late = run_icarus(&testbench, &[TWO_CHAINS]);
        assert_eq!(verdict(&late), format!("PASS: {count} patterns, {faults} of {faults} faults detected"));
        // An at-speed cycle is stretched to 100,000 ns, and this is less than the time to its strobe.
        let in_time = run_icarus(&testbench, &["-Pstuckat_tb.SLOW_LINE=30000", TWO_CHAINS]);
        assert!(verdict(&in_time).contains(&format!(" 0 of {faults} faults detected")), "{in_time:?}");
    }
}

#[test]
#[ignore = "needs Icarus Verilog, Yosys and the public circuits"]
fn b15_passes_our_first_transition_patterns() {
    let (scratch, design) = (Scratch::new(), b15());
    let [patterns, testbench] = ["b15.stil", "tb.v"].map(|name| scratch.path(name));
    let protocol = public_circuit("scan/b15_2ig.tf_nf.stil.gz");
    let view = ["--model", "transition", "--at-speed-pins", "--fault", "READY_n/fall"];
    let made = answer("atpg", &design, &[&view[..], &["--protocol", &protocol, "-o", &patterns]].concat());
    answer("testbench", &design, &[&view[..], &["--patterns", &patterns, "-o", &testbench]].concat());
    let files = [scratch.unpacked(&design[0]), cell_models(&design, &scratch)];
    let simulation = run_icarus(&testbench, &[&files[0], &files[1]]);
    assert_eq!(verdict(&simulation), format!("PASS: {} patterns, 1 of 1 faults detected", made["patterns"]));
}

#[test]
#[ignore = "needs Icarus Verilog, Yosys and the public circuits"]
fn the_wrong_values_of_fan_atpg_are_reported_and_fail_in_icarus() {
    let scratch = Scratch::new();
    let testbench = scratch.path("tb.v");
    for name in ["s27", "s953"] {
        let design = public_design(&format!("fan_{name}.v"), "nangate45_functions.lib");
        let patterns = public_circuit(&format!("scan/FAN_{name}.stil"));
        let graded = answer("fsim", &design, &["--patterns", &patterns]);
        let warning =
            graded["diagnostics"].as_array().unwrap().iter().find(|each| each["code"] == "W0501").unwrap();
        assert!(warning["message"].as_str().unwrap().ends_with(" on `test_so`"), "{warning}");
        answer("testbench", &design, &["--patterns", &patterns, "-o", &testbench]);
        let simulation = run_icarus(&testbench, &[&design[0], &cell_models(&design, &scratch)]);
        assert!(
            verdict(&simulation).ends_with(&format!("wrong strobes: {}", graded["mismatches"])),
            "{simulation:?}"
        );
    }
}
