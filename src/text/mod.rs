//! Writing text for other tools: lines, and users' names as legal identifiers.

mod identifier;

pub(crate) use identifier::{dot_label, identifier, percent_encoded};

/// Appends a formatted line to a `String`, which cannot fail.
macro_rules! put {
    ($text:expr, $($format:tt)*) => {{
        let _ = std::fmt::Write::write_fmt(&mut $text, format_args!($($format)*));
        $text.push('\n');
    }};
}
