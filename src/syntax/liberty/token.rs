//! The tokens of a Liberty file.

use logos::{FilterResult, Lexer, Logos};

/// How many round brackets are open. Inside them, `:` and `=` only separate words.
#[derive(Default)]
pub(crate) struct OpenBrackets(usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Logos)]
#[logos(utf8 = false, extras = OpenBrackets)]
#[logos(skip br"[ \t\n\x0c,;\\]+")]
#[logos(skip br"/\*([^*]|\*+[^*/])*\*+/")]
#[logos(skip(br"//[^\n]*", allow_greedy = true))]
pub(crate) enum Token {
    #[regex(br#"([^\x00-\x20\x7f,;:=(){}"\\/\[]|/[^\x00-\x20*/,;:=(){}"])([^\x00-\x20\x7f,;:=(){}"\\/\[]|/[^\x00-\x20*/,;:=(){}"]|\[[0-9:]*\]|<[0-9]+:[0-9]+>)*"#)]
    #[regex(br#""([^"\\]|\\[\x00-\xff])*""#)]
    Word,
    /// From a colon, or the `=` of a variable, to the end of what follows it.
    #[regex(b"[:=]", value)]
    Value,
    #[token(b"(", |lexer| lexer.extras.0 += 1)]
    Open,
    #[token(b")", |lexer| lexer.extras.0 = lexer.extras.0.saturating_sub(1))]
    Close,
    #[token(b"{", |lexer| lexer.extras.0 = 0)]
    OpenBrace,
    #[token(b"}", |lexer| lexer.extras.0 = 0)]
    CloseBrace,
    Invalid,
}

fn value(lexer: &mut Lexer<'_, Token>) -> FilterResult<(), ()> {
    if lexer.extras.0 > 0 {
        return FilterResult::Skip;
    }
    let start = padding(lexer.remainder());
    let rest = &lexer.remainder()[start..];
    let length = if rest.starts_with(b"\"") { string_length(rest) } else { bare_length(rest) };
    lexer.bump(start + length.unwrap_or(0));
    if length.is_some() { FilterResult::Emit(()) } else { FilterResult::Error(()) }
}

/// The length of the blanks and comments at the start of `text`.
pub(super) fn padding(text: &[u8]) -> usize {
    let mut at = 0;
    loop {
        let rest = &text[at..];
        at += match rest {
            [b' ' | b'\t' | b'\n' | b'\x0c' | b'\\', ..] => 1,
            [b'/', b'/', ..] => rest.iter().position(|&byte| byte == b'\n').unwrap_or(rest.len()),
            [b'/', b'*', inside @ ..] => {
                inside.windows(2).position(|pair| pair == b"*/").map_or(rest.len(), |end| end + 4)
            }
            _ => return at,
        };
    }
}

fn string_length(text: &[u8]) -> Option<usize> {
    let mut at = 1;
    while *text.get(at)? != b'"' {
        at += if text[at] == b'\\' { 2 } else { 1 };
    }
    Some(at + 1)
}

/// A value without quotes may be an expression, and may lack its semicolon. So it ends with its
/// line unless an operator carries it over, and before a word that starts a statement.
fn bare_length(text: &[u8]) -> Option<usize> {
    let is_operator = |byte: &u8| b"+-*&|^!(".contains(byte);
    let mut end = word_length(text);
    while end > 0 {
        let next = end + padding(&text[end..]);
        let length = word_length(&text[next..]);
        let gap = &text[end..next];
        let is_new_line = gap.contains(&b'\n') && !gap.contains(&b'\\');
        let is_joined = is_operator(&text[end - 1]) || text.get(next).is_some_and(is_operator);
        if length == 0 || (!is_joined && (is_new_line || starts_statement(&text[next..]))) {
            return Some(end);
        }
        end = next + length;
    }
    None
}

fn word_length(text: &[u8]) -> usize {
    let ends_word = |at: &usize| {
        matches!(text[*at..], [..=b' ' | b'\\' | b'"' | b';' | b'{' | b'}', ..] | [b'/', b'*' | b'/', ..])
    };
    (0..text.len()).find(ends_word).unwrap_or(text.len())
}

/// Whether `text` starts as `name :` or `name (` does. Liberty's own names are in lower case, which
/// tells the second from the product `A B (C + D)`.
fn starts_statement(text: &[u8]) -> bool {
    let length = text.iter().take_while(|byte| byte.is_ascii_alphanumeric() || **byte == b'_').count();
    match text[length..].trim_ascii_start() {
        _ if length == 0 || text[0].is_ascii_digit() => false,
        [b':' | b'=', ..] => true,
        [b'(', ..] => length > 1 && text[0].is_ascii_lowercase(),
        _ => false,
    }
}
