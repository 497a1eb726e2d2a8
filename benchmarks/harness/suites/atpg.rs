//! Test generation: patterns and time at each effort, and how the time scales.

use crate::circuits::Circuit;
use crate::program::{Generated, TRANSITION, stuckat};
use crate::table::{Cell, Table};
use crate::{Bench, Result, peers};

/// The public circuits on which time is compared.
const LARGE_SET: [&str; 8] = ["s13207", "s15850", "s35932", "s38417", "s38584", "b14", "b15", "b17"];

/// The public circuits on which the number of patterns is compared.
const COMPACTION_SET: [&str; 19] = [
    "c432", "c499", "c880", "c1355", "c1908", "c2670", "c3540", "c5315", "c6288", "c7552", "s1196", "s1238",
    "s5378", "s9234", "s13207", "s15850", "s35932", "s38417", "s38584",
];

const STAND_INS: [&str; 7] = ["alu32", "alu128", "mult16", "mult32", "random3k", "random10k", "random30k"];

const COLUMNS: &str = "Patterns, Aborted, s, MB";

fn every_circuit(bench: &Bench) -> Result<Vec<Circuit>> {
    bench.circuits.choose(&bench.circuits.names_in_folder(), &STAND_INS)
}

/// The peers have one thread, so that is what they are compared with.
fn on_threads(effort: &str, threads: usize) -> String {
    format!("--effort {effort} --threads {threads}")
}

fn comparison(peer: &str, options: &str) -> Table {
    let headings = format!("Circuit, {COLUMNS}, {peer} patterns, aborted, s, MB, Times as fast");
    Table::new(format!("`atpg {options}` beside {peer}"), &headings)
}

fn side_by_side(ours: Generated, peer: Option<Generated>) -> Vec<Cell> {
    let theirs = peer.map(|peer| peer.cells().into_iter().chain([ours.cost.speedup_over(peer.cost)]));
    ours.cells().into_iter().chain(theirs.into_iter().flatten()).collect()
}

fn print_with_sums(mut table: Table) {
    table.sum_up("large set", &LARGE_SET);
    table.sum_up("compaction set", &COMPACTION_SET);
    table.sum_up_all();
    table.print();
}

pub fn beside_atalanta(bench: &mut Bench, effort: &str) -> Result<()> {
    let options = on_threads(effort, 1);
    let mut table = comparison("Atalanta", &options);
    bench.fill(&mut table, &every_circuit(bench)?, |bench, circuit| {
        Ok(side_by_side(bench.atpg(circuit, &options)?.0, peers::atalanta(bench, circuit)))
    });
    print_with_sums(table);
    Ok(())
}

pub fn beside_fan(bench: &mut Bench) -> Result<()> {
    let options = on_threads("default", 1);
    let mut table = comparison("FAN_ATPG", &options);
    let mut circuits = every_circuit(bench)?;
    circuits.retain(peers::fan_has);
    bench.fill(&mut table, &circuits, |bench, circuit| {
        Ok(side_by_side(bench.atpg(circuit, &options)?.0, peers::fan_atpg(bench, circuit)))
    });
    print_with_sums(table);
    Ok(())
}

pub fn max_effort(bench: &mut Bench) -> Result<()> {
    let mut table = Table::new("`atpg --effort max`", &format!("Circuit, {COLUMNS}, Lower bound"));
    let circuits = bench.circuits.choose(&COMPACTION_SET, &["alu32", "mult16", "random3k", "random10k"])?;
    bench.fill(&mut table, &circuits, |bench, circuit| {
        let (run, grade) = bench.atpg(circuit, "--effort max")?;
        Ok(run.cells().into_iter().chain(grade.lower_bound.map(Cell::Count)).collect())
    });
    table.sum_up_all();
    table.print();
    Ok(())
}

