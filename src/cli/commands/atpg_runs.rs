//! The options of `atpg` that join several runs: `--save`, `--resume`, `--shard` and `--slurm`.

use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::{Duration, Instant};

use crate::cli::console::{Console, Failure};
use crate::cli::files::Output;
use crate::cli::slurm::{self, Harvest};
use crate::diagnostic::{Code, Diagnostic};
use crate::{FaultModel, Fingerprint, Run, SavedRun, Shard, missing_shards};

#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Long runs")]
#[group(conflicts_with_all = ["each", "trace"])]
pub(super) struct RunArgs {
    /// Keep the patterns and verdicts here, also while working and when stopped
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,
    /// How often to save while working
    #[arg(long, value_name = "SECONDS", default_value_t = 120)]
    save_every: u32,
    /// Go on from a saved run, or merge several (repeatable); a folder means every .save file in it
    #[arg(long, value_name = "FILE")]
    resume: Vec<PathBuf>,
    /// Do only share K of N of the faults
    #[arg(long, value_name = "K/N", conflicts_with = "slurm")]
    shard: Option<Shard>,
    /// Run N shards as a Slurm job array, and merge them
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=Shard::MOST as i64))]
    slurm: Option<u32>,
    /// The job script adds these two, which make the same command line one task of the array.
    #[arg(long, hide = true, requires_all = ["slurm", "slurm_folder"])]
    slurm_task: Option<usize>,
    #[arg(long, hide = true, requires = "slurm_task")]
    slurm_folder: Option<PathBuf>,
}

/// This run's dealings with others, once its files are read and claimed.
pub(super) struct Runs {
    shard: Option<Shard>,
    earlier: Vec<SavedRun>,
    save: Option<Output>,
    interval: Duration,
    /// A save that fails does not end the work, and the next may succeed.
    last_save: Mutex<Result<(), Diagnostic>>,
    harvest: Option<Harvest>,
}

impl RunArgs {
    /// Whether this process is a task of `--slurm`, whose only result is its save.
    pub(super) fn is_task(&self) -> bool {
        self.slurm_task.is_some()
    }

    /// Reads and claims the files, and with `--slurm` waits for the shards, up to `deadline`.
    pub(super) fn prepare(
        &self,
        model: &FaultModel<'_>,
        deadline: Option<Instant>,
        console: &mut Console<'_>,
    ) -> Result<Runs, Failure> {
        let mut shard = self.shard;
        let mut save = self.save.clone();
        let mut resumed = Vec::new();
        for path in &self.resume {
            resumed.extend(saves_at(path)?);
        }
        if let (Some(number), Some(count), Some(folder)) = (self.slurm_task, self.slurm, &self.slurm_folder) {
            let task = Shard { number, count: count as usize };
            let file = slurm::shard_file(folder, task);
            // It is there if Slurm has started the task again.
            resumed.extend(file.exists().then(|| file.clone()));
            shard = Some(task);
            save = Some(file);
        }
        let mut runs = Runs {
            shard,
            earlier: Vec::new(),
            save: save.map(|path| console.files.claim_save(&path)).transpose()?,
            interval: Duration::from_secs(self.save_every.into()),
            last_save: Mutex::new(Ok(())),
            harvest: None,
        };
        if resumed.is_empty() && self.slurm.is_none() {
            return Ok(runs);
        }
        let fingerprint = &Fingerprint::of(model);
        for path in &resumed {
            runs.earlier.push(SavedRun::read(&console.files.read_saved(path)?, fingerprint)?);
        }
        match self.slurm {
            _ if shard.is_some() => {}
            None => console.diagnose(&missing_shards(&runs.earlier)),
            Some(count) => {
                let mut harvest = run_on_slurm(count as usize, fingerprint, deadline, console)?;
                console.diagnose(&harvest.warnings);
                runs.earlier.append(&mut harvest.runs);
                runs.harvest = Some(harvest);
            }
        }
        Ok(runs)
    }
}

/// The file itself, or the saved runs in a folder.
fn saves_at(path: &Path) -> Result<Vec<PathBuf>, Diagnostic> {
    let Ok(entries) = path.read_dir() else { return Ok(vec![path.to_owned()]) };
    let is_save =
        |file: &PathBuf| [".save", ".save.gz"].iter().any(|end| file.to_string_lossy().ends_with(end));
    let mut files: Vec<PathBuf> = entries.flatten().map(|entry| entry.path()).filter(is_save).collect();
    if files.is_empty() {
        return Err(Diagnostic::new(Code::BadSave, format!("`{}` has no .save file", path.display())));
    }
    files.sort_unstable();
    Ok(files)
}

fn run_on_slurm(
    count: usize,
    fingerprint: &Fingerprint,
    deadline: Option<Instant>,
    console: &Console<'_>,
) -> Result<Harvest, Diagnostic> {
    let Some(line) = &console.command_line else {
        let error = Diagnostic::new(Code::Usage, "`--slurm` needs the program's own command line");
        return Err(error.help("run `stuckat atpg` outside the shell"));
    };
    if let Some(pipe) = console.files.read_only_once() {
        let error =
            Diagnostic::new(Code::Usage, format!("the cluster's nodes cannot read `{}`", pipe.display()));
        return Err(error.help("with `--slurm`, every input must be an ordinary file"));
    }
    slurm::run_shards(line, count, fingerprint, &console.progress().stopping(deadline))
}

impl Runs {
    pub(super) fn with_run<T>(&self, job: impl FnOnce(Run<'_>) -> T) -> T {
        let run = Run::default().after(&self.earlier);
        let run = self.shard.map_or(run, |shard| run.of_shard(shard));
        let Some(file) = &self.save else { return job(run) };
        let save = |run: &SavedRun| {
            *self.last_save.lock().expect("saving does not panic") = file.write_file(|out| run.write(out));
        };
        job(run.saving(self.interval, &save))
    }

    /// Says whether the result was saved. Call it once every other file is written.
    pub(super) fn finish(self) -> Result<(), Diagnostic> {
        self.last_save.into_inner().expect("saving does not panic")?;
        if let Some(harvest) = self.harvest {
            harvest.clear_up();
        }
        Ok(())
    }
}
