//! The `stuckat` program.

fn main() -> std::process::ExitCode {
    stuckat::cli::main()
}
