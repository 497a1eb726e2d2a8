//! The `stuckat` program: arguments, files and progress. No algorithm lives here.

mod commands;
mod console;
mod design_args;
mod files;
mod progress_bar;
mod selection;

use std::io::{self, BufWriter};
use std::process::ExitCode;

use clap::Parser;

use crate::diagnostic::{Code, Diagnostic};
use commands::NetlistCommand;
use console::{CommonArgs, Console, Failure};
use design_args::DesignArgs;

/// A compiler and stuck-at test generator for gate-level netlists
#[derive(Debug, Parser)]
#[command(name = "stuckat", version)]
struct Cli {
    #[command(subcommand)]
    command: NetlistCommand<DesignArgs>,
    #[command(flatten)]
    common: CommonArgs,
    /// Threads to use [default: one for each core]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

/// Runs the program with the process's arguments.
pub fn main() -> ExitCode {
    let mut out = BufWriter::new(io::stdout());
    let cli = match Cli::try_parse() {
        Ok(cli) => cli,
        Err(error) if error.use_stderr() && std::env::args_os().any(|argument| argument == "--json") => {
            let console = Console::new(&mut out, CommonArgs { json: true, ..CommonArgs::default() });
            return console.finish(Err(usage_error(&error).into())).into();
        }
        Err(error) => error.exit(),
    };
    let mut console = Console::new(&mut out, cli.common);
    let outcome = run(&cli, &mut console);
    console.finish(outcome).into()
}

fn run(cli: &Cli, console: &mut Console<'_>) -> Result<(), Failure> {
    // With this thread in the pool, handing work to it costs no switch of threads.
    let pool =
        rayon::ThreadPoolBuilder::new().num_threads(cli.threads.unwrap_or(0).into()).use_current_thread();
    pool.build_global()
        .map_err(|cause| Diagnostic::new(Code::TooLarge, format!("cannot start the threads: {cause}")))?;
    let (design, command) = cli.command.parts();
    let netlist = design.load()?;
    console.diagnose(netlist.warnings());
    command.run(&netlist, console)
}

/// The first paragraph of clap's message, without its usage reminder.
fn usage_error(error: &clap::Error) -> Diagnostic {
    let text = error.to_string();
    let lines: Vec<&str> = text
        .trim_start_matches("error: ")
        .lines()
        .map(str::trim)
        .take_while(|line| !line.is_empty())
        .collect();
    Diagnostic::new(Code::Usage, lines.join(" "))
}
