//! Test generation in several runs: one after another through a saved file, or side by side in shards.

mod fingerprint;
mod job;
mod saved;
mod shard;
#[cfg(test)]
mod tests;

pub(crate) use fingerprint::Fingerprint;
pub use job::Run;
pub(crate) use job::{Saving, generate_part, missing_shards, name_shards};
pub(crate) use saved::SavedRun;
pub(crate) use shard::Shard;
