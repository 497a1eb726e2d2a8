//! Reads a `statetable` that describes one latch, as those of clock gates do.

use super::functions::{Functions, Unmodelled};
use crate::netlist::{Storage, Term, TermId};
use crate::syntax::liberty::Group;

/// A table is tried on every combination of its inputs.
const MOST_INPUTS: usize = 8;

/// The first row that fits the inputs and the present state gives the next one.
struct Row {
    /// `None` fits either value.
    inputs: Vec<Option<bool>>,
    present: Vec<Option<bool>>,
    /// `None` keeps the present value.
    next: Vec<Option<bool>>,
}

pub(super) fn latch(functions: &mut Functions<'_>, table: &Group) -> Result<Storage, Unmodelled> {
    let sources = functions.sources;
    let [inputs, nodes] = table.names(sources)[..] else { return Err(Unmodelled::Opaque) };
    let inputs =
        words(sources.text(inputs)).map(|name| functions.input(name)).collect::<Result<Vec<_>, _>>()?;
    let nodes: Vec<&str> = words(sources.text(nodes)).collect();
    let text = table.attribute("table", sources).map_or("", |span| sources.text(span));
    let loads =
        rows(text, inputs.len(), nodes.len()).and_then(|rows| loads(&rows)).ok_or(Unmodelled::Opaque)?;

    let state = functions.logic.term(Term::State);
    let complement = functions.logic.not(state);
    for (name, term) in nodes.into_iter().zip([state, complement]) {
        functions.name_state(name, term);
    }
    let is_open = loads.iter().map(|load| Some(load.is_some())).collect();
    let [enable, data]: [TermId; 2] =
        [is_open, loads].map(|rows| functions.logic.table_over(&completed(rows), &inputs));
    Ok(Storage { clock: Some(enable), ..Storage::new(data) })
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split([' ', '\t', '\n', '\\']).filter(|word| !word.is_empty())
}

/// `None` for a table with edges or unknown values, or of more than one bit and its complement.
fn rows(text: &str, inputs: usize, nodes: usize) -> Option<Vec<Row>> {
    if inputs > MOST_INPUTS || !(1..=2).contains(&nodes) {
        return None;
    }
    let mut rows = Vec::new();
    for line in text.split(',').filter(|line| words(line).next().is_some()) {
        let [given, present, next] = line.split(':').collect::<Vec<_>>()[..] else { return None };
        // `L/H` and `H/L` make two rows of one.
        for side in [false, true] {
            let levels = |text: &str, free: &str, count: usize| {
                let level = |word: &str| match word.to_ascii_uppercase().as_str() {
                    "L" => Some(Some(false)),
                    "H" => Some(Some(true)),
                    "L/H" => Some(Some(side)),
                    "H/L" => Some(Some(!side)),
                    other => (other == free).then_some(None),
                };
                words(text).map(level).collect::<Option<Vec<_>>>().filter(|levels| levels.len() == count)
            };
            rows.push(Row {
                inputs: levels(given, "-", inputs)?,
                present: levels(present, "-", nodes)?,
                next: levels(next, "N", nodes)?,
            });
        }
    }
    Some(rows)
}

/// For each combination of the inputs, what is loaded, or `None` while the state is held.
fn loads(rows: &[Row]) -> Option<Vec<Option<bool>>> {
    let load = |inputs: usize| match [next_state(rows, inputs, false)?, next_state(rows, inputs, true)?] {
        [false, true] => Some(None),
        [true, false] => None,
        [loaded, _] => Some(Some(loaded)),
    };
    (0..1 << rows.first()?.inputs.len()).map(load).collect()
}

/// `None` if no row fits, or if a second node does not stay the complement of the first.
fn next_state(rows: &[Row], inputs: usize, state: bool) -> Option<bool> {
    let present = [state, !state];
    let fits = |row: &&Row| {
        let mut given = row.inputs.iter().enumerate().map(|(pin, wanted)| (wanted, inputs >> pin & 1 == 1));
        let agrees = |(wanted, value): (&Option<bool>, bool)| wanted.is_none_or(|wanted| wanted == value);
        given.all(agrees) && row.present.iter().zip(present).all(agrees)
    };
    let row = rows.iter().find(fits)?;
    let mut next = row.next.iter().zip(present).map(|(next, present)| next.unwrap_or(present));
    let first = next.next()?;
    next.all(|second| second != first).then_some(first)
}

/// Fills the free rows of a truth table so that it depends on few inputs: a latch's data should not
/// seem to depend on its enable.
fn completed(mut rows: Vec<Option<bool>>) -> Vec<bool> {
    for pin in (0..rows.len().ilog2()).map(|pin| 1 << pin) {
        let conflicts = |row: usize| rows[row].zip(rows[row ^ pin]).is_some_and(|(one, other)| one != other);
        if !(0..rows.len()).any(conflicts) {
            rows = (0..rows.len()).map(|row| rows[row].or(rows[row ^ pin])).collect();
        }
    }
    rows.into_iter().map(|row| row == Some(true)).collect()
}
