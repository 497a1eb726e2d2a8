//! The pins view against ideal scan, on netlists that have chains.

use std::path::PathBuf;

use serde::Deserialize;

use crate::circuits::Circuit;
use crate::measure::Cost;
use crate::program::{Counts, answer, stuckat};
use crate::table::{Cell, Table};
use crate::{Bench, Result};

/// Each public design with its library and its protocol.
const SCANNED: [[&str; 3]; 2] = [
    ["b15_2ig.v.gz", "b15_cells.lib", "b15_2ig.sa_nf.stil.gz"],
    ["riscv_core_scan.v.gz", "nangate45_functions.lib", "riscv_core_scan.spf"],
];

#[derive(Deserialize)]
struct Outcome {
    patterns: u64,
    classes: Counts,
    test_coverage: f64,
}

struct Design {
    circuit: Circuit,
    protocol: PathBuf,
}

pub fn against_ideal_scan(bench: &mut Bench) -> Result<()> {
    let headings = "Circuit, Ideal: patterns, s, MB, Pins: patterns, aborted, test coverage %, s, MB, Time ratio, Memory ratio";
    let mut table = Table::new("`atpg -o FILE.stil` from the pins, against ideal scan", headings);
    for design in designs(bench)? {
        bench.fill(&mut table, std::slice::from_ref(&design.circuit), |bench, _| {
            let (ideal, ideal_cost) = generate(bench, &design, false)?;
            let (pins, pins_cost) = generate(bench, &design, true)?;
            Ok([
                &[Cell::Count(ideal.patterns)][..],
                &ideal_cost.cells(),
                &[
                    Cell::Count(pins.patterns),
                    Cell::Count(pins.classes.aborted),
                    Cell::Text(format!("{:.2}", 100.0 * pins.test_coverage)),
                ],
                &pins_cost.cells(),
                &[
                    ideal_cost.speedup_over(pins_cost),
                    Cell::Ratio(pins_cost.peak_bytes as f64 / ideal_cost.peak_bytes as f64),
                ],
            ]
            .concat())
        });
    }
    table.print();
    Ok(())
}

/// The public designs, or else circuits that get their chains now.
fn designs(bench: &mut Bench) -> Result<Vec<Design>> {
    let public = SCANNED.iter().filter_map(|names| {
        let [circuit, library, protocol] = names.map(|name| bench.circuits.other_file(name));
        Some(Design {
            circuit: Circuit { liberty: Some(library?.path), ..circuit? },
            protocol: protocol?.path,
        })
    });
    let mut designs: Vec<Design> = public.collect();
    if designs.is_empty() {
        for circuit in bench.circuits.choose(&[], &["random10k"])? {
            let [path, protocol] = ["v", "spf"]
                .map(|suffix| bench.scratch.path().join(format!("{}.scanned.{suffix}", circuit.name)));
            bench.meter.run_once(
                stuckat("scan insert", &circuit).arg("-o").arg(&path).arg("--write-protocol").arg(&protocol),
            )?;
            designs.push(Design { circuit: Circuit { path, truth: None, ..circuit }, protocol });
        }
    }
    Ok(designs)
}

fn generate(bench: &mut Bench, design: &Design, at_pins: bool) -> Result<(Outcome, Cost)> {
    let mut command = stuckat("atpg --json", &design.circuit);
    if at_pins {
        command.arg("--protocol").arg(&design.protocol);
    }
    let file = bench.scratch.path().join(if at_pins { "pins.stil" } else { "ideal.pat" });
    let run = bench.meter.measure(command.arg("-o").arg(file))?;
    Ok((answer(&run)?, run.cost))
}
