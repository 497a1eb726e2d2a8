//! Failure logs, copies of STIL files, and broken chains.

use std::fs;

use serde_json::{Value as Json, json};

use super::{MIXER, OTHER_TOOLS_STIL, TWO_CHAINS};
use crate::support::{Run, Scratch, stuckat};

fn diagnose(netlist: &str, patterns: &str, kind: &str, log: &str, options: &[&str]) -> Run {
    let scratch = Scratch::new();
    let log = scratch.file("chip.log", log);
    stuckat(&[&["diagnose", netlist, "--patterns", patterns, kind, &log], options].concat())
}

/// c17 under a pattern that sees input 1 stuck at 1, one that sees nothing of it, and the first again.
fn diagnose_c17(kind: &str, log: &str, options: &[&str]) -> Run {
    let scratch = Scratch::new();
    let patterns = scratch.file("good.pat", "00100 00\n10100 10\n00100 00\n");
    diagnose("benchmarks/c17.bench", &patterns, kind, log, options)
}

#[test]
fn a_log_in_any_usual_form_means_the_same_as_the_answers() {
    let expected = diagnose_c17("--responses", "00100 10\n10100 10\n00100 10\n", &[]).ok();
    for log in [
        "0 22\n2 22\n",
        "\u{feff}# die 7\r\n2\t22 // twice\r\n\r\n0  22\r\n2 22\r\nEND\r\n",
        "0,22,L,H\n2,22,L,H\n,,,\n",
        "Lot 4, die 7\n\nPin;Site;Cycle\n\"22\";1;0.0\n22;1;2\n",
        "| cycle | pin |\n|---|---|\n| 0 | 22 |\n| 2 | 22 |\n",
    ] {
        assert_eq!(diagnose_c17("--failures", log, &[]).ok(), expected, "{log}");
    }
}

#[test]
fn what_follows_a_truncated_log_does_not_count_as_passing() {
    let mispredicted = |options: &[&str]| {
        diagnose_c17("--failures", "0 22\n", options).json()["candidates"][0]["mispredicted"].clone()
    };
    assert_eq!([mispredicted(&["--json"]), mispredicted(&["--json", "--truncated"])], [1, 0]);
}

#[test]
fn a_log_that_cannot_be_right_is_refused_at_its_row() {
    for (log, code, words, line) in [
        ("7 y\n4 y\n", "E0541", "no 0 or 1 at 1 of its strobes", json!(2)),
        ("7 y\n900 y\n", "E0541", "they have only", json!(2)),
        ("7 so[2]\n", "E0541", "no pin `so[2]`", json!(1)),
        ("7 clk\n", "E0541", "no pin `clk`", json!(1)),
        ("7 y\n-1 y\n", "E0543", "a tester cycle and a pin", json!(2)),
        ("7\n", "E0543", "a tester cycle and a pin", json!(1)),
        ("1 7 y\n", "E0543", "a tester cycle and a pin", json!(1)),
        ("7 y\n#N/A y\n", "E0543", "a tester cycle and a pin", json!(2)),
        ("STIL 1.0;\n", "E0543", "looks like STIL", Json::Null),
        ("cycle pin\n", "E0542", "has no failure", Json::Null),
        ("", "E0542", "has no failure", Json::Null),
    ] {
        let run = diagnose(TWO_CHAINS, OTHER_TOOLS_STIL, "--failures", log, &["--json"]);
        let error = run.json()["diagnostics"].as_array().unwrap().last().unwrap().clone();
        assert!(run.status == 1 && error["message"].as_str().unwrap().contains(words), "{log}: {error}");
        assert_eq!([&error["code"], &error["line"]], [&json!(code), &line], "{log}");
    }
}

#[test]
fn cycles_are_the_vectors_of_another_tools_file() {
    let stil = fs::read_to_string(OTHER_TOOLS_STIL).unwrap();
    // Three vectors wake the chip, and a load takes one and three shifts, whose strobes are late.
    for (row, good, seen) in
        [("7 y", "outs = H LH", "outs = L LH"), ("10 SO[0]", "so[0] = HLL", "so[0] = HLH")]
    {
        let copy = stil.replace(good, seen);
        let expected = diagnose(TWO_CHAINS, OTHER_TOOLS_STIL, "--responses", &copy, &["--json"]).json();
        assert_eq!(expected["failing_bits"], 1, "{expected}");
        assert_eq!(diagnose(TWO_CHAINS, OTHER_TOOLS_STIL, "--failures", row, &["--json"]).json(), expected);
    }
}

#[test]
fn a_copy_of_other_stil_is_refused() {
    let stil = fs::read_to_string(OTHER_TOOLS_STIL).unwrap();
    for (copy, cause) in [
        (stil.replace("si[0] = 011", "si[0] = 010"), "pattern 1 has another stimulus"),
        (stil.replace("ScanChain long", "ScanChain other"), "other chains"),
        ("7 y\n".to_owned(), "they are STIL, and it is not"),
        (stil.clone(), "has no failure"),
    ] {
        let run = diagnose(TWO_CHAINS, OTHER_TOOLS_STIL, "--responses", &copy, &[]);
        assert!(run.status == 1 && run.stderr.contains(cause), "{run:?}");
    }
}

#[test]
fn a_chain_that_gives_one_value_is_named_with_or_without_a_chain_test() {
    let scratch = Scratch::new();
    let file = scratch.path("mixer.stil");
    stuckat(&["atpg", MIXER, "-o", &file]).ok();
    let stil = fs::read_to_string(&file).unwrap();
    let always_pulsed = without_unpulsed_patterns(&stil);
    for (stil, symptom) in [(&stil, "the chain test comes out as all 0"), (&always_pulsed, "every unload")] {
        let stuck =
            |line: &str| if line.contains("\"so0\"=") { line.replace('H', "L") } else { line.to_owned() };
        let copy = stil.lines().map(stuck).collect::<Vec<_>>().join("\n");
        let file = scratch.file("mixer.stil", stil);
        let answer = diagnose(MIXER, &file, "--responses", &copy, &["--json"]).json();
        let chain = json!({"name": "1", "scan_in": "si0", "scan_out": "so0", "stuck_at": 0, "between": ["q3", "so0"]});
        assert_eq!([&answer["broken_chains"], &answer["candidates"]], [&json!([chain]), &json!([])]);
        let text = diagnose(MIXER, &file, "--responses", &copy, &[]).ok();
        assert!(
            text.contains("chain `1`, from `si0` to `so0`, is broken") && text.contains(symptom),
            "{text}"
        );
    }
}

/// Leaves the unload of each pattern that pulses nothing unstrobed.
fn without_unpulsed_patterns(stil: &str) -> String {
    let mut is_pulsed = true;
    let edit = |line: &str| {
        if line.contains("Call \"multiclock_capture\"") {
            is_pulsed = line.contains('P');
        }
        let is_hidden = !is_pulsed && line.trim_start().starts_with("\"so");
        if is_hidden { line.replace(['H', 'L'], "X") } else { line.to_owned() }
    };
    stil.lines().map(edit).collect::<Vec<_>>().join("\n")
}
