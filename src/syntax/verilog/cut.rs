//! Finds where each item of a module ends, which keeps a syntax error inside its item.

use super::lexer::Spanned;
use super::preprocessor::Preprocessor;
use super::symbols::Symbol;
use super::token::Token;
use super::tree::NetKind;

fn is_module_boundary(token: Token) -> bool {
    matches!(token, Token::Module | Token::EndModule | Token::Primitive)
}

/// Drops tokens up to and including `end`, and says whether it came before the next module.
pub(super) fn skip_past(stream: &mut Preprocessor<'_>, end: Token) -> bool {
    while let Some(next) = stream.next() {
        if next.token == end {
            return true;
        }
        if is_module_boundary(next.token) {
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
    let is_procedure = matches!(first.token, Token::Always);
    let mut is_whole = matches!(first.token, Token::Semicolon);
    let mut depth = 0usize;
    while !is_whole || is_procedure {
        let Some(next) = stream.next() else { break };
        if is_module_boundary(next.token) || (is_whole && next.token != Token::Else) {
            stream.put_back = Some(next);
            break;
        }
        match next.token {
            Token::Begin if is_procedure => depth += 1,
            Token::End => depth = depth.saturating_sub(1),
            Token::Name(_) | Token::OpenBracket | Token::Signed => settle_logic(logic, tokens),
            _ => {}
        }
        is_whole = match next.token {
            Token::Semicolon => depth == 0,
            Token::End => depth == 0 && is_procedure,
            _ => false,
        };
        tokens.push(next);
    }
}

/// `logic` is a net type where one can stand and a name follows. Elsewhere it is a name.
fn settle_logic(logic: Symbol, tokens: &mut [Spanned]) {
    if let [last] | [.., Spanned { token: Token::Direction(_), .. }, last] = tokens
        && last.token.name() == Some(logic)
    {
        last.token = Token::Net(NetKind::Register);
    }
}

/// Drops the statement after `initial`. Returns false if it cannot be ignored, because it has no
/// end or holds a net at a value.
pub(super) fn skip_initial(stream: &mut Preprocessor<'_>) -> bool {
    let mut depth = 0usize;
    let mut is_whole = false;
    while let Some(next) = stream.next() {
        if is_module_boundary(next.token) || (is_whole && next.token != Token::Else) {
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
