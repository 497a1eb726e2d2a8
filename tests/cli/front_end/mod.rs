//! Reading netlists: what is read, what it means, and what is said of what is wrong.

mod broken;
mod catalogue;
mod cells;
mod formats;
mod liberty;
mod limits;
mod mutation;
mod outside;
mod verilog;
mod verilog_drivers;
mod verilog_icarus;

use stuckat::{CompileOptions, Error, Netlist, Source, compile};

use crate::support::{program, run};

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cli/front_end");

fn sample_path(name: &str) -> String {
    format!("{FOLDER}/samples/{name}")
}

fn sample(name: &str) -> String {
    std::fs::read_to_string(sample_path(name)).unwrap()
}

fn compile_text(text: &str) -> Result<Netlist, Error> {
    compile([Source::new("test", text)], CompileOptions::default())
}

/// The answer of a command, in JSON, for a netlist on standard input.
#[track_caller]
fn ask(netlist: impl AsRef<[u8]>, command: &str, options: &[&str]) -> serde_json::Value {
    let run = run(program().args([command, "-", "--json"]).args(options), netlist);
    assert_eq!(run.status, 0, "{run:?}");
    run.json()
}

/// Each output column with its value for every vector, in counting order: `y=0001 z=0110`.
#[track_caller]
fn truth_tables(netlist: &str, options: &[&str]) -> String {
    let answer = ask(netlist, "sim", &[&["--exhaustive"], options].concat());
    let rows = answer["results"].as_array().unwrap();
    let column = |name: &String| {
        let values: String = rows.iter().map(|row| row["outputs"][name].as_str().unwrap()).collect();
        format!("{name}={values}")
    };
    rows[0]["outputs"].as_object().unwrap().keys().map(column).collect::<Vec<_>>().join(" ")
}

/// The names of the stuck-at-0 faults, without their `/0`.
#[track_caller]
fn lines(netlist: &str, options: &[&str]) -> String {
    let answer = ask(netlist, "faults", options);
    let names =
        answer["faults"].as_array().unwrap().iter().filter_map(|name| name.as_str()?.strip_suffix("/0"));
    names.collect::<Vec<_>>().join(" ")
}
