//! Reads the ISCAS .bench format.

use logos::Logos;

use super::error::Stop;
use super::flat::{Extra, Flat, Gate, Statement};
use crate::diagnostic::{Code, Log, quoted};
use crate::source::{Span, Text};

super::generated_parser!("bench");

#[derive(Clone, Copy, Debug, PartialEq, Eq, Logos)]
#[logos(utf8 = false)]
#[logos(skip br"[ \t\x0c]+")]
#[logos(skip(br"#[^\n]*", allow_greedy = true))]
pub(crate) enum Token {
    #[regex(br"[^\x00-\x20\x7f(),=#]+")]
    Name,
    #[token(b"(")]
    Open,
    #[token(b")")]
    Close,
    #[token(b",")]
    Comma,
    #[token(b"=")]
    Equals,
    #[token(b"\n")]
    Newline,
    Invalid,
}

/// The tokens from some offset on. Inside parentheses a statement may run over several lines.
struct Tokens<'a> {
    lexer: logos::Lexer<'a, Token>,
    base: u32,
    is_in_parentheses: bool,
    has_ended: bool,
}

impl<'a> Tokens<'a> {
    fn new(text: Text<'a>, from: usize) -> Self {
        let lexer = Token::lexer(&text.text.as_bytes()[from..]);
        Self { lexer, base: text.base + from as u32, is_in_parentheses: false, has_ended: false }
    }
}

impl Iterator for Tokens<'_> {
    type Item = (u32, Token, u32);

    fn next(&mut self) -> Option<Self::Item> {
        let token = loop {
            match self.lexer.next() {
                Some(Ok(Token::Newline)) if self.is_in_parentheses => {}
                Some(token) => break token.unwrap_or(Token::Invalid),
                // The last line needs no line end of its own.
                None if !std::mem::replace(&mut self.has_ended, true) => break Token::Newline,
                None => return None,
            }
        };
        if matches!(token, Token::Open | Token::Close) {
            self.is_in_parentheses = token == Token::Open;
        }
        let range = self.lexer.span();
        Some((self.base + range.start as u32, token, self.base + range.end as u32))
    }
}

/// What the grammar's actions write to.
pub(crate) struct Recorder<'a> {
    text: Text<'a>,
    log: &'a mut Log,
    flat: Flat,
    /// The arguments from this index on belong to the statement being read.
    first_argument: usize,
}

impl Recorder<'_> {
    fn argument(&mut self, name: Span) {
        self.flat.arguments.push(name);
    }

    fn port(&mut self, keyword: Span) {
        let names = self.flat.arguments.drain(self.first_argument..);
        match self.text.get(keyword) {
            word if word.eq_ignore_ascii_case("INPUT") => {
                self.flat.statements.extend(names.map(Statement::Input))
            }
            word if word.eq_ignore_ascii_case("OUTPUT") => {
                self.flat.statements.extend(names.map(Statement::Output));
            }
            word => {
                self.flat.unread.extend(names);
                self.log
                    .report(
                        Code::Syntax,
                        keyword,
                        format!("expected `INPUT` or `OUTPUT`, found {}", quoted(word)),
                    )
                    .label("not a kind of port")
                    .suggest(word, ["INPUT", "OUTPUT"])
                    .help("a gate starts with its output, as in `y = AND(a, b)`");
            }
        }
    }

    fn gate(&mut self, output: Span, kind: Span, table: Option<Span>, end: u32) {
        let inputs = self.first_argument as u32..self.flat.arguments.len() as u32;
        self.first_argument = self.flat.arguments.len();
        let closed = self.text.text.as_bytes().get((end - self.text.base) as usize) == Some(&b')');
        let span = Span::new(output.start, end + u32::from(closed));
        let extra = table.map_or(Extra::None, Extra::Table);
        self.flat.statements.push(Statement::Gate(Gate { span, output, kind, extra, inputs }));
    }

    /// Reports the error of a parse that began at `from`, and returns where to begin again.
    fn recover(&mut self, mut stop: Stop, from: usize) -> usize {
        let (text, whole) = (self.text, self.text.text);
        self.flat.arguments.truncate(self.first_argument);
        stop.found = stop.found.filter(|found| text.range(*found).start < whole.len());
        let at = stop.found.map_or(whole.len(), |found| text.range(found).start);
        let line_start = whole[..at].rfind('\n').map_or(0, |end| end + 1);
        let mut statement: Vec<(Token, Span)> = Vec::new();
        for (start, token, end) in Tokens::new(text, from).take_while(|each| each.0 < text.base + at as u32) {
            statement.push((token, Span::new(start, end)));
            if token == Token::Newline {
                statement.clear();
            }
        }
        let start = statement.first().map_or(at, |(_, span)| text.range(*span).start);
        let resume = if start < line_start && starts_statement(text, line_start) {
            // The parenthesis was left open, and the parser ran on into a good statement.
            statement.retain(|(_, span)| text.range(*span).start < line_start);
            let is_after_name = statement.last().is_some_and(|(token, _)| *token == Token::Name);
            stop.expected = vec![if is_after_name { "`)`" } else { "a name" }.to_owned()];
            line_start
        } else {
            end_of_statement(whole, at)
        };
        self.flat.is_incomplete |= stop.found.is_none();
        if stop.expects("`=`") {
            stop.expected = vec!["`=`".to_owned()];
        } else if stop.expects("`(`") {
            stop.expected = vec!["`(`".to_owned()];
        }
        stop.report(statement.last().map(|(_, span)| *span), self.log)
            .help("a line is `INPUT(a)`, `OUTPUT(y)` or a gate such as `y = NAND(a, b)`");
        let skipped = Tokens::new(text, start).take_while(|each| each.0 < text.base + resume as u32);
        let names = skipped.filter(|each| each.1 == Token::Name);
        self.flat.unread.extend(names.map(|(start, _, end)| Span::new(start, end)));
        resume
    }
}

