//! Starts a measured process from a fresh copy of the harness.
//!
//! Linux begins a child's peak memory at its parent's, and the harness grows as it writes circuits
//! and reads answers. A copy that does nothing else stays smaller than anything it measures.

use std::ffi::OsString;
use std::path::Path;
use std::process::Command;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use wait4::Wait4;

use crate::Result;
use crate::measure::Cost;

/// The first argument of the copy.
pub const FLAG: &str = "--launch";

/// A command that runs `command` and writes its cost, or why it failed, to `report` as JSON.
pub fn wrap(command: &Command, time_limit: u64, report: &Path) -> Result<Command> {
    let mut launcher = Command::new(std::env::current_exe()?);
    launcher.arg(FLAG).arg(time_limit.to_string()).arg(report);
    launcher.arg(command.get_program()).args(command.get_args());
    launcher.current_dir(command.get_current_dir().unwrap_or(Path::new(".")));
    for (name, value) in command.get_envs() {
        match value {
            Some(value) => launcher.env(name, value),
            None => launcher.env_remove(name),
        };
    }
    Ok(launcher)
}

/// The copy's whole job. `arguments` are those that [`wrap`] put after the flag.
pub fn launch(arguments: &[OsString]) -> Result<()> {
    let [time_limit, report, program, arguments @ ..] = arguments else {
        return Err("too few arguments".into());
    };
    let time_limit = Duration::from_secs(time_limit.to_string_lossy().parse()?);
    let outcome = run(Command::new(program).args(arguments), time_limit).map_err(|cause| cause.to_string());
    Ok(std::fs::write(report, serde_json::to_vec(&outcome)?)?)
}

fn run(command: &mut Command, time_limit: Duration) -> Result<Cost> {
    let start = Instant::now();
    let mut child = command.spawn()?;
    let (id, (finished, watch)) = (child.id(), mpsc::channel::<()>());
    let watchdog = std::thread::spawn(move || {
        // `Child::kill` needs the handle that `wait4` is blocked on.
        watch.recv_timeout(time_limit) == Err(RecvTimeoutError::Timeout)
            && Command::new("kill").arg(id.to_string()).status().is_ok()
    });
    let usage = child.wait4()?;
    let cpu_seconds = (usage.rusage.utime + usage.rusage.stime).as_secs_f64();
    let cost = Cost { seconds: start.elapsed().as_secs_f64(), cpu_seconds, peak_bytes: usage.rusage.maxrss };
    drop(finished);
    if watchdog.join().is_ok_and(|killed| killed) {
        return Err(format!("stopped after {time_limit:?}").into());
    }
    if usage.status.success() { Ok(cost) } else { Err(usage.status.to_string().into()) }
}
