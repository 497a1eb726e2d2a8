//! The data behind the page's list of faults, which `page.js` searches and shows a page at a time.
//!
//! It is stored in columns, with each line and each line of source once, so that 400,000 faults
//! take little to load.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use serde::Serialize;

use super::wording::Wording;
use crate::faultsim::Verdict;
use crate::logic::spell;
use crate::pattern::Patterns;
use crate::report::grade::Summary;
use crate::report::whereabouts::{scope_of, span_of};

/// How much of a statement is quoted, in characters.
const LONGEST_QUOTE: usize = 100;
/// Stimuli are left out if together they have more values than this.
const MOST_STIMULUS_VALUES: usize = 4 << 20;

#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
struct Data<'a> {
    /// Twice the index of the line, plus the stuck value.
    faults: Vec<usize>,
    /// The detecting pattern from 1, or else an index into `verdicts`, negated.
    outcomes: Vec<i64>,
    verdicts: Vec<&'static str>,
    /// What follows the name of a line in that of each of its faults.
    suffixes: [&'static str; 2],
    line_names: Vec<String>,
    line_scopes: Vec<usize>,
    line_places: Vec<usize>,
    /// The index of a file, a line number, and the statement there.
    places: Vec<(usize, usize, String)>,
    files: Vec<String>,
    scopes: Vec<&'a str>,
    stimuli: BTreeMap<usize, String>,
}

impl Data<'_> {
    fn verdict_index(&mut self, verdict: Verdict) -> usize {
        self.verdicts.iter().position(|&name| name == verdict.name()).unwrap_or_else(|| {
            self.verdicts.push(verdict.name());
            self.verdicts.len() - 1
        })
    }
}

pub(super) fn data(summary: &Summary<'_>, patterns: &Patterns) -> String {
    let Summary { model, grade, .. } = summary;
    let (netlist, design) = (model.netlist(), model.netlist().design());
    let mut data = Data {
        scopes: design.scopes().iter().map(|scope| scope.path.as_str()).collect(),
        suffixes: Wording::of(model).suffixes,
        ..Data::default()
    };
    let (mut places, mut files) = (FxHashMap::default(), FxHashMap::default());
    let mut last_line = None;
    for (fault, verdict) in grade.faults() {
        if last_line.replace(fault.line()) != Some(fault.line()) {
            let line = model.line(fault.line());
            let span = span_of(model, fault.line());
            data.line_names.push(model.line_name(line));
            data.line_scopes.push(scope_of(model, fault.line()).index());
            data.line_places.push(*places.entry(span).or_insert_with(|| {
                let place = netlist.sources().place(span);
                let file = *files.entry(place.source.name().to_owned()).or_insert_with_key(|name| {
                    data.files.push(name.clone());
                    data.files.len() - 1
                });
                data.places.push((file, place.line(), quote(place.source.text(), place.range.clone())));
                data.places.len() - 1
            }));
        }
        data.faults.push(2 * (data.line_names.len() - 1) + usize::from(fault.stuck_at()));
        let outcome = match verdict.pattern() {
            Some(pattern) => pattern as i64 + 1,
            None => -(data.verdict_index(verdict) as i64),
        };
        data.outcomes.push(outcome);
    }
    let detecting: Vec<usize> = grade.curve().into_iter().map(|(number, _)| number).collect();
    if detecting.len() * patterns.width() <= MOST_STIMULUS_VALUES {
        data.stimuli =
            detecting.into_iter().map(|number| (number, spell(&patterns.stimulus(number - 1)))).collect();
    }
    serde_json::to_string(&data).expect("names and numbers always serialise")
}

/// The lines that hold `range`, run together. A whole netlist may be on one line, so the search
/// for their ends is bounded.
fn quote(text: &str, range: std::ops::Range<usize>) -> String {
    let near = text.floor_char_boundary(range.start.saturating_sub(LONGEST_QUOTE / 2));
    let start = match text[near..range.start].rfind('\n') {
        Some(newline) => near + newline + 1,
        None if near == 0 => 0,
        None => range.start,
    };
    let in_reach = text[start..].char_indices().take(4 * LONGEST_QUOTE);
    let statement: String = in_reach
        .take_while(|&(at, each)| each != '\n' || start + at < range.end)
        .map(|(_, each)| each)
        .collect();
    let mut quote = statement.split_whitespace().collect::<Vec<_>>().join(" ");
    if let Some((cut, _)) = quote.char_indices().nth(LONGEST_QUOTE) {
        quote.replace_range(cut.., "…");
    }
    quote
}
