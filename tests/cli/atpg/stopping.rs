//! Runs that the clock or a signal ends.

use std::fmt::Write;

use serde_json::Value as Json;

use crate::support::{Scratch, stuckat, stuckat_json};

/// An output that is 1 if each pigeon has one of the holes to itself, with one pigeon too many.
/// For 13 holes, no SAT solver soon proves that it never is.
fn pigeonholes(holes: usize) -> String {
    let mut text = String::from("OUTPUT(y)\nOUTPUT(seated0)\n");
    let mut rules = Vec::new();
    for pigeon in 0..=holes {
        let seats: Vec<String> = (0..holes).map(|hole| format!("p{pigeon}_{hole}")).collect();
        for (hole, seat) in seats.iter().enumerate() {
            writeln!(text, "INPUT({seat})").unwrap();
            for other in 0..pigeon {
                writeln!(text, "apart_{seat}_{other} = NAND({seat}, p{other}_{hole})").unwrap();
                rules.push(format!("apart_{seat}_{other}"));
            }
        }
        writeln!(text, "seated{pigeon} = OR({})", seats.join(", ")).unwrap();
        rules.push(format!("seated{pigeon}"));
    }
    text + &format!("y = AND({})\n", rules.join(", "))
}

const ENDLESS: [&str; 4] = ["--conflicts", "100000000000", "--json", "-o"];

#[track_caller]
fn check_stopped(answer: &Json, circuit: &str, file: &str) {
    assert_eq!(answer["stopped"], true);
    assert_ne!(answer["faults"]["aborted"], 0);
    assert_ne!(answer["faults"]["detected"], 0);
    let graded = stuckat_json(&["fsim", circuit, "--patterns", file]);
    assert_eq!(graded["faults"]["detected"], answer["faults"]["detected"]);
}

#[test]
fn the_time_limit_keeps_the_patterns_so_far() {
    let scratch = Scratch::new();
    let circuit = scratch.file("holes.bench", pigeonholes(13));
    let file = scratch.path("holes.pat");
    for limit in ["0", "0.5"] {
        let run = stuckat(&[&["atpg", &circuit, "--time-limit", limit], &ENDLESS[..], &[&file]].concat());
        assert_eq!(run.status, 0, "{run:?}");
        check_stopped(&run.json(), &circuit, &file);
    }
}

#[test]
fn a_time_limit_is_a_number_of_seconds() {
    for limit in ["soon", "-1", "NaN", "inf", ""] {
        assert_eq!(
            stuckat(&["atpg", "benchmarks/c17.bench", &format!("--time-limit={limit}")]).status,
            2,
            "{limit}"
        );
    }
    for limit in ["1000", "1e18"] {
        assert_eq!(stuckat_json(&["atpg", "benchmarks/c17.bench", "--time-limit", limit])["stopped"], false);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_signal_keeps_the_patterns_so_far() {
    use std::process::{Command, Stdio};

    let scratch = Scratch::new();
    let circuit = scratch.file("holes.bench", pigeonholes(13));
    for (signal, status) in [("INT", 130), ("TERM", 143)] {
        let file = scratch.path(&format!("{signal}.pat"));
        let mut command = crate::support::program();
        let mut child =
            command.args(["atpg", &circuit]).args(ENDLESS).arg(&file).stdout(Stdio::piped()).spawn().unwrap();
        let id = child.id();
        let catches_sigterm = || {
            let status = std::fs::read_to_string(format!("/proc/{id}/status")).unwrap();
            let mask = status.lines().find_map(|line| line.strip_prefix("SigCgt:")).unwrap();
            u64::from_str_radix(mask.trim(), 16).unwrap() >> 14 & 1 == 1
        };
        while child.try_wait().unwrap().is_none() && !catches_sigterm() {
            std::thread::sleep(std::time::Duration::from_millis(20));
        }
        assert!(Command::new("sh").args(["-c", &format!("kill -{signal} {id}")]).status().unwrap().success());
        let output = child.wait_with_output().unwrap();
        assert_eq!(output.status.code(), Some(status));
        check_stopped(&serde_json::from_slice(&output.stdout).unwrap(), &circuit, &file);
    }
}

#[test]
fn a_run_that_gives_up_says_how_to_go_on() {
    let scratch = Scratch::new();
    let circuit = scratch.file("holes.bench", pigeonholes(6));
    let run = stuckat(&["atpg", &circuit, "--effort", "fast", "--conflicts", "3"]);
    assert!(run.stdout.contains("use --engine auto with --effort max or --conflicts N"), "{run:?}");
    assert_eq!(stuckat_json(&["atpg", &circuit, "--effort", "fast"])["faults"]["aborted"], 0);
}
