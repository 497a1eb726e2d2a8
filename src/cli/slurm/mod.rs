//! Runs the shards of `atpg` as a Slurm job array, and collects what they saved.

mod queue;
mod script;

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};
use std::{env, fs, io};

use tempfile::TempDir;

use crate::diagnostic::{Code, Diagnostic};
use crate::progress::Progress;
use crate::resume::{Fingerprint, SavedRun, Shard, name_shards};
use crate::source::Source;
use queue::{JobArray, Task};
pub(crate) use script::CommandLine;

/// The controller serves the whole site, so a longer job asks it less often.
const SHORTEST_PAUSE: Duration = Duration::from_millis(250);
const LONGEST_PAUSE: Duration = Duration::from_secs(30);
/// How soon Ctrl-C is noticed.
const TICK: Duration = Duration::from_millis(50);
/// How long cancelled shards get to save. Slurm's own default is the same.
const TIME_TO_SAVE: Duration = Duration::from_secs(30);
/// A controller that restarts is back within this many questions.
const MOST_UNANSWERED: usize = 20;

/// What the shards left.
pub(crate) struct Harvest {
    pub(crate) runs: Vec<SavedRun>,
    pub(crate) warnings: Vec<Diagnostic>,
    folder: TempDir,
    has_failures: bool,
}

impl Harvest {
    /// Removes the shards' files, unless their logs have something to tell. Until this is called they
    /// stay, so that a merge that fails loses nothing.
    pub(crate) fn clear_up(mut self) {
        self.folder.disable_cleanup(self.has_failures);
    }
}

/// Where a task saves its shard.
pub(crate) fn shard_file(folder: &Path, shard: Shard) -> PathBuf {
    folder.join(format!("{}.save", shard.number))
}

/// Runs `count` shards and waits for them, or cancels them once `progress` says to stop. Their files go into a new
/// folder within the current one, which the nodes must see as they see the netlist.
pub(crate) fn run_shards(
    line: &CommandLine,
    count: usize,
    fingerprint: &Fingerprint,
    progress: &dyn Progress,
) -> Result<Harvest, Diagnostic> {
    let (mut folder, script) = prepare(line).map_err(|cause| {
        Diagnostic::new(
            Code::CannotWrite,
            format!("cannot make a folder for the shards here: {}", cause.kind()),
        )
    })?;
    let job = JobArray::submit(&script, count, line.threads)?;
    folder.disable_cleanup(true);
    let mut harvest = Harvest { runs: Vec::new(), warnings: Vec::new(), folder, has_failures: false };
    let tasks = wait(&job, count, &|| progress.should_stop(), progress).unwrap_or_else(|| {
        match job.cancel() {
            Ok(()) => {
                let deadline = Instant::now() + TIME_TO_SAVE;
                wait(&job, count, &|| Instant::now() > deadline, progress);
            }
            Err(cause) => {
                let running =
                    Diagnostic::new(Code::MissingShard, format!("job {} may still run: {cause}", job.id()));
                harvest.warnings.push(running.help(format!("end it with `scancel {}`", job.id())));
                harvest.has_failures = true;
            }
        }
        Vec::new()
    });
    let lost = harvest.read_shards(count, fingerprint);
    if !progress.should_stop() {
        harvest.report(&lost, &tasks);
    }
    Ok(harvest)
}

fn prepare(line: &CommandLine) -> io::Result<(TempDir, PathBuf)> {
    let here = env::current_dir()?;
    let folder = tempfile::Builder::new().prefix("stuckat-shards-").tempdir_in(&here)?;
    // Slurm calls the job after its script.
    let script = folder.path().join("stuckat");
    fs::write(&script, script::job_script(line, &env::current_exe()?, &here, folder.path())?)?;
    Ok((folder, script))
}

/// The tasks once all have ended. `None` if the wait is stopped, or Slurm no longer answers.
fn wait(
    job: &JobArray,
    count: usize,
    is_stopped: &dyn Fn() -> bool,
    progress: &dyn Progress,
) -> Option<Vec<Task>> {
    let start = Instant::now();
    let mut unanswered = 0;
    while unanswered < MOST_UNANSWERED {
        match job.tasks() {
            Ok(tasks) if tasks.iter().all(Task::has_ended) => return Some(tasks),
            Ok(tasks) => {
                let left = tasks.iter().filter(|task| !task.has_ended()).count();
                let is_queued = tasks.iter().all(Task::is_waiting);
                progress.update(
                    if is_queued { "Waiting in the queue" } else { "Shards" },
                    count.saturating_sub(left),
                    count,
                );
                unanswered = 0;
            }
            Err(_) => unanswered += 1,
        }
        let next = Instant::now() + (start.elapsed() / 20).clamp(SHORTEST_PAUSE, LONGEST_PAUSE);
        while Instant::now() < next {
            if is_stopped() {
                return None;
            }
            std::thread::sleep(TICK);
        }
    }
    None
}

impl Harvest {
    /// Takes what each shard saved, and returns those that did not finish.
    fn read_shards(&mut self, count: usize, fingerprint: &Fingerprint) -> Vec<Shard> {
        // Listing the folder makes a network file system look for new files.
        let _ = fs::read_dir(self.folder.path()).map(Iterator::count);
        let mut lost = Vec::new();
        for shard in Shard::all(count) {
            let source = Source::read(shard_file(self.folder.path(), shard)).ok();
            let run = source.and_then(|source| SavedRun::read(&source, fingerprint).ok());
            if !run.as_ref().is_some_and(|run| run.is_finished) {
                lost.push(shard);
            }
            self.runs.extend(run);
        }
        lost
    }

    fn report(&mut self, lost: &[Shard], tasks: &[Task]) {
        let describe = |shard: &Shard| match tasks.iter().find(|task| task.number == shard.number) {
            Some(task) => format!("{shard} ({})", task.state),
            None => shard.to_string(),
        };
        let Some(shards) = name_shards(lost.iter().map(describe)) else { return };
        let message = format!("{shards} did not finish");
        let help = format!("what is left is done here; the logs are in `{}`", self.folder.path().display());
        self.warnings.push(Diagnostic::new(Code::MissingShard, message).help(help));
        self.has_failures = true;
    }
}
