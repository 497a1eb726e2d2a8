//! Every list of faults or patterns that a command prints or writes is read again, and so are those
//! of earlier releases.

use serde_json::{Value as Json, json};

use crate::support::{Run, Scratch, program, run, stuckat, stuckat_json};

const C17: &str = "benchmarks/c17.bench";
const REDUNDANT: &str = "benchmarks/redundant.bench";

fn command(name: &str, netlist: &str, options: &str) -> Vec<String> {
    [name, netlist].into_iter().chain(options.split_whitespace()).map(String::from).collect()
}

fn run_with(name: &str, netlist: &str, options: &str, input: &str) -> Run {
    run(program().args(command(name, netlist, options)), input)
}

fn printed(name: &str, netlist: &str, options: &str) -> String {
    run_with(name, netlist, options, "").ok()
}

fn answer(name: &str, netlist: &str, options: &str, input: &str) -> Json {
    let run = run_with(name, netlist, &format!("{options} --json"), input);
    assert_eq!(run.status, 0, "{name} {options}: {run:?} for\n{input}");
    run.json()
}

fn sorted(names: &Json) -> Vec<&str> {
    let mut names: Vec<&str> = names.as_array().unwrap().iter().map(|name| name.as_str().unwrap()).collect();
    names.sort_unstable();
    names
}

/// The faults that `list` names. No pattern detects any.
fn faults_in(list: &str, netlist: &str, options: &str) -> Json {
    let scratch = Scratch::new();
    let none = scratch.file("none.pat", "# no patterns\n");
    answer("fsim", netlist, &format!("--patterns {none} --faults - {options}"), list)["undetected"].take()
}

fn patterns_in(list: &str, netlist: &str) -> Json {
    let results = answer("sim", netlist, "--patterns -", list)["results"].take();
    results.as_array().unwrap().iter().map(|result| result["vector"].clone()).collect()
}

#[test]
fn what_faults_prints_or_writes_reads_back() {
    let scratch = Scratch::new();
    let odd_names = "module m(input c, \\#a , \\b,c , \\//d , output reg Kept, output \\$ );\n\
                     assign \\$ = \\#a & \\b,c ;\nalways @(posedge c) Kept <= \\#a | \\//d ;\nendmodule\n";
    for netlist in [C17, &scratch.file("odd.v", odd_names)] {
        for model in ["", "--model transition"] {
            for collapse in ["none", "equivalence", "dominance", "checkpoint"] {
                let options = format!("--collapse {collapse} {model}");
                let expected = answer("faults", netlist, &options, "");
                for output in ["", "-o -"] {
                    let list = printed("faults", netlist, &format!("{options} {output}"));
                    assert_eq!(
                        sorted(&faults_in(&list, netlist, model)),
                        sorted(&expected["faults"]),
                        "{list}"
                    );
                }
            }
        }
    }
}

#[test]
fn a_report_reads_back_as_the_faults_that_it_misses() {
    let untestable = answer("atpg", REDUNDANT, "", "")["untestable"].take();
    for (name, options) in [
        ("atpg", ""),
        ("atpg", "--each"),
        ("atpg", "--undetected -"),
        ("fsim", "--exhaustive"),
        ("table", ""),
    ] {
        let list = printed(name, REDUNDANT, options);
        assert_eq!(sorted(&faults_in(&list, REDUNDANT, "")), sorted(&untestable), "{list}");
        assert_eq!(faults_in(&printed(name, C17, options), C17, ""), json!([]), "{name} {options}");
    }
    let missed = answer("fsim", REDUNDANT, "--random 1", "")["undetected"].take();
    assert_eq!(faults_in(&printed("fsim", REDUNDANT, "--random 1"), REDUNDANT, ""), missed);
}

#[test]
fn a_report_reads_back_as_the_patterns_that_it_shows() {
    let scratch = Scratch::new();
    for options in ["", "--each", "--fault 15/0"] {
        let expected = patterns_in(&printed("atpg", REDUNDANT, &format!("{options} -o -")), REDUNDANT);
        let found = patterns_in(&printed("atpg", REDUNDANT, options), REDUNDANT);
        let distinct = |patterns| sorted(patterns).into_iter().collect::<std::collections::BTreeSet<_>>();
        assert_eq!(distinct(&found), distinct(&expected), "{options}");
    }
    let two_cycles = printed("atpg", C17, "--model transition");
    assert_eq!(answer("fsim", C17, "--model transition --patterns -", &two_cycles)["faults"]["detected"], 34);

    assert_eq!(patterns_in(&printed("table", C17, "--steps"), C17), answer("table", C17, "", "")["minimum"]);
    printed("table", C17, &format!("--random 3 -o {}", scratch.path("table.csv")));
    let table = std::fs::read_to_string(scratch.path("table.csv")).unwrap();
    assert_eq!(patterns_in(&table, C17), patterns_in(&printed("sim", C17, "--random 3"), C17));
    for fault in ["11/0", "22/1"] {
        let cubes = patterns_in(&printed("diff", C17, &format!("--fault {fault}")), C17);
        assert_eq!(cubes, answer("diff", C17, &format!("--fault {fault}"), "")["cubes"]);
    }
    assert_eq!(patterns_in(&printed("diff", REDUNDANT, "--fault 15/0"), REDUNDANT), json!([]));
    for options in ["", "--fault 11/0"] {
        let list = printed("sim", C17, &format!("--vector 00111 --vector 1X100 {options}"));
        assert_eq!(patterns_in(&list, C17), json!(["00111", "1X100"]), "{list}");
    }
}

#[test]
fn one_run_tops_up_another_until_the_list_is_empty() {
    let scratch = Scratch::new();
    let [left, none, top_up] = ["left.faults", "none.faults", "top_up.pat"].map(|name| scratch.path(name));
    let first = stuckat_json(&["fsim", C17, "--random", "2", "--undetected", &left]);
    let missed = first["undetected"].as_array().unwrap().len();
    let second = stuckat_json(&["atpg", C17, "--faults", &left, "-o", &top_up, "--undetected", &none]);
    assert!(missed > 0 && second["faults"]["detected"] == missed, "{second}");

    let third = stuckat_json(&["atpg", C17, "--faults", &none, "--sites", "nets", "-o", &top_up]);
    assert_eq!((&third["patterns"], &third["faults"]["total"]), (&json!(0), &json!(0)));
    for name in ["sim", "fsim", "table", "testbench"] {
        for patterns in [["--patterns", &top_up], ["--random", "3"]] {
            stuckat(&[&[name, C17, "--faults", &none][..], &patterns].concat()).ok();
        }
    }
    for effort in ["--effort max", "--each", "--engine sat"] {
        printed("atpg", C17, &format!("--faults {none} --report {} {effort}", scratch.path("none.html")));
    }
}

#[test]
fn files_of_each_released_version_are_read() {
    let graded = answer("fsim", C17, "--patterns -", include_str!("stored/c17.v1.pat"));
    assert_eq!((&graded["faults"]["detected"], &graded["diagnostics"]), (&json!(34), &json!([])));
    for list in [include_str!("stored/c17.plain.faults"), include_str!("stored/c17.v1.faults")] {
        assert_eq!(faults_in(list, C17, ""), json!(["3->10/1", "11/0", "22/0"]));
    }
    assert_eq!(sorted(&faults_in(include_str!("stored/c17.printed.txt"), C17, "")).len(), 16);
}
