//! Whole runs: their files, their statuses, and what must not change them.

use std::fmt::Write;

use super::generate_and_grade;
use crate::support::{Scratch, program, run, stuckat, stuckat_json};

/// Two adders that differ only in how they write the carry, and a comparison of their sums. Its
/// untestable faults take a real search.
fn twin_adders(width: usize) -> String {
    let mut text = String::from("INPUT(c0)\nd0 = BUF(c0)\nOUTPUT(differ)\n");
    for (bit, next) in (0..width).map(|bit| (bit, bit + 1)) {
        writeln!(
            text,
            "INPUT(a{bit})\nINPUT(b{bit})\nOUTPUT(s{bit})
             p{bit} = XOR(a{bit}, b{bit})\ng{bit} = AND(a{bit}, b{bit})\nt{bit} = AND(p{bit}, c{bit})
             s{bit} = XOR(p{bit}, c{bit})\nc{next} = OR(g{bit}, t{bit})
             o{bit} = OR(a{bit}, b{bit})\nu{bit} = NAND(o{bit}, d{bit})\nv{bit} = NAND(a{bit}, b{bit})
             d{next} = NAND(u{bit}, v{bit})\ne{bit} = XOR(s{bit}, a{bit}, b{bit}, d{bit})"
        )
        .unwrap();
    }
    let differences: Vec<String> = (0..width).map(|bit| format!("e{bit}")).collect();
    text + &format!("differ = OR({})\n", differences.join(", "))
}

#[test]
fn threads_and_word_width_change_nothing() {
    let scratch = Scratch::new();
    let circuit = scratch.file("twins.bench", twin_adders(24));
    for effort in ["fast", "default", "max"] {
        let outcome = |threads: &str, simd: &str| {
            let arguments =
                ["atpg", &circuit, "--json", "-o", "out.pat", "--effort", effort, "--threads", threads];
            let answer =
                run(program().current_dir(scratch.folder()).args(arguments).env("STUCKAT_SIMD", simd), "");
            (answer.ok(), std::fs::read_to_string(scratch.path("out.pat")).unwrap())
        };
        let plain = outcome("1", "off");
        assert_eq!(plain, outcome("2", ""), "{effort}");
    }
}

#[test]
fn podem_alone_reports_aborts_where_the_default_has_proofs() {
    let scratch = Scratch::new();
    let circuit = scratch.file("twins.bench", twin_adders(12));
    let complete = generate_and_grade(&[&circuit], &[]);
    let alone = stuckat_json(&["atpg", &circuit, "--engine", "podem", "--backtracks", "10"]);
    let names = |answer: &serde_json::Value, key: &str| answer[key].as_array().unwrap().clone();
    assert!(names(&alone, "aborted").contains(&"differ/0".into()));
    assert!(names(&complete, "untestable").contains(&"differ/0".into()));
    assert!(names(&alone, "untestable").iter().all(|name| names(&complete, "untestable").contains(name)));
}

#[test]
fn the_most_effort_finds_the_minimum_of_the_fault_table() {
    for circuit in ["benchmarks/c17.bench", "benchmarks/full_adder.bench", "benchmarks/redundant.bench"] {
        let minimum = stuckat_json(&["table", circuit])["minimum"].as_array().unwrap().len() as u64;
        let answer = generate_and_grade(&[circuit], &["--effort", "max"]);
        assert_eq!(answer["patterns"], minimum, "{circuit}");
        assert!((2..=minimum).contains(&answer["lower_bound"].as_u64().unwrap()), "{circuit}");
    }
}

#[test]
fn every_fill_gives_a_complete_file() {
    for fill in ["0", "1", "X"] {
        let answer = generate_and_grade(&["benchmarks/redundant.bench"], &["--fill", fill]);
        assert_eq!(answer["faults"]["untestable"], 10);
    }
}

#[test]
fn a_bad_netlist_leaves_the_output_file_alone() {
    let scratch = Scratch::new();
    let output = scratch.file("out.pat", "precious");
    let files = [
        scratch.path("missing.bench"),
        scratch.file("empty.bench", ""),
        scratch.file("truncated.bench", "INPUT(a)\nOUTPUT(y)\ny = NAND(a,"),
        scratch.file("binary.bench", b"\x7fELF\x02\x01\x01\0\0\0\xff\xfe\0\x03"),
    ];
    for file in files {
        let run = stuckat(&["atpg", &file, "-o", &output]);
        assert_eq!(run.status, 1, "{run:?}");
        assert!(run.stderr.contains(&file) && run.stdout.is_empty(), "{run:?}");
        assert_eq!(std::fs::read_to_string(&output).unwrap(), "precious");
    }
}

#[test]
fn too_little_coverage_has_its_own_status() {
    let status = |percent| stuckat(&["atpg", "benchmarks/redundant.bench", "--fail-under", percent]).status;
    assert_eq!((status("50"), status("99")), (0, 3));
}

#[test]
fn a_traced_test_is_the_one_that_is_kept() {
    let answer = stuckat_json(&["atpg", "benchmarks/c17.bench", "--fault", "11/0", "--trace"]);
    assert_eq!(answer["tests"]["11/0"], "X10XX");
}

#[test]
fn no_aborted_fault_is_detected_by_the_file() {
    let scratch = Scratch::new();
    let (circuit, file) = (scratch.file("twins.bench", twin_adders(8)), scratch.path("each.pat"));
    let answer = stuckat_json(&["atpg", &circuit, "--each", "--engine=podem", "--backtracks=0", "-o", &file]);
    let graded = stuckat_json(&["fsim", &circuit, "--patterns", &file]);
    assert_ne!(answer["faults"]["aborted"], 0);
    assert_eq!(answer["faults"]["detected"], graded["faults"]["detected"]);
}

#[test]
fn named_faults_that_are_all_left_out_are_an_error() {
    assert_eq!(stuckat(&["atpg", "benchmarks/c17.bench", "--fault=11->16/1", "--sites=nets"]).status, 2);
}
