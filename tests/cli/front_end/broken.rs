//! Snapshots of the reports for broken netlists.
//!
//! In `broken/*.txt`, a line `=== FILE OPTIONS` starts a case and `--- FILE` another of its files.

use super::{FOLDER, sample};
use crate::support::{Scratch, program, run};

pub(super) struct Case {
    arguments: String,
    /// Names and contents.
    pub(super) files: Vec<(String, String)>,
}

pub(super) fn cases(group: &str) -> Vec<Case> {
    let mut cases: Vec<Case> = Vec::new();
    for line in std::fs::read_to_string(format!("{FOLDER}/broken/{group}.txt")).unwrap().lines() {
        if let Some(arguments) = line.strip_prefix("=== ") {
            cases.push(Case { arguments: arguments.to_owned(), files: Vec::new() });
        }
        let files = &mut cases.last_mut().unwrap().files;
        match line.split(' ').collect::<Vec<_>>()[..] {
            ["===" | "---", name, ..] => files.push((name.to_owned(), String::new())),
            _ => files.last_mut().unwrap().1 += &format!("{line}\n"),
        }
    }
    cases
}

fn reports(group: &str) -> String {
    let report = |case: Case| {
        let scratch = Scratch::new();
        scratch.file("cells.lib", sample("cells.lib"));
        case.files.iter().for_each(|(name, text)| drop(scratch.file(name, text)));
        let run =
            run(program().current_dir(scratch.folder()).arg("check").args(case.arguments.split(' ')), "");
        assert_eq!(run.status, i32::from(run.stderr.contains("] Error: ")), "{}: {run:?}", case.arguments);
        assert!(!run.stderr.is_empty(), "nothing is said of {}", case.arguments);
        format!("$ stuckat check {}\n{}\n", case.arguments, run.stderr)
    };
    cases(group).into_iter().map(report).collect()
}

#[test]
fn bench() {
    insta::assert_snapshot!(reports("bench"));
}

#[test]
fn ckt() {
    insta::assert_snapshot!(reports("ckt"));
}

#[test]
fn verilog() {
    insta::assert_snapshot!(reports("verilog"));
}

#[test]
fn liberty() {
    insta::assert_snapshot!(reports("liberty"));
}
