//! Known answers for public circuits, which are far too wide to enumerate.

use std::collections::HashMap;

use serde_json::json;
use stuckat::symbolic::{Analyzer, Formula};
use stuckat::{AtpgOptions, CompileOptions, FaultModel, Source, Value, Verdict, compile, generate_tests};

use super::{diff, output};
use crate::support::{Scratch, public_circuit, stuckat_json};

fn check_c432(netlist: &str, prefix: &str) {
    for (fault, counts) in [
        ("1/1", ["9149377698", "1719926784", "3121215744", "2596187648"]),
        ("309/0", ["27611393642", "0", "27611393642", "6451329792"]),
        ("282/0", ["17702726882", "0", "10294798316", "8455847060"]),
        ("259/1", ["0", "0", "0", "0"]),
    ] {
        let answer = diff(&public_circuit(netlist), &format!("{prefix}{fault}"), &[]);
        let at = |name: &str| {
            let name = format!("{prefix}{name}");
            let is_unreached = answer["unreached"].as_array().unwrap().contains(&json!(name));
            if is_unreached { json!("0") } else { output(&answer, &name).unwrap()["tests"].clone() }
        };
        assert_eq!(json!([answer["tests"], at("223"), at("370"), at("432")]), json!(counts), "{fault}");
        assert_eq!([&answer["exact"], &answer["testable"]], [true, counts[0] != "0"], "{fault}");
    }
}

#[test]
#[ignore = "needs the public circuits"]
fn c432_has_its_counts() {
    check_c432("iscas85/c432.bench", "");
    check_c432("verilog/c432.v", "N");
}

fn holds(formula: &Formula, inputs: &[String], vector: &[Value]) -> bool {
    let bits = vector.iter().map(|&value| value == Value::One);
    let mut values: HashMap<String, bool> = inputs.iter().cloned().zip(bits).collect();
    let expression = formula.to_expression();
    for (name, definition) in expression.definitions {
        let value = definition.evaluate_with(|name| values[name]);
        values.insert(name, value);
    }
    expression.value.evaluate_with(|name| values[name])
}

#[test]
#[ignore = "needs the public circuits"]
fn diff_and_atpg_agree_on_every_fault_of_c432() {
    let source = Source::read(public_circuit("iscas85/c432.bench")).unwrap();
    let netlist = compile([source], CompileOptions::default()).unwrap();
    let model = FaultModel::new(&netlist);
    let tests = generate_tests(&model, &AtpgOptions::default());
    let patterns: Vec<Vec<Value>> = tests.patterns().iter().collect();
    let (mut analyzer, mut untestable) = (Analyzer::new(&model), 0);
    for (fault, verdict) in tests.verdicts() {
        let (answer, name) = (analyzer.difference(fault), model.fault_name(fault));
        assert!(answer.exact, "{name}");
        assert_eq!(answer.testability.is_testable(), Some(verdict != Verdict::Untestable), "{name}");
        match verdict {
            Verdict::Detected { pattern, .. } => {
                assert!(
                    holds(&answer.any_output.condition, netlist.input_names(), &patterns[pattern]),
                    "{name}"
                );
            }
            _ => untestable += 1,
        }
    }
    assert_eq!((tests.verdicts().len(), untestable), (864, 10));
}

#[test]
#[ignore = "needs the public circuits"]
fn the_middle_of_a_multiplier_gets_a_verdict_and_a_test() {
    let (netlist, scratch) = (public_circuit("iscas85/c6288.bench"), Scratch::new());
    let patterns = scratch.path("t.pat");
    let answer = diff(&netlist, "3001/0", &["--budget", "1000000", "-o", &patterns]);
    assert_eq!(json!([answer["testable"], answer["exact"], answer["tests"]]), json!([true, false, null]));
    assert!(answer["definitions"].as_array().unwrap().len() < 10 * 2416, "linear in the gates");
    let graded = stuckat_json(&["fsim", &netlist, "--fault", "3001/0", "--patterns", &patterns]);
    assert_eq!([&graded["patterns"], &graded["faults"]["detected"]], [1, 1]);
}
