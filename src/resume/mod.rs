//! Test generation in several runs: one after another through a saved file, or side by side in shards.

mod fingerprint;
mod job;
mod saved;
mod shard;
#[cfg(test)]
mod tests;

pub use fingerprint::Fingerprint;
pub use job::{Run, missing_shards};
pub(crate) use job::{generate_part, name_shards};
pub use saved::SavedRun;
pub use shard::Shard;
