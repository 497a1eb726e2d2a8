//! Reports a syntax error in a Verilog item, and saves what can be saved of the item.

use super::grow::Grower;
use super::item::{self, Failure};
use super::lexer::Spanned;
use super::preprocessor::Preprocessor;
use super::token::{self, Token};
use super::tree::{Module, ModuleState};
use crate::diagnostic::{Code, quoted};
use crate::syntax::error::Stop;

const ITEM_KEYWORDS: [&str; 8] = ["input", "output", "inout", "wire", "reg", "assign", "always", "endmodule"];

/// What could go on an expression or a declaration, which is seldom what is missing.
const UNLIKELY: [&str; 19] = [
    "an operator",
    "a sign",
    "a prefix",
    "a base",
    "a base alone",
    "a function",
    "a string",
    "a strength",
    "a net type",
    "a gate",
    "a switch",
    "`*`",
    "`?`",
    "`[`",
    "`{`",
    "`+:`",
    "`#`",
    "`signed`",
    "`integer`",
];

/// Reports a token that stands outside any module.
pub(super) fn report_outside_module(stream: &mut Preprocessor<'_>, first: Spanned) {
    // An unknown macro has had its error.
    if first.token != Token::Directive {
        let word = stream.lexer.text(first.span).to_owned();
        let stop = Stop { found: Some(first.span), expected: vec!["`module`".to_owned()] };
        stop.report(None, stream.lexer.log)
            .suggest(&word, ["module"])
            .help("everything in Verilog stands between `module NAME (PORTS);` and `endmodule`");
    }
}

/// `tokens` may be several items, of which one lacks its semicolon.
pub(super) fn recover(
    stream: &mut Preprocessor<'_>,
    grower: &mut Grower,
    mut failure: Failure,
    mut tokens: &[Spanned],
    module: &mut Module,
) {
    loop {
        let Failure { stop, fitted } = failure;
        if let Some(word) = behavioural_word(tokens, fitted) {
            if module.state == ModuleState::Readable {
                module.state = ModuleState::Behavioural(word.span);
            }
            return module.unread.extend(tokens.iter().filter_map(|each| each.token.name()));
        }
        let (before, after) = tokens.split_at(fitted);
        let lacks_semicolon = stop.expects("`;`") && could_start_item(stream, before, after);
        report(stream, stop, before, after, lacks_semicolon);
        if stream.lexer.log.is_full() {
            stream.abandon();
            module.state = ModuleState::Broken;
            return;
        }
        if lacks_semicolon {
            let mended = [before, &[Spanned { token: Token::Semicolon, ..before[fitted - 1] }]].concat();
            if item::parse(&mended, &mut stream.lexer, grower, module).is_err() {
                return give_up(tokens, module);
            }
            tokens = after;
        } else {
            // A later line that starts with a keyword is an item of its own.
            let next = (fitted.max(1)..tokens.len()).find(|&at| {
                starts_item(tokens[at].token) && is_on_new_line(stream, tokens[at - 1], tokens[at])
            });
            let (lost, rest) =
                tokens.split_at(next.filter(|_| tokens[0].token != Token::Module).unwrap_or(tokens.len()));
            give_up(lost, module);
            tokens = rest;
        }
        if tokens.is_empty() {
            return;
        }
        match item::parse(tokens, &mut stream.lexer, grower, module) {
            Ok(()) => return,
            Err(next) => failure = next,
        }
    }
}

fn is_on_new_line(stream: &Preprocessor<'_>, previous: Spanned, next: Spanned) -> bool {
    let line = |each: Spanned| stream.lexer.log.sources.place(each.span).line();
    line(previous) != line(next)
}

fn could_start_item(stream: &Preprocessor<'_>, before: &[Spanned], after: &[Spanned]) -> bool {
    let Some(&previous) = before.last() else { return false };
    match after {
        [] => stream.put_back.is_some(),
        [first, ..] if starts_item(first.token) => true,
        [first, second, ..] => {
            matches!(
                (first.token, second.token),
                (Token::Name(_), Token::Name(_) | Token::Open | Token::Hash)
            ) && is_on_new_line(stream, previous, *first)
        }
        _ => false,
    }
}

