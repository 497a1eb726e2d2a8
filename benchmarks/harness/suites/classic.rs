//! The textbook methods at the size of real circuits.

use std::collections::HashMap;

use serde::Deserialize;
use serde::de::IgnoredAny;

use crate::program::{Grade, answer, stuckat};
use crate::table::{Cell, Table};
use crate::{Bench, Result};

pub fn deductive(bench: &mut Bench) -> Result<()> {
    const JOB: &str = "fsim --random 1000 --engine deductive";
    let mut table = Table::new(format!("`{JOB}`"), "Circuit, Detected, s, MB");
    bench.fill(&mut table, &bench.circuits.choose(&["c7552"], &["random3k"])?, |bench, circuit| {
        let run = bench.meter.measure(stuckat(JOB, circuit).arg("--json"))?;
        let grade: Grade = answer(&run)?;
        let parallel = bench.ask(&mut stuckat("fsim --random 1000", circuit))?;
        bench.expect_same(circuit, "the deductive engine's counts", grade, parallel);
        Ok([Cell::Count(grade.faults.detected)].into_iter().chain(run.cost.cells()).collect())
    });
    table.print();
    Ok(())
}

pub fn fault_table(bench: &mut Bench) -> Result<()> {
    #[derive(Deserialize)]
    struct Reduced {
        needed: Vec<IgnoredAny>,
        minimum: Vec<IgnoredAny>,
        proved_minimum: bool,
    }
    let mut table =
        Table::new("`table` of every vector", "Circuit, Inputs, Gates, Greedy, Smallest, Proved, s, MB");
    bench.fill(&mut table, &bench.circuits.choose(&[], &["alu8", "random300"])?, |bench, circuit| {
        let size = bench.size(circuit)?;
        let run = bench.meter.measure(&mut stuckat("table --json", circuit))?;
        let reduced: Reduced = answer(&run)?;
        let counts = [
            size.inputs + size.flip_flops,
            size.gates,
            reduced.needed.len() as u64,
            reduced.minimum.len() as u64,
        ];
        let proved = Cell::Text(if reduced.proved_minimum { "yes" } else { "no" }.to_owned());
        Ok([&counts.map(Cell::Count)[..], &[proved], &run.cost.cells()].concat())
    });
    table.print();
    Ok(())
}

pub fn each_fault(bench: &mut Bench) -> Result<()> {
    #[derive(Deserialize)]
    struct Cubes {
        tests: HashMap<String, Option<IgnoredAny>>,
    }
    let mut table = Table::new("`atpg --each`", "Circuit, Faults, Cubes, s, MB");
    bench.fill(&mut table, &bench.circuits.choose(&["s38417"], &["random10k"])?, |bench, circuit| {
        let run = bench.meter.measure(&mut stuckat("atpg --each --json", circuit))?;
        let Cubes { tests } = answer(&run)?;
        let counts = [tests.len() as u64, tests.values().flatten().count() as u64];
        if let Some(truth) = circuit.truth {
            bench.expect_same(
                circuit,
                "faults and cubes",
                counts,
                [truth.faults, truth.faults - truth.untestable_faults],
            );
        }
        Ok([counts.map(Cell::Count), run.cost.cells()].concat())
    });
    table.print();
    Ok(())
}
