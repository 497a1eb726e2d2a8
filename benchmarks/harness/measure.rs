//! Measures whole processes, repeating short runs and remembering all.

use std::collections::HashMap;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use crate::table::Cell;
use crate::{Result, launcher};

/// A short run is repeated this often at most, until the runs add up to `ENOUGH_SECONDS`.
const MOST_RUNS: usize = 9;
const ENOUGH_SECONDS: f64 = 1.0;
/// A pair is run this often at least, unless that takes more than `LONG_SECONDS`.
const FEWEST_PAIRS: usize = 3;
const LONG_SECONDS: f64 = 120.0;

#[derive(Clone, Copy, serde::Serialize, serde::Deserialize)]
pub struct Cost {
    pub seconds: f64,
    pub cpu_seconds: f64,
    pub peak_bytes: u64,
}

impl Cost {
    pub fn cells(self) -> [Cell; 2] {
        [Cell::Seconds(self.seconds), Cell::Memory(self.peak_bytes)]
    }

    /// How many times as fast as `other` this is.
    pub fn speedup_over(self, other: Self) -> Cell {
        Cell::Ratio(other.seconds / self.seconds)
    }
}

#[derive(Clone)]
pub struct Run {
    pub cost: Cost,
    /// The file that holds its standard output.
    pub output: PathBuf,
}

pub struct Meter {
    folder: PathBuf,
    /// In seconds.
    time_limit: u64,
    run_count: usize,
    /// By command line, so that suites share a slow run, and a failed one is not tried again.
    known: HashMap<String, Result<Run, String>>,
}

impl Meter {
    pub fn new(folder: &Path, time_limit: u64) -> Self {
        Self { folder: folder.to_owned(), time_limit, run_count: 0, known: HashMap::new() }
    }

    /// The run of median time.
    pub fn measure(&mut self, command: &mut Command) -> Result<Run> {
        let line = format!("{command:?}");
        if !self.known.contains_key(&line) {
            let outcome = self.repeat(command).map_err(|cause| cause.to_string());
            self.known.insert(line.clone(), outcome);
        }
        Ok(self.known[&line].clone()?)
    }

    /// Runs two commands in turn, several times, so that a drift in the machine's speed meets both
    /// alike. Gives the pair whose ratio of times is the median.
    pub fn measure_pair(&mut self, [first, second]: &mut [Command; 2]) -> Result<[Run; 2]> {
        let mut pairs: Vec<[Run; 2]> = Vec::new();
        let mut seconds = 0.0;
        while pairs.len() < MOST_RUNS
            && seconds < if pairs.len() < FEWEST_PAIRS { LONG_SECONDS } else { ENOUGH_SECONDS }
        {
            let pair = [self.run_once(first)?, self.run_once(second)?];
            seconds += pair[0].cost.seconds + pair[1].cost.seconds;
            pairs.push(pair);
        }
        let ratio = |[first, second]: &[Run; 2]| second.cost.seconds / first.cost.seconds;
        pairs.sort_by(|a, b| ratio(a).total_cmp(&ratio(b)));
        Ok(pairs.swap_remove(pairs.len() / 2))
    }

    fn repeat(&mut self, command: &mut Command) -> Result<Run> {
        let mut runs: Vec<Run> = Vec::new();
        while runs.len() < MOST_RUNS && runs.iter().map(|run| run.cost.seconds).sum::<f64>() < ENOUGH_SECONDS
        {
            runs.push(self.run_once(command)?);
        }
        runs.sort_by(|a, b| a.cost.seconds.total_cmp(&b.cost.seconds));
        Ok(runs.swap_remove(runs.len() / 2))
    }

    pub fn run_once(&mut self, command: &mut Command) -> Result<Run> {
        self.run_count += 1;
        let output = self.folder.join(format!("{}.out", self.run_count));
        let [errors, report] = ["errors", "cost"].map(|name| self.folder.join(name));
        let mut launcher = launcher::wrap(command, self.time_limit, &report)?;
        launcher.stdin(Stdio::null()).stdout(File::create(&output)?).stderr(File::create(&errors)?);
        if !launcher.status()?.success() {
            return Err(format!("cannot measure {command:?}").into());
        }
        match serde_json::from_slice::<Result<Cost, String>>(&fs::read(report)?)? {
            Ok(cost) => Ok(Run { cost, output }),
            Err(cause) => {
                let said = [fs::read(errors)?, fs::read(output)?].concat();
                let said: String = String::from_utf8_lossy(&said).chars().take(400).collect();
                Err(format!("{command:?}: {cause}\n{said}").trim_end().into())
            }
        }
    }
}
