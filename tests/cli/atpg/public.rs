//! The public circuits, against counts that an independent simulator and solver made.

use super::generate_and_grade;
use crate::support::{public_circuit, stuckat_json};

/// A debug build takes minutes on a circuit with more faults. The benchmark checks those.
const MOST_FAULTS: u32 = 200_000;

/// Compares the counts for each circuit of truth.tsv that is in `folder`, and says how many were.
fn check_counts(folder: &str, effort: &str) -> usize {
    let truth = std::fs::read_to_string(public_circuit("truth.tsv")).unwrap();
    let mut checked = 0;
    for row in truth.lines().skip(1).map(|line| line.split('\t').collect::<Vec<_>>()) {
        let path = format!("{}/{}.bench", public_circuit(folder), row[0]);
        if !std::path::Path::new(&path).exists() || row[5].parse::<u32>().unwrap() > MOST_FAULTS {
            continue;
        }
        let answer = generate_and_grade(&[&path], &["--effort", effort]);
        let counts = |unit: &str| ["total", "untestable"].map(|key| answer[unit][key].to_string());
        assert_eq!([counts("faults"), counts("classes")].concat(), row[5..], "{}", row[0]);
        checked += 1;
    }
    checked
}

#[test]
#[ignore = "needs the public circuits"]
fn iscas85_has_the_true_counts() {
    assert_eq!(check_counts("iscas85", "fast") + check_counts("iscas85", "default"), 22);
}

#[test]
#[ignore = "needs the public circuits"]
fn iscas89_has_the_true_counts() {
    assert_eq!(check_counts("iscas89", "fast") + check_counts("iscas89", "default"), 22);
}

#[test]
#[ignore = "needs the public circuits"]
fn itc99_has_the_true_counts() {
    assert_eq!(check_counts("itc99", "fast"), 3);
}

#[test]
#[ignore = "needs the public circuits"]
fn every_engine_finds_the_same_untestable_faults() {
    let circuit = public_circuit("iscas89/s1238.bench");
    let untestable = |engine| generate_and_grade(&[&circuit], &["--engine", engine])["untestable"].take();
    assert_eq!(untestable("podem"), untestable("auto"));
    assert_eq!(untestable("sat"), untestable("auto"));
}

#[test]
#[ignore = "needs the public circuits"]
fn the_most_effort_proves_a_shortest_set() {
    let answer = generate_and_grade(&[&public_circuit("iscas85/c499.bench")], &["--effort", "max"]);
    assert_eq!(answer["patterns"], 52);
    assert_eq!(answer["lower_bound"], 52);
}

#[test]
#[ignore = "needs the public circuits"]
fn verilog_and_bench_give_the_same_counts() {
    let [bench, verilog] =
        ["iscas85/c432.bench", "verilog/c432.v"].map(|name| stuckat_json(&["atpg", &public_circuit(name)]));
    assert_eq!((&bench["faults"], &bench["classes"]), (&verilog["faults"], &verilog["classes"]));
}

#[test]
#[ignore = "needs the public circuits"]
fn a_design_of_library_cells_has_nothing_aborted() {
    let (design, cells) =
        (public_circuit("cells/gcd_sky130hd.v"), public_circuit("cells/sky130hd_tt.lib.gz"));
    assert_eq!(generate_and_grade(&[&design, "--liberty", &cells], &[])["efficiency"], 1.0);
}

#[test]
#[ignore = "needs the public circuits"]
fn the_least_effort_needs_no_more_patterns_than_atalanta() {
    for (name, most) in [("c499", 53), ("c1355", 94), ("c1908", 122), ("c6288", 24)] {
        let answer =
            stuckat_json(&["atpg", &public_circuit(&format!("iscas85/{name}.bench")), "--effort", "fast"]);
        assert!(answer["patterns"].as_u64().unwrap() <= most, "{name}: {}", answer["patterns"]);
    }
}
