//! `--slurm`, on a real cluster and without one.

use std::fs;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};

use serde_json::Value as Json;

use super::cluster::{Cluster, wait_for};
use super::{assert_complete, compared_multipliers, messages};
use crate::support::{Scratch, program, run, stuckat_json};

fn shard_folders(scratch: &Scratch) -> Vec<PathBuf> {
    let entries = scratch.folder().read_dir().unwrap().map(|entry| entry.unwrap().path());
    entries.filter(|path| path.to_string_lossy().contains("stuckat-shards-")).collect()
}

#[test]
fn what_a_cluster_cannot_do_is_refused_at_once() {
    let scratch = Scratch::new();
    let circuit = include_str!("../../../benchmarks/c17.bench");
    scratch.file("c17.bench", circuit);
    let attempt = |arguments: &[&str], input: &str| {
        run(program().current_dir(scratch.folder()).env("PATH", scratch.folder()).args(arguments), input)
    };
    let absent = attempt(&["atpg", "c17.bench", "--slurm", "2"], "");
    assert!(absent.status == 1 && absent.stderr.contains("there is no `sbatch`"), "{absent:?}");
    let piped = attempt(&["atpg", "-", "--slurm", "2"], circuit);
    assert!(piped.status == 2 && piped.stderr.contains("cannot read"), "{piped:?}");
    assert!(attempt(&["shell", "c17.bench"], "atpg --slurm 2\n").stderr.contains("own command line"));
    assert!(shard_folders(&scratch).is_empty());
}

#[test]
#[ignore = "needs Slurm and munge"]
fn shards_run_on_a_real_cluster() {
    let cluster = Cluster::start();
    odd_names_stay_text(&cluster);
    a_refusal_is_passed_on(&cluster);
    a_shard_that_never_runs_is_made_up(&cluster);
    a_shard_that_is_killed_keeps_what_it_saved(&cluster);
    ctrl_c_cancels_the_jobs(&cluster);
}

fn odd_names_stay_text(cluster: &Cluster) {
    let scratch = Scratch::new();
    let here = scratch.folder().join("50% of \"it's\" $(touch x) \\ %j");
    fs::create_dir(&here).unwrap();
    let name = "a b'\"; `touch x`\n#SBATCH --hold\n.bench";
    let netlist = here.join(name).into_os_string().into_string().unwrap();
    fs::write(&netlist, compared_multipliers(4)).unwrap();
    let mut command = cluster.stuckat();
    command.current_dir(&here).env("SQUEUE_PARTITION", "another");
    let answer =
        run(command.args(["--json", "atpg", "--slurm", "3", "-o", "it's.pat", "--", name]), "").json();
    assert_complete(
        &answer,
        &stuckat_json(&["atpg", &netlist]),
        &netlist,
        here.join("it's.pat").to_str().unwrap(),
    );
    assert!(messages(&answer, "W0621").is_empty(), "{answer}");
    assert_eq!(cluster.tasks("COMPLETED").len(), 3);
    assert_eq!(here.read_dir().unwrap().count(), 2, "only the netlist and the patterns are left");
}

fn a_refusal_is_passed_on(cluster: &Cluster) {
    let scratch = Scratch::new();
    scratch.file("m.bench", compared_multipliers(2));
    let mut command = cluster.stuckat();
    command
        .current_dir(scratch.folder())
        .env("SBATCH_PARTITION", "none")
        .args(["atpg", "m.bench", "--slurm", "2"]);
    let refused = run(&mut command, "");
    assert!(refused.status == 1 && refused.stderr.contains("invalid partition"), "{refused:?}");
    assert!(shard_folders(&scratch).is_empty());
}

fn a_shard_that_never_runs_is_made_up(cluster: &Cluster) {
    let scratch = Scratch::new();
    let netlist = scratch.file("m.bench", compared_multipliers(4));
    let set_partition =
        |state| run(cluster.command("scontrol").args(["update", "PartitionName=all", state]), "").ok();
    set_partition("State=DOWN");
    let mut command = cluster.stuckat();
    command.current_dir(scratch.folder()).args(["atpg", "m.bench", "--slurm", "2", "-o", "m.pat", "--json"]);
    let driver = command.stdout(Stdio::piped()).spawn().unwrap();
    let second = wait_for("the job", || cluster.tasks("PENDING").into_iter().find(|id| id.ends_with("_2")));
    run(cluster.command("scancel").arg(second), "").ok();
    set_partition("State=UP");
    let answer: Json = serde_json::from_slice(&driver.wait_with_output().unwrap().stdout).unwrap();
    assert_complete(&answer, &stuckat_json(&["atpg", &netlist]), &netlist, &scratch.path("m.pat"));
    assert!(matches!(messages(&answer, "W0621")[..], [only] if only.starts_with("shard 2/2")), "{answer}");
    assert!(shard_folders(&scratch)[0].join("1.log").exists());
}

/// Submits shards that would run for hours, and waits until the first has saved.
fn start_endless_shards(cluster: &Cluster, scratch: &Scratch, count: &str) -> Child {
    scratch.file("m.bench", compared_multipliers(16));
    let mut command = cluster.stuckat();
    command.current_dir(scratch.folder()).args(["atpg", "m.bench", "--slurm", count, "--json"]);
    command.args(["--conflicts", "1000000000", "--save", "all.save", "--save-every", "0"]);
    let driver = command.stdout(Stdio::piped()).spawn().unwrap();
    wait_for("a shard to save", || shard_folders(scratch).first()?.join("1.save").metadata().ok());
    driver
}

/// Presses Ctrl-C, and returns the answer.
fn interrupt(driver: Child) -> Json {
    run(Command::new("kill").args(["-INT", &driver.id().to_string()]), "").ok();
    let output = driver.wait_with_output().unwrap();
    let answer: Json = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(output.status.code(), Some(130), "{answer}");
    assert!(answer["stopped"] == true && answer["faults"]["detected"] != 0, "{answer}");
    answer
}

fn a_shard_that_is_killed_keeps_what_it_saved(cluster: &Cluster) {
    let scratch = Scratch::new();
    let driver = start_endless_shards(cluster, &scratch, "1");
    run(cluster.command("scancel").args(["--batch", "--signal=KILL"]).args(cluster.tasks("RUNNING")), "")
        .ok();
    wait_for("the merge to save", || scratch.folder().join("all.save").metadata().ok());
    let answer = interrupt(driver);
    assert!(matches!(messages(&answer, "W0621")[..], [only] if only.starts_with("shard 1/1 (")), "{answer}");
    let folder = shard_folders(&scratch)[0].to_str().unwrap().to_owned();
    let left = stuckat_json(&["atpg", &scratch.path("m.bench"), "--resume", &folder, "--time-limit", "0"]);
    assert!(answer["faults"]["detected"].as_u64() >= left["faults"]["detected"].as_u64(), "{left}");
}

fn ctrl_c_cancels_the_jobs(cluster: &Cluster) {
    let scratch = Scratch::new();
    interrupt(start_endless_shards(cluster, &scratch, "3"));
    assert!(cluster.tasks("PENDING,RUNNING").is_empty());
    assert!(scratch.folder().join("all.save").exists());
}
