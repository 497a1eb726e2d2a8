//! The classic methods on library cells, whose faults are on their pins.

use serde_json::{Value as Json, json};

use super::{ENGINES, counts, words};
use crate::support::{Scratch, public_circuit, stuckat, stuckat_json};

const LIBRARY: &str = r#"library (small) {
  cell (AOI) { pin (A, B, C) { direction: input; } pin (Y) { direction: output; function: "!(A&B | C)"; } }
  cell (HA) {
    pin (A, B) { direction: input; }
    pin (S) { direction: output; function: "A^B"; }
    pin (CO) { direction: output; function: "A&B"; }
  }
  cell (DFF) {
    ff (IQ, IQN) { clocked_on: "CK"; next_state: "D"; }
    pin (CK, D) { direction: input; }
    pin (Q) { direction: output; function: "IQ"; }
  }
}"#;

const DESIGN: &str = "module cells (input clk, input [1:0] a, output y, z);
  HA  h (.A(a[0]), .B(a[1]), .S(s), .CO(c));
  AOI u (.A(s), .B(q), .C(c), .Y(y));
  DFF r (.CK(clk), .D(y), .Q(q));
  assign z = s ? q : a[0];
endmodule";

fn with_design<T>(run: fn(&[&str]) -> T, command: &str) -> T {
    let scratch = Scratch::new();
    let (design, library) = (scratch.file("cells.v", DESIGN), scratch.file("small.lib", LIBRARY));
    run(&command.split(' ').chain([&*design, "--liberty", &library]).collect::<Vec<_>>())
}

fn answer(command: &str) -> Json {
    with_design(stuckat_json, command)
}

#[test]
fn faults_are_on_pins_and_collapse_through_a_cell() {
    let faults = answer("faults --collapse equivalence");
    assert_eq!([&faults["total"], &faults["count"]], [30, 28]);
    assert_eq!(["q->y/0", "c/1"].map(|kept| words(&faults["classes"][kept])), ["q->y/0 s->y/0", "c/1 y/0"]);
    assert_eq!(words(&faults["unmodelled"]), "clk");
}

#[test]
fn a_fault_is_named_by_instance_and_pin() {
    let simulated = answer("sim --vector a=01,q=1 --fault u/A/0,h/CO/1,r/D/1,r/Q/0");
    let results = simulated["results"].as_array().unwrap().iter();
    let seen: Json = results.map(|result| json!([result["fault"], result["detected"]])).collect();
    assert_eq!(seen, json!([["s->y/0", true], ["c/1", false], ["y->q/1", true], ["q/0", true]]));
    assert_eq!(answer("diff --fault h/B/0")["condition"], "a[1] & (a[0] ^ q)");
    for (fault, words) in [("r/CK/0", "no faults in the scan model"), ("u/Z/0", "are `A`, `B`, `C` and `Y`")]
    {
        let run = with_design(stuckat, &format!("fsim --exhaustive --fault {fault}"));
        assert!(run.status == 1 && run.stderr.contains(words), "{run:?}");
    }
}

#[test]
fn a_deductive_list_passes_through_both_outputs_of_a_cell() {
    // With `a[1]` stuck at 1 the half adder's outputs both flip, and the two changes cancel at `y`.
    let lists = &answer("fsim --vector a=01,q=1 --lists")["lists"][0];
    assert_eq!(words(&lists["s"]), "a[1]/1 a[0]/0 a[0]->s/0 s/0");
    assert_eq!(words(&lists["c"]), "a[1]/1 c/1");
    assert_eq!(words(&lists["y"]), "a[0]/0 a[0]->s/0 q/0 q->y/0 s/0 s->y/0 y/1");
}

#[test]
#[ignore = "needs the public circuits"]
fn the_engines_agree_on_a_synthesized_design() {
    let [design, library] = ["cells/gcd_sky130hd.v", "cells/sky130hd_tt.lib.gz"].map(public_circuit);
    let [parallel, deductive, serial] = ENGINES.map(|engine| {
        stuckat_json(&[
            "fsim",
            &design,
            "--liberty",
            &library,
            "--random",
            "100",
            "--each",
            "--engine",
            engine,
        ])
    });
    assert!(counts(&parallel, "detected").0 > 1000);
    assert!(
        parallel["detections"] == deductive["detections"] && parallel["detections"] == serial["detections"]
    );
}
