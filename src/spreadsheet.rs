//! What a spreadsheet leaves in a file that it saves.

/// The error that `text` starts with, if it is the cell of a failed formula. Its `#` starts no
/// comment: a row that is skipped for that would change the result without a word.
pub(crate) fn error_cell(text: &str) -> Option<&str> {
    const ERRORS: [&str; 9] =
        ["#N/A", "#DIV/0!", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!", "#SPILL!", "#ERROR!"];
    ERRORS.iter().find(|error| text.starts_with(*error)).map(|error| &text[..error.len()])
}
