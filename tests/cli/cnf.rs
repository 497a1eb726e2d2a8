//! `cnf`: its files, and what CaDiCaL makes of them.

use std::collections::BTreeSet;
use std::fs;
use std::process::Command;

use serde_json::{Value as Json, json};

use crate::support::{Scratch, public_circuit, run, stuckat, stuckat_json};

const C17: &str = "benchmarks/c17.bench";

fn strings(list: &Json) -> Vec<String> {
    serde_json::from_value(list.clone()).unwrap()
}

/// The words of each comment that starts with `c KIND`.
fn comments<'a>(text: &'a str, kind: &str) -> Vec<Vec<&'a str>> {
    let start = format!("c {kind} ");
    text.lines().filter_map(|line| Some(line.strip_prefix(&start)?.split(' ').collect())).collect()
}

#[test]
fn one_fault_goes_to_a_file_or_to_standard_output() {
    let scratch = Scratch::new();
    let file = scratch.path("test.cnf");
    let said = stuckat(&["cnf", C17, "--fault", "1/0", "-o", &file]).ok();
    assert_eq!(said, format!("Wrote {file}: the test condition of 1/0\n"));
    let text = fs::read_to_string(file).unwrap();
    assert_eq!(stuckat(&["cnf", C17, "--fault", "1/0"]).ok(), text);
    // Input 7 feeds only the output that the fault cannot reach.
    assert_eq!(
        comments(&text, "input").iter().map(|words| words[0]).collect::<Vec<_>>(),
        ["1", "2", "3", "6"]
    );
    insta::assert_snapshot!(
        "version_1",
        stuckat(&["cnf", "benchmarks/mux.bench", "--fault", "w/0", "--hold", "x=0"]).ok()
    );
}

#[test]
fn a_list_goes_to_a_folder_even_if_it_has_one_fault() {
    let scratch = Scratch::new();
    let list = scratch.file("faults.txt", "11->16/1\n");
    let answer = stuckat_json(&["cnf", C17, "--faults", &list, "-o", &scratch.path("out")]);
    let file = scratch.path("out/20_11-16_1.cnf");
    assert_eq!(answer["files"], json!([{"fault": "11->16/1", "file": file, "note": null}]));
    assert_eq!(comments(&fs::read_to_string(file).unwrap(), "fault"), [["11->16/1"]]);
}

#[test]
fn a_missing_fault_or_folder_is_bad_usage() {
    for (options, help) in [(&[][..], "--fault F"), (&["--fault", "1/0,2/0"], "-o FOLDER")] {
        let run = stuckat(&[&["cnf", C17], options].concat());
        assert!(run.status == 2 && run.stderr.contains(help), "{run:?}");
    }
}

/// Has CaDiCaL solve the file of each fault. Gives the values of the pattern columns that each uses,
/// by name, or `None` where there are none that satisfy it.
fn solve(design: &[&str], faults: &[String], options: &[&str]) -> Vec<Option<Vec<(String, bool)>>> {
    if faults.is_empty() {
        return Vec::new();
    }
    let scratch = Scratch::new();
    let list = scratch.file("faults.txt", faults.join("\n"));
    let answer =
        stuckat_json(&[&["cnf", "--faults", &list, "-o", &scratch.path("out")], design, options].concat());
    let solve_file = |entry: &Json| {
        let file = entry["file"].as_str().unwrap();
        let solver = run(Command::new("cadical").args(["-q", file]), "");
        assert!(matches!(solver.status, 10 | 20), "{solver:?}");
        let true_literals: BTreeSet<&str> = solver.stdout.split_whitespace().collect();
        let text = fs::read_to_string(file).unwrap();
        let value = |words: &Vec<&str>| (words[0].to_owned(), true_literals.contains(words[1]));
        (solver.status == 10).then(|| comments(&text, "input").iter().map(value).collect())
    };
    let solutions: Vec<_> = answer["files"].as_array().unwrap().iter().map(solve_file).collect();
    assert_eq!(solutions.len(), faults.len());
    solutions
}

