//! Reads one vector that a user typed: `10X1`, or `a=1,b=0,bus=0110`.

use std::sync::Arc;

use super::columns::Columns;
use super::row::{Row, is_separator};
use crate::diagnostic::{Code, Diagnostic, Error, counted, quoted_list};
use crate::logic::Value;
use crate::netlist::Port;
use crate::source::Source;
use crate::view::View;

pub(crate) fn read_vector(view: &View<'_>, source: &Arc<Source>) -> Result<Vec<Value>, Error> {
    let text = source.text();
    let value = |cell: u8| Value::from_char(cell.into()).unwrap_or(Value::X);
    if text.contains('=') {
        return Ok(read_assignments(view, source)?.into_iter().map(value).collect());
    }
    let mut row = Row::default();
    row.read(source, text)?;
    if row.cells.len() != view.input_names().len() {
        return Err(wrong_width(view, source, text, row.cells.len()).into());
    }
    Ok(row.cells.into_iter().map(value).collect())
}

/// The error for a stimulus in the netlist's own order that has `found` values.
pub(super) fn wrong_width(view: &View<'_>, source: &Arc<Source>, text: &str, found: usize) -> Diagnostic {
    let inputs = view.input_names();
    let scanned = match view.netlist().design().flip_flops().len() {
        0 => String::new(),
        count => format!("; the last {count} are the scanned flip-flops"),
    };
    width_error(source, text, found, inputs.len())
        .help(format!("give one value for each of {}{scanned}", quoted_list(inputs, "and")))
}

pub(super) fn width_error(source: &Arc<Source>, text: &str, found: usize, wanted: usize) -> Diagnostic {
    let values = |count: usize| counted(count, "value");
    let excess = if found > wanted { "many" } else { "few" };
    Diagnostic::new(Code::PatternWidth, format!("expected {}, but found {found}", values(wanted)))
        .label(source.place_of(text), format!("{} too {excess}", values(found.abs_diff(wanted))))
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
        let Some(sign) = in_word.find(|&at| columns.is_known(&rest[..at])).or_else(|| signs().next()) else {
            let bare = Diagnostic::new(Code::PatternColumn, format!("`{rest}` is given no value"));
            return Err(bare.label(source.place_of(rest), "expected NAME=VALUE").into());
        };
        let (name, after) = (rest[..sign].trim(), rest[sign + 1..].trim_start());
        let (values, after) = after.split_at(after.find(is_separator).unwrap_or(after.len()));
        row.read(source, values)?;
        let bus = if columns.is_known(name) { Vec::new() } else { bus_bits(view, name) };
        if row.cells.len() != bus.len().max(1) && (columns.is_known(name) || !bus.is_empty()) {
            return Err(width_error(source, values, row.cells.len(), bus.len().max(1)).into());
        }
        if bus.is_empty() {
            columns.add_input(name);
        }
        bus.iter().for_each(|&input| columns.claim_input(input, name));
        cells.extend_from_slice(&row.cells);
        rest = after.trim_start_matches(is_separator);
    }
    let input_cells = columns.input_cells(source.text()).map_err(Error::new)?;
    Ok(input_cells.into_iter().map(|cell| cells[cell]).collect())
}

/// The columns named `bus[…]`. A Verilog port keeps the order of its declaration, which is that
/// of its columns. Other bits come in any order, so there the highest index is first.
fn bus_bits(view: &View<'_>, bus: &str) -> Vec<usize> {
    let index_in = |name: &str| name.strip_prefix(bus)?.strip_prefix('[')?.strip_suffix(']')?.parse().ok();
    let names = view.input_names().iter().enumerate();
    let mut bits: Vec<(usize, i64)> =
        names.filter_map(|(input, name)| Some((input, index_in(name)?))).collect();
    let is_port = |port: &Port| port.name == bus;
    if !view.netlist().verilog_origin.as_ref().is_some_and(|origin| origin.ports.iter().any(is_port)) {
        bits.sort_by_key(|&(_, index)| std::cmp::Reverse(index));
    }
    bits.into_iter().map(|(input, _)| input).collect()
}
