//! `scan check`, and `atpg` and `fsim` in the pins view.

use serde_json::{Value as Json, json};

use crate::support::{Scratch, public_circuit, stuckat, stuckat_json};

const TWO_CHAINS: &str = "tests/cli/stil/samples/two_chains.v";

fn codes(answer: &Json) -> Vec<&str> {
    answer["diagnostics"].as_array().unwrap().iter().map(|each| each["code"].as_str().unwrap()).collect()
}

fn has(list: &Json, name: &str) -> bool {
    list.as_array().unwrap().contains(&name.into())
}

/// A module with the inputs `c`, `k`, `se`, `si` and `a`, and the output `so`.
fn module(scratch: &Scratch, body: &str) -> String {
    scratch.file("m.v", format!("module m (input c, k, se, si, a, output so);\n{body}\nendmodule\n"))
}

#[test]
fn the_protocol_is_worked_out_by_function() {
    let answer = stuckat_json(&["scan", "check", TWO_CHAINS]);
    let chains = answer["chains"].as_array().unwrap();
    assert_eq!(chains.len(), 2);
    assert!(chains.contains(&json!({"scan_in": "si[0]", "scan_out": "so[0]", "cells": ["p", "q", "r"]})));
    let clocks =
        json!([{"pin": "clk", "off": 0, "shifts": true}, {"pin": "rst_n", "off": 1, "shifts": false}]);
    assert_eq!((&answer["clocks"], &answer["shift_values"]), (&clocks, &json!({"se": 1})));
    assert_eq!((&answer["unscanned"], &answer["held"]), (&json!([]), &json!({})));
}

#[test]
fn a_written_protocol_gives_the_same_patterns() {
    let scratch = Scratch::new();
    let [protocol, found, given] = ["m.spf", "found.stil", "given.stil"].map(|name| scratch.path(name));
    stuckat(&["scan", "check", TWO_CHAINS, "--write-protocol", &protocol]).ok();
    stuckat(&["atpg", TWO_CHAINS, "-o", &found]).ok();
    stuckat(&["atpg", TWO_CHAINS, "--protocol", &protocol, "-o", &given]).ok();
    assert_eq!(std::fs::read(found).unwrap(), std::fs::read(given).unwrap());
}

#[test]
fn our_stil_grades_as_it_was_generated() {
    let scratch = Scratch::new();
    let file = scratch.path("m.stil");
    for view in [&[][..], &["--model", "transition"], &["--model", "transition", "--at-speed-pins"]] {
        for fill in ["random", "x"] {
            let made =
                stuckat_json(&[&["atpg", TWO_CHAINS, "--scan", "-o", &file, "--fill", fill], view].concat());
            let graded = stuckat_json(&[&["fsim", TWO_CHAINS, "--patterns", &file], view].concat());
            for key in ["patterns", "tester_cycles", "fault_coverage", "implied"] {
                assert_eq!(made[key], graded[key], "{key} with {view:?} and fill {fill}");
            }
            assert_eq!((&graded["mismatches"], &made["faults"]["aborted"]), (&json!(0), &json!(0)));
        }
    }
}

#[test]
fn clock_and_reset_pins_are_lines_and_the_chain_test_implies_their_faults() {
    let all = stuckat_json(&["faults", TWO_CHAINS, "--scan"]);
    let clock_pin = all["faults"]
        .as_array()
        .unwrap()
        .iter()
        .filter_map(Json::as_str)
        .find(|name| name.starts_with("q/C"));
    let answer = stuckat_json(&[
        "atpg",
        TWO_CHAINS,
        "--scan",
        "--fault",
        clock_pin.unwrap(),
        "--fault",
        "rst_n/0,se/0",
    ]);
    assert_eq!([&answer["implied"], &answer["faults"]["detected"]], [3, 3]);
    let released = stuckat_json(&["atpg", TWO_CHAINS, "--scan", "--fault", "rst_n/1"]);
    assert_eq!([&released["implied"], &released["faults"]["detected"]], [0, 1]);
}

#[test]
fn a_scan_enable_is_not_credited_where_the_data_is_the_scan_input() {
    let scratch = Scratch::new();
    let body = "reg p, q; buf (same, p); always @(posedge c) begin p <= se ? si : a; q <= se ? p : same; end assign so = q;";
    let answer = stuckat_json(&["atpg", &module(&scratch, body), "--scan"]);
    assert!(has(&answer["untestable"], "se->q/0"), "{answer}");
    assert!(!has(&answer["untestable"], "se->p/0") && !has(&answer["blocked"], "se->p/0"));
}

#[test]
fn a_link_between_clocks_needs_a_lock_up_latch() {
    let scratch = Scratch::new();
    let chain = |link: &str| {
        let body = format!(
            "reg p, q, l; always @(posedge c) p <= se ? si : a; {link}
             always @(posedge k) q <= se ? l : ~a; assign so = q;"
        );
        stuckat(&["scan", "check", &module(&scratch, &body), "--json"])
    };
    let unsafe_link = chain("always @* if (se) l = p;");
    assert!(unsafe_link.status == 1 && codes(&unsafe_link.json()).contains(&"W0454"), "{unsafe_link:?}");
    assert_eq!(chain("always @* if (!c) l = p;").json()["chains"][0]["cells"], json!(["p", "q"]));
}