fn starts_statement(text: Text<'_>, at: usize) -> bool {
    let mut tokens = Tokens::new(text, at).map(|(_, token, _)| token);
    tokens.next() == Some(Token::Name) && matches!(tokens.next(), Some(Token::Equals | Token::Open))
}

/// The start of the line after `at`, and after those that a comma carries on to.
fn end_of_statement(text: &str, at: usize) -> usize {
    let mut end = at;
    for line in text[at..].split_inclusive('\n') {
        end += line.len();
        if !line.trim_end().ends_with(',') {
            break;
        }
    }
    end
}

/// Passes over the prose above the first statement, and returns where the statements start. Some
/// tools put the circuit's name alone on the first line. Anything more gets a warning.
fn after_prose(text: Text<'_>, log: &mut Log) -> usize {
    let mut start = 0;
    let mut prose = Vec::new();
    for line in text.text.split_inclusive('\n') {
        let words = line.split('#').next().unwrap_or(line).trim_end();
        if may_be_statement(words) {
            let is_title = |words: &str| !words.contains(['(', '[']) && !words.to_uppercase().contains("PUT");
            let title = prose.first().filter(|&&first| is_title(text.get(first)));
            for &span in &prose[usize::from(title.is_some())..] {
                log.report(Code::SkippedLine, span, "this line is no statement, and is skipped")
                    .label("taken for a comment")
                    .help("start a comment with `#`");
            }
            return start;
        }
        if !words.is_empty() {
            prose.push(text.span(start + words.len() - words.trim_start().len()..start + words.len()));
        }
        start += line.len();
    }
    0
}

/// Whether a line is a statement or a damaged one, which must not be lost as a comment.
fn may_be_statement(line: &str) -> bool {
    let line = line.trim_start_matches(|each: char| !each.is_alphanumeric()).to_ascii_uppercase();
    let first_word = line.split(|each: char| !each.is_alphabetic() && each != '_').next().unwrap_or_default();
    let is_port = ["INPUT", "OUTPUT"].iter().any(|port| {
        line.contains(&format!("{port}("))
            || first_word.len() < 8 && strsim::osa_distance(first_word, port) <= 1
    });
    let is_call = line.split_once('(').is_some_and(|(head, arguments)| {
        let is_one_word = |text: &str| text.split_whitespace().count() <= 1;
        head.split_whitespace().count() <= 2 && arguments.trim_end_matches(')').split(',').all(is_one_word)
    });
    is_port || is_call || line.contains('=')
}

pub(crate) fn parse(text: Text<'_>, log: &mut Log) -> Flat {
    let mut from = after_prose(text, log);
    let mut recorder = Recorder { text, log, flat: Flat::default(), first_argument: 0 };
    while let Err(error) = grammar::FileParser::new().parse(&mut recorder, Tokens::new(text, from)) {
        from = recorder.recover(error.into(), from);
        if recorder.log.is_full() {
            recorder.flat.is_incomplete = true;
            break;
        }
    }
    recorder.flat
}
