//! What shards gain on the slowest hard circuit: the longest of them and the merge, against one run.

use super::hard::hard_set;
use crate::circuits::Circuit;
use crate::program::{Grade, answer, stuckat};
use crate::table::{Cell, Table};
use crate::{Bench, Result};

const SHARDS: usize = 4;
const OPTIONS: &str = "--effort default --threads 2";

pub fn against_one_run(bench: &mut Bench) -> Result<()> {
    let headings = "Circuit, One run: patterns, aborted, CPU s, Shards: all CPU s, longest, \
                    Merge: patterns, aborted, CPU s, Longest and merge to one run";
    let mut table = Table::new(format!("`atpg {OPTIONS}` in {SHARDS} shards"), headings);
    let slowest = slowest(bench)?;
    bench.fill(&mut table, slowest.as_slice(), |bench, circuit| {
        let (single, _) = bench.atpg(circuit, OPTIONS)?;
        let mut merge = stuckat(&format!("atpg --json {OPTIONS}"), circuit);
        let mut times = Vec::new();
        for number in 1..=SHARDS {
            let file = bench.scratch.path().join(format!("{}.{number}.save", circuit.name));
            let mut shard = stuckat(&format!("atpg {OPTIONS} --shard {number}/{SHARDS}"), circuit);
            times.push(bench.meter.measure(shard.arg("--save").arg(&file))?.cost.cpu_seconds);
            merge.arg("--resume").arg(file);
        }
        let run = bench.meter.measure(&mut merge)?;
        let merged: Grade = answer(&run)?;
        let longest = times.iter().copied().fold(0.0, f64::max);
        Ok(vec![
            Cell::Count(single.patterns),
            Cell::Count(single.aborted),
            Cell::Seconds(single.cost.cpu_seconds),
            Cell::Seconds(times.iter().sum()),
            Cell::Seconds(longest),
            Cell::Count(merged.patterns),
            Cell::Count(merged.classes.aborted),
            Cell::Seconds(run.cost.cpu_seconds),
            Cell::Ratio((longest + run.cost.cpu_seconds) / single.cost.cpu_seconds),
        ])
    });
    table.print();
    Ok(())
}

/// The meter remembers these runs, so the table does not repeat one.
fn slowest(bench: &mut Bench) -> Result<Option<Circuit>> {
    let mut timed = Vec::new();
    for circuit in hard_set(bench)? {
        match bench.atpg(&circuit, OPTIONS) {
            Ok((single, _)) => timed.push((single.cost.cpu_seconds, circuit)),
            Err(cause) => bench.fail(&circuit, cause),
        }
    }
    Ok(timed.into_iter().max_by(|one, other| one.0.total_cmp(&other.0)).map(|(_, circuit)| circuit))
}
