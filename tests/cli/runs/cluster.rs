//! A real Slurm of one node, which runs from a scratch folder and listens on loopback only.

use std::fs;
use std::net::TcpListener;
use std::os::unix::fs::PermissionsExt;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use crate::support::{Scratch, program, run};

pub struct Cluster {
    /// In the order in which they started.
    daemons: Vec<Child>,
    scratch: Scratch,
}

/// Asks until there is an answer. The limit only keeps a broken test from hanging.
#[track_caller]
pub fn wait_for<T>(what: &str, mut ask: impl FnMut() -> Option<T>) -> T {
    for _ in 0..2400 {
        if let Some(answer) = ask() {
            return answer;
        }
        std::thread::sleep(Duration::from_millis(50));
    }
    panic!("gave up waiting for {what}");
}

impl Cluster {
    pub fn start() -> Self {
        let mut cluster = Self { daemons: Vec::new(), scratch: Scratch::new() };
        // munge wants every folder above its socket to be open to all.
        fs::set_permissions(cluster.scratch.folder(), fs::Permissions::from_mode(0o755)).unwrap();
        cluster.configure();
        let [key, socket, pid, seed] =
            ["key", "socket", "pid", "seed"].map(|name| cluster.scratch.path(name));
        run(cluster.command("mungekey").args(["--create", "--keyfile", &key]), "").ok();
        cluster.launch(
            "munged",
            &[
                "--foreground",
                "--key-file",
                &key,
                "--socket",
                &socket,
                "--pid-file",
                &pid,
                "--seed-file",
                &seed,
            ],
        );
        wait_for("munge", || fs::metadata(&socket).ok());
        cluster.launch("slurmctld", &["-D"]);
        cluster.launch("slurmd", &["-D", "-N", "localhost"]);
        wait_for("the node", || {
            let states = run(cluster.command("sinfo").args(["--noheader", "--format=%t"]), "");
            (states.stdout.trim() == "idle").then_some(())
        });
        cluster
    }

    fn configure(&self) {
        let listeners = [0, 1].map(|_| TcpListener::bind("127.0.0.1:0").unwrap());
        let [controller, node] = listeners.map(|listener| listener.local_addr().unwrap().port());
        let user = run(Command::new("id").arg("-un"), "").ok();
        let user = user.trim();
        let folder = self.scratch.folder().display();
        let settings = format!(
            "ClusterName=test
             SlurmctldHost=localhost(127.0.0.1)
             SlurmctldPort={controller}
             SlurmdPort={node}
             CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
             SlurmUser={user}
             SlurmdUser={user}
             AuthInfo=socket={folder}/socket
             StateSaveLocation={folder}/state
             SlurmdSpoolDir={folder}/spool
             SlurmctldPidFile={folder}/controller.pid
             SlurmdPidFile={folder}/node.pid
             ProctrackType=proctrack/linuxproc
             TaskPlugin=task/none
             SelectType=select/cons_tres
             SelectTypeParameters=CR_CPU
             SchedulerParameters=batch_sched_delay=0,sched_interval=1
             SlurmdParameters=config_overrides
             NodeName=localhost NodeHostname=localhost NodeAddr=127.0.0.1 CPUs=2
             PartitionName=all Nodes=localhost Default=YES\n"
        );
        self.scratch.file("slurm.conf", settings);
        // For cgroup v2, slurmd would ask the machine's systemd for a scope.
        self.scratch.file("cgroup.conf", "CgroupPlugin=cgroup/v1\n");
    }

    fn launch(&mut self, daemon: &str, arguments: &[&str]) {
        let log = fs::File::create(self.scratch.path(&format!("{daemon}.log"))).unwrap();
        let started = self
            .command(daemon)
            .args(arguments)
            .stdin(Stdio::null())
            .stdout(Stdio::null())
            .stderr(log)
            .spawn();
        self.daemons.push(started.unwrap_or_else(|error| panic!("cannot start {daemon}: {error}")));
    }

    /// One of Slurm's programs, set to this cluster.
    pub fn command(&self, name: &str) -> Command {
        let mut command = Command::new(name);
        let path = std::env::var("PATH").unwrap() + ":/usr/sbin";
        command.env("PATH", path).env("SLURM_CONF", self.scratch.path("slurm.conf"));
        command
    }

    /// The program, set to this cluster.
    pub fn stuckat(&self) -> Command {
        let mut command = program();
        command.env("SLURM_CONF", self.scratch.path("slurm.conf"));
        command
    }

    /// The ids of the tasks that are in one of `states`.
    pub fn tasks(&self, states: &str) -> Vec<String> {
        let listed = run(
            self.command("squeue").args(["--noheader", "--array", "--format=%i", "--states", states]),
            "",
        );
        listed.ok().lines().map(str::to_owned).collect()
    }
}

impl Drop for Cluster {
    fn drop(&mut self) {
        if std::thread::panicking() {
            let _ = self.command("scancel").arg("--partition=all").status();
            for daemon in ["munged", "slurmctld", "slurmd"] {
                eprintln!(
                    "{}",
                    fs::read_to_string(self.scratch.path(&format!("{daemon}.log"))).unwrap_or_default()
                );
            }
        }
        for daemon in self.daemons.iter_mut().rev() {
            let _ = Command::new("kill").arg(daemon.id().to_string()).status();
            let _ = daemon.wait();
        }
    }
}