#[test]
fn a_reset_from_logic_makes_its_cell_unknown() {
    let scratch = Scratch::new();
    let body = "reg p, q; wire clear = p & a & ~se; always @(posedge c) p <= se ? si : k;
                always @(posedge c or posedge clear) if (clear) q <= 0; else q <= se ? p : ~k; assign so = q;";
    let answer = stuckat_json(&["atpg", &module(&scratch, body), "--scan"]);
    assert!(codes(&answer).contains(&"W0453"), "{answer}");
    assert!(has(&answer["blocked"], "k->q/0") && !has(&answer["blocked"], "k->p/0"), "{answer}");
}

#[test]
fn held_clear_and_preset_give_what_the_library_says() {
    let scratch = Scratch::new();
    let library = scratch.file(
        "cells.lib",
        r#"library (l) { cell (sr) {
             ff (IQ, IQN) { next_state : "D"; clocked_on : "C"; clear : "R"; preset : "S";
                            clear_preset_var1 : L; clear_preset_var2 : L; }
             pin (D) { direction : input; } pin (C) { direction : input; }
             pin (R) { direction : input; } pin (S) { direction : input; }
             pin (Q) { direction : output; function : "IQ"; } pin (QN) { direction : output; function : "IQN"; } } }"#,
    );
    let design = scratch.file(
        "m.v",
        "module m (input c, d, r, s, output q, qn, output reg so);
           sr u (.D(q), .C(c), .R(r), .S(s), .Q(q), .QN(qn)); always @(posedge c) so <= d; endmodule",
    );
    for (holds, expected) in
        [("r=1,s=1", ["0", "0"]), ("r=0,s=1", ["1", "0"]), ("r=1,s=0", ["0", "1"]), ("r=0,s=0", ["X", "X"])]
    {
        let answer = stuckat_json(&[
            "sim",
            &design,
            "--liberty",
            &library,
            "--scan",
            "--hold",
            holds,
            "--random",
            "1",
        ]);
        let outputs = &answer["results"][0]["outputs"];
        assert_eq!([&outputs["q"], &outputs["qn"]], expected, "{holds}");
    }
}

/// A public design of scan/, as the arguments that read it.
fn scanned(name: &str) -> [String; 3] {
    let library = match name {
        _ if name.starts_with("b15") => "b15_cells.lib",
        _ if name.starts_with("fan") || name.starts_with("riscv") => "nangate45_functions.lib",
        _ => "sky130hd_tt.lib.gz",
    };
    [public_circuit(&format!("scan/{name}")), "--liberty".into(), public_circuit(&format!("cells/{library}"))]
}

#[test]
#[ignore = "needs the public circuits"]
fn other_tools_chains_are_traced_or_shown_to_stop() {
    let designs = [
        ("b15_2ig.v.gz", 1, 417),
        ("fan_s27.v", 1, 3),
        ("fan_s953.v", 1, 29),
        ("fault_spm_chained.v.gz", 1, 471),
        ("openroad_max_chain_count_sky130.v", 1, 10),
        ("openroad_scan_architect_register_bank_no_clock_mix_sky130.v", 2, 96),
        ("openroad_scan_architect_clock_mix_sky130.v", 3, 8),
        ("riscv_core_scan.v.gz", 16, 3179),
    ];
    for (name, chains, cells) in designs {
        let [design, option, library] = scanned(name);
        let answer = stuckat_json(&["scan", "check", &design, &option, &library]);
        let lengths =
            answer["chains"].as_array().unwrap().iter().map(|chain| chain["cells"].as_array().unwrap().len());
        assert_eq!((lengths.len(), lengths.sum()), (chains, cells), "{name}");
        // Its falling-edge cells have an open reset pin.
        assert_eq!(codes(&answer).contains(&"W0453"), name.contains("architect_clock_mix"), "{name}");
    }
}

#[test]
#[ignore = "needs the public circuits"]
fn b15_gets_more_faults_in_fewer_patterns_than_the_commercial_set() {
    let [design, option, library] = scanned("b15_2ig.v.gz");
    let theirs = public_circuit("scan/b15_2ig.sa_nf.stil.gz");
    let graded = stuckat_json(&["fsim", &design, &option, &library, "--patterns", &theirs]);
    let ours = stuckat_json(&["atpg", &design, &option, &library, "--protocol", &theirs]);
    assert_eq!([&graded["patterns"], &graded["mismatches"], &ours["faults"]["aborted"]], [678, 0, 0]);
    assert!(ours["faults"]["detected"].as_u64() > graded["faults"]["detected"].as_u64());
    assert!(ours["patterns"].as_u64() <= Some(620), "{}", ours["patterns"]);
}

#[test]
#[ignore = "needs the public circuits"]
fn clock_gates_behind_a_clock_gate_are_clean() {
    let [design, option, library] = scanned("riscv_core_scan.v.gz");
    let protocol = public_circuit("scan/riscv_core_scan.spf");
    let answer = stuckat_json(&["scan", "check", &design, &option, &library, "--protocol", &protocol]);
    assert!(!codes(&answer).iter().any(|code| code.starts_with("W045")), "{:?}", codes(&answer));
}
