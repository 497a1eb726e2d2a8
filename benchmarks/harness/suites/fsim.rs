//! Parallel-pattern fault simulation of random patterns.

use crate::program::{Grade, stuckat};
use crate::table::{Cell, Table};
use crate::{Bench, Result, peers};

/// FAN_ATPG can only read its patterns from a file, so ours are timed that way too.
pub fn beside_fan(bench: &mut Bench) -> Result<()> {
    const PATTERNS: usize = 8192;
    let mut table = Table::new(
        format!("`fsim --threads 1` of {PATTERNS} random patterns beside FAN_ATPG"),
        "Circuit, `--random`: s, MB, From a file: s, MB, FAN_ATPG s, MB, Times as fast: `--random`, from a file",
    );
    bench.fill(&mut table, &bench.circuits.choose(&["s38417"], &["random30k"])?, |bench, circuit| {
        let size = bench.size(circuit)?;
        let shape = "0".repeat((size.inputs + size.flip_flops) as usize);
        let file = bench.pattern_file(circuit, "random");
        std::fs::write(&file, peers::random_rows(&shape).take(PATTERNS).collect::<String>())?;

        let random = bench
            .meter
            .measure(&mut stuckat(&format!("fsim --threads 1 --random {PATTERNS}"), circuit))?
            .cost;
        let read =
            bench.meter.measure(stuckat("fsim --threads 1", circuit).arg("--patterns").arg(file))?.cost;
        let mut cells = [random.cells(), read.cells()].concat();
        if let Some(fan) = peers::fan_fsim(bench, circuit, PATTERNS) {
            cells.extend([fan.cells(), [random.speedup_over(fan), read.speedup_over(fan)]].concat());
        }
        Ok(cells)
    });
    table.print();
    Ok(())
}

pub fn tuned_against_plain(bench: &mut Bench) -> Result<()> {
    const JOB: &str = "fsim --random 65536";
    let mut table = Table::new(
        format!("`{JOB}` against `STUCKAT_SIMD=off --threads 1`"),
        "Circuit, Detected, s, MB, Plain: s, MB, Times as fast",
    );
    bench.fill(&mut table, &bench.circuits.choose(&["b17"], &["random30k"])?, |bench, circuit| {
        let (mut tuned, mut plain) = (stuckat(JOB, circuit), stuckat(JOB, circuit));
        plain.args(["--threads", "1"]).env("STUCKAT_SIMD", "off");
        let (fast, slow) = (bench.meter.measure(&mut tuned)?.cost, bench.meter.measure(&mut plain)?.cost);
        let (grade, plain_grade): (Grade, Grade) = (bench.ask(&mut tuned)?, bench.ask(&mut plain)?);
        bench.expect_same(circuit, "the tuned path's counts", grade, plain_grade);
        Ok([
            &[Cell::Count(grade.faults.detected)][..],
            &fast.cells(),
            &slow.cells(),
            &[fast.speedup_over(slow)],
        ]
        .concat())
    });
    table.print();
    Ok(())
}
