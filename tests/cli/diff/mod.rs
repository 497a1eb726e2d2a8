//! `diff`: worked examples, its text and files, and what outside tools make of them.

mod icarus;
mod public;
mod read_back;

use serde_json::{Value as Json, json};

use crate::support::{Scratch, stuckat, stuckat_json};

const ADDER: &str = "benchmarks/full_adder.bench";
const MUX: &str = "benchmarks/mux.bench";
const C17: &str = "benchmarks/c17.bench";

#[track_caller]
fn diff(netlist: &str, fault: &str, options: &[&str]) -> Json {
    stuckat_json(&[&["diff", netlist, "--fault", fault], options].concat())
}

fn output<'a>(answer: &'a Json, name: &str) -> Option<&'a Json> {
    answer["outputs"].as_array().unwrap().iter().find(|output| output["name"] == name)
}

/// Every filling of the cubes, in order.
fn vectors(tests: &Json) -> String {
    let mut rows: Vec<String> = serde_json::from_value(tests["cubes"].clone()).unwrap();
    while let Some(open) = rows.iter().position(|row| row.contains('X')) {
        let row = rows.swap_remove(open);
        rows.extend(["0", "1"].map(|bit| row.replacen('X', bit, 1)));
    }
    rows.sort();
    rows.join(" ")
}

#[test]
fn full_adder() {
    let answer = diff(ADDER, "G1/0", &[]);
    assert_eq!(vectors(output(&answer, "sum").unwrap()), "010 011 100 101");
    assert_eq!(vectors(output(&answer, "carry").unwrap()), "011 101");
    let answer = diff(ADDER, "G3/0", &[]);
    assert_eq!(vectors(output(&answer, "carry").unwrap()), "011 101");
    assert_eq!((output(&answer, "sum"), &answer["unreached"]), (None, &json!(["sum"])));
}

#[test]
fn multiplexer() {
    let answer = diff(MUX, "y/0", &[]);
    assert_eq!(answer["outputs"][0]["difference"], "x ^ z");
    assert_eq!(vectors(&answer), "011 110");
    assert_eq!(vectors(&diff(MUX, "w/0", &[])), "001 101");
}

#[test]
fn c17_counts_at_each_output_and_at_the_chosen_one() {
    let answer = diff(C17, "3/0", &[]);
    assert_eq!(
        [&answer, &answer["outputs"][0], &answer["outputs"][1]].map(|at| &at["tests"]),
        ["9", "6", "6"]
    );
    assert_eq!(diff(C17, "3/0", &["--output", "23"])["tests"], "6");
}

#[test]
fn the_name_of_a_bus_chooses_all_its_bits() {
    let answer = diff("benchmarks/adder4.v", "a[2]/0", &["--output", "sum"]);
    let names: Vec<&Json> =
        answer["outputs"].as_array().unwrap().iter().map(|output| &output["name"]).collect();
    assert_eq!(names, ["sum[3]", "sum[2]"]);
    assert_eq!(answer["unreached"], json!(["sum[1]", "sum[0]"]));
}

#[test]
fn text_has_names_as_they_were_written_and_json_as_verilog_needs_them() {
    for options in [&[][..], &["--full"]] {
        let text = stuckat(&[&["diff", C17, "--fault", "11/0"], options].concat()).ok();
        assert!(text.contains("11 = ~3 | ~6\n") && !text.contains('\\'), "{text}");
    }
    assert_eq!(diff(C17, "11/0", &[])["line"]["function"], r"~\3 | ~\6 ");
}

#[test]
fn an_untestable_fault_says_why() {
    let scratch = Scratch::new();
    let gates =
        "a = AND(x, y)\nb = AND(x, y, z)\nf = OR(a, b)\nn = NOT(x)\nzero = AND(x, n)\ng = OR(zero, y)\n";
    let netlist =
        scratch.file("r.bench", format!("INPUT(x)\nINPUT(y)\nINPUT(z)\nOUTPUT(f)\nOUTPUT(g)\n{gates}"));
    for (fault, reason, words) in [
        ("z/0", "not_observable", "cannot be observed"),
        ("zero/0", "not_excitable", "cannot be excited"),
        ("b/0", "not_both_at_once", "not both at once"),
    ] {
        let answer = diff(&netlist, fault, &[]);
        let summary = ["testable", "exact", "reason", "tests", "cubes"].map(|key| &answer[key]);
        assert_eq!(json!(summary), json!([false, true, reason, "0", []]));
        assert!(stuckat(&["diff", &netlist, "--fault", fault]).ok().lines().next().unwrap().contains(words));
    }
}

#[test]
fn text() {
    let text = |arguments: &[&str]| stuckat(&[&["diff"], arguments].concat()).ok();
    insta::assert_snapshot!("adder", text(&[ADDER, "--fault", "G1/0"]));
    insta::assert_snapshot!("branch", text(&[C17, "--fault", "11->19/1", "--limit", "1"]));
    insta::assert_snapshot!("inexact", text(&[MUX, "--fault", "y/0", "--budget", "0"]));
}

