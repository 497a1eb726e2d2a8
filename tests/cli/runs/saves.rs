//! `--save`, `--resume` and `--shard`.

use std::fs;

use super::{assert_complete, compared_multipliers, messages};
use crate::support::{Scratch, public_circuit, stuckat, stuckat_json};

const REDUNDANT: &str = "benchmarks/redundant.bench";

/// Runs each shard, and returns the options that resume them.
fn run_shards(netlist: &str, count: usize, options: &[&str], scratch: &Scratch) -> Vec<String> {
    let run = |number| {
        let file = scratch.path(&format!("{number}.save"));
        stuckat(
            &[&["atpg", netlist, "--shard", &format!("{number}/{count}"), "--save", &file], options].concat(),
        )
        .ok();
        format!("--resume={file}")
    };
    (1..=count).map(run).collect()
}

fn merge(netlist: &str, resumed: &[String], options: &[&str]) -> serde_json::Value {
    let resumed: Vec<&str> = resumed.iter().map(String::as_str).collect();
    stuckat_json(&[&["atpg", netlist], &resumed[..], options].concat())
}

#[test]
fn a_run_goes_on_in_its_own_file_at_another_effort() {
    let scratch = Scratch::new();
    let netlist = scratch.file("m.bench", compared_multipliers(4));
    let [save, file] = ["run.save.gz", "m.pat"].map(|name| scratch.path(name));
    let first = stuckat_json(&["atpg", &netlist, "--effort", "fast", "--fill", "x", "--save", &save]);
    let second = stuckat_json(&["atpg", &netlist, "--resume", &save, "--save", &save, "-o", &file]);
    assert_complete(&second, &first, &netlist, &file);
    assert!(second["patterns"].as_u64() <= first["patterns"].as_u64());
}

#[test]
fn a_shards_aborted_faults_are_tried_again_under_other_limits() {
    let scratch = Scratch::new();
    let netlist = scratch.file("m.bench", compared_multipliers(4));
    let [save, file] = ["run.save", "m.pat"].map(|name| scratch.path(name));
    let weak = ["atpg", &netlist, "--engine", "podem", "--backtracks", "0"];
    let first = stuckat_json(&[&weak[..], &["--shard", "1/1", "--save", &save]].concat());
    assert_ne!(first["faults"]["aborted"], 0);
    assert_eq!(stuckat_json(&[&weak[..], &["--resume", &save]].concat())["faults"], first["faults"]);
    let second = stuckat_json(&["atpg", &netlist, "--resume", &save, "-o", &file]);
    assert_complete(&second, &stuckat_json(&["atpg", &netlist]), &netlist, &file);
}

#[test]
fn shards_merge_and_one_that_is_missing_is_made_up() {
    let scratch = Scratch::new();
    let netlist = scratch.file("m.bench", compared_multipliers(4));
    let file = scratch.path("m.pat");
    let single = stuckat_json(&["atpg", &netlist]);
    let mut shards = run_shards(&netlist, 3, &[], &scratch);
    for missing in [&[][..], &["shard 3/3 is missing"]] {
        let merged = merge(&netlist, &shards, &["-o", &file]);
        assert_complete(&merged, &single, &netlist, &file);
        assert_eq!(messages(&merged, "W0621"), missing);
        shards.pop();
    }
}

#[test]
fn a_folder_of_shards_merges_in_every_view_and_model() {
    const MIXER: &str = "tests/cli/diagnose/mixer.v";
    let views: [(&[&str], &str); 5] = [
        (&["--hold", "a=X"], "m.pat"),
        (&["--model", "transition", "--detect", "3"], "m.pat"),
        (&["--scan", "--fill", "x"], "m.stil"),
        (&["--scan", "--detect", "3"], "m.stil"),
        (&["--scan", "--model", "transition", "--at-speed-pins"], "m.stil"),
    ];
    for (view, file) in views {
        let scratch = Scratch::new();
        let file = scratch.path(file);
        let single = stuckat_json(&[&["atpg", MIXER], view].concat());
        run_shards(MIXER, 3, view, &scratch);
        let merged =
            merge(MIXER, &[format!("--resume={}", scratch.path(""))], &[view, &["-o", &file]].concat());
        for key in ["faults", "untestable", "blocked", "implied", "diagnostics"] {
            assert_eq!(merged[key], single[key], "{key} with {view:?}");
        }
        let options = view.strip_suffix(&["--fill", "x"]).unwrap_or(view);
        let graded = stuckat_json(&[&["fsim", MIXER, "--patterns", &file], options].concat());
        assert_eq!(
            [&graded["faults"]["detected"], &graded["mismatches"]],
            [&single["faults"]["detected"], &0.into()]
        );
        assert_eq!(graded["histogram"]["faults"], single["histogram"]["faults"], "{view:?}");
    }
}

