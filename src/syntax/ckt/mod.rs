//! Reads the course formats and ISCAS'85's own into rows of words, and tells the dialects apart.

mod dialects;
mod isc;
mod numeric;
mod reader;

use std::ops::Range;

use logos::Logos;

use super::error::Stop;
use super::flat::Flat;
use crate::diagnostic::Log;
use crate::source::{Span, Text};
use reader::Reader;

super::generated_parser!("ckt");

#[derive(Clone, Copy, Debug, PartialEq, Eq, Logos)]
#[logos(utf8 = false)]
#[logos(skip br"[ \t\x0c]+")]
pub(crate) enum Token {
    /// A `$` inside a name, as synthesis tools write, starts no comment.
    #[regex(br"[^\x00-\x20\x7f;$#]([^\x00-\x20\x7f;$]|\$[A-Za-z0-9_])*")]
    Word,
    #[token(b";")]
    Semicolon,
    #[regex(br"[$#][^\n]*", allow_greedy = true)]
    Comment,
    #[token(b"\n")]
    Newline,
    Invalid,
}

/// A line with at least one word.
pub(crate) struct Row {
    words: Range<u32>,
    /// The index of the first word after a `;`.
    after_semicolon: Option<u32>,
    comment: Option<Span>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Dialect {
    /// `a $... primary input`, `y nand a b`
    Commented,
    /// `INPUT 1 2 -1`, `NAND 1 2 3`
    GateFirst,
    /// `i a`, `g1 nand a b ; y`
    Named,
    /// `1 1 0 1 0`, `3 3 6 0 2 1 2`
    Numeric,
    /// `1 1gat inpt 1 0 >sa1`, `3 3gat nand 0 2` above `1 2`
    Isc,
}

const COMMON_GATES: [&str; 10] = ["and", "nand", "or", "nor", "xor", "xnor", "not", "inv", "buf", "buff"];

/// The dialect that a line belongs to, if it could belong to only one.
pub(super) fn dialect_of_line(line: &str) -> Option<Dialect> {
    let line = line.to_ascii_lowercase();
    let (code, comment) = line.split_once(['$', '#']).unwrap_or((&line, ""));
    let words: Vec<&str> = code.split_whitespace().collect();
    let is_number = |word: &&str| word.parse::<u64>().is_ok();
    match words.as_slice() {
        [] => None,
        [first, ..] if first.starts_with('*') => None,
        [address, _, "inpt", ..] | [address, _, "from", _, ..] if is_number(address) => Some(Dialect::Isc),
        [_, ..] if dialects::port_of_comment(comment).is_some() => Some(Dialect::Commented),
        _ if code.trim_end().ends_with([';', ',', ')']) && !code.contains(" ; ") => None,
        [_, kind, _, ..] if COMMON_GATES.contains(kind) && code.contains(';') => Some(Dialect::Named),
        [_, kind, _, ..] if COMMON_GATES.contains(kind) => Some(Dialect::Commented),
        ["input" | "output", .., "-1"] => Some(Dialect::GateFirst),
        [kind, _, _, ..] if COMMON_GATES.contains(kind) && !code.contains('(') => Some(Dialect::GateFirst),
        ["i" | "o", _] => Some(Dialect::Named),
        ["0" | "1" | "2" | "3", _, _, _, ..] if words.iter().all(is_number) => Some(Dialect::Numeric),
        _ => None,
    }
}

pub(crate) fn parse(text: Text<'_>, log: &mut Log) -> Flat {
    let mut reader = Reader { text, log, flat: Flat::default() };
    let dialect = text.text.lines().find_map(dialect_of_line).unwrap_or(Dialect::Commented);
    let (words, rows) = split_rows(&mut reader, dialect);
    let words_of = |row: &Row| &words[row.words.start as usize..row.words.end as usize];
    match dialect {
        Dialect::Commented => rows.iter().for_each(|row| reader.commented(words_of(row), row.comment)),
        Dialect::GateFirst => rows.iter().for_each(|row| reader.gate_first(words_of(row))),
        Dialect::Named => rows.iter().for_each(|row| {
            reader.named(words_of(row), row.after_semicolon.map(|index| (index - row.words.start) as usize));
        }),
        Dialect::Numeric => reader.numeric(rows.iter().map(words_of)),
        Dialect::Isc => reader.isc(rows.iter().map(words_of)),
    }
    reader.flat
}

fn split_rows(reader: &mut Reader<'_>, dialect: Dialect) -> (Vec<Span>, Vec<Row>) {
    let text = reader.text;
    let tokens = |from: usize| {
        let end = text.base + text.text.len() as u32;
        let lexed = Token::lexer(&text.text.as_bytes()[from..]).spanned().map(move |(token, range)| {
            let span = text.span(from + range.start..from + range.end);
            (span.start, token.unwrap_or(Token::Invalid), span.end)
        });
        let mut is_in_comment = false;
        let outside_star_comments = move |&(start, token, end): &(u32, Token, u32)| {
            is_in_comment |= dialect == Dialect::Isc && text.get(Span::new(start, end)).starts_with('*');
            is_in_comment &= token != Token::Newline;
            !is_in_comment
        };
        lexed.filter(outside_star_comments).chain([(end, Token::Newline, end)])
    };
    let (mut words, mut rows, mut from) = (Vec::new(), Vec::new(), 0);
    while let Err(error) = grammar::FileParser::new().parse(&mut words, &mut rows, tokens(from)) {
        let stop = Stop { expected: vec!["a name".to_owned()], ..error.into() };
        stop.report(None, reader.log);
        let at = stop.found.map_or(text.text.len(), |found| text.range(found).start);
        let line_start = text.text[..at].rfind('\n').map_or(0, |end| end + 1);
        let line = tokens(line_start).take_while(|(_, token, _)| *token != Token::Newline);
        reader.flat.unread.extend(line.map(|(start, _, end)| Span::new(start, end)));
        from = text.text[at..].find('\n').map_or(text.text.len(), |length| at + length);
        if reader.log.is_full() {
            reader.flat.is_incomplete = true;
            break;
        }
    }
    (words, rows)
}