#[test]
fn json_has_every_part() {
    insta::assert_snapshot!("json", format!("{:#}", diff(ADDER, "G3/0", &["--limit", "1"])));
}

/// A ripple-carry adder with inputs `a0 b0 a1 b1 …` and `c0`.
fn ripple_adder(bits: usize) -> String {
    let stage = |bit: usize| {
        format!(
            "INPUT(a{bit})\nINPUT(b{bit})\nOUTPUT(s{bit})\np{bit} = XOR(a{bit}, b{bit})\n\
             s{bit} = XOR(p{bit}, c{bit})\ng{bit} = AND(a{bit}, b{bit})\nk{bit} = AND(p{bit}, c{bit})\n\
             c{} = OR(g{bit}, k{bit})\n",
            bit + 1
        )
    };
    (0..bits).map(stage).collect::<String>() + &format!("INPUT(c0)\nOUTPUT(c{bits})\n")
}

#[test]
fn a_128_bit_adder_is_exact_and_its_expressions_stay_linear() {
    let scratch = Scratch::new();
    let netlist = scratch.file("adder.bench", ripple_adder(128));
    let answer = diff(&netlist, "c0/0", &["--limit", "1"]);
    let power = |exponent: usize| (stuckat::symbolic::BigUint::from(1u8) << exponent).to_string();
    // The carry comes out only if each stage passes it on, as two of its four vectors do.
    assert_eq!(answer["tests"], power(256));
    assert_eq!(output(&answer, "c128").unwrap()["tests"], power(128));
    assert!((1..4000).contains(&answer["definitions"].as_array().unwrap().len()));

    let arguments = ["diff", &netlist, "--fault", "c0/0", "--output", "c128", "--limit", "0"];
    let (summary, full) = (stuckat(&arguments).ok(), stuckat(&[&arguments[..], &["--full"]].concat()).ok());
    assert!(summary.len() < 1500 && summary.contains("--full"), "{summary}");
    assert!(full.contains("  t1 = ") && !full.contains('['), "{full}");

    let run = stuckat(&["diff", &netlist, "--fault", "c0/0", "--output", "c128", "--limit", "1000000000"]);
    assert!(run.ok().contains("left out; there is no room for more cubes"));
}

#[test]
fn a_256_input_parity_tree_is_exact() {
    let inputs = (256..512).map(|net| format!("INPUT(n{net})\n"));
    let gates = (1..256).map(|net| format!("n{net} = XOR(n{}, n{})\n", 2 * net, 2 * net + 1));
    let scratch = Scratch::new();
    let netlist = scratch.file("parity.bench", inputs.chain(gates).collect::<String>() + "OUTPUT(n1)\n");
    let answer = diff(&netlist, "n300/1", &[]);
    assert_eq!(answer["tests"], (stuckat::symbolic::BigUint::from(1u8) << 255u32).to_string());
    assert_eq!([&answer["difference"], &answer["condition"]], ["1'b1", "~n300"]);
}

#[test]
fn without_budget_there_is_still_a_verdict_and_one_test() {
    let scratch = Scratch::new();
    let (patterns, dot) = (scratch.path("t.pat"), scratch.file("old.dot", "old"));
    let answer = diff(C17, "3/0", &["--budget", "0", "-o", &patterns]);
    assert_eq!(json!([answer["testable"], answer["exact"], answer["tests"]]), json!([true, false, null]));
    let graded = stuckat_json(&["fsim", C17, "--fault", "3/0", "--patterns", &patterns]);
    assert_eq!([&graded["patterns"], &graded["faults"]["detected"]], [1, 1]);

    let run = stuckat(&["diff", C17, "--fault", "3/0", "--budget", "0", "--dot", &dot]);
    assert!(run.status == 1 && run.stderr.contains("there is no BDD"), "{run:?}");
    assert_eq!(std::fs::read_to_string(dot).unwrap(), "old");
}

#[test]
fn files() {
    let scratch = Scratch::new();
    let [patterns, dot, verilog] = ["t.pat", "t.dot", "t.v"].map(|name| scratch.path(name));
    diff(MUX, "y/0", &["-o", &patterns, "--dot", &dot, "--verilog", &verilog]);
    let contents = [patterns, dot, verilog].map(|path| std::fs::read_to_string(path).unwrap());
    insta::assert_snapshot!("files", contents.join("\n"));
}

#[test]
fn wrong_names_are_explained() {
    for (options, status, words) in [
        (&["--fault", "G9/0"][..], 1, "G9"),
        (&["--fault", "G1/0", "--output", "cary"], 1, "did you mean `carry`?"),
        (&["--fault", "G1/0", "--output", "G3"], 1, "the net `G3` is not an output"),
        (&[], 2, "--fault"),
    ] {
        let run = stuckat(&[&["diff", ADDER], options].concat());
        assert!(run.status == status && run.stderr.contains(words) && run.stdout.is_empty(), "{run:?}");
    }
}
