//! `--detect` on `atpg` and `fsim`.

use serde_json::json;

use crate::support::{Scratch, stuckat_json};

const C17: &str = "benchmarks/c17.bench";

#[test]
fn generated_patterns_have_the_histogram_of_all_vectors() {
    let scratch = Scratch::new();
    let file = scratch.path("tests.pat");
    let generated = stuckat_json(&["atpg", C17, "--detect", "5", "-o", &file]);
    let graded = stuckat_json(&["fsim", C17, "--detect", "5", "--patterns", &file]);
    let best = stuckat_json(&["fsim", C17, "--detect", "5", "--exhaustive"]);
    assert_eq!(graded["histogram"], best["histogram"]);
    assert_eq!(generated["histogram"]["faults"], best["histogram"]["faults"]);
    assert_eq!(generated["histogram"]["unproved_classes"], 0);
    assert_ne!(best["histogram"]["faults"][4], 0, "some faults have only four tests");
}

#[test]
fn a_repeated_vector_counts_once() {
    let answer = stuckat_json(&["fsim", C17, "--detect", "2", "--vector", "00111", "--vector", "00111"]);
    let [total, detected] = ["total", "detected"].map(|key| answer["faults"][key].as_u64().unwrap());
    assert_eq!(answer["histogram"]["faults"], json!([total - detected, detected, 0]));
}

#[test]
fn both_models_reach_the_goal_in_both_views() {
    let scratch = Scratch::new();
    let scanned = scratch.path("scanned.v");
    stuckat_json(&["scan", "insert", "benchmarks/counter.v", "-o", &scanned]);
    for (file, model) in
        ["tests.pat", "tests.stil"].into_iter().flat_map(|file| [(file, "stuck-at"), (file, "transition")])
    {
        let file = scratch.path(file);
        let job = [&scanned, "--model", model, "--detect", "3"];
        let generated = stuckat_json(&[&["atpg", "-o", &file][..], &job].concat());
        let graded = stuckat_json(&[&["fsim", "--patterns", &file][..], &job].concat());
        let bins = &graded["histogram"]["faults"];
        assert_eq!(&generated["histogram"]["faults"], bins, "{file} {model}");
        assert_eq!(generated["histogram"]["unproved_classes"], 0, "{file} {model}");
        assert!(bins[3].as_u64() > bins[1].as_u64(), "{file} {model}: {bins}");
    }
}
