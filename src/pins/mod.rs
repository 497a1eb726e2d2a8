//! The patterns of the pins view as a tester has them: values at pins, stored as STIL.

mod chain_test;
mod read;
mod rows;
mod write;

pub(crate) use chain_test::{chain_tests, credit_chain_tests};
pub(crate) use read::read_stil;
pub(crate) use rows::{
    can_race, expected_response, response_column, scan_pattern, stimulus_of, without_races,
};
pub(crate) use write::{tester_cycles, write_protocol, write_stil};
