//! Runs that are ended from outside, and what they leave to resume.

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::cluster::wait_for;
use super::{assert_complete, compared_multipliers};
use crate::support::{Scratch, program, run, stuckat_json};

/// `STUCKAT_KILLS` sets how many runs are killed.
#[test]
fn a_run_killed_at_any_moment_resumes_to_the_right_result() {
    let kills = std::env::var("STUCKAT_KILLS").map_or(6, |count| count.parse().unwrap());
    let scratch = Scratch::new();
    let netlist = scratch.file("m.bench", compared_multipliers(5));
    let [save, file] = ["run.save", "m.pat"].map(|name| scratch.path(name));
    let saving = ["atpg", &netlist, "--save", &save, "--save-every", "0"];
    let start = Instant::now();
    let expected = stuckat_json(&saving);
    let whole_run = start.elapsed();
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for kill in 0..kills {
        // Every other run goes on from the one before it, in the same file.
        let resuming = if kill % 2 == 1 { &["--resume", &save][..] } else { &[] };
        if resuming.is_empty() {
            std::fs::remove_file(&save).unwrap();
        }
        let mut child = program()
            .args(saving)
            .args(resuming)
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        wait_for("the first save", || Path::new(&save).exists().then_some(()));
        std::thread::sleep(whole_run.mul_f64(rng.random()).saturating_sub(Duration::from_millis(50)));
        child.kill().unwrap();
        child.wait().unwrap();
        let resumed = stuckat_json(&["atpg", &netlist, "--resume", &save, "--effort", "fast", "-o", &file]);
        assert_complete(&resumed, &expected, &netlist, &file);
    }
}

#[test]
fn a_run_that_is_stopped_saves_and_the_next_loses_none_of_it() {
    let scratch = Scratch::new();
    let netlist = scratch.file("m.bench", compared_multipliers(20));
    let save = scratch.path("run.save");
    let mut command = program();
    command.args(["atpg", &netlist, "--save", &save, "--save-every", "0", "--json"]);
    let child = command.stdout(Stdio::piped()).spawn().unwrap();
    wait_for("the first save", || Path::new(&save).exists().then_some(()));
    run(Command::new("kill").arg(child.id().to_string()), "").ok();
    let first: serde_json::Value = serde_json::from_slice(&child.wait_with_output().unwrap().stdout).unwrap();
    assert!(first["stopped"] == true && first["faults"]["detected"] != 0, "{first}");
    for _ in 0..2 {
        let next = stuckat_json(&["atpg", &netlist, "--resume", &save, "--save", &save, "--time-limit", "0"]);
        for verdict in ["detected", "untestable"] {
            assert!(next["faults"][verdict].as_u64() >= first["faults"][verdict].as_u64(), "{next}");
        }
    }
}