#[test]
fn a_run_that_is_stopped_at_once_keeps_every_detection_of_the_last() {
    let scratch = Scratch::new();
    let netlist = scratch.file("m.bench", compared_multipliers(4));
    let save = scratch.path("run.save");
    let saving = ["atpg", &netlist, "--detect", "4", "--save", &save];
    let first = stuckat_json(&saving);
    let second = stuckat_json(&[&saving[..], &["--resume", &save, "--time-limit", "0"]].concat());
    assert!(first["histogram"]["faults"].is_array(), "{first}");
    assert_eq!(
        [&second["faults"], &second["histogram"]["faults"]],
        [&first["faults"], &first["histogram"]["faults"]]
    );
}

#[test]
fn a_file_for_anything_else_is_refused_by_name() {
    let scratch = Scratch::new();
    let save = scratch.path("run.save");
    stuckat(&["atpg", REDUNDANT, "--save", &save]).ok();
    let text = fs::read_to_string(&save).unwrap();
    let circuit = include_str!("../../../benchmarks/redundant.bench");
    let edited = scratch.file("edited.bench", circuit.replace("= AND(", "= OR("));
    let cut = scratch.file("cut.save", &text[..text.len() / 2]);
    let later = scratch.file("later.save", text.replace("save 1", "save 2"));
    for (arguments, file, cause) in [
        (&[edited.as_str()][..], save.as_str(), "another netlist"),
        (&[REDUNDANT, "--model", "transition"], &save, "stuck-at faults"),
        (&[REDUNDANT, "--hold", "1=0"], &save, "another view"),
        (&[REDUNDANT], &cut, "damaged"),
        (&[REDUNDANT], &later, "later version"),
        (&[REDUNDANT], &edited, "not a saved run"),
    ] {
        let run = stuckat(&[&["atpg", "--resume", file, "--save", &save], arguments].concat());
        assert!(run.status == 1 && run.stderr.contains(file) && run.stderr.contains(cause), "{run:?}");
        assert_eq!(fs::read_to_string(&save).unwrap(), text);
    }
    let renamed = scratch.file("renamed.bench", format!("# moved\n{circuit}"));
    stuckat(&["atpg", &renamed, "--resume", &save]).ok();
}

#[test]
fn only_a_save_may_replace_what_is_resumed() {
    let scratch = Scratch::new();
    let save = scratch.path("run");
    let faults = scratch.file("faults", "1/0");
    stuckat(&["atpg", REDUNDANT, "--save", &save]).ok();
    for options in [
        &["--resume", &save, "-o", &save][..],
        &["--save", &save, "-o", &save],
        &["--faults", &faults, "--save", &faults],
        &["--save", "-"],
        &["--shard", "0/2"],
        &["--shard", "3/2"],
        &["--each", "--save", &save],
    ] {
        assert_eq!(stuckat(&[&["atpg", REDUNDANT], options].concat()).status, 2, "{options:?}");
    }
}

#[test]
fn a_file_of_version_1_resumes() {
    let answer = stuckat_json(&["atpg", REDUNDANT, "--resume", "tests/cli/stored/redundant.v1.save"]);
    assert_eq!([&answer["faults"]["detected"], &answer["faults"]["untestable"]], [46, 10]);
}

#[test]
#[ignore = "needs STUCKAT_CIRCUITS"]
fn five_shards_merge_to_little_more_than_one_run() {
    let scratch = Scratch::new();
    let netlist = public_circuit("iscas89/s5378.bench");
    let file = scratch.path("merged.pat");
    let single = stuckat_json(&["atpg", &netlist]);
    let merged = merge(&netlist, &run_shards(&netlist, 5, &[], &scratch), &["-o", &file]);
    assert_complete(&merged, &single, &netlist, &file);
    assert!(
        merged["patterns"].as_u64().unwrap() * 10 <= single["patterns"].as_u64().unwrap() * 11,
        "{merged}"
    );
}