pub fn n_detect(bench: &mut Bench) -> Result<()> {
    let headings = format!("Circuit, {COLUMNS}, Five: patterns, aborted, s, MB, Pattern ratio");
    let mut table = Table::new("`atpg --threads 1` with `--detect 1` and `--detect 5`", &headings);
    bench.fill(&mut table, &bench.circuits.choose(&LARGE_SET, &["alu32", "random3k"])?, |bench, circuit| {
        let options = on_threads("default", 1);
        let (once, _) = bench.atpg(circuit, &options)?;
        let (five_times, _) = bench.atpg(circuit, &format!("{options} --detect 5"))?;
        let ratio = Cell::Ratio(five_times.patterns as f64 / once.patterns as f64);
        Ok([&once.cells()[..], &five_times.cells(), &[ratio]].concat())
    });
    table.sum_up_all();
    table.print();
    Ok(())
}

pub fn transition(bench: &mut Bench) -> Result<()> {
    let options = on_threads("fast", 1);
    let headings = format!("Circuit, {COLUMNS}, Transition: patterns, aborted, s, MB, Time ratio");
    let mut table = Table::new(format!("`atpg {options}` for stuck-at and transition faults"), &headings);
    bench.fill(&mut table, &every_circuit(bench)?, |bench, circuit| {
        let [(stuck_at, _), (transition, _)] =
            bench.atpg_pair([(circuit, &options), (circuit, &format!("{options} {TRANSITION}"))])?;
        Ok([&stuck_at.cells()[..], &transition.cells(), &[stuck_at.cost.speedup_over(transition.cost)]]
            .concat())
    });
    table.sum_up_all();
    table.print();
    Ok(())
}

pub fn threads(bench: &mut Bench) -> Result<()> {
    let mut table =
        Table::new("`atpg` on 1 and 2 threads", "Circuit, 1 thread: s, MB, 2 threads: s, MB, Times as fast");
    bench.fill(&mut table, &bench.circuits.choose(&["b17"], &["random30k"])?, |bench, circuit| {
        let options = [1, 2].map(|threads| on_threads("default", threads));
        let [one, two] =
            bench.atpg_pair([(circuit, &options[0]), (circuit, &options[1])])?.map(|(run, _)| run.cost);
        let [first_file, second_file] =
            options.map(|options| std::fs::read(bench.pattern_file(circuit, &options)));
        if first_file? != second_file? {
            bench.fail(circuit, "the patterns depend on the number of threads");
        }
        Ok([&one.cells()[..], &two.cells(), &[two.speedup_over(one)]].concat())
    });
    table.print();
    Ok(())
}

pub fn scaling(bench: &mut Bench) -> Result<()> {
    for effort in ["fast", "default"] {
        let options = on_threads(effort, 2);
        let headings = format!(
            "Circuit, {COLUMNS}, Ten: patterns, aborted, s, MB, Pattern ratio, Time ratio, Memory ratio"
        );
        let mut table = Table::new(format!("`atpg {options}` on one copy and on ten"), &headings);
        bench.fill(&mut table, &bench.circuits.choose(&["b17"], &["random10k"])?, |bench, circuit| {
            let copies = bench.circuits.ten_copies(circuit)?;
            let [(one, of_one), (ten, of_ten)] =
                bench.atpg_pair([(circuit, &options), (&copies, &options)])?;
            bench.expect_same(
                &copies,
                "untestable faults",
                of_ten.faults.untestable,
                10 * of_one.faults.untestable,
            );
            let patterns = Cell::Ratio(ten.patterns as f64 / one.patterns as f64);
            let memory = Cell::Ratio(ten.cost.peak_bytes as f64 / one.cost.peak_bytes as f64);
            Ok([&one.cells()[..], &ten.cells(), &[patterns, one.cost.speedup_over(ten.cost), memory]]
                .concat())
        });
        table.print();
    }
    Ok(())
}

pub fn million(bench: &mut Bench) -> Result<()> {
    let headings = "Circuit, Gates, `check`: s, MB, `atpg`: patterns, aborted, s, MB";
    let mut table = Table::new("`check` and `atpg --effort fast` on a million gates", headings);
    bench.fill(&mut table, &bench.circuits.choose(&[], &["random1m"])?, |bench, circuit| {
        let check = bench.meter.measure(&mut stuckat("check", circuit))?.cost;
        let (run, _) = bench.atpg(circuit, "--effort fast")?;
        Ok([&[Cell::Count(bench.size(circuit)?.gates)][..], &check.cells(), &run.cells()].concat())
    });
    table.print();
    Ok(())
}
