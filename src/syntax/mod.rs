//! Lexers and parsers, which turn text into trees with spans.

pub(crate) mod bench;
pub(crate) mod ckt;
mod error;
pub(crate) mod flat;
mod format;
mod include;
pub(crate) mod json;
pub(crate) mod liberty;
mod name_hash;
pub(crate) mod stil;
pub(crate) mod verilog;

pub use format::Format;
pub(crate) use format::{Content, describe, recognise};
pub(crate) use name_hash::NameMap;

/// Includes the parser that the build script made from `grammar/$name.lalrpop`.
macro_rules! generated_parser {
    ($name:literal) => {
        lalrpop_util::lalrpop_mod!(
            #[allow(clippy::all, unused_imports)]
            grammar,
            concat!("/", $name, ".rs")
        );
    };
}
use generated_parser;
