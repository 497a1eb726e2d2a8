//! Finds where each item of a module ends, which keeps a syntax error inside its item.

use super::lexer::Spanned;
use super::preprocessor::Preprocessor;
use super::symbols::Symbol;
use super::token::Token;
use super::tree::NetKind;

/// Drops tokens up to and including `end`, and says whether it came before the next module.
pub(super) fn skip_past(stream: &mut Preprocessor<'_>, end: Token) -> bool {
    while let Some(next) = stream.next() {
        if next.token == end {
            return true;
        }
        if next.token.is_module_boundary() {
            stream.put_back = Some(next);
            break;
        }
    }
    false
}

/// Collects the tokens of the item that starts with `first`. `logic` is the name so spelled.
pub(super) fn item(stream: &mut Preprocessor<'_>, first: Spanned, logic: Symbol, tokens: &mut Vec<Spanned>) {
    tokens.clear();
    tokens.push(first);
    match first.token {
        Token::Semicolon => {}
        Token::Always => procedure(stream, tokens),
        _ => stream.take_to_semicolon(tokens),
    }
    if matches!(first.token, Token::Module | Token::Primitive | Token::Direction(_))
        || first.token.name() == Some(logic)
    {
        settle_logic(logic, tokens);
    }
}

/// The statement after `always` ends at a semicolon or an `end` that no block holds and no `else` follows.
fn procedure(stream: &mut Preprocessor<'_>, tokens: &mut Vec<Spanned>) {
    let mut is_whole = false;
    let mut depth = 0usize;
    while let Some(next) = stream.next() {
        if next.token.is_module_boundary() || (is_whole && next.token != Token::Else) {
            stream.put_back = Some(next);
            break;
        }
        match next.token {
            Token::Begin => depth += 1,
            Token::End => depth = depth.saturating_sub(1),
            _ => {}
        }
        is_whole = depth == 0 && matches!(next.token, Token::Semicolon | Token::End);
        tokens.push(next);
    }
}

/// `logic` is a net type where one can stand and a name follows. Elsewhere it is a name.
fn settle_logic(logic: Symbol, tokens: &mut [Spanned]) {
    for at in 0..tokens.len() - 1 {
        if tokens[at].token.name() == Some(logic)
            && (at == 0 || matches!(tokens[at - 1].token, Token::Direction(_)))
            && matches!(tokens[at + 1].token, Token::Name(_) | Token::OpenBracket | Token::Signed)
        {
            tokens[at].token = Token::Net(NetKind::Register);
        }
    }
}

/// Drops the statement after `initial`. Returns false if it cannot be ignored, because it has no
/// end or holds a net at a value.
pub(super) fn skip_initial(stream: &mut Preprocessor<'_>) -> bool {
    let mut depth = 0usize;
    let mut is_whole = false;
    while let Some(next) = stream.next() {
        if next.token.is_module_boundary() || (is_whole && next.token != Token::Else) {
            stream.put_back = Some(next);
            break;
        }
        is_whole = false;
        match stream.lexer.text(next.span) {
            "force" | "assign" | "always" | "initial" => return false,
            "(" | "begin" | "fork" | "case" | "casex" | "casez" => depth += 1,
            ")" => depth = depth.saturating_sub(1),
            "end" | "join" | "endcase" => {
                depth = depth.saturating_sub(1);
                is_whole = depth == 0;
            }
            ";" => is_whole = depth == 0,
            _ => {}
        }
    }
    is_whole
}
