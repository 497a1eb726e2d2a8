//! Runs the other tools, each found through an environment variable.
//!
//! Every function gives `None` when its tool is not named or does not have the circuit.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::circuits::Circuit;
use crate::measure::{Cost, Run};
use crate::program::Generated;
use crate::{Bench, Result};

pub const VARIABLES: [&str; 4] = ["ATALANTA", "FAN_ATPG", "ABC", "YOSYS"];

/// A bare name is left for the search path. Peers run in other folders, so a path is made absolute.
pub fn location(variable: &str) -> Option<PathBuf> {
    let path = PathBuf::from(std::env::var_os(variable).filter(|value| !value.is_empty())?);
    Some(fs::canonicalize(&path).unwrap_or(path))
}

/// A peer's failure leaves a gap in the table, and is no failure of the benchmark.
fn tolerate<T>(outcome: Result<T>) -> Option<T> {
    outcome.inspect_err(|cause| eprintln!("note: {cause}")).ok()
}

/// The last word of the line that has `label`.
fn figure(report: &Path, label: &str) -> Result<u64> {
    let text = String::from_utf8_lossy(&fs::read(report)?).into_owned();
    let word = text.lines().find(|line| line.contains(label)).and_then(|line| line.split_whitespace().last());
    Ok(word.ok_or_else(|| format!("{} has no `{label}`", report.display()))?.parse()?)
}

fn generated(cost: Cost, report: &Path, patterns: &str, aborted: &str) -> Result<Generated> {
    Ok(Generated { patterns: figure(report, patterns)?, aborted: figure(report, aborted)?, cost })
}

pub fn atalanta(bench: &mut Bench, circuit: &Circuit) -> Option<Generated> {
    let mut command = Command::new(location("ATALANTA")?);
    let view = tolerate(bench.circuits.full_scan_view(circuit))?;
    // `-R` fills unassigned inputs at random, which gives it its smallest test sets.
    command.current_dir(bench.scratch.path()).args(["-R", "-s", "1", "-t", "atalanta.test"]);
    let Run { cost, output } = tolerate(bench.meter.measure(command.arg(view.path.file_name()?)))?;
    tolerate(generated(cost, &output, "test patterns after compaction", "Number of aborted faults"))
}

/// FAN_ATPG's folder, and its own script for `job` on its own copy of the circuit.
fn fan_script(job: &str, circuit: &Circuit) -> Option<(PathBuf, PathBuf)> {
    let folder = location("FAN_ATPG")?;
    let script = folder.join(format!("script/fanScripts/{job}_{}.script", circuit.name));
    script.exists().then_some((folder, script))
}

pub fn fan_has(circuit: &Circuit) -> bool {
    fan_script("atpg", circuit).is_some()
}

fn run_fan(bench: &mut Bench, folder: &Path, script: &Path) -> Result<Run> {
    bench.meter.measure(Command::new(folder.join("bin/opt/fan")).current_dir(folder).arg("-f").arg(script))
}

pub fn fan_atpg(bench: &mut Bench, circuit: &Circuit) -> Option<Generated> {
    let (folder, script) = fan_script("atpg", circuit)?;
    let run = tolerate(run_fan(bench, &folder, &script))?;
    let report = folder.join(format!("rpt/FAN_{}.rpt", circuit.name));
    tolerate(generated(run.cost, &report, "#Patterns", "AB (atpg abort)"))
}

/// Grades `count` random patterns from a file, with FAN_ATPG's script less its listing of them.
pub fn fan_fsim(bench: &mut Bench, circuit: &Circuit, count: usize) -> Option<Cost> {
    let (folder, script) = fan_script("fsim", circuit)?;
    let own_patterns = format!("pat/FAN_{}.pat", circuit.name);
    let mut grade = || {
        let patterns = bench.scratch.path().join("fan.pat");
        fs::write(&patterns, random_fan_patterns(&fs::read_to_string(folder.join(&own_patterns))?, count)?)?;
        let changed = fs::read_to_string(&script)?.replace(&own_patterns, &patterns.to_string_lossy());
        let script = bench.scratch.path().join(format!("{}.script", circuit.name));
        fs::write(&script, changed.replace("report_pattern\n", ""))?;
        let run = run_fan(bench, &folder, &script)?;
        // It ends with status 0 even when it could not read the patterns.
        match figure(&folder.join(format!("rpt/{}_fsim.rpt", circuit.name)), "#Patterns")? {
            graded if graded == count as u64 => Ok(run.cost),
            graded => Err(format!("FAN_ATPG graded {graded} of {count} patterns").into()),
        }
    };
    tolerate(grade())
}

/// A pattern file with the columns of `sample`, and random bits in each.
fn random_fan_patterns(sample: &str, count: usize) -> Result<String> {
    let malformed = "FAN_ATPG's own pattern file has an unknown layout";
    let (header, rows) = sample.split_once("_num_of_pattern_").ok_or(malformed)?;
    let (_, shape) = rows.lines().nth(1).and_then(|row| row.split_once(' ')).ok_or(malformed)?;
    let rows = random_rows(shape).zip(1..=count).map(|(row, number)| format!("_pattern_{number} {row}"));
    Ok(format!("{header}_num_of_pattern_{count}\n") + &rows.collect::<String>())
}

/// Endless lines like `shape`, with a random bit for each of its bits.
pub fn random_rows(shape: &str) -> impl Iterator<Item = String> {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    std::iter::repeat_with(move || {
        let fill =
            |mark| if matches!(mark, '0' | '1' | 'X') { ['0', '1'][random.random_range(0..2)] } else { mark };
        shape.chars().map(fill).chain(['\n']).collect()
    })
}

pub fn abc_read(bench: &mut Bench, circuit: &Circuit) -> Option<Cost> {
    let mut command = Command::new(location("ABC")?);
    command.arg("-c").arg(format!("read_bench \"{}\"", circuit.path.display()));
    let run = tolerate(bench.meter.measure(command.current_dir(bench.scratch.path())))?;
    // It ends with status 0 even when it could not read the file.
    let failed = fs::read_to_string(&run.output).is_ok_and(|said| said.contains("failed"));
    tolerate(if failed { Err(format!("ABC did not read {}", circuit.name).into()) } else { Ok(run.cost) })
}

pub fn yosys_read(bench: &mut Bench, circuit: &Circuit) -> Option<Cost> {
    let mut command = Command::new(location("YOSYS")?);
    command.args(["-q", "-p"]).arg(format!("read_verilog \"{}\"", circuit.path.display()));
    Some(tolerate(bench.meter.measure(&mut command))?.cost)
}