fn report(
    stream: &mut Preprocessor<'_>,
    mut stop: Stop,
    before: &[Spanned],
    after: &[Spanned],
    lacks_semicolon: bool,
) {
    let found = after.first().copied().or(stream.put_back);
    let has_lost_text = found.is_none() && std::mem::replace(&mut stream.lexer.has_lost_text, true);
    if has_lost_text || found.is_some_and(|found| found.token == Token::Directive) {
        return;
    }
    stop.found = found.map(|found| found.span);
    let wanted_name = stop.expects("a name");
    stop.expected = match () {
        _ if lacks_semicolon => vec!["`;`".to_owned()],
        _ if before.is_empty() => vec!["a declaration, a gate, an instance or `assign`".to_owned()],
        _ if wanted_name && matches!(before, [Spanned { token: Token::Net(_), .. }]) => {
            vec!["a name".to_owned()]
        }
        _ if stop.expects("a prefix") => vec!["a net or an expression".to_owned()],
        _ => likely(stop.expected),
    };
    let sources = &stream.lexer.log.sources;
    let text = |each: &Spanned| sources.text(each.span).to_owned();
    let is_keyword = |word: &String| wanted_name && !before.is_empty() && token::keyword(word).is_some();
    let keyword = after.first().map(text).filter(is_keyword).filter(|_| {
        after.get(1).is_some_and(|next| matches!(next.token, Token::Comma | Token::Close | Token::Semicolon))
    });
    let first_word =
        before.first().filter(|first| matches!(first.token, Token::Name(_)) && before.len() <= 2).map(text);
    if let (Some(word), Some(first)) = (&first_word, before.first())
        && let Some(meant) = crate::diagnostic::nearest(word, ITEM_KEYWORDS, 1).first()
    {
        let entry =
            stream.lexer.log.report(Code::Syntax, first.span, format!("{} is not a keyword", quoted(word)));
        entry.label("unknown word").help(format!("did you mean `{meant}`?"));
        stream.lexer.has_lost_text |= *meant == "endmodule";
        return;
    }
    let entry = stop.report(before.last().map(|each| each.span), stream.lexer.log);
    if let Some(word) = keyword {
        entry.help(format!("`{word}` is a keyword; rename it, or write it as `\\{word} `"));
    } else if first_word.is_some() && found.is_some_and(|found| found.token == Token::Equals) {
        entry.help("an assignment starts with `assign`");
    } else if wanted_name && found.is_some_and(|found| found.token == Token::Number) {
        entry.help("a name cannot start with a digit");
    }
}

fn likely(mut expected: Vec<String>) -> Vec<String> {
    let is_after_operand = expected.iter().any(|each| each == "an operator");
    let is_likely =
        |each: &String| !(UNLIKELY.contains(&each.as_str()) || (is_after_operand && each == "`<=`"));
    if expected.iter().any(is_likely) {
        expected.retain(is_likely);
    }
    expected
}

fn starts_item(token: Token) -> bool {
    use Token::*;
    matches!(token, Direction(_) | Net(_) | Parameter(_) | Assign | Gate(_) | Switch(_) | Always | Initial)
}

/// The word that shows an item to be right as Verilog, but behavioural.
fn behavioural_word(tokens: &[Spanned], fitted: usize) -> Option<Spanned> {
    let is_reserved = |token: Token| matches!(token, Token::Reserved | Token::Integer);
    let reserved = tokens[fitted..].iter().find(|each| is_reserved(each.token)).copied();
    let kind = |index: usize| tokens.get(index).map(|each| each.token);
    match tokens[0].token {
        Token::Reserved | Token::Integer | Token::If | Token::Begin | Token::Initial => Some(tokens[0]),
        Token::Always if kind(1) != Some(Token::At) => Some(tokens[0]),
        Token::Always => reserved,
        // A call of a function, a typed parameter, or a typed port.
        _ if kind(fitted).is_some_and(is_reserved) => {
            reserved.filter(|_| matches!(kind(fitted + 1), Some(Token::Open | Token::Name(_))))
        }
        _ => None,
    }
}

fn give_up(tokens: &[Spanned], module: &mut Module) {
    if tokens[0].token == Token::Module {
        module.state = ModuleState::Broken;
    }
    module.unread.extend(tokens.iter().filter_map(|each| each.token.name()));
}
