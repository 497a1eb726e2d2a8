//! Reading and compiling a netlist.

use crate::circuits::Circuit;
use crate::measure::Cost;
use crate::program::stuckat;
use crate::rewrite::Style;
use crate::table::{Cell, Table};
use crate::{Bench, Result, peers};

fn comparison(language: &str, peer: &str) -> Table {
    let title = format!("`check --threads 1` of {language} beside {peer}");
    Table::new(title, &format!("Circuit, s, MB, {peer} s, MB, Times as fast"))
}

fn read(
    bench: &mut Bench,
    circuit: &Circuit,
    peer: fn(&mut Bench, &Circuit) -> Option<Cost>,
) -> Result<Vec<Cell>> {
    let ours = bench.meter.measure(&mut stuckat("check --threads 1", circuit))?.cost;
    let theirs = peer(bench, circuit).map(|peer| peer.cells().into_iter().chain([ours.speedup_over(peer)]));
    Ok(ours.cells().into_iter().chain(theirs.into_iter().flatten()).collect())
}

pub fn beside_abc(bench: &mut Bench) -> Result<()> {
    let mut table = comparison("a full-scan `.bench` file", "ABC");
    bench.fill(&mut table, &bench.circuits.choose(&["b18_opt"], &["random100k"])?, |bench, circuit| {
        read(bench, &bench.circuits.full_scan_view(circuit)?, peers::abc_read)
    });
    table.print();
    Ok(())
}

pub fn beside_yosys(bench: &mut Bench) -> Result<()> {
    let mut table = comparison("Verilog", "Yosys");
    match bench.circuits.other_file("epfl_multiplier.v") {
        Some(file) => bench.fill(&mut table, &[file], |bench, file| read(bench, file, peers::yosys_read)),
        None => bench.fill(&mut table, &bench.circuits.choose(&[], &["mult64"])?, |bench, circuit| {
            let path = bench.scratch.path().join(format!("{}.v", circuit.name));
            bench.meter.run_once(stuckat("convert --to verilog", circuit).arg("-o").arg(&path))?;
            read(bench, &Circuit { path, ..circuit.clone() }, peers::yosys_read)
        }),
    }
    table.print();
    Ok(())
}

pub fn verilog_against_bench(bench: &mut Bench) -> Result<()> {
    let mut table =
        Table::new("`check` of a million gates in Verilog against `.bench`", "Circuit, s, MB, Time ratio");
    for circuit in bench.circuits.choose(&[], &["random1m"])? {
        let plain = bench.meter.measure(&mut stuckat("check", &circuit))?.cost;
        table.row(&circuit.name, plain.cells());
        let gates = bench.size(&circuit)?.gates;
        for style in [Style::Primitives, Style::Assigns, Style::Modules] {
            bench.fill(&mut table, &[bench.circuits.as_verilog(&circuit, style)?], |bench, verilog| {
                let cost = bench.meter.measure(&mut stuckat("check", verilog))?.cost;
                let found = bench.size(verilog)?.gates;
                bench.expect_same(verilog, "gates", found, gates);
                Ok(cost.cells().into_iter().chain([plain.speedup_over(cost)]).collect())
            });
        }
    }
    table.print();
    Ok(())
}
