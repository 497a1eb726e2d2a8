//! Diagnosis: which faults account for what a failing chip answered.
//!
//! `failures` holds the wrong response bits, `suspects` compares each fault's signature with them,
//! `cover` finds the few suspects that together explain them best, and `ranking` orders the rest.

mod cost;
mod cover;
mod failures;
mod ranking;
mod responses;
mod suspects;

pub(crate) use failures::Failures;
pub(crate) use ranking::{Candidate, Diagnosis, diagnose};
pub(crate) use responses::read_responses;

#[cfg(test)]
mod tests;
