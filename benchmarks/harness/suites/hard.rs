//! The hard set: how much is settled within the budget of work, in how many times Atalanta's time on b17.

use crate::circuits::Circuit;
use crate::program::Counts;
use crate::table::{Cell, Table};
use crate::{Bench, Result, peers};

const SKY130: &str = "sky130hd_tt.lib.gz";
const IHP: &str = "sg13g2_stdcell_typ_1p20V_25C.lib.gz";

/// Each circuit, with the Liberty file of its cells.
const HARD_SET: [(&str, Option<&str>); 7] = [
    ("epfl_sin", None),
    ("epfl_voter", None),
    ("epfl_log2", None),
    ("epfl_sqrt", None),
    ("tt_um_fpu", Some(SKY130)),
    ("tt_um_lucaz97_monobit", Some(SKY130)),
    ("tt_um_rejunity_lgn_mnist", Some(IHP)),
];

pub fn hard_set(bench: &Bench) -> Result<Vec<Circuit>> {
    let mut circuits = bench.circuits.choose(&HARD_SET.map(|(name, _)| name), &["mult32"])?;
    for circuit in &mut circuits {
        let library =
            HARD_SET.iter().find(|(name, _)| *name == circuit.name).and_then(|&(_, library)| library);
        circuit.liberty = library.and_then(|library| bench.circuits.file(library));
    }
    Ok(circuits)
}

fn percent(part: u64, counts: Counts) -> Cell {
    Cell::Text(format!("{:.2}%", part as f64 * 100.0 / counts.total as f64))
}

pub fn within_budget(bench: &mut Bench) -> Result<()> {
    let b17 = bench.circuits.other_file("b17.bench").map(|file| Circuit { name: "b17".to_owned(), ..file });
    let yardstick = b17.and_then(|b17| peers::atalanta(bench, &b17)).map(|run| run.cost.seconds);
    for effort in ["fast", "default"] {
        let options = format!("--effort {effort} --threads 2");
        let headings = "Circuit, Patterns, Aborted, s, MB, Efficiency, Time to Atalanta's on b17";
        let mut table = Table::new(format!("`atpg {options}` on the hard set"), headings);
        bench.fill(&mut table, &hard_set(bench)?, |bench, circuit| {
            let (run, grade) = bench.atpg(circuit, &options)?;
            let efficiency = percent(grade.faults.total - grade.faults.aborted, grade.faults);
            let ratio = yardstick.map(|seconds| Cell::Ratio(run.cost.seconds / seconds));
            Ok(run.cells().into_iter().chain([efficiency]).chain(ratio).collect())
        });
        table.print();
    }
    Ok(())
}

pub fn stopped_early(bench: &mut Bench) -> Result<()> {
    let options = "--time-limit 5 --threads 2";
    let mut table =
        Table::new(format!("`atpg {options}`"), "Circuit, Patterns, Aborted, s, MB, Fault coverage");
    bench.fill(&mut table, &bench.circuits.choose(&["epfl_log2"], &["mult32"])?, |bench, circuit| {
        let (run, grade) = bench.atpg(circuit, options)?;
        Ok(run.cells().into_iter().chain([percent(grade.faults.detected, grade.faults)]).collect())
    });
    table.print();
    Ok(())
}
