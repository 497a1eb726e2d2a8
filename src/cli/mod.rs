//! The `stuckat` program: arguments, files and progress. No algorithm lives here.

mod commands;
mod console;
mod curves;
mod design_args;
mod files;
mod progress_bar;
mod selection;
mod server;
mod shell;
mod signals;
mod slurm;
mod values;
mod view_args;

use std::io::{self, BufWriter, Write};
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use crate::diagnostic::{Code, Diagnostic};
use commands::NetlistCommand;
use commands::scan::ScanCommand;
use console::{CommonArgs, Console, Failure};
use design_args::DesignArgs;

/// A compiler and test generator for gate-level netlists
#[derive(Debug, Parser)]
#[command(name = "stuckat", version)]
struct Cli {
    #[command(subcommand)]
    command: Job,
    #[command(flatten)]
    common: CommonArgs,
    /// Threads to use [default: one for each core]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

#[derive(Debug, clap::Subcommand)]
enum Job {
    #[command(flatten)]
    OnNetlist(Box<NetlistCommand<DesignArgs>>),
    /// Add scan chains to a netlist, or check those that it has
    #[command(after_help = "Examples:
  stuckat scan insert design.v --liberty cells.lib -o scanned.v
  stuckat scan check scanned.v --liberty cells.lib")]
    #[command(subcommand)]
    Scan(Box<ScanCommand>),
    /// Chart the coverage of several netlists or pattern sets together
    Curves(Box<curves::Args>),
    /// Work on a netlist from a menu, or with one command after another
    Shell(shell::Args),
    /// Answer questions about a folder of netlists over HTTP
    Serve(server::Args),
    /// Print a script that makes your shell complete stuckat's commands and options
    #[command(after_help = "Example:\n  source <(stuckat completions bash)")]
    Completions { shell: clap_complete::Shell },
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
    if let Err(error) = start_threads(&cli) {
        return Console::new(&mut out, cli.common).finish(Err(error.into())).into();
    }
    match &cli.command {
        Job::OnNetlist(command) => {
            signals::allow_catching();
            let (design, command) = command.parts();
            let mut console = Console::new(&mut out, cli.common);
            let arguments = std::env::args_os().skip(1).collect();
            console.command_line = Some(slurm::CommandLine { arguments, threads: cli.threads });
            let outcome = design.read(&mut console).and_then(|netlist| command.run(&netlist, &mut console));
            match console.finish(outcome) {
                // Too little coverage is to be expected of a run that was cut short.
                status @ (0 | 3) => signals::caught().unwrap_or(status).into(),
                status => status.into(),
            }
        }
        Job::Scan(command) => {
            let mut console = Console::new(&mut out, cli.common);
            let outcome = command.run(&mut console);
            console.finish(outcome).into()
        }
        Job::Curves(curves) => {
            let mut console = Console::new(&mut out, cli.common);
            let outcome = curves.run(&mut console);
            console.finish(outcome).into()
        }
        Job::Shell(shell) => {
            shell.run(&mut out, cli.common);
            ExitCode::SUCCESS
        }
        Job::Serve(server) => {
            let outcome = server.run(&mut out, cli.common);
            Console::new(&mut out, cli.common).finish(outcome).into()
        }
        Job::Completions { shell } => {
            let outcome = write_completions(*shell, &mut out).map_err(Failure::of_output);
            Console::new(&mut out, CommonArgs::default()).finish(outcome).into()
        }
    }
}

fn start_threads(cli: &Cli) -> Result<(), Diagnostic> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(cli.threads.unwrap_or(0).into());
    // With this thread in the pool, handing work to it costs no switch of threads. The server's
    // main thread only waits, so there it would be a worker that never works.
    let pool = if matches!(cli.command, Job::Serve(_)) { pool } else { pool.use_current_thread() };
    pool.build_global()
        .map_err(|cause| Diagnostic::new(Code::TooLarge, format!("cannot start the threads: {cause}")))
}

fn write_completions(shell: clap_complete::Shell, out: &mut dyn Write) -> io::Result<()> {
    // The generator panics when a write fails, so it gets a buffer.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "stuckat", &mut script);
    out.write_all(&script).and_then(|()| out.flush())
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
