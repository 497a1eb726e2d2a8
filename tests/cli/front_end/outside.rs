//! Checks against the public circuits, Icarus Verilog and the cell models of Yosys.

use std::process::Command;

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::truth_tables;
use crate::support::{Scratch, public_circuit, run, stuckat, stuckat_json};

#[test]
#[ignore = "needs the public circuits"]
fn every_public_netlist_compiles_but_two() {
    let mut refused = Vec::new();
    for folder in ["iscas85", "iscas89", "itc99", "verilog", "course"] {
        for entry in std::fs::read_dir(public_circuit(folder)).unwrap().map(Result::unwrap) {
            let run = stuckat(&["check", entry.path().to_str().unwrap()]);
            if run.status != 0 {
                refused.push((
                    entry.file_name().into_string().unwrap(),
                    run.stderr.matches("] Error: ").count(),
                ));
            }
        }
    }
    refused.sort();
    assert_eq!(refused, [("s298_switch_level.v".to_owned(), 1), ("t6_24.ckt".to_owned(), 3)]);

    let switches = public_circuit("verilog/s298_switch_level.v");
    let report = stuckat(&["check", &switches]).stderr;
    let suggested = report.split_once("`--flip-flop ").unwrap().1.split('`').next().unwrap();
    assert_eq!(stuckat_json(&["check", &switches, "--flip-flop", suggested])["flip_flops"], 14);
}

#[test]
#[ignore = "needs the public circuits"]
fn verilog_and_bench_give_the_same_counts() {
    for (folder, name) in [("iscas85", "c432"), ("iscas85", "c880"), ("iscas89", "s27")] {
        let [bench, verilog] = [format!("{folder}/{name}.bench"), format!("verilog/{name}.v")]
            .map(|file| stuckat_json(&["atpg", &public_circuit(&file), "--effort", "fast"]));
        assert_eq!(
            (&bench["faults"], &bench["classes"]),
            (&verilog["faults"], &verilog["classes"]),
            "{name}"
        );
    }
}

#[test]
#[ignore = "needs the public circuits"]
fn a_placed_design_is_tested_with_nothing_aborted() {
    let [design, library] = ["cells/gcd_sky130hd.v", "cells/sky130hd_tt.lib.gz"].map(public_circuit);
    let answer = stuckat_json(&["atpg", &design, "--liberty", &library]);
    assert_eq!(answer["faults"]["aborted"], 0);
    assert_eq!(answer["faults"]["detected"], answer["faults"]["total"]);
}

fn expression(rng: &mut ChaCha8Rng, depth: usize) -> String {
    let mut pick = |choices: &'static str| *choices.split(' ').collect::<Vec<_>>().choose(rng).unwrap();
    let leaf = pick("a b c s t a[1] a[2:1] b[0+:2] s[1:0] 1'b1 2'd2 3'sb101 2'sb01 P N");
    let (prefix, infix) = (pick("~ ~ ! & | ^ ~& ~| ~^"), pick("& | ^ ~^ && || == != << >> >>>"));
    let form = if depth == 0 { 0 } else { rng.random_range(0..9) };
    let mut operand = || expression(rng, depth - 1);
    match form {
        0 => leaf.to_owned(),
        1..=2 => format!("({prefix}({}))", operand()),
        3 => format!("({} ? {} : {})", operand(), operand(), operand()),
        4 => format!("{{{}, {{2{{{}}}}}}}", operand(), operand()),
        5..=6 => format!("({} {infix} {})", operand(), operand()),
        _ => format!("{} {infix} {}", operand(), operand()),
    }
}

#[test]
#[ignore = "needs Icarus Verilog"]
fn random_expressions_mean_what_they_do_to_icarus() {
    let (rng, scratch) = (&mut ChaCha8Rng::seed_from_u64(1), Scratch::new());
    let (mut ports, mut body) = (String::new(), String::new());
    for index in 0..300 {
        ports += &format!(", output [{}:0] y{index}", rng.random_range(0..7));
        body += &format!("assign y{index} = {};\n", expression(rng, 1 + index % 3));
    }
    let inputs = "input [2:0] a, input [0:1] b, input c, input signed [2:0] s, input signed [1:0] t";
    let parameters = "parameter [2:0] P = 13; parameter N = -3'sd2;";
    let design = scratch.file("m.v", format!("module m ({inputs}{ports});\n{parameters}\n{body}endmodule\n"));
    let (bench, simulation) = (scratch.path("tb.v"), scratch.path("tb.vvp"));
    stuckat(&["testbench", &design, "--random", "200", "-o", &bench]).ok();
    run(Command::new("iverilog").args(["-o", &simulation, &bench, &design]), "").ok();
    assert!(run(Command::new("vvp").args(["-n", &simulation]), "").ok().starts_with("PASS"));
}

/// Under another name, a model is read as any module is, and owes nothing to the built-in cell.
#[test]
#[ignore = "needs Yosys"]
fn the_cells_of_yosys_match_its_models() {
    let models =
        run(Command::new("yosys").args(["-q", "-p", "write_file /dev/stdout +/simcells.v"]), "").ok();
    let mut compared = 0;
    for model in models.split("\nmodule \\$_").skip(1).map(|rest| rest.split_once("endmodule").unwrap().0) {
        let (name, ports) = model.split_once(");").unwrap().0.split_once(" (").unwrap();
        if ["DLATCH", "SR_", "TBUF", "FF_", "MUX16"].iter().any(|start| name.starts_with(start)) {
            continue;
        }
        let (inputs, output) = ports.rsplit_once(", ").unwrap();
        let pins: Vec<String> = ports.split(", ").map(|pin| format!(".{pin}({pin})")).collect();
        let top = |cell: &str| {
            format!("module m (input {inputs}, output {output}); {cell} u ({}); endmodule", pins.join(", "))
        };
        let modelled = format!("module model_{model} endmodule {}", top(&format!("model_{name}")));
        assert_eq!(truth_tables(&top(&format!("\\$_{name}")), &[]), truth_tables(&modelled, &[]), "{name}");
        compared += 1;
    }
    assert!(compared > 100, "only {compared} models were found");
}