/// Each of `faults` is satisfiable, and simulation detects it under the solver's assignment.
fn confirm_tests(design: &[&str], faults: &[String]) {
    let columns =
        strings(&stuckat_json(&[&["diff", "--budget=0", "--fault", &faults[0]], design].concat())["inputs"]);
    for (fault, solution) in faults.iter().zip(solve(design, faults, &[])) {
        let solution = solution.unwrap_or_else(|| panic!("{fault} has a test"));
        let value = |column: &String| match solution.iter().find(|(name, _)| name == column) {
            Some(&(_, value)) => char::from(b'0' + u8::from(value)),
            None => 'X',
        };
        let vector: String = columns.iter().map(value).collect();
        let answer = stuckat_json(&[&["sim", "--vector", &vector, "--fault", fault], design].concat());
        assert_eq!(answer["results"][0]["detected"], true, "{fault} under {vector}");
    }
}

#[test]
#[ignore = "needs CaDiCaL and the public circuits"]
fn cadical_confirms_every_untestable_class_of_iscas85() {
    let mut confirmed = 0;
    for name in ["c17", "c432", "c499", "c880", "c1355", "c1908", "c2670", "c3540", "c5315", "c6288", "c7552"]
    {
        let netlist = public_circuit(&format!("iscas85/{name}.bench"));
        let verdicts = stuckat_json(&["atpg", &netlist, "--effort", "fast"]);
        let untestable = strings(&verdicts["untestable"]);
        let classes = strings(&stuckat_json(&["faults", &netlist, "--collapse", "equivalence"])["faults"]);
        let (without_test, with_test): (Vec<String>, Vec<String>) =
            classes.into_iter().partition(|class| untestable.contains(class));
        assert_eq!(verdicts["classes"]["untestable"], without_test.len(), "{name}");
        assert!(solve(&[&netlist], &without_test, &[]).iter().all(Option::is_none), "{name}");
        confirm_tests(
            &[&netlist],
            &with_test.iter().step_by(with_test.len() / 4).cloned().collect::<Vec<_>>(),
        );
        confirmed += without_test.len();
    }
    assert_eq!(confirmed, 507);
}

#[test]
#[ignore = "needs CaDiCaL"]
fn cadical_tells_blocked_from_untestable() {
    let scratch = Scratch::new();
    let counter =
        "INPUT(t)\nOUTPUT(c)\nd = XOR(q, t)\nc = AND(q, t)\ne = XOR(r, c)\nq = DFF(d)\nr = DFF(e)\n";
    let counter = scratch.file("counter.bench", counter);
    let views: [&[&str]; 3] = [
        &["benchmarks/redundant.bench", "--hold", "1=X,5=0"],
        &["benchmarks/fault_table.bench", "--hold", "4=0"],
        &[&counter, "--model", "transition"],
    ];
    for design in views {
        let verdicts = stuckat_json(&[&["atpg"], design].concat());
        let blocked = strings(&verdicts["blocked"]);
        let untestable = strings(&verdicts["untestable"]);
        assert!(
            !blocked.is_empty() && solve(design, &blocked, &[]).iter().all(Option::is_none),
            "{design:?}"
        );
        assert!(solve(design, &blocked, &["--unblocked"]).iter().all(Option::is_some), "{design:?}");
        assert!(solve(design, &untestable, &["--unblocked"]).iter().all(Option::is_none), "{design:?}");
        let mut detected = strings(&stuckat_json(&[&["faults"], design].concat())["faults"]);
        detected.retain(|fault| !blocked.contains(fault) && !untestable.contains(fault));
        confirm_tests(design, &detected);
    }
}

#[test]
#[ignore = "needs CaDiCaL"]
fn cadical_agrees_with_every_verdict_at_the_pins() {
    let views: [&[&str]; 3] =
        [&[], &["--model", "transition"], &["--model", "transition", "--at-speed-pins"]];
    for view in views {
        let design = &[&["tests/cli/stil/samples/two_chains.v", "--scan"], view].concat();
        let verdicts = stuckat_json(&[&["atpg"], &design[..]].concat());
        let [blocked, untestable] = ["blocked", "untestable"].map(|key| strings(&verdicts[key]));
        let faults = strings(&stuckat_json(&[&["faults"], &design[..]].concat())["faults"]);
        let solutions = solve(design, &faults, &[]).into_iter().zip(solve(design, &faults, &["--unblocked"]));
        for (fault, (in_view, opened)) in faults.iter().zip(solutions) {
            let (is_blocked, is_untestable) = (blocked.contains(fault), untestable.contains(fault));
            assert_eq!(in_view.is_none(), is_blocked || is_untestable, "{fault} with {view:?}");
            assert_eq!(opened.is_none(), is_untestable, "{fault} with {view:?}");
        }
        assert!(!blocked.is_empty() && blocked.len() + untestable.len() < faults.len());
    }
}
