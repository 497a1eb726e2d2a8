//! The shell, the server and the completion scripts.

pub mod client;
mod completions;
mod help;
mod server_answers;
mod server_guards;
mod server_protocol;
mod shell;

const C17: &str = "benchmarks/c17.bench";
