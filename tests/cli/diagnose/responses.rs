//! Diagnosis from a pattern file with a chip's answers in it.

use serde_json::{Value as Json, json};

use super::chip::Chip;
use crate::support::{Run, Scratch, stuckat};

const C17: &str = "benchmarks/c17.bench";

/// A circuit, and a file of patterns for it.
struct Bench {
    scratch: Scratch,
    circuit: String,
    patterns: String,
}

impl Bench {
    fn new(circuit: &str, patterns: &str) -> Self {
        let scratch = Scratch::new();
        Self { circuit: circuit.to_owned(), patterns: scratch.file("good.pat", patterns), scratch }
    }

    /// c17 under all its vectors, and the chip that answers them.
    fn c17() -> (Self, Chip) {
        let rows: String = (0..32).map(|row| format!("{row:05b}\n")).collect();
        let bare = format!("# stuckat patterns 1\ninputs: 1 2 3 6 7\noutputs: 22 23\n{rows}");
        let chip = Chip::new(include_str!("../../../benchmarks/c17.bench"), &bare);
        (Self::new(C17, &chip.answers(&[])), chip)
    }

    fn diagnose(&self, answers: &str, options: &[&str]) -> Run {
        let log = self.scratch.file("chip.pat", answers);
        stuckat(
            &[&["diagnose", &self.circuit, "--patterns", &self.patterns, "--responses", &log], options]
                .concat(),
        )
    }
}

fn with_stuck(chip: &Chip, faults: &[&str]) -> String {
    chip.answers(&faults.iter().map(|fault| chip.stuck(fault).unwrap()).collect::<Vec<_>>())
}

#[test]
fn a_stuck_line_ranks_first_with_its_class_and_each_members_place() {
    let (bench, chip) = Bench::c17();
    let answers = with_stuck(&chip, &["10/1"]);
    let answer = bench.diagnose(&answers, &["--json"]).json();
    let best = &answer["candidates"][0];
    assert_eq!(best["faults"], json!(["1/0", "3->10/0", "10/1"]));
    assert_eq!(["rank", "explained", "unexplained", "mispredicted"].map(|key| &best[key]), [1, 6, 0, 0]);
    let pins: Vec<Json> =
        best["sites"].as_array().unwrap().iter().map(|site| json!([site["instance"], site["pin"]])).collect();
    assert_eq!(pins, [json!([null, "1"]), json!(["10", "in2"]), json!(["10", "out"])]);
    insta::assert_snapshot!(bench.diagnose(&answers, &["--limit", "3"]).ok());
}

#[test]
fn two_stuck_lines_are_the_first_two_candidates() {
    let (bench, chip) = Bench::c17();
    let answer = bench.diagnose(&with_stuck(&chip, &["1/1", "7/1"]), &["--json"]).json();
    assert_eq!([&answer["cover"], &answer["uncovered"]], [2, 0]);
    assert_eq!(
        [0, 1].map(|index| &answer["candidates"][index]["faults"]),
        [&json!(["7/1"]), &json!(["1/1"])]
    );
}

#[test]
fn a_log_of_other_patterns_or_with_no_failure_is_refused() {
    let (bench, chip) = Bench::c17();
    let failing = with_stuck(&chip, &["10/1"]);
    let cases = [
        (chip.answers(&[]), "E0542", "has no failure"),
        (failing.replace("00001 ", "00000 "), "E0541", "pattern 2 has another stimulus"),
        (format!("{failing}00000 00\n"), "E0541", "it has 33 patterns"),
        ("00000\n".to_owned(), "E0541", "it has no responses"),
    ];
    for (answers, code, words) in cases {
        let run = bench.diagnose(&answers, &[]);
        assert!(run.status == 1 && run.stderr.contains(code) && run.stderr.contains(words), "{run:?}");
    }
}

#[test]
fn a_log_may_end_early_and_leave_bits_unknown() {
    let (bench, chip) = Bench::c17();
    let answers = with_stuck(&chip, &["10/1"]).replace("10100 00", "10100 X0");
    let answer = bench.diagnose(&answers[..answers.find("10110 ").unwrap()], &["--json"]).json();
    assert_eq!(
        [&answer["patterns"], &answer["failing_bits"], &answer["candidates"][0]["mispredicted"]],
        [22, 1, 0]
    );
    assert_eq!(answer["diagnostics"][0]["code"], "W0541");
}

#[test]
fn a_slow_line_is_found_under_the_transition_model() {
    let scratch = Scratch::new();
    let circuit = scratch.file("and.bench", "INPUT(a)\nINPUT(b)\nOUTPUT(y)\ny = AND(a, b)\n");
    // Only `b` is slow to rise: `y` rises in time when `a` launches it.
    let file = |late: &str| {
        format!(
            "# stuckat patterns 2\nmodel: transition\ninputs: a b\nsecond: a b\noutputs: y\n01 11 1\n10 11 {late}\n11 01 0\n"
        )
    };
    let answer =
        Bench::new(&circuit, &file("1")).diagnose(&file("0"), &["--model", "transition", "--json"]).json();
    assert_eq!(answer["candidates"][0]["faults"], json!(["b/rise"]), "{answer}");
    assert_eq!(answer["candidates"][1]["mispredicted"], 1);
}

#[test]
fn of_a_large_circuit_only_the_way_to_the_failing_output_is_drawn() {
    let scratch = Scratch::new();
    let row = |at| format!("INPUT(a{at})\nOUTPUT(y{at})\nm{at} = NOT(a{at})\ny{at} = XOR(m{at}, c)\n");
    let text = "INPUT(c)\n".to_owned() + &(0..50).map(row).collect::<String>();
    let circuit = scratch.file("wide.bench", &text);
    let patterns = stuckat(&["atpg", &circuit, "-o", "-"]).ok();
    let answers = with_stuck(&Chip::new(&text, &patterns), &["m7/0"]);
    let picture = scratch.path("best.svg");
    Bench::new(&circuit, &patterns).diagnose(&answers, &["--svg", &picture]).ok();
    let svg = std::fs::read_to_string(picture).unwrap();
    for (shown, count) in
        [("<title>XOR<", 1), ("<title>NOT<", 1), (">fails<", 1), (">s-a-1<", 1), ("fails at y7<", 1)]
    {
        assert_eq!(svg.matches(shown).count(), count, "{shown} in {svg}");
    }
}
