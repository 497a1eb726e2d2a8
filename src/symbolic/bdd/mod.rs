//! Turns terms into BDDs within a budget, and finds a variable order that makes them small.

mod builder;
mod diagram;
mod job;
mod order;
mod run;
mod sift;
mod store;
mod trials;

pub(super) use builder::Builder;
pub(super) use diagram::{Diagram, ONE, Share, ZERO};
pub(super) use job::{Goal, Job};
