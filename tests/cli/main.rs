//! Tests that run the `stuckat` program. They are one crate, so that it links once.

mod mutants;
mod support;

mod atpg;
mod classic;
mod cnf;
mod diagnose;
mod diff;
mod emit;
mod front_end;
mod interactive;
#[cfg(unix)]
mod manual;
mod outputs;
mod read_back;
mod runs;
mod scan;
mod scan_insert;
mod stil;
mod views;
mod visual;
