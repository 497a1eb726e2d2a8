//! Netlists and testbenches as text that other tools read.

mod identifier;

pub(crate) use identifier::identifier;
