//! Diagnosis of a chip with one stuck net, against the time that it takes to generate the patterns.

use std::fs;

use serde::Deserialize;

use crate::program::{answer, stuckat};
use crate::table::{Cell, Table};
use crate::{Bench, Result, rewrite};

#[derive(Deserialize)]
struct Diagnosis {
    failing_bits: u64,
    candidates: Vec<Candidate>,
}

#[derive(Deserialize)]
struct Candidate {
    faults: Vec<String>,
}
