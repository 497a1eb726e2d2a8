//! Runs whole processes and measures their time and peak memory.

use std::collections::HashMap;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use wait4::Wait4;

use crate::Result;
use crate::table::Cell;

/// A short run is repeated this often at most, until the runs add up to `ENOUGH_SECONDS`.
const MOST_RUNS: usize = 9;
const ENOUGH_SECONDS: f64 = 1.0;

#[derive(Clone, Copy)]
pub struct Cost {
    pub seconds: f64,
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
    time_limit: Duration,
    run_count: usize,
    /// By command line, so that suites share a slow run, and a failed one is not tried again.
    known: HashMap<String, Result<Run, String>>,
}

impl Meter {
    pub fn new(folder: &Path, time_limit: Duration) -> Self {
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
        let errors = self.folder.join("errors");
        command.stdin(Stdio::null()).stdout(File::create(&output)?).stderr(File::create(&errors)?);
        // Linux starts a child's peak memory at its parent's peak, so bring ours down to what we use now.
        let _ = fs::write("/proc/self/clear_refs", "5");

        let start = Instant::now();
        let mut child = command.spawn().map_err(|cause| format!("cannot run {command:?}: {cause}"))?;
        let (finished, watch) = mpsc::channel::<()>();
        let (limit, id) = (self.time_limit, child.id());
        let watchdog = std::thread::spawn(move || {
            // `Child::kill` needs the handle that `wait4` is blocked on.
            watch.recv_timeout(limit) == Err(RecvTimeoutError::Timeout)
                && Command::new("kill").arg(id.to_string()).status().is_ok()
        });
        let usage = child.wait4()?;
        let cost = Cost { seconds: start.elapsed().as_secs_f64(), peak_bytes: usage.rusage.maxrss };
        drop(finished);

        if watchdog.join().is_ok_and(|killed| killed) {
            return Err(format!("{command:?} was stopped after {limit:?}").into());
        }
        if !usage.status.success() {
            let said = [fs::read(errors)?, fs::read(output)?].concat();
            let said: String = String::from_utf8_lossy(&said).chars().take(400).collect();
            return Err(format!("{command:?} ended with {}\n{}", usage.status, said.trim_end()).into());
        }
        Ok(Run { cost, output })
    }
}
