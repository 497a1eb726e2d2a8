//! Draws a diagnostic with ariadne.
//!
//! ariadne is given an excerpt of each file, never the file: only the labelled lines, made
//! printable, with long stretches cut out. A report on a huge file is then quick and small.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use ariadne::{Color, Config, FnCache, Label, Report, ReportKind};

use super::{Diagnostic, Severity, printable};
use crate::source::Place;

/// Lines of up to this many bytes are shown whole.
const WHOLE_LINE: usize = 120;
/// In a longer line, the bytes shown on each side of where a label starts.
const CONTEXT: usize = 40;
/// Stands for a file's name in ariadne's headings, whose columns would count in the excerpt.
const NAME_MARK: char = '\u{1}';

pub(super) fn render(diagnostic: &Diagnostic, colour: bool) -> String {
    let (kind, tint) = match diagnostic.severity() {
        Severity::Error => (ReportKind::Error, Color::Red),
        Severity::Warning => (ReportKind::Warning, Color::Yellow),
    };
    let mut files: Vec<Vec<(&Place, usize)>> = Vec::new();
    for (index, (place, _)) in diagnostic.labels.iter().enumerate() {
        match files.iter_mut().find(|file| Arc::ptr_eq(&file[0].0.source, &place.source)) {
            Some(file) => file.push((place, index)),
            None => files.push(vec![(place, index)]),
        }
    }
    let mark = |file: usize| format!("{NAME_MARK}{file}{NAME_MARK}");
    let mut report = Report::build(kind, (mark(0), 0..0))
        .with_config(Config::new().with_color(colour))
        .with_code(diagnostic.code())
        .with_message(&diagnostic.message);
    let mut excerpts = std::collections::HashMap::new();
    for (file, places) in files.iter().enumerate() {
        let (excerpt, ranges) = excerpt(places);
        excerpts.insert(mark(file), excerpt);
        for (range, index) in ranges {
            let label = Label::new((mark(file), range)).with_order(file as i32);
            let label = label.with_message(printable(&diagnostic.labels[index].1));
            report.add_label(label.with_color(if index == 0 { tint } else { Color::Blue }));
        }
    }
    let help = diagnostic.help.as_deref().map(printable);
    report.with_helps(&help);
    let cache = FnCache::new(|_: &String| Err::<String, _>("every excerpt is given")).with_sources(excerpts);
    let mut drawn = Vec::new();
    report.finish().write(cache, &mut drawn).expect("writing to memory cannot fail");

    let mut text = String::new();
    for line in String::from_utf8_lossy(&drawn).lines() {
        let mut parts = line.split(NAME_MARK);
        text += parts.next().unwrap_or_default();
        if let (Some(Ok(file)), Some(rest)) = (parts.next().map(str::parse::<usize>), parts.next()) {
            let place = files[file][0].0;
            text += &format!("{}:{}:{}", printable(place.source.name()), place.line(), place.column());
            text += rest.trim_start_matches(|each: char| each.is_ascii_digit() || each == ':');
        }
        text.truncate(text.trim_end_matches(' ').len());
        text.push('\n');
    }
    // ariadne draws help only under a source line.
    if let (Some(help), true) = (help, files.is_empty()) {
        text += &format!("  Help: {help}\n");
    }
    text
}

/// The excerpt of one file, and the characters of it that each label covers.
fn excerpt(places: &[(&Place, usize)]) -> (ariadne::Source, Vec<(Range<usize>, usize)>) {
    let mut lines: BTreeMap<usize, Vec<(&Place, usize)>> = BTreeMap::new();
    places.iter().for_each(|&(place, index)| lines.entry(place.line()).or_default().push((place, index)));
    let first_line = lines.keys().next().copied().unwrap_or(1);
    let (mut text, mut ranges, mut previous) = (String::new(), Vec::new(), first_line);
    for (number, mut labels) in lines {
        text += &"\n".repeat(number - previous);
        previous = number;
        labels.sort_by_key(|(place, _)| place.range.start);
        let (whole, line) = (labels[0].0.source.text(), labels[0].0.line_range());
        let reach = if line.len() <= WHOLE_LINE { WHOLE_LINE } else { CONTEXT };
        let mut shown_to = line.start;
        for (place, index) in labels {
            let start = whole.floor_char_boundary(place.range.start.saturating_sub(reach)).max(shown_to);
            let end = whole.ceil_char_boundary(place.range.start + reach).min(line.end);
            if start > shown_to {
                text.push('…');
            }
            text += &printable(&whole[start..end]);
            shown_to = end;
            let from = text.chars().count() - whole[place.range.start..end].chars().count();
            let width = whole[place.range.start..place.range.end.min(end)].chars().count();
            ranges.push((from..from + width.max(1), index));
        }
        // The space is what a label at the end of the line points at.
        text.push(if shown_to < line.end { '…' } else { ' ' });
    }
    (ariadne::Source::from(text).with_display_line_offset(first_line - 1), ranges)
}
