//! The whole loop: patterns, a faulty chip in Icarus Verilog, its failure log, and the diagnosis.

use std::process::Command;

use serde_json::{Value as Json, json};

use super::{MIXER, OTHER_TOOLS_STIL, TWO_CHAINS};
use crate::support::{Scratch, run, stuckat, stuckat_json};

/// What `diagnose` makes of the log of a chip with each of `faults`.
fn diagnose_each(design: &[&str], faults: &[String]) -> Vec<Json> {
    let scratch = Scratch::new();
    let [testbench, program, log] = ["tb.v", "tb.out", "chip.log"].map(|name| scratch.path(name));
    stuckat(&[&["testbench", "--fault", &faults.join(","), "-o", &testbench], design].concat()).ok();
    run(Command::new("iverilog").args(["-o", &program, &testbench, design[0]]), "").ok();
    let diagnose = |number| {
        let options = [format!("+failures={log}"), format!("+fault={number}")];
        run(Command::new("vvp").args(["-n", &program]).args(options), "").ok();
        stuckat_json(&[&["diagnose", "--failures", &log], design].concat())
    };
    (0..faults.len()).map(diagnose).collect()
}

/// Checks every third detected fault, and returns how many ranked first and how many broke a chain.
fn check_detected_faults(design: &[&str]) -> [usize; 2] {
    let names = |list: &Json| serde_json::from_value::<Vec<String>>(list.clone()).unwrap();
    let undetected = names(&stuckat_json(&[&["fsim"], design].concat())["undetected"]);
    let mut faults =
        names(&stuckat_json(&[&["faults", design[0], "--protocol"], &design[2..]].concat())["faults"]);
    // With a broken select, a short chain may pass its test by chance.
    faults.retain(|fault| {
        !undetected.contains(fault) && !fault.starts_with("se") && !fault.contains(".capture")
    });
    let faults: Vec<String> = faults.into_iter().step_by(3).collect();
    let mut counts = [0; 2];
    for (fault, answer) in faults.iter().zip(diagnose_each(design, &faults)) {
        let cnf = stuckat(&[&["cnf", design[0], "--fault", fault, "--protocol"], &design[2..]].concat()).ok();
        let breaks_chain = cnf.contains("by implication");
        let best = &answer["candidates"][0];
        if breaks_chain {
            assert_ne!(answer["broken_chains"], json!([]), "{fault}: {answer}");
        } else {
            assert!(best["mispredicted"] == 0 && names(&best["faults"]).contains(fault), "{fault}: {answer}");
        }
        counts[usize::from(breaks_chain)] += 1;
    }
    counts
}

#[test]
#[ignore = "needs Icarus Verilog"]
fn a_fault_in_the_logic_ranks_first_and_one_in_a_chain_is_called_so() {
    let scratch = Scratch::new();
    let file = scratch.path("mixer.stil");
    for view in [&[][..], &["--model", "transition"], &["--model", "transition", "--at-speed-pins"]] {
        stuckat(&[&["atpg", MIXER, "-o", &file], view].concat()).ok();
        let [first, broken] = check_detected_faults(&[&[MIXER, "--patterns", &file], view].concat());
        assert!(first >= 5 && (broken >= 5) == view.is_empty(), "{view:?}: {first}, {broken}");
    }
}

#[test]
#[ignore = "needs Icarus Verilog"]
fn the_log_of_another_tools_patterns_leads_to_the_fault() {
    let design = [TWO_CHAINS, "--patterns", OTHER_TOOLS_STIL];
    let faults = ["mode/0", "y/1", "a/1"].map(String::from);
    for (fault, answer) in faults.iter().zip(diagnose_each(&design, &faults)) {
        let best = &answer["candidates"][0];
        assert!(best["faults"].as_array().unwrap().contains(&json!(fault)), "{fault}: {answer}");
        assert_eq!([&best["unexplained"], &best["mispredicted"]], [0, 0]);
    }
}

#[test]
#[ignore = "needs Icarus Verilog"]
fn a_stuck_link_is_placed_between_its_cells() {
    let scratch = Scratch::new();
    let file = scratch.path("mixer.stil");
    stuckat(&["atpg", MIXER, "--detect", "4", "-o", &file]).ok();
    let cases = [("si0/0", 1, ["si0", "q0"]), ("n1/1", 1, ["q1", "q2"]), ("si1/0", 0, ["si1", "q4"])];
    let answers = diagnose_each(&[MIXER, "--patterns", &file], &cases.map(|(fault, ..)| fault.to_owned()));
    for ((fault, stuck_at, between), answer) in cases.into_iter().zip(answers) {
        let [chain] = &answer["broken_chains"].as_array().unwrap()[..] else { panic!("{fault}: {answer}") };
        assert_eq!([&chain["stuck_at"], &chain["between"]], [&json!(stuck_at), &json!(between)], "{fault}");
    }
}
