//! Runs `stuckat`, reads its answers and checks its counts.

use std::fs::File;
use std::io::BufReader;
use std::path::PathBuf;
use std::process::Command;

use serde::Deserialize;
use serde::de::DeserializeOwned;

use crate::circuits::{Circuit, Truth};
use crate::measure::{Cost, Run};
use crate::table::Cell;
use crate::{Bench, Result};

pub const TRANSITION: &str = "--model transition";

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(default)]
pub struct Counts {
    pub total: u64,
    pub detected: u64,
    pub untestable: u64,
    pub aborted: u64,
}

/// The answer of `atpg` or `fsim`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
pub struct Grade {
    pub patterns: u64,
    pub faults: Counts,
    pub classes: Counts,
    pub lower_bound: Option<u64>,
}

/// The answer of `check`.
#[derive(Deserialize)]
pub struct Size {
    pub inputs: u64,
    pub flip_flops: u64,
    pub gates: u64,
}

/// A run of any test generator.
#[derive(Clone, Copy)]
pub struct Generated {
    pub patterns: u64,
    pub aborted: u64,
    pub cost: Cost,
}

impl Generated {
    pub fn cells(self) -> [Cell; 4] {
        let [seconds, memory] = self.cost.cells();
        [Cell::Count(self.patterns), Cell::Count(self.aborted), seconds, memory]
    }
}

fn path() -> PathBuf {
    std::env::var_os("STUCKAT").map_or_else(|| env!("CARGO_BIN_EXE_stuckat").into(), PathBuf::from)
}

/// `stuckat` on a circuit, with `words` split at spaces.
pub fn stuckat(words: &str, circuit: &Circuit) -> Command {
    let mut command = Command::new(path());
    command.args(words.split_whitespace()).arg(&circuit.path).arg("--quiet").env_remove("STUCKAT_SIMD");
    if let Some(liberty) = &circuit.liberty {
        command.arg("--liberty").arg(liberty);
    }
    command
}

/// What a run with `--json` printed.
pub fn answer<T: DeserializeOwned>(run: &Run) -> Result<T> {
    Ok(serde_json::from_reader(BufReader::new(File::open(&run.output)?))?)
}

impl Bench {
    /// The answer of a command whose time is of no interest.
    pub fn ask<T: DeserializeOwned>(&mut self, command: &mut Command) -> Result<T> {
        answer(&self.meter.run_once(command.arg("--json"))?)
    }

    pub fn size(&mut self, circuit: &Circuit) -> Result<Size> {
        self.ask(&mut stuckat("check", circuit))
    }

    /// The file that [`Self::atpg`] writes its patterns to.
    pub fn pattern_file(&self, circuit: &Circuit, options: &str) -> PathBuf {
        self.scratch.path().join(format!("{}{}.pat", circuit.name, options.replace(' ', "")))
    }

    /// Generates tests, and checks them by fault simulation and against the circuit's known counts.
    pub fn atpg(&mut self, circuit: &Circuit, options: &str) -> Result<(Generated, Grade)> {
        let run = self.meter.measure(&mut self.atpg_command(circuit, options))?;
        self.check_atpg(circuit, options, &run)
    }

    /// [`Self::atpg`] for two jobs whose times are to be compared.
    pub fn atpg_pair(&mut self, jobs: [(&Circuit, &str); 2]) -> Result<[(Generated, Grade); 2]> {
        let mut commands = jobs.map(|(circuit, options)| self.atpg_command(circuit, options));
        let runs = self.meter.measure_pair(&mut commands)?;
        let [first, second] = [0, 1].map(|job| self.check_atpg(jobs[job].0, jobs[job].1, &runs[job]));
        Ok([first?, second?])
    }

    fn atpg_command(&self, circuit: &Circuit, options: &str) -> Command {
        let mut command = stuckat(&format!("atpg --json {options}"), circuit);
        command.arg("-o").arg(self.pattern_file(circuit, options));
        command
    }

    fn check_atpg(&mut self, circuit: &Circuit, options: &str, run: &Run) -> Result<(Generated, Grade)> {
        let grade: Grade = answer(run)?;
        let Grade { patterns, faults, classes, .. } = grade;
        let is_stuck_at = !options.contains(TRANSITION);

        let mut fsim = stuckat(&format!("fsim {}", if is_stuck_at { "" } else { TRANSITION }), circuit);
        let simulated: Grade = self.ask(fsim.arg("--patterns").arg(self.pattern_file(circuit, options)))?;
        let claim = (patterns, faults.detected);
        self.expect_same(
            circuit,
            "patterns and faults in `fsim`",
            (simulated.patterns, simulated.faults.detected),
            claim,
        );
        if let Some(truth) = circuit.truth.filter(|_| is_stuck_at) {
            let found = Truth {
                faults: faults.total,
                untestable_faults: faults.untestable,
                classes: classes.total,
                untestable_classes: classes.untestable,
            };
            self.expect_same(circuit, "the counts of `atpg`", found, truth);
        }
        Ok((Generated { patterns, aborted: classes.aborted, cost: run.cost }, grade))
    }
}
