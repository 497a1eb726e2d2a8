//! `sim`, `fsim`, `table` and `diff` with unknown values, held inputs and transition faults.

use serde_json::{Value as Json, json};

use crate::support::{Scratch, stuckat, stuckat_json};

/// `y` follows `a` while `e` is 1 and `b` while `f` is 1. `z` is a latch of `a`, seen only while it is closed.
const BUS: &str = "module bus (input a, b, e, f, output y, z);
  bufif1 (y, a, e);
  bufif1 (y, b, f);
  reg q;
  always @* if (e) q = a;
  not (closed, e);
  and (z, q, closed);
endmodule";

const TOGGLE: &str = "INPUT(t)\nOUTPUT(q)\nd = XOR(q, t)\nq = DFF(d)\n";

fn answer(netlist: &str, arguments: &[&str]) -> Json {
    let scratch = Scratch::new();
    stuckat_json(&[arguments, &[&scratch.file("netlist", netlist)]].concat())
}

fn text(netlist: &str, arguments: &[&str]) -> String {
    let scratch = Scratch::new();
    stuckat(&[arguments, &[&scratch.file("netlist", netlist)]].concat()).ok()
}

#[test]
fn a_bus_is_x_while_it_floats_or_its_drivers_disagree() {
    let vectors = ["1010", "1001", "1000", "1011", "1111"].map(|vector| format!("--vector={vector}"));
    let results = answer(BUS, &[&["sim"], &vectors.each_ref().map(String::as_str)[..]].concat());
    let values: Vec<&Json> =
        results["results"].as_array().unwrap().iter().map(|each| &each["outputs"]["y"]).collect();
    assert_eq!(values, ["1", "0", "X", "X", "1"]);
}

#[test]
fn every_command_tells_blocked_from_untestable_as_atpg_does() {
    let redundant = "benchmarks/fault_table.bench";
    let scratch = Scratch::new();
    let toggle = scratch.file("toggle.bench", TOGGLE);
    let views: [&[&str]; 3] =
        [&[redundant, "--hold", "4=0"], &[redundant, "--hold", "4=X"], &[&toggle, "--model=transition"]];
    for view in views {
        let verdicts = |command: &[&str]| {
            let answer = stuckat_json(&[command, view].concat());
            ["blocked", "untestable"].map(|key| answer[key].as_array().unwrap().clone())
        };
        let [blocked, untestable] = verdicts(&["atpg"]);
        assert!(!blocked.is_empty(), "{view:?}");
        for command in
            [&["table"][..], &["fsim", "--exhaustive"], &["fsim", "--exhaustive", "--engine=deductive"]]
        {
            assert_eq!(verdicts(command), [blocked.clone(), untestable.clone()], "{command:?} {view:?}");
        }
        for fault in blocked.iter().take(3).chain(&untestable) {
            let answer = stuckat_json(&[&["diff", "--fault", fault.as_str().unwrap()], view].concat());
            assert_eq!(
                [&answer["testable"], &answer["blocked"]],
                [false, blocked.contains(fault)],
                "{fault}"
            );
        }
    }
}

#[test]
fn a_table_has_each_allowed_vector_once_and_chooses_none_that_lets_drivers_fight() {
    assert_eq!(answer(TOGGLE, &["table", "--model=transition"])["patterns"], 4);
    assert_eq!(answer(BUS, &["table", "--hold=a=1"])["patterns"], 8);
    let table = answer(BUS, &["table"]);
    assert_eq!(table["unsafe_patterns"], 2);
    let chosen = table["detects"].as_object().unwrap();
    assert!(!chosen.is_empty() && !chosen.contains_key("0111") && !chosen.contains_key("1011"));
    assert_eq!(table["blocked"], answer(BUS, &["atpg"])["blocked"]);
}

#[test]
fn the_tests_of_a_fault_rest_on_no_x_and_let_no_drivers_fight() {
    // Under 1111 the faulty bus is X, and under 1011 the good drivers fight.
    let tests = answer(BUS, &["diff", "--fault=a/0"]);
    assert_eq!([&tests["tests"], &tests["cubes"]], [&json!("2"), &json!(["1X10"])]);
    insta::assert_snapshot!("diff_bus", text(BUS, &["diff", "--fault=a/0"]));
    insta::assert_snapshot!("diff_blocked", text(BUS, &["diff", "--fault=z/0"]));
}

#[test]
fn a_transition_is_shown_over_two_cycles() {
    let arguments = ["--model=transition", "--fault=q/rise"];
    insta::assert_snapshot!(
        "sim_transition",
        text(TOGGLE, &[&["sim", "--vector=101", "--lines"], &arguments[..]].concat())
    );
    insta::assert_snapshot!("diff_transition", text(TOGGLE, &[&["diff"], &arguments[..]].concat()));
    let result =
        &answer(TOGGLE, &[&["sim", "--vector=101", "--lines"], &arguments[..]].concat())["results"][0];
    assert_eq!([&result["launch_lines"]["q"], &result["lines"]["q"]], ["0", "D"]);
}

#[test]
fn a_slow_line_that_starts_at_x_is_x() {
    let arguments = ["sim", "--model=transition", "--fault=y/rise", "--vector=X1"];
    let result = &answer("INPUT(a)\nOUTPUT(y)\ny = BUFF(a)\n", &arguments)["results"][0];
    assert_eq!([&result["outputs"]["y"], &result["detected"]], [&json!("X"), &json!(false)]);
}

#[test]
fn the_pins_view_is_simulated_but_has_no_table_or_difference() {
    let scratch = Scratch::new();
    let netlist = scratch.file(
        "scanned.v",
        "module scanned (input clk, se, si, a, output y, so);
           reg p, q;
           always @(posedge clk) p <= se & si | ~se & (a ^ q);
           always @(posedge clk) q <= se & p | ~se & a & ~p;
           assign y = p ^ a, so = q;
         endmodule",
    );
    let design = [&*netlist, "--scan"];
    let faults = stuckat_json(&[&["faults"], &design[..]].concat());
    let faults: Vec<&str> =
        faults["faults"].as_array().unwrap().iter().map(|fault| fault.as_str().unwrap()).collect();
    for command in [&["table"][..], &["diff", "--fault", faults[0]]] {
        let run = stuckat(&[command, &design].concat());
        assert!(run.status == 2 && run.stderr.contains("not in the pins view"), "{run:?}");
    }
    let list = scratch.file("faults.txt", faults.join("\n"));
    let said = stuckat(&[&["sim", "--random=4", "--faults", &list], &design[..]].concat()).ok();
    assert!(
        said.contains("not simulated: the chain test detects it by implication") && said.contains("yes"),
        "{said}"
    );
    let said = stuckat(&[&["cnf", "--faults", &list, "-o", &scratch.path("out")], &design[..]].concat()).ok();
    assert!(said.contains("by implication, so the formula is simply true"), "{said}");
}
