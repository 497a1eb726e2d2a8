//! The small pieces that messages are made of.

/// Longer names are cut short in messages.
const LONGEST_QUOTE: usize = 80;
const MOST_NAMES: usize = 8;

/// Replaces the characters that would act on a terminal, or break a line, by visible ones.
/// Each character stays one character.
pub(crate) fn printable(text: &str) -> String {
    let visible = |character: char| match character {
        '\t' => ' ',
        '\0'..='\x1f' => char::from_u32(0x2400 + character as u32).unwrap_or(char::REPLACEMENT_CHARACTER),
        '\x7f'..='\u{9f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => char::REPLACEMENT_CHARACTER,
        _ => character,
    };
    text.chars().map(visible).collect()
}

/// The user's own words, in backquotes.
pub(crate) fn quoted(text: &str) -> String {
    match text.char_indices().nth(LONGEST_QUOTE) {
        Some((end, _)) => format!("`{}…`", &text[..end]),
        None => format!("`{text}`"),
    }
}

/// `a, b and c`, or the first `most` items and how many more there are.
pub(crate) fn listed(items: impl IntoIterator<Item = String>, most: usize, conjunction: &str) -> String {
    let mut items = items.into_iter().fuse();
    let mut shown: Vec<String> = items.by_ref().take(most).collect();
    let last = match items.count() {
        0 => shown.pop().unwrap_or_default(),
        more => format!("{more} more"),
    };
    if shown.is_empty() { last } else { format!("{} {conjunction} {last}", shown.join(", ")) }
}

/// A count with its noun: `1 pattern`, `2 patterns`, `3 classes`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    let ending = match count {
        1 => "",
        _ if noun.ends_with(['s', 'x']) || noun.ends_with("ch") => "es",
        _ => "s",
    };
    format!("{count} {noun}{ending}")
}

/// Names as a phrase, such as "`a`, `b` or `c`". A long list ends with the number left out.
pub(crate) fn quoted_list<S: AsRef<str>>(names: impl IntoIterator<Item = S>, conjunction: &str) -> String {
    let list = listed(names.into_iter().map(|name| quoted(name.as_ref())), MOST_NAMES, conjunction);
    if list.is_empty() { "none".to_owned() } else { list }
}
