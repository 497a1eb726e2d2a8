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

/// Whether a line opens or closes a block of Markdown, as around a list that was copied from a page.
pub(crate) fn is_fence(line: &str) -> bool {
    line.starts_with("```")
}

/// The length of the `.0`, `.00` or `.0e+00` at the start of `text`, which data frames and NumPy write
/// after a whole number.
pub(crate) fn zero_fraction(text: &str) -> usize {
    fn after_zeros<'t>(text: &'t str, marks: &[&str]) -> &'t str {
        let zeros =
            marks.iter().find_map(|mark| text.strip_prefix(mark)).filter(|rest| rest.starts_with('0'));
        zeros.map_or(text, |zeros| zeros.trim_start_matches('0'))
    }
    let rest = after_zeros(after_zeros(text, &["."]), &["e+", "E+"]);
    if rest.chars().next().is_none_or(is_separator) { text.len() - rest.len() } else { 0 }
}

/// `7` for `7.0` or `7E+00`. Any other cell stays as it is.
pub(crate) fn whole_number(cell: &str) -> &str {
    let (digits, rest) = cell.split_at(cell.bytes().take_while(u8::is_ascii_digit).count());
    if !digits.is_empty() && zero_fraction(rest) == rest.len() { digits } else { cell }
}

/// The lines of `text`, but a line break within a quoted cell stays in its row.
pub(crate) fn records(text: &str) -> impl Iterator<Item = &str> {
    let mut rest = Some(text);
    std::iter::from_fn(move || {
        let text = rest?;
        let mut end = text.find('\n').unwrap_or(text.len());
        while let Some(length) = rest_of_quoted_cell(&text[..end], &text[end..]) {
            end += length;
            end += text[end..].find('\n').unwrap_or(text.len() - end);
        }
        rest = text.get(end + 1..);
        Some(&text[..end])
    })
}

/// If `row` ends within a quoted cell, how much of `below` belongs to that cell. A quotation mark
/// in a comment, or one that neither starts nor ends a cell, must not swallow rows.
fn rest_of_quoted_cell(row: &str, below: &str) -> Option<usize> {
    let start = row.contains('"').then(|| row.rfind('"'))??;
    let opens_cell = (start == 0 || row[..start].ends_with(DELIMITERS)) && row.matches('"').count() % 2 == 1;
    if !opens_cell || row[..start].contains('#') || row[..start].contains("//") {
        return None;
    }
    let length = below.find('"')? + 1;
    let closes_cell =
        below[length..].chars().next().is_none_or(|next| next == '\n' || DELIMITERS.contains(&next));
    closes_cell.then_some(length)
}
