//! Coded errors and warnings that point at their cause.

mod code;
mod log;
mod message;
mod render;
mod suggestion;
mod wording;

pub(crate) use code::Code;
pub use code::Severity;
pub(crate) use log::{Entry, Log, Mark};
pub use message::{Diagnostic, Error};
pub(crate) use suggestion::nearest;
pub(crate) use wording::{counted, listed, quoted, quoted_list};
