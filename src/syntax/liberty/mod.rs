//! Reads the parts of a Liberty file that describe logic, and the files that it includes.

pub(crate) mod function;
mod token;
mod tree;

use std::path::Path;
use std::sync::Arc;

use logos::Logos;

pub(crate) use tree::Group;

use super::error::Stop;
use super::include;
use crate::decode::too_much_text;
use crate::diagnostic::{Code, Log};
use crate::limits;
use crate::source::{Source, Span, Text};
use token::Token;
use tree::{List, unquoted};

super::generated_parser!("liberty");

/// The groups that describe logic. The others hold timing and power tables, which are most of the
/// file, and are passed over.
const GROUPS_READ: [&str; 13] = [
    "library",
    "type",
    "cell",
    "test_cell",
    "pin",
    "pg_pin",
    "bus",
    "bundle",
    "ff",
    "ff_bank",
    "latch",
    "latch_bank",
    "statetable",
];
/// A pin in a bus in a test cell lies deepest.
const DEPTH_READ: usize = 5;

/// The whole file as one group, or `None` after an error. If `include_root` is set, no file outside
/// that folder, or hidden in it, is included.
pub(crate) fn parse(source: Source, include_root: Option<&Path>, log: &mut Log) -> Option<Group> {
    Reader { include_root, log, includes: 0 }.file(source, 0)
}

struct Reader<'a> {
    include_root: Option<&'a Path>,
    log: &'a mut Log,
    includes: usize,
}

impl Reader<'_> {
    /// `nesting` counts the files that include this one.
    fn file(&mut self, source: Source, nesting: usize) -> Option<Group> {
        if self.log.sources.len() + source.text().len() > limits::TEXT_BYTES {
            self.log.push(too_much_text(source.name()));
            return None;
        }
        let source = Arc::new(source);
        let text = Text { text: source.text(), base: self.log.sources.add(Arc::clone(&source)) };
        let mut file = parse_text(text, self.log)?;
        self.follow_includes(&mut file, nesting)?;
        Some(file)
    }

    fn follow_includes(&mut self, group: &mut Group, nesting: usize) -> Option<()> {
        for inner in &mut group.groups {
            self.follow_includes(inner, nesting)?;
        }
        let is_include =
            |list: &mut List| self.log.sources.text(list.name).eq_ignore_ascii_case("include_file");
        let includes: Vec<List> = group.lists.extract_if(.., is_include).collect();
        let mut added = 0;
        for include in includes {
            let source = self.included_source(&include, nesting)?;
            let mut file = self.file(source, nesting + 1)?;
            let place = include.groups_before + added;
            added += file.groups.len();
            group.groups.splice(place..place, file.groups);
            group.attributes.append(&mut file.attributes);
            group.lists.append(&mut file.lists);
        }
        Some(())
    }

    fn included_source(&mut self, include: &List, nesting: usize) -> Option<Source> {
        let (Some(&first), Some(&last)) = (include.values.first(), include.values.last()) else {
            self.log.report(Code::Syntax, include.name, "`include_file` names no file");
            return None;
        };
        let name = unquoted(first.to(last), &self.log.sources);
        self.includes += 1;
        let excess = if nesting >= limits::EXPANSION_NESTING {
            format!("included files nest more than {} deep", limits::EXPANSION_NESTING)
        } else if self.includes > limits::INCLUDES {
            format!("more than {} files are included", limits::INCLUDES)
        } else {
            return include::read(name, self.include_root, self.log);
        };
        self.log
            .report(Code::Limit, name, excess)
            .label("included here")
            .help("a file cannot include itself");
        None
    }
}

/// Tells which tokens lie in the groups that are read.
#[derive(Default)]
struct Filter {
    depth: usize,
    /// The depth outside the group that is being passed over.
    skipped_from: Option<usize>,
    last_word: Span,
    /// The word before the last `(`.
    kind: Span,
}

impl Filter {
    fn keeps(&mut self, token: Token, span: Span, text: Text<'_>) -> bool {
        let was_kept = self.skipped_from.is_none();
        match token {
            Token::Word => self.last_word = span,
            Token::Open => self.kind = self.last_word,
            Token::OpenBrace => {
                let is_read = || {
                    let is_kind = |kind: &&str| text.get(self.kind).eq_ignore_ascii_case(kind);
                    self.kind != Span::default() && self.depth < DEPTH_READ && GROUPS_READ.iter().any(is_kind)
                };
                if was_kept && !is_read() {
                    self.skipped_from = Some(self.depth);
                }
                self.depth += 1;
            }
            Token::CloseBrace => {
                self.depth = self.depth.saturating_sub(1);
                self.skipped_from.take_if(|outside| *outside == self.depth);
            }
            _ => {}
        }
        was_kept || self.skipped_from.is_none()
    }
}

fn parse_text(text: Text<'_>, log: &mut Log) -> Option<Group> {
    let mut filter = Filter::default();
    let mut last = [None; 2];
    let tokens = Token::lexer(text.text.as_bytes()).spanned().filter_map(|(token, range)| {
        let token = token.unwrap_or(Token::Invalid);
        let span =
            text.span(text.text.floor_char_boundary(range.start)..text.text.ceil_char_boundary(range.end));
        last = [last[1], Some(span)];
        filter.keeps(token, span, text).then_some((span.start, token, span.end))
    });
    let mut stop = match grammar::BodyParser::new().parse(tokens) {
        Ok(file) => return Some(file),
        Err(error) => Stop::from(error),
    };
    // A string or a comment that is never closed takes the rest of the file with it.
    stop.found =
        stop.found.filter(|found| text.range(*found).end < text.text.len() || found.end - found.start == 1);
    if stop.found.is_none() {
        stop.expected = vec!["`}`".to_owned()];
    } else if stop.expects("`:` and a value") {
        stop.expected = vec!["`: VALUE`".to_owned(), "`(`".to_owned()];
    }
    stop.report(if stop.found.is_some() { last[0] } else { last[1] }, log);
    None
}
