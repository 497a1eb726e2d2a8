//! The benchmark: runs `stuckat` and its peers in turn, and prints Markdown tables.
//!
//! See `benchmarks/README.md`.

mod circuits;
mod generate;
mod launcher;
mod measure;
mod peers;
mod program;
mod rewrite;
mod suites;
mod table;

use std::fmt::Debug;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{Parser, ValueEnum};

use circuits::{Circuit, Circuits};
use measure::Meter;
use suites::Suite;
use table::{Cell, Table};

type Result<T, E = Box<dyn std::error::Error>> = std::result::Result<T, E>;

/// Measures stuckat, beside the peers that ATALANTA, FAN_ATPG, ABC and YOSYS name
#[derive(Parser)]
#[command(bin_name = "cargo bench --")]
struct Options {
    /// The suites to run [default: all but max, hard and shards]
    #[arg(value_name = "SUITE")]
    suites: Vec<Suite>,
    /// A folder of circuits [default: the generated ones]
    #[arg(long, value_name = "FOLDER")]
    circuits: Option<PathBuf>,
    /// Run each suite on these circuits instead of its own
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    only: Vec<String>,
    /// Faults of each circuit that the diff suite samples [default: 50, and 5 of a multiplier]
    #[arg(long, value_name = "N")]
    faults: Option<std::num::NonZeroUsize>,
    /// Stop any run that takes longer
    #[arg(long, value_name = "SECONDS", default_value_t = 600)]
    time_limit: u64,
    /// `cargo bench` passes this and `cargo test --all-targets` does not.
    #[arg(long, global = true, hide = true)]
    bench: bool,
    #[command(subcommand)]
    other_job: Option<OtherJob>,
}

#[derive(clap::Subcommand)]
enum OtherJob {
    /// Write the generated circuits, or with --only those circuits and ten copies of each
    Generate { folder: PathBuf },
}

/// What the suites share.
struct Bench {
    circuits: Circuits,
    meter: Meter,
    scratch: tempfile::TempDir,
    failures: usize,
}

impl Bench {
    fn fail(&mut self, circuit: &Circuit, cause: impl std::fmt::Display) {
        eprintln!("error: {}: {cause}", circuit.name);
        self.failures += 1;
    }

    fn expect_same<T: Debug + PartialEq>(&mut self, circuit: &Circuit, what: &str, found: T, expected: T) {
        if found != expected {
            self.fail(circuit, format!("{what}: found {found:?}, expected {expected:?}"));
        }
    }

    /// Adds a row for each circuit. One that fails does not lose the others.
    fn fill(
        &mut self,
        table: &mut Table,
        circuits: &[Circuit],
        row: impl Fn(&mut Self, &Circuit) -> Result<Vec<Cell>>,
    ) {
        for circuit in circuits {
            eprintln!("  {}", circuit.name);
            let cells = row(self, circuit).unwrap_or_else(|cause| {
                self.fail(circuit, cause);
                vec![Cell::Text("failed".to_owned())]
            });
            table.row(&circuit.name, cells);
        }
    }
}

fn main() -> ExitCode {
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    let outcome = match &arguments[..] {
        [flag, rest @ ..] if flag == launcher::FLAG => launcher::launch(rest),
        all if all.iter().any(|argument| argument == "--bench") => run(Options::parse()),
        _ => Ok(()),
    };
    let Err(cause) = outcome else { return ExitCode::SUCCESS };
    eprintln!("error: {cause}");
    ExitCode::FAILURE
}

fn run(options: Options) -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let with_copies = !options.only.is_empty();
    let circuits = Circuits::new(scratch.path(), options.circuits.as_deref(), options.only)?;
    if let Some(OtherJob::Generate { folder }) = options.other_job {
        return write_circuits(&circuits, &folder, with_copies);
    }
    let meter = Meter::new(scratch.path(), options.time_limit);
    let mut bench = Bench { circuits, meter, scratch, failures: 0 };
    print_setting();
    let mut suites = options.suites;
    if suites.is_empty() {
        suites.extend(
            Suite::value_variants()
                .iter()
                .filter(|&&suite| !matches!(suite, Suite::Max | Suite::Hard | Suite::Shards)),
        );
    }
    for suite in suites {
        eprintln!("{suite:?}");
        suite.run(&mut bench, options.faults.map(usize::from))?;
    }
    match bench.failures {
        0 => Ok(()),
        count => Err(format!("failed runs or checks: {count}").into()),
    }
}

fn write_circuits(circuits: &Circuits, folder: &Path, with_copies: bool) -> Result<()> {
    std::fs::create_dir_all(folder)?;
    for circuit in circuits.choose(&[], &generate::names().collect::<Vec<_>>())? {
        let copies = with_copies.then(|| circuits.ten_copies(&circuit)).transpose()?;
        for each in copies.iter().chain([&circuit]) {
            std::fs::write(folder.join(format!("{}.bench", each.name)), std::fs::read(&each.path)?)?;
        }
    }
    Ok(())
}

fn print_setting() {
    let processors = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model = processors.lines().find_map(|line| line.strip_prefix("model name")?.split_once(": "));
    let model = model.map_or(std::env::consts::ARCH, |(_, model)| model);
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let peers: Vec<&str> =
        peers::VARIABLES.into_iter().filter(|name| peers::location(name).is_some()).collect();
    let peers = if peers.is_empty() { "none".to_owned() } else { peers.join(", ") };
    println!("Processor: {model}. Cores: {cores}. Peers: {peers}.\n");
}
