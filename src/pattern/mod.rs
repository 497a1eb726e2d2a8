//! Packed pattern sets and their files.

mod columns;
mod heading;
mod read;
mod row;
mod set;
#[cfg(test)]
mod tests;
mod transpose;
mod vector;
mod write;

pub(crate) use read::read_file;
pub(crate) use set::PackedValues;
pub use set::Patterns;
pub(crate) use vector::read_vector;
pub(crate) use write::{FileStyle, write_file};

/// The first line of the project's own pattern file, before its version.
const SIGNATURE: &str = "# stuckat patterns";
const VERSION: &str = "1";
/// Tells a test set that is rightly empty from a file that was cut short.
const NO_PATTERNS: &str = "# no patterns";
