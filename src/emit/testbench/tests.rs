//! The copy of the circuit, run by Icarus, against plain simulation.

use std::process::Command;

use super::*;
use crate::emit::literal::LONGEST_LITERAL;
use crate::netlist::{random, random_chip};
use crate::sim::{self, samples};
use crate::testbench;

#[test]
fn names_and_wide_rows_are_safe_tokens() {
    assert_eq!(quoted("a\"b\\`é%d"), r#""a\042b\134\140\303\251%d""#);
    assert_eq!(literal(&[Value::One, Value::X]), "2'b1x");
    assert!(literal(&[Value::Zero; LONGEST_LITERAL + 2]).ends_with(",\n    2'b00}"));
}

#[test]
fn requests_that_cannot_be_met_are_refused() {
    let netlist = random::circuit(1, 30, 0, 300);
    let model = FaultModel::new(&netlist);
    let code = |patterns: Patterns, faults: Vec<Fault>| {
        let options = TestbenchOptions { faults, all_faults: false };
        testbench(&model, &patterns, &options).unwrap_err().diagnostics()[0].code()
    };
    assert_eq!(code(Patterns::random(29, 1, 1), vec![]), Code::PatternWidth.id());
    assert_eq!(code(Patterns::random(30, 1, 1), vec![Fault::from_index(1 << 20)]), Code::UnknownFault.id());
    assert_eq!(code(Patterns::exhaustive(30).unwrap(), vec![]), Code::TooLarge.id());
}

/// Has Icarus try every fault under random patterns, some with an X. Returns how many it detects.
fn confirm_every_fault(model: &FaultModel<'_>, count: usize, seed: u64) -> usize {
    let width = model.view().input_names().len();
    let mut rows: Vec<Vec<Value>> = Patterns::random(width, count, seed).iter().collect();
    for (index, row) in rows.iter_mut().step_by(2).enumerate() {
        row[index % width] = Value::X;
    }
    let mut patterns = Patterns::from_rows(width, &rows);
    patterns.fix_columns(model.view().fixed_columns());
    let options = TestbenchOptions { faults: Vec::new(), all_faults: true };
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("tb.v"), testbench(model, &patterns, &options).unwrap()).unwrap();

    let run = |tool: &str, arguments: [&str; 2]| {
        let output = Command::new(tool).args(arguments).current_dir(&folder).output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty(), "seed {seed}: {output:?}");
        String::from_utf8(output.stdout).unwrap()
    };
    run("iverilog", ["-g2005", "tb.v"]);
    let is_detected = |&fault: &Fault| patterns.iter().any(|row| sim::detects(model, &row, fault));
    let detected = model.faults().filter(is_detected).count();
    let expected =
        format!("PASS: {count} patterns, {detected} of {} faults detected\n", model.faults().len());
    assert_eq!(run("vvp", ["-n", "a.out"]), expected, "seed {seed}");
    detected
}

#[test]
#[ignore = "needs Icarus Verilog"]
fn icarus_agrees_on_every_fault_of_random_circuits() {
    let confirm = |seed| confirm_every_fault(&FaultModel::new(&random::small(seed)), 6, seed);
    assert!((0..40).map(confirm).sum::<usize>() > 1000);
}

#[test]
#[ignore = "needs Icarus Verilog"]
fn icarus_agrees_on_unknown_values_and_on_delayed_lines() {
    let confirm = |seed| confirm_every_fault(&samples::model(&random_chip::chip(seed), seed), 12, seed);
    assert!((0..120).map(confirm).sum::<usize>() > 1000);
}
