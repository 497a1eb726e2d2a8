//! What a spreadsheet leaves in a file that it saves.

/// The error that `text` starts with, if it is the cell of a failed formula. Its `#` starts no
/// comment: a row that is skipped for that would change the result without a word.
pub(crate) fn error_cell(text: &str) -> Option<&str> {
    const ERRORS: [&str; 9] =
        ["#N/A", "#DIV/0!", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!", "#SPILL!", "#ERROR!"];
    ERRORS.iter().find(|error| text.starts_with(*error)).map(|error| &text[..error.len()])
}

/// What may stand between cells, the likeliest first.
pub(crate) const DELIMITERS: [char; 4] = [',', ';', '\t', '|'];

pub(crate) fn is_separator(character: char) -> bool {
    character.is_whitespace() || matches!(character, ',' | ';' | '|' | '"')
}

/// The cells of `line`, without their padding and quotes. With no `delimiter` any separator parts
/// them, and none is empty.
pub(crate) fn cells(line: &str, delimiter: Option<char>) -> impl Iterator<Item = &str> {
    let mut is_quoted = false;
    let ends_cell = move |character: char| {
        is_quoted ^= character == '"';
        delimiter.map_or_else(|| is_separator(character), |mark| character == mark && !is_quoted)
    };
    let cells =
        line.split(ends_cell).map(|cell| cell.trim_matches(|each: char| each.is_whitespace() || each == '"'));
    cells.filter(move |cell| delimiter.is_some() || !cell.is_empty())
}

/// Whether a last line only says that it is the last.
pub(crate) fn is_end_mark(line: &str) -> bool {
    ["end", ".end", ".e", "eof"].iter().any(|mark| mark.eq_ignore_ascii_case(line))
}
