//! Reads one vector that a user typed: `10X1`, or `a=1,b=0,bus=0110`.

use std::sync::Arc;

use super::columns::Columns;
use super::row::{Row, width_error, wrong_width};
use crate::diagnostic::{Code, Diagnostic, Error};
use crate::logic::Value;
use crate::source::Source;
use crate::spreadsheet::is_separator;
use crate::view::View;

pub(crate) fn read_vector(view: &View<'_>, source: &Arc<Source>) -> Result<Vec<Value>, Error> {
    let text = source.text();
    let value = |cell: u8| Value::from_char(cell.into()).unwrap_or(Value::X);
    if text.contains('=') {
        return Ok(read_assignments(view, source)?.into_iter().map(value).collect());
    }
    let mut row = Row::default();
    row.read(source, text)?;
    // Left out, the inputs of a second cycle are those of the first.
    if row.cells.len() == view.input_names().len() - view.second_cycle_columns().len() {
        row.cells.extend_from_within(..view.second_cycle_columns().len());
    }
    if row.cells.len() != view.input_names().len() {
        return Err(wrong_width(view, source, text, row.cells.len()).into());
    }
    Ok(row.cells.into_iter().map(value).collect())
}

fn read_assignments(view: &View<'_>, source: &Arc<Source>) -> Result<Vec<u8>, Error> {
    let mut columns = Columns::new(view, source);
    let (mut cells, mut row) = (Vec::new(), Row::default());
    let mut rest = source.text().trim_matches(is_separator);
    while !rest.is_empty() {
        // A name may itself hold `=`, so the first one that follows a known name is the sign.
        let signs = || rest.match_indices('=').map(|(at, _)| at);
        let word_end = rest.find(is_separator).unwrap_or(rest.len());
        let mut in_word = signs().take_while(|&at| at < word_end);
        let Some(sign) = in_word.find(|&at| columns.is_known_or_bus(&rest[..at])).or_else(|| signs().next())
        else {
            let bare = Diagnostic::new(Code::PatternColumn, format!("`{rest}` is given no value"));
            return Err(bare.label(source.place_of(rest), "expected NAME=VALUE").into());
        };
        let (name, after) = (rest[..sign].trim(), rest[sign + 1..].trim_start());
        let (values, after) = after.split_at(after.find(is_separator).unwrap_or(after.len()));
        row.read(source, values)?;
        let first = columns.width;
        columns.add_input(name);
        if row.cells.len() != columns.width - first && columns.is_known_or_bus(name) {
            return Err(width_error(source, values, row.cells.len(), columns.width - first).into());
        }
        cells.extend_from_slice(&row.cells);
        rest = after.trim_start_matches(is_separator);
    }
    let input_cells = columns.input_cells(source.text()).map_err(Error::new)?;
    Ok(input_cells.into_iter().map(|cell| cells[cell]).collect())
}
