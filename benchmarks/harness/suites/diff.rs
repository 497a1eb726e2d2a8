//! The Boolean difference of seeded samples of faults, each in a process of its own.

use rand::SeedableRng;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;
use serde::Deserialize;

use crate::program::{answer, stuckat};
use crate::table::{Cell, Table};
use crate::{Bench, Result};

const PUBLIC: [&str; 12] = [
    "c432",
    "c499",
    "c880",
    "c1355",
    "c1908",
    "c2670",
    "c3540",
    "c5315",
    "c7552",
    "c6288",
    "parity256",
    "adder128",
];
const STAND_INS: [&str; 5] = ["alu32", "random3k", "mult16", "parity256", "adder128"];

/// Most of their faults use up the whole node budget, so a few take as long as 50 of another circuit.
const MULTIPLIERS: [&str; 4] = ["c6288", "mult16", "mult32", "mult64"];

#[derive(Deserialize)]
struct FaultList {
    faults: Vec<String>,
}

#[derive(Deserialize)]
struct Difference {
    exact: bool,
}

pub fn sampled_faults(bench: &mut Bench, sample_size: Option<usize>) -> Result<()> {
    let mut table =
        Table::new("`diff` of sampled faults", "Circuit, Faults, Exact, Median s, Longest s, Most MB");
    bench.fill(&mut table, &bench.circuits.choose(&PUBLIC, &STAND_INS)?, |bench, circuit| {
        let FaultList { faults } = bench.ask(&mut stuckat("faults --collapse none", circuit))?;
        let size = sample_size.unwrap_or(if MULTIPLIERS.contains(&circuit.name.as_str()) { 5 } else { 50 });
        let (mut times, mut exact, mut peak_bytes) = (Vec::new(), 0, 0);
        for fault in faults.sample(&mut ChaCha8Rng::seed_from_u64(1), size) {
            let run =
                bench.meter.run_once(stuckat("diff --json", circuit).arg(format!("--fault={fault}")))?;
            exact += u64::from(answer::<Difference>(&run)?.exact);
            peak_bytes = peak_bytes.max(run.cost.peak_bytes);
            times.push(run.cost.seconds);
            // Hundreds of answers with all their expressions would fill a small disk.
            std::fs::remove_file(run.output)?;
        }
        times.sort_by(f64::total_cmp);
        let longest = *times.last().ok_or("the circuit has no faults")?;
        let counts = [times.len() as u64, exact].map(Cell::Count);
        Ok([&counts[..], &[times[times.len() / 2], longest].map(Cell::Seconds), &[Cell::Memory(peak_bytes)]]
            .concat())
    });
    table.print();
    Ok(())
}
