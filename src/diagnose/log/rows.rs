//! The text of a failure log: a row `CYCLE PIN` for each wrong strobe.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::foreign;
use crate::diagnostic::{Code, Diagnostic, nearest, quoted};
use crate::source::Source;
use crate::spreadsheet::{DELIMITERS, cells, error_cell, is_end_mark, is_fence, is_separator, whole_number};
use crate::syntax::describe;

/// The pins that a log may name, each with its index.
pub(super) struct PinNames {
    exact: FxHashMap<String, usize>,
    /// In lower case. `None` where that would be two pins.
    folded: FxHashMap<String, Option<usize>>,
}

impl PinNames {
    /// Of two pins with the same name, the first has it.
    pub(super) fn new(names: impl IntoIterator<Item = (String, usize)>) -> Self {
        let mut pins = Self { exact: FxHashMap::default(), folded: FxHashMap::default() };
        for (name, pin) in names {
            let only = pins.folded.entry(name.to_lowercase()).or_insert(Some(pin));
            *only = only.filter(|&other| other == pin);
            pins.exact.entry(name).or_insert(pin);
        }
        pins
    }

    fn find(&self, name: &str) -> Option<usize> {
        let plain = whole_number(name.trim_start_matches('\\'));
        let exact = [name, plain].into_iter().find_map(|name| self.exact.get(name));
        exact.copied().or_else(|| *self.folded.get(&plain.to_lowercase())?)
    }
}

pub(super) struct Row<'a> {
    pub(super) cycle: u64,
    pub(super) pin: usize,
    pub(super) text: &'a str,
}

/// Where a row of column names puts the cycle and the pin.
#[derive(Clone, Copy)]
struct Heading {
    delimiter: Option<char>,
    cycle: usize,
    pin: usize,
}

impl Heading {
    fn of(line: &str) -> Option<Self> {
        let delimiters = DELIMITERS.into_iter().filter(|&delimiter| line.contains(delimiter)).map(Some);
        delimiters.chain([None]).find_map(|delimiter| {
            let column = |names: &[&str]| {
                cells(line, delimiter)
                    .position(|cell| names.iter().any(|name| name.eq_ignore_ascii_case(cell)))
            };
            let cycle = column(&["cycle", "tester cycle", "tester_cycle", "vector"])?;
            Some(Self { delimiter, cycle, pin: column(&["pin", "pin name", "pin_name", "signal"])? })
        })
    }
}

pub(super) fn read_rows<'a>(log: &'a Arc<Source>, pins: &PinNames) -> Result<Vec<Row<'a>>, Diagnostic> {
    let reader = Reader { log, pins };
    let lines = log.text().lines().filter(|line| !says_nothing(line.trim()));
    // Whatever stands above a heading is a title, unless it is a failure.
    let mut titles = lines.clone().take_while(|line| reader.row(line, None).is_err()).enumerate();
    let first = titles.find(|(_, line)| Heading::of(line).is_some()).map_or(0, |(at, _)| at);
    let mut heading = None;
    let mut rows = Vec::new();
    for line in lines.skip(first) {
        match reader.row(line, heading) {
            Ok(row) => rows.push(row),
            Err(error) => {
                heading = Some(Heading::of(line).ok_or_else(|| reader.other_kind().unwrap_or(error))?)
            }
        }
    }
    Ok(rows)
}

fn is_comment(text: &str) -> bool {
    (text.starts_with('#') && error_cell(text).is_none()) || text.starts_with("//")
}

/// An empty row, a comment, or a rule such as that under a table's heading.
fn says_nothing(line: &str) -> bool {
    let is_blank = line.chars().all(|character| is_separator(character) || "-=:+".contains(character));
    is_blank || is_comment(line.trim_start_matches('"')) || is_fence(line) || is_end_mark(line)
}

struct Reader<'a, 'p> {
    log: &'a Arc<Source>,
    pins: &'p PinNames,
}

impl<'a> Reader<'a, '_> {
    fn row(&self, line: &'a str, heading: Option<Heading>) -> Result<Row<'a>, Diagnostic> {
        let text = line.trim();
        let (cycle, name) = match heading {
            Some(Heading { delimiter, cycle, pin }) => {
                cells(line, delimiter).nth(cycle).zip(cells(line, delimiter).nth(pin))
            }
            None => self.cycle_and_pin(text),
        }
        .filter(|(cycle, name)| !cycle.is_empty() && !name.is_empty())
        .ok_or_else(|| self.malformed(text, "this row"))?;
        let cycle =
            whole_number(cycle).parse().map_err(|_| self.malformed(cycle, "this is no cycle number"))?;
        let pin = self.pins.find(name).ok_or_else(|| self.unknown_pin(name))?;
        Ok(Row { cycle, pin, text })
    }

    /// With no heading, only levels may follow the pin, such as the expected and the seen one. Anything
    /// else might mean that the columns are others.
    fn cycle_and_pin(&self, text: &'a str) -> Option<(&'a str, &'a str)> {
        let (cycle, rest) = text.trim_start_matches(is_separator).split_once(is_separator)?;
        let rest = rest.trim_matches(is_separator);
        // A pin's name may have a separator in it.
        if self.pins.find(rest).is_some() {
            return Some((cycle, rest));
        }
        let mut words = cells(rest, None);
        let name = words.next()?;
        let is_level = |word: &str| word.len() == 1 && "01HLXZhlxz".contains(word);
        words.take_while(|word| !is_comment(word)).all(is_level).then_some((cycle, name))
    }

    fn malformed(&self, part: &str, label: &str) -> Diagnostic {
        Diagnostic::new(Code::BadLog, "expected a tester cycle and a pin")
            .label(self.log.place_of(part), label)
            .help("each row is one wrong strobe, such as `1042 scan_out0`; other columns need a heading with `cycle` and `pin`")
    }

    fn unknown_pin(&self, name: &str) -> Diagnostic {
        let mut known: Vec<&String> = self.pins.exact.keys().collect();
        known.sort_unstable();
        let error = foreign(self.log, &format!("they strobe no pin {}", quoted(name)))
            .label(self.log.place_of(name), "this is no output");
        match nearest(name, known, 1)[..] {
            [near] => error.help(format!("did you mean {}?", quoted(near))),
            _ => error,
        }
    }

    fn other_kind(&self) -> Option<Diagnostic> {
        let message =
            format!("`{}` looks like {}, not a failure log", self.log.name(), describe(self.log.text())?);
        let help = "`--failures` takes rows `CYCLE PIN`, and `--responses` a copy of the pattern file";
        Some(Diagnostic::new(Code::BadLog, message).help(help))
    }
}
