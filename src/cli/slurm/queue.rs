//! A job array, through Slurm's own commands: `sbatch`, `squeue` and `scancel`.

use std::io;
use std::path::Path;
use std::process::{Command, Stdio};

use crate::diagnostic::{Code, Diagnostic};

/// The states that a task does not leave.
const FINAL_STATES: [&str; 9] = [
    "BOOT_FAIL",
    "CANCELLED",
    "COMPLETED",
    "DEADLINE",
    "FAILED",
    "NODE_FAIL",
    "OUT_OF_MEMORY",
    "PREEMPTED",
    "TIMEOUT",
];

/// Tasks that were submitted together.
pub(super) struct JobArray {
    id: u64,
    /// Where `SBATCH_CLUSTERS` sent it, if it did.
    cluster: Option<String>,
}

pub(super) struct Task {
    pub(super) number: usize,
    pub(super) state: String,
}

impl Task {
    pub(super) fn has_ended(&self) -> bool {
        FINAL_STATES.contains(&self.state.as_str())
    }

    pub(super) fn is_waiting(&self) -> bool {
        self.state == "PENDING"
    }
}

impl JobArray {
    /// Partition, memory, time and account are left to `sbatch`'s environment variables.
    pub(super) fn submit(script: &Path, tasks: usize, cpus: Option<u16>) -> Result<Self, Diagnostic> {
        let mut sbatch = Command::new("sbatch");
        sbatch.args(["--parsable", "--output=/dev/null", "--error=/dev/null", &format!("--array=1-{tasks}")]);
        sbatch.args(cpus.map(|cpus| format!("--cpus-per-task={cpus}"))).arg(script).env_remove("SBATCH_WAIT");
        let said = run(&mut sbatch).map_err(|cause| {
            let help = match cause.kind() {
                io::ErrorKind::NotFound => "run this where Slurm is installed, or use `--shard` with another scheduler",
                _ => "SBATCH_PARTITION, SBATCH_ACCOUNT and sbatch's other variables choose what the job asks for",
            };
            Diagnostic::new(Code::Slurm, format!("cannot submit the shards: {cause}")).help(help)
        })?;
        let answer = said.lines().next_back().unwrap_or_default().trim();
        let (id, cluster) =
            answer.split_once(';').map_or((answer, None), |(id, cluster)| (id, Some(cluster)));
        let id = id.parse().map_err(|_| {
            Diagnostic::new(Code::Slurm, format!("`sbatch` gave `{answer}` for a job number"))
        })?;
        Ok(Self { id, cluster: cluster.map(str::to_owned) })
    }

    pub(super) fn id(&self) -> u64 {
        self.id
    }

    /// The tasks that Slurm still knows. It forgets each a few minutes after its end.
    pub(super) fn tasks(&self) -> io::Result<Vec<Task>> {
        let mut squeue = self.command("squeue");
        squeue.args(["--noheader", "--all", "--array", "--states=all", "--format=%K %T"]);
        let task = |line: &str| {
            let (number, state) = line.trim().split_once(' ')?;
            Some(Task { number: number.parse().ok()?, state: state.to_owned() })
        };
        match run(squeue.arg(format!("--jobs={}", self.id))) {
            Ok(said) => Ok(said.lines().filter_map(task).collect()),
            Err(cause) if cause.to_string().contains("Invalid job id") => Ok(Vec::new()),
            Err(cause) => Err(cause),
        }
    }

    /// Running tasks get SIGTERM, on which they save.
    pub(super) fn cancel(&self) -> io::Result<()> {
        run(self.command("scancel").arg(self.id.to_string())).map(drop)
    }

    /// A command that none of the user's standing filters, such as `SQUEUE_PARTITION`, applies to.
    fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        let prefix = format!("{}_", program.to_uppercase());
        for (name, _) in std::env::vars_os() {
            if name.as_encoded_bytes().starts_with(prefix.as_bytes()) {
                command.env_remove(name);
            }
        }
        command.args(self.cluster.iter().map(|cluster| format!("--clusters={cluster}")));
        command
    }
}

/// What a command printed, or what it said on failing.
fn run(command: &mut Command) -> io::Result<String> {
    // Ctrl-C must not reach it: a job whose number was never printed could not be cancelled.
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(command, 0);
    let program = command.get_program().to_string_lossy().into_owned();
    let output = command.stdin(Stdio::null()).output().map_err(|cause| match cause.kind() {
        io::ErrorKind::NotFound => io::Error::new(cause.kind(), format!("there is no `{program}`")),
        kind => io::Error::new(kind, format!("`{program}`: {cause}")),
    })?;
    if output.status.success() {
        return Ok(String::from_utf8_lossy(&output.stdout).into_owned());
    }
    let said = String::from_utf8_lossy(&output.stderr).lines().collect::<Vec<_>>().join("; ");
    Err(io::Error::other(if said.is_empty() { format!("`{program}`: {}", output.status) } else { said }))
}
