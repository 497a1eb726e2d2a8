//! Packed pattern sets and their files.

mod set;

pub(crate) use set::PackedValues;
pub use set::Patterns;
