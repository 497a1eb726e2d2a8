//! Worked problems on small circuits. The answers come from an independent simulator.

use serde_json::json;

use super::{C17, ENGINES, FAULT_TABLE, REDUNDANT, counts, words};
use crate::support::{Scratch, stuckat, stuckat_json};

#[test]
fn c17_collapses() {
    for (collapse, count) in [("none", 34), ("equivalence", 22), ("dominance", 16), ("checkpoint", 22)] {
        let answer = stuckat_json(&["faults", C17, "--collapse", collapse]);
        assert_eq!((&answer["count"], answer["faults"].as_array().unwrap().len()), (&json!(count), count));
    }
    let answer = stuckat_json(&["faults", C17, "--collapse", "dominance"]);
    assert_eq!(words(&answer["classes"]["1/0"]), "1/0 3->10/0 10/1");
    assert_eq!(answer["covered_by"]["16/0"], "2/1");
}

#[test]
fn c17_needs_four_tests_and_none_is_essential() {
    let answer = stuckat_json(&["table", C17]);
    assert_eq!((words(&answer["essential"]), words(&answer["undetected"])), (String::new(), String::new()));
    assert_eq!(words(&answer["minimum"]), "01010 01111 10000 10101");
    assert_eq!(answer["proved_minimum"], true);
    let vectors = ["01111", "01010", "10101", "10000"].map(|vector| ["--vector", vector]);
    assert_eq!(
        counts(&stuckat_json(&[&["fsim", C17], vectors.as_flattened()].concat()), "detected"),
        (34, 22)
    );
}

#[test]
fn c17_has_its_deductive_lists() {
    let answer = stuckat_json(&["fsim", C17, "--vector", "00111", "--vector", "11100", "--lists"]);
    let list = |pattern: usize, line: &str| words(&answer["lists"][pattern][line]);
    assert_eq!(list(0, "22"), "1/1 10/0 16/0 16->22/0 22/1");
    assert_eq!(list(0, "23"), "3/0 3->11/0 6/0 11/1 11->19/1 16/0 16->23/0 19/0 23/1");
    assert_eq!(list(0, "16"), "16/0");
    assert_eq!(list(1, "22"), "22/0");
    assert_eq!(list(1, "23"), "2/0 6/1 11/0 11->16/0 16/1 16->23/1 23/0");
    let expected =
        json!({"pattern": 2, "outputs": {"23": "D"}, "vector": "11100", "good": "11", "faulty": "10"});
    assert_eq!(answer["detections"]["2/0"], expected);
    assert_eq!(answer["detections"]["1/1"]["good"], "00");
}

#[test]
fn a_stem_of_c17_has_nine_tests() {
    let answer = stuckat_json(&["sim", C17, "--exhaustive", "--fault", "3/0"]);
    let results = answer["results"].as_array().unwrap();
    let seen_at = |output: &str| {
        results.iter().filter(|result| result["outputs"][output].as_str().unwrap().starts_with('D')).count()
    };
    assert_eq!((seen_at("22"), seen_at("23")), (6, 6));
    assert_eq!(results.iter().filter(|result| result["detected"] == true).count(), 9);
}

#[test]
fn the_fault_table_is_reduced() {
    assert_eq!(counts(&stuckat_json(&["fsim", FAULT_TABLE, "--exhaustive"]), "total"), (20, 12));
    for collapse in ["equivalence", "none"] {
        let answer = stuckat_json(&["table", FAULT_TABLE, "--collapse", collapse]);
        assert_eq!(words(&answer["undetected"]), "5->8/0");
        assert_eq!(words(&answer["essential"]), "1010 1100 1110");
        assert_eq!(words(&answer["needed"]), "0000 1001");
        assert_eq!(
            (answer["minimum"].as_array().unwrap().len(), &answer["proved_minimum"]),
            (5, &json!(true))
        );
    }
    let answer = stuckat_json(&["table", FAULT_TABLE]);
    assert_eq!(words(&answer["detects"]["1110"]), "2/0 3/0 5/0 5->9/0 9/1 10/1");
    assert_eq!(words(&answer["detects"]["1001"]), "4/0 9/1 10/1");
    // So many random patterns have every vector several times.
    let repeated = stuckat_json(&["table", FAULT_TABLE, "--random", "300"]);
    assert_eq!(repeated["essential"].as_array().unwrap().len(), 3);
}

#[test]
fn a_spent_budget_proves_nothing() {
    let answer = stuckat_json(&["table", C17, "--budget", "0"]);
    assert_eq!(answer["proved_minimum"], false);
    assert!(stuckat(&["table", C17, "--budget", "0"]).ok().contains("NOT proved"));
}

#[test]
fn faults_are_injected_in_turn_or_together() {
    let scratch = Scratch::new();
    let circuit =
        scratch.file("inject.bench", "INPUT(1)\nINPUT(2)\nOUTPUT(4)\n3 = AND(1, 2)\n4 = OR(3, 2)\n");
    let command = ["sim", &circuit, "--vector", "00", "--fault", "3/1,4/0", "--lines"];
    let results = &stuckat_json(&command)["results"];
    assert_eq!((&results[0]["fault"], &results[0]["outputs"]), (&json!("3/1"), &json!({"4": "D'"})));
    assert_eq!(results[1]["outputs"], json!({"4": "0"}));
    let results = &stuckat_json(&[&command[..], &["--together"]].concat())["results"];
    assert_eq!(
        results[0]["lines"],
        json!({"1": "0", "2": "0", "2->3": "0", "2->4": "0", "3": "D'", "4": "0"})
    );
    assert_eq!(stuckat(&["sim", &circuit, "--vector", "00", "--fault", "3/1,3/0", "--together"]).status, 1);
}

#[test]
fn every_engine_finds_the_redundancy() {
    for engine in ENGINES {
        let answer = stuckat_json(&["fsim", REDUNDANT, "--exhaustive", "--engine", engine]);
        assert_eq!((counts(&answer, "total"), counts(&answer, "detected").0), ((56, 38), 46));
        assert_eq!((&answer["fault_coverage"], &answer["efficiency"]), (&json!(46.0 / 56.0), &json!(1.0)));
        let untestable = "13->15/0 13->16/1 13->18/1 14->15/0 14->16/1 14->18/1 15/0 16/0 18/0 19/0";
        assert_eq!([&answer["untestable"], &answer["undetected"]].map(words), [untestable; 2]);
    }
}

#[test]
fn coverage_is_held_to_a_threshold_on_the_chosen_sites() {
    let status = |least| stuckat(&["fsim", REDUNDANT, "--exhaustive", "--fail-under", least]).status;
    assert_eq!(["82.14", "82.15%", "101"].map(status), [0, 3, 2]);
    let stems = stuckat_json(&["fsim", REDUNDANT, "--exhaustive", "--sites", "nets"]);
    assert_eq!(
        (counts(&stems, "total").0, words(&stems["undetected"])),
        (40, "15/0 16/0 18/0 19/0".to_owned())
    );
}
