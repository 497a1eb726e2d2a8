//! `stuckat atpg`.

mod n_detect;
mod public;
mod runs;
mod stopping;
mod text;

use serde_json::Value as Json;

use crate::support::{Scratch, stuckat_json};

/// Runs `atpg`, checks that `fsim` of the written file detects the same faults, and returns the
/// answer.
#[track_caller]
fn generate_and_grade(design: &[&str], options: &[&str]) -> Json {
    let scratch = Scratch::new();
    let file = scratch.path("tests.pat");
    let answer = stuckat_json(&[&["atpg", "-o", &file], design, options].concat());
    let graded = stuckat_json(&[&["fsim", "--patterns", &file], design].concat());
    assert_eq!(graded["patterns"], answer["patterns"], "{design:?}");
    assert_eq!(graded["faults"]["detected"], answer["faults"]["detected"], "{design:?}");
    assert_eq!(answer["faults"]["aborted"], 0, "{design:?}");
    answer
}
