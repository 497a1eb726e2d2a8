//! Testbenches of circuits with unknown values, and of transition faults.

use super::{confirm_tests, simulate, verdict};
use crate::support::{Scratch, public_circuit, stuckat, stuckat_json};

/// One of each element that brings an X.
const UNKNOWNS: &str = "
module ram (input a, output q); endmodule
module unknowns (input clk, a, b, e, f, inout plain, inout [1:0] pulled, output bus, low, both, seen, held, ring, boxed);
  bufif1 (bus, a, e);
  notif0 (bus, b, f);
  tri0 low;
  bufif1 (low, a, f);
  wand both;
  assign both = a | e;
  assign both = b ^ f;
  bufif1 (plain, state, e);
  bufif0 (pulled[0], b, e);
  bufif1 (pulled[1], a, f);
  pullup (pulled[0]);
  pulldown (pulled[1]);
  assign seen = plain ^ pulled[0] ^ pulled[1];
  reg latched, state;
  always @* if (e) latched = a ^ state;
  assign held = latched & f;
  always @(posedge clk) state <= latched | b;
  nand #1 (ring, ring, a);
  ram box (b, word);
  or (boxed, word, f);
endmodule
";

#[test]
#[ignore = "needs Icarus Verilog"]
fn the_users_module_and_the_copy_agree_on_every_unknown() {
    let scratch = Scratch::new();
    let file = scratch.file("unknowns.v", UNKNOWNS);
    let views: [&[&str]; 4] = [
        &[],
        &["--hold", "e=1,state=0,b=X"],
        &["--model", "transition"],
        &["--model", "transition", "--at-speed-pins"],
    ];
    for view in views {
        let design = [&[&file, "--cut-loops"], view].concat();
        let faults = &confirm_tests(&design, &[&file])["faults"];
        assert!(faults["blocked"] != 0 && faults["detected"] != 0, "{view:?}: {faults}");
        // These patterns also let the drivers fight.
        let simulation = simulate(&[&design[..], &["--random", "200", "--all-faults"]].concat(), &[&file]);
        assert!(verdict(&simulation).starts_with("PASS"), "{view:?}: {simulation:?}");
    }
    let changed = scratch.file("changed.v", UNKNOWNS.replace("tri0 low", "tri1 low"));
    let simulation = simulate(&[&file, "--cut-loops", "--random", "20"], &[&changed]);
    assert!(simulation.stdout.contains("low of dut is 1, but should be 0"), "{simulation:?}");
}

#[test]
#[ignore = "needs Icarus Verilog"]
fn a_slow_line_shows_only_if_it_makes_its_transition() {
    let scratch = Scratch::new();
    let source = "module toggle (input clk, t, output reg q); always @(posedge clk) q <= q ^ t; endmodule";
    let file = scratch.file("toggle.v", source);
    let run = |vector: &str, fault: &str, verilog: &str| {
        simulate(&[&file, "--model", "transition", "--vector", vector, "--fault", fault], &[verilog])
    };
    assert_eq!(verdict(&run("101", "q/rise", &file)), "PASS: 1 patterns, 1 of 1 faults detected");
    // `q` is 1 in the second cycle of both, but rises only in the first pattern.
    assert!(verdict(&run("010", "q/rise", &file)).ends_with("named faults not detected: 1"));
    assert!(verdict(&run("101", "q/fall", &file)).ends_with("named faults not detected: 1"));
    // This differs only in the first cycle of the pattern, so the second must start from what it captured.
    let changed = scratch.file("changed.v", source.replace("q ^ t", "q & ~t"));
    assert!(verdict(&run("111", "q/fall", &changed)).ends_with("wrong responses: 1"));
}

/// Has Icarus run a chip on its foundry's cell models, under all its tests, and try every `stride`th detected fault.
fn confirm_chip(name: &str, library: &str, models: &[&str], flags: &[&str], stride: usize) {
    let scratch = Scratch::new();
    let unpack = |name: &&str| scratch.unpacked(&public_circuit(name));
    let files: Vec<String> = models.iter().chain([&name]).map(unpack).collect();
    let design = [&*public_circuit(name), "--liberty", &public_circuit(library)].map(String::from);
    let design = design.each_ref().map(String::as_str);
    let patterns = scratch.path("tests.pat");
    let answer = stuckat_json(&[&["atpg", "--effort", "fast", "-o", &patterns], &design[..]].concat());
    let is_missed = |fault: &&serde_json::Value| {
        ["blocked", "untestable"].iter().any(|key| answer[key].as_array().unwrap().contains(fault))
    };
    let all = stuckat_json(&[&["faults"], &design[..]].concat());
    let tried = all["faults"].as_array().unwrap().iter().step_by(stride).filter(|fault| !is_missed(fault));
    let tried: Vec<&str> = tried.map(|fault| fault.as_str().unwrap()).collect();
    assert!(tried.len() >= 20, "{name}");
    let list = scratch.file("faults.txt", tried.join("\n"));
    let testbench = scratch.path("tb.v");
    stuckat(
        &[&["testbench", "--patterns", &patterns, "--faults", &list, "-o", &testbench], &design[..]].concat(),
    )
    .ok();
    let arguments: Vec<&str> = flags.iter().copied().chain(files.iter().map(String::as_str)).collect();
    let simulation = super::run_icarus(&testbench, &arguments);
    let expected = format!("PASS: {} patterns, {1} of {1} faults detected", answer["patterns"], tried.len());
    assert_eq!(verdict(&simulation), expected, "{}", simulation.stdout);
}

#[test]
#[ignore = "needs Icarus Verilog and the public circuits"]
fn icarus_passes_real_chips_on_their_foundries_models() {
    let sky130 = ["cells/sky130_hd_primitives.v", "cells/sky130_hd.v.gz"];
    let flags = ["-DFUNCTIONAL", "-DUNIT_DELAY=#1", "-DUSE_POWER_PINS"];
    confirm_chip("chips/tt03_scanchain.v", "cells/sky130hd_tt.lib.gz", &sky130, &flags, 1);
    confirm_chip("chips/tt_um_MichaelBell_latch_mem.v.gz", "cells/sky130hd_tt.lib.gz", &sky130, &flags, 41);
    let library = "cells/sg13g2_stdcell_typ_1p20V_25C.lib.gz";
    confirm_chip("chips/tt_um_pwm_block.v.gz", library, &["cells/sg13g2_functional.v"], &[], 23);
}
