//! `faults`, `sim`, `fsim` and `table`.

mod cells;
mod course;
mod files;
mod text;
mod unknowns;
mod worked;

use serde_json::Value as Json;

const C17: &str = "benchmarks/c17.bench";
const FAULT_TABLE: &str = "benchmarks/fault_table.bench";
const REDUNDANT: &str = "benchmarks/redundant.bench";
const ENGINES: [&str; 3] = ["parallel", "deductive", "serial"];

/// A JSON list of strings, with spaces between them.
#[track_caller]
fn words(list: &Json) -> String {
    list.as_array().unwrap().iter().map(|word| word.as_str().unwrap()).collect::<Vec<_>>().join(" ")
}

/// The numbers of faults and of classes under one key of `fsim`'s answer.
#[track_caller]
fn counts(answer: &Json, key: &str) -> (u64, u64) {
    (answer["faults"][key].as_u64().unwrap(), answer["classes"][key].as_u64().unwrap())
}
