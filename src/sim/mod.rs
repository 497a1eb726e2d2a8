//! Three-valued logic simulation, one pattern at a time.

mod injector;
mod plain;
#[cfg(test)]
pub(crate) mod samples;
mod snapshot;

pub(crate) use injector::Injector;
pub(crate) use plain::{Forcing, evaluate};
#[cfg(test)]
pub(crate) use plain::{detects, response};
pub use snapshot::{Snapshot, ValuePair};
