use crate::emit::literal::LONGEST_LITERAL;
use std::process::Command;

use super::*;
use crate::netlist::random;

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

#[test]
#[ignore = "needs Icarus Verilog"]
fn icarus_agrees_on_every_fault_of_random_circuits() {
    let folder = tempfile::tempdir().unwrap();
    for seed in 0..60 {
        let netlist = random::small(seed);
        let model = FaultModel::new(&netlist);
        let width = netlist.input_names().len();
        let mut rows: Vec<Vec<Value>> = Patterns::random(width, 6, seed).iter().collect();
        rows.iter_mut().step_by(2).enumerate().for_each(|(index, row)| row[index % width] = Value::X);
        let options = TestbenchOptions { faults: Vec::new(), all_faults: true };
        let text = testbench(&model, &Patterns::from_rows(width, &rows), &options).unwrap();
        std::fs::write(folder.path().join("tb.v"), text).unwrap();

        let run = |tool: &str, arguments: [&str; 2]| {
            let output = Command::new(tool).args(arguments).current_dir(&folder).output().unwrap();
            assert!(output.status.success() && output.stderr.is_empty(), "seed {seed}: {output:?}");
            String::from_utf8(output.stdout).unwrap()
        };
        run("iverilog", ["-g2005", "tb.v"]);
        let is_detected = |&fault: &Fault| rows.iter().any(|row| crate::sim::detects(&model, row, fault));
        let (detected, total) = (model.faults().filter(is_detected).count(), model.faults().len());
        assert_eq!(
            run("vvp", ["-n", "a.out"]),
            format!("PASS: 6 patterns, {detected} of {total} faults detected\n")
        );
    }
}
