//! Diagnosis of chips with one stuck line, against the time that it takes to generate the patterns.

use std::collections::BTreeMap;
use std::fs;

use serde::Deserialize;

use crate::circuits::Circuit;
use crate::program::{answer, stuckat};
use crate::table::{Cell, Table};
use crate::{Bench, Result};

const OPTIONS: &str = "--effort fast";
const CHIPS: usize = 5;

#[derive(Deserialize)]
struct Faults {
    faults: Vec<String>,
}

#[derive(Deserialize)]
struct Simulation {
    results: Vec<Response>,
}

#[derive(Deserialize)]
struct Response {
    outputs: BTreeMap<String, String>,
}

#[derive(Deserialize)]
struct Diagnosis {
    failing_bits: u64,
    candidates: Vec<Faults>,
}

pub fn against_atpg(bench: &mut Bench) -> Result<()> {
    let mut table = Table::new(
        format!("The slowest `diagnose` of {CHIPS} faulty chips, against `atpg {OPTIONS}`"),
        "Circuit, Patterns, `atpg`: s, MB, Failing bits, `diagnose`: s, MB, Times as fast",
    );
    bench.fill(&mut table, &bench.circuits.choose(&["b17"], &["random30k"])?, |bench, circuit| {
        let (generated, _) = bench.atpg(circuit, OPTIONS)?;
        let Faults { faults } = bench.ask(&mut stuckat("faults", circuit))?;
        let mut runs = Vec::new();
        for (number, fault) in faults.iter().step_by(faults.len().div_ceil(CHIPS)).enumerate() {
            let rows = failure_log(bench, circuit, fault)?;
            if rows.is_empty() {
                continue;
            }
            let log = bench.scratch.path().join(format!("{}.{number}.log", circuit.name));
            fs::write(&log, rows)?;
            let mut command = stuckat("diagnose --json", circuit);
            command.arg("--patterns").arg(bench.pattern_file(circuit, OPTIONS)).arg("--failures").arg(log);
            let run = bench.meter.measure(&mut command)?;
            let Diagnosis { failing_bits, candidates } = answer(&run)?;
            let best = candidates.first().and_then(|best| best.faults.iter().find(|&other| other == fault));
            bench.expect_same(circuit, "the first candidate", best, Some(fault));
            runs.push((failing_bits, run.cost));
        }
        let slowest = runs.into_iter().max_by(|one, other| one.1.seconds.total_cmp(&other.1.seconds));
        let (bits, cost) = slowest.ok_or("the patterns detect none of the faults")?;
        Ok([
            &[Cell::Count(generated.patterns)][..],
            &generated.cost.cells(),
            &[Cell::Count(bits)],
            &cost.cells(),
            &[cost.speedup_over(generated.cost)],
        ]
        .concat())
    });
    table.print();
    Ok(())
}

/// What a chip with `fault` gets wrong, by plain simulation.
fn failure_log(bench: &mut Bench, circuit: &Circuit, fault: &str) -> Result<String> {
    let mut command = stuckat("sim", circuit);
    command.args(["--fault", fault, "--patterns"]).arg(bench.pattern_file(circuit, OPTIONS));
    let Simulation { results } = bench.ask(&mut command)?;
    let rows = results.iter().enumerate().flat_map(|(cycle, response)| {
        let wrong = response.outputs.iter().filter(|(_, value)| value.starts_with('D'));
        wrong.map(move |(pin, _)| format!("{cycle} {pin}\n"))
    });
    Ok(rows.collect())
}
