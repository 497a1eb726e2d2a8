//! Quotes names in messages.

const MOST_NAMES: usize = 8;
const MOST_CHARACTERS: usize = 80;

/// A name in backticks, cut short if it is very long.
pub(crate) fn quoted(name: &str) -> String {
    match name.char_indices().nth(MOST_CHARACTERS) {
        Some((cut, _)) => format!("`{}…`", &name[..cut]),
        None => format!("`{name}`"),
    }
}

/// Names as a phrase, such as "`a`, `b` or `c`". A long list ends with the number left out.
pub(crate) fn quoted_list<S: AsRef<str>>(names: impl IntoIterator<Item = S>, conjunction: &str) -> String {
    let mut names = names.into_iter().fuse();
    let mut shown: Vec<String> = names.by_ref().take(MOST_NAMES).map(|name| quoted(name.as_ref())).collect();
    shown.extend(Some(names.count()).filter(|&rest| rest > 0).map(|rest| format!("{rest} more")));
    match shown.pop() {
        Some(last) if !shown.is_empty() => format!("{} {conjunction} {last}", shown.join(", ")),
        only => only.unwrap_or_else(|| "none".to_owned()),
    }
}
