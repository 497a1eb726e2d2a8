//! Keeps users' names as plain text in the files that are written.

/// Text for HTML or XML, safe in content and in a quoted attribute.
pub(crate) fn markup(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '"' => escaped.push_str("&quot;"),
            '\'' => escaped.push_str("&#39;"),
            // XML has no way to write these.
            '\0'..='\x08' | '\x0B'..='\x1F' | '\u{FFFE}' | '\u{FFFF}' => escaped.push('\u{FFFD}'),
            _ => escaped.push(character),
        }
    }
    escaped
}

/// A cell for a [`csv::Writer`]. One that a spreadsheet would run as a formula gets a leading `'`.
pub(crate) fn csv_cell(text: &str) -> String {
    let guard = if text.starts_with(['=', '+', '-', '@', '\t', '\r']) { "'" } else { "" };
    format!("{guard}{text}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_stay_text() {
        assert_eq!(markup("<a b=\"'&\x01\">"), "&lt;a b=&quot;&#39;&amp;\u{FFFD}&quot;&gt;");
        assert_eq!(["=1+1", "@a", "a=1"].map(csv_cell), ["'=1+1", "'@a", "a=1"]);
    }
}
