//! Test generation in several runs: one after another through a saved file, or side by side in shards.

mod fingerprint;
mod job;
mod saved;
mod shard;
#[cfg(test)]
mod tests;

pub use fingerprint::Fingerprint;
pub(crate) use job::generate_part;
#[cfg(feature = "cli")]
pub(crate) use job::name_shards;
pub use job::{Run, missing_shards};
pub use saved::SavedRun;
pub use shard::Shard;
