//! Netlists and testbenches as text that other tools read.

/// Appends a formatted line to a `String`, which cannot fail.
macro_rules! put {
    ($text:expr, $($format:tt)*) => {{
        let _ = std::fmt::Write::write_fmt(&mut $text, format_args!($($format)*));
        $text.push('\n');
    }};
}
pub(crate) use put;

#[cfg(feature = "cli")]
pub(crate) mod convert;
mod identifier;
mod namer;
mod statements;
mod testbench;

pub(crate) use identifier::{dot_label, identifier};
#[cfg(feature = "cli")]
pub(crate) use statements::formula;
pub use testbench::{TestbenchOptions, testbench};
