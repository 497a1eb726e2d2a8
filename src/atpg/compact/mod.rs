//! Test compaction: a short list of patterns that detects every target with a known test.
//!
//! A cube starts from a *primary* target, or from an earlier pattern, and takes in *secondary*
//! targets while it has inputs to spare. A target is *essential* to a pattern that alone detects it.

mod compactor;
mod cubes;
mod fills;
mod list;
mod order;
mod parts;
mod pass;
mod passes;

pub(super) use compactor::{Compactor, batch_size};
pub(super) use cubes::{Base, Candidate};
pub(super) use fills::Fills;
pub(super) use order::FaultOrder;
pub(super) use passes::{drop_redundant, first_pass, further_passes};
