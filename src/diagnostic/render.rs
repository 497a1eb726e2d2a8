//! Draws a diagnostic with ariadne.
//!
//! ariadne is given an excerpt of each file, never the file: only the labelled lines, made
//! printable, with long stretches cut out. A report on a huge file is then quick and small.

use std::collections::{BTreeMap, HashMap};
use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use ariadne::{Color, Config, FnCache, Label, Report, ReportKind};

use super::code::Severity;
use super::message::{Diagnostic, Error};
use super::wording::printable;
use crate::source::Place;

/// Lines of up to this many bytes are shown whole.
const WHOLE_LINE: usize = 120;
/// In a longer line, the bytes shown on each side of where a label starts.
const CONTEXT: usize = 40;
/// Marks where ariadne puts a file's name.
const NAME_MARK: char = '\u{1}';

impl Diagnostic {
    /// The full report with its source lines, with ANSI colours if `colour` is set.
    pub fn render(&self, colour: bool) -> String {
        render(self, colour)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.diagnostics().iter().try_for_each(|each| formatter.write_str(&each.render(false)))
    }
}

impl std::error::Error for Error {}

fn render(diagnostic: &Diagnostic, colour: bool) -> String {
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
        .with_message(diagnostic.message());
    let (mut excerpts, mut numbers) = (HashMap::new(), Vec::new());
    for (file, places) in files.iter().enumerate() {
        let excerpt = Excerpt::of(places);
        excerpts.insert(mark(file), ariadne::Source::from(excerpt.text));
        numbers.push(excerpt.line_numbers);
        for (range, index) in excerpt.labels {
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

    let headings: Vec<&Place> = files.iter().map(|file| file[0].0).collect();
    let mut text = restore_positions(&String::from_utf8_lossy(&drawn), &headings, &numbers);
    // ariadne draws help only under a source line.
    if let (Some(help), true) = (help, files.is_empty()) {
        text += &format!("  Help: {help}\n");
    }
    text
}

/// Puts each file's own name, line numbers and column in place of the excerpt's.
fn restore_positions(drawn: &str, headings: &[&Place], numbers: &[Vec<usize>]) -> String {
    let width = numbers.iter().flatten().max().map_or(0, |last| last.to_string().len());
    let (mut text, mut file) = (String::new(), 0);
    for (index, line) in drawn.lines().enumerate() {
        let margin_end = line.find(['│', '╭', '├', '┆', '╯']).filter(|_| index > 0).unwrap_or(0);
        let (tint, margin) = split_colour(&line[..margin_end]);
        let body = &line[margin_end..];
        text += &tint;
        text += &match margin.trim().parse::<usize>() {
            Ok(number) => format!(" {:>width$} ", numbers[file][number - 1]),
            Err(_) => margin.chars().take(1).collect::<String>().repeat(width + 2),
        };
        let mut parts = body.split(NAME_MARK);
        text += parts.next().unwrap_or_default();
        if let (Some(Ok(marked)), Some(rest)) = (parts.next().map(str::parse), parts.next()) {
            file = marked;
            let place = headings[file];
            text += &format!("{}:{}:{}", printable(place.source.name()), place.line(), place.column());
            text += rest.trim_start_matches(|each: char| each.is_ascii_digit() || each == ':');
        }
        text.truncate(text.trim_end_matches(' ').len());
        text.push('\n');
    }
    text
}

/// The escape sequences in `text`, and the rest of it.
fn split_colour(text: &str) -> (String, String) {
    let mut is_in_escape = false;
    text.chars().partition(|&character| {
        let is_escape = is_in_escape || character == '\x1b';
        is_in_escape = is_escape && character != 'm';
        is_escape
    })
}

/// The labelled lines of one file.
#[derive(Default)]
struct Excerpt {
    text: String,
    /// The number in the file of each line of `text`.
    line_numbers: Vec<usize>,
    /// The characters of `text` that each label covers, and the label's index.
    labels: Vec<(Range<usize>, usize)>,
}

impl Excerpt {
    fn of(places: &[(&Place, usize)]) -> Self {
        let mut lines: BTreeMap<usize, Vec<(&Place, usize)>> = BTreeMap::new();
        places.iter().for_each(|&(place, index)| lines.entry(place.line()).or_default().push((place, index)));
        let mut excerpt = Self::default();
        for (number, mut labels) in lines {
            // One blank line stands for all that are left out.
            if excerpt.line_numbers.last().is_some_and(|previous| previous + 1 < number) {
                excerpt.text.push('\n');
                excerpt.line_numbers.push(number - 1);
            }
            labels.sort_by_key(|(place, _)| place.range.start);
            excerpt.add_line(&labels);
            excerpt.line_numbers.push(number);
        }
        excerpt
    }

    fn add_line(&mut self, labels: &[(&Place, usize)]) {
        let (whole, line) = (labels[0].0.source.text(), labels[0].0.line_range());
        let reach = if line.len() <= WHOLE_LINE { WHOLE_LINE } else { CONTEXT };
        let mut shown_to = line.start;
        for &(place, index) in labels {
            let start = whole.floor_char_boundary(place.range.start.saturating_sub(reach)).max(shown_to);
            let end = whole.ceil_char_boundary(place.range.start + reach).min(line.end);
            if start > shown_to {
                self.text.push('…');
            }
            self.text += &printable(&whole[start..end]);
            shown_to = end;
            let from = self.text.chars().count() - whole[place.range.start..end].chars().count();
            let width = whole[place.range.start..place.range.end.min(end)].chars().count();
            self.labels.push((from..from + width.max(1), index));
        }
        // The space is what a label at the end of the line points at.
        self.text += if shown_to < line.end { "…\n" } else { " \n" };
    }
}
