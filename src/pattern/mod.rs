//! Packed pattern sets and their files.

mod columns;
mod fixed;
mod heading;
mod read;
mod row;
mod sections;
mod set;
mod table;
#[cfg(test)]
mod tests;
mod transpose;
#[cfg(feature = "cli")]
mod vector;
mod write;

#[cfg(feature = "cli")]
pub(crate) use fixed::check_fixed;
pub(crate) use read::read_file;
pub use set::Patterns;
pub(crate) use set::{PackedValues, mix};
#[cfg(feature = "cli")]
pub(crate) use vector::read_vector;
pub(crate) use write::{FileStyle, write_file};
