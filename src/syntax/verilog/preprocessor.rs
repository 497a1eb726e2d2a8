//! Carries out compiler directives: macros, conditionals and `include`.

use std::path::Path;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::lexer::{Lexer, Spanned};
use super::symbols::Symbol;
use super::token::Token;
use crate::decode::too_much_text;
use crate::diagnostic::{Code, Log, counted, quoted};
use crate::limits;
use crate::source::{Source, Span};
use crate::syntax::include;

struct Macro {
    parameters: Vec<Token>,
    body: Vec<Spanned>,
}

struct Conditional {
    span: Span,
    is_active: bool,
    /// A branch has been taken, or the whole conditional lies in one that was not.
    is_settled: bool,
}

/// Directives that mean nothing to a netlist, and take nothing after them.
const IGNORED: [&str; 12] = [
    "nounconnected_drive",
    "end_keywords",
    "protect",
    "endprotect",
    "suppress_faults",
    "nosuppress_faults",
    "enable_portfaults",
    "disable_portfaults",
    "delay_mode_path",
    "delay_mode_unit",
    "delay_mode_zero",
    "delay_mode_distributed",
];

/// The same, with arguments to the end of the line.
const IGNORED_LINES: [&str; 5] =
    ["line", "pragma", "begin_keywords", "unconnected_drive", "default_decay_time"];

/// The tokens that the parser sees.
pub(super) struct Preprocessor<'a> {
    pub(super) lexer: Lexer<'a>,
    /// A token that was read too early, and comes next.
    pub(super) put_back: Option<Spanned>,
    pub(super) has_implicit_wires: bool,
    pub(super) is_in_cell_models: bool,
    include_root: Option<&'a Path>,
    macros: FxHashMap<Symbol, Macro>,
    conditionals: Vec<Conditional>,
    expanded_tokens: usize,
    includes: usize,
}

impl<'a> Preprocessor<'a> {
    pub(super) fn new(log: &'a mut Log, include_root: Option<&'a Path>) -> Self {
        Self {
            lexer: Lexer::new(log),
            put_back: None,
            has_implicit_wires: true,
            is_in_cell_models: false,
            include_root,
            macros: FxHashMap::default(),
            conditionals: Vec::new(),
            expanded_tokens: 0,
            includes: 0,
        }
    }

    pub(super) fn open(&mut self, source: Arc<Source>) {
        if self.lexer.log.sources.len() + source.text().len() > limits::TEXT_BYTES {
            self.lexer.log.push(too_much_text(source.name()));
            return self.abandon();
        }
        self.lexer.push_file(source);
    }

    /// Reads no more of the files that are open.
    pub(super) fn abandon(&mut self) {
        self.conditionals.clear();
        self.lexer.abandon();
    }

    #[inline]
    pub(super) fn next(&mut self) -> Option<Spanned> {
        if self.put_back.is_some() {
            return self.put_back.take();
        }
        while let Some(next) = self.lexer.next() {
            let is_passed_on = match next.token {
                Token::Directive => !self.directive(next.span),
                _ => self.is_active(),
            };
            if is_passed_on {
                return Some(next);
            }
        }
        if let Some(open) = self.conditionals.pop() {
            let message = "this conditional has no `endif";
            self.lexer.log.report(Code::Directive, open.span, message).label("opened here");
            self.abandon();
        }
        None
    }

    /// Appends the tokens up to and including a semicolon, or up to the next boundary of a module.
    pub(super) fn take_to_semicolon(&mut self, tokens: &mut Vec<Spanned>) {
        // A conditional is passed over within `next`, so the text here is always active.
        while self.put_back.is_some() || !self.lexer.take_to_semicolon(tokens) {
            let Some(next) = self.next() else { return };
            if next.token.is_module_boundary() {
                self.put_back = Some(next);
                return;
            }
            tokens.push(next);
            if next.token == Token::Semicolon {
                return;
            }
        }
    }

    fn is_active(&self) -> bool {
        self.conditionals.last().is_none_or(|innermost| innermost.is_active)
    }

    /// Carries out a directive. Returns false for a macro that cannot be expanded.
    fn directive(&mut self, span: Span) -> bool {
        let word = self.lexer.text(span)[1..].to_owned();
        match word.as_str() {
            "ifdef" | "ifndef" => {
                self.conditionals.push(Conditional { span, is_active: false, is_settled: !self.is_active() });
                let is_defined = self.is_next_defined(span);
                self.branch(span, is_defined == (word == "ifdef"));
            }
            "elsif" => {
                let is_defined = self.is_next_defined(span);
                self.branch(span, is_defined);
            }
            "else" => self.branch(span, true),
            "endif" => {
                self.branch(span, false);
                self.conditionals.pop();
            }
            "define" if !self.is_active() => drop(self.lexer.rest_of_line()),
            _ if !self.is_active() => {}
            "define" => self.define(span),
            "undef" => drop(self.macro_name(span).and_then(|(name, _)| self.macros.remove(&name))),
            "include" => self.include(span),
            "default_nettype" => {
                self.has_implicit_wires =
                    self.lexer.next().is_none_or(|kind| self.lexer.text(kind.span) != "none");
            }
            "celldefine" | "endcelldefine" => self.is_in_cell_models = word == "celldefine",
            "resetall" => {
                self.has_implicit_wires = true;
                self.is_in_cell_models = false;
            }
            "timescale" => self.skip_timescale(),
            _ if IGNORED.contains(&word.as_str()) => {}
            _ if IGNORED_LINES.contains(&word.as_str()) => drop(self.lexer.rest_of_line()),
            _ => return self.expand(&word, span),
        }
        true
    }

    /// A module may follow on the same line.
    fn skip_timescale(&mut self) {
        let mut rest = self.lexer.rest_of_line();
        let is_time = |each: &Spanned| matches!(each.token, Token::Number | Token::Name(_) | Token::Infix(_));
        rest.drain(..rest.iter().take_while(|each| is_time(each)).count());
        self.lexer.push_tokens(rest);
    }

    fn macro_name(&mut self, directive: Span) -> Option<(Symbol, Span)> {
        if let Some(Spanned { token: Token::Name(name), span }) = self.lexer.next() {
            return Some((name, span));
        }
        self.lexer
            .log
            .report(Code::Directive, directive, "this directive needs a macro's name")
            .label("expected a name after this");
        None
    }

    fn is_next_defined(&mut self, directive: Span) -> bool {
        self.macro_name(directive).is_some_and(|(name, _)| self.macros.contains_key(&name))
    }

    fn branch(&mut self, span: Span, holds: bool) {
        let Some(innermost) = self.conditionals.last_mut() else {
            let message = format!("{} has no `ifdef before it", self.lexer.text(span));
            self.lexer.log.report(Code::Directive, span, message).label("nothing is open here");
            return;
        };
        innermost.is_active = holds && !innermost.is_settled;
        innermost.is_settled |= holds;
    }

    fn define(&mut self, directive: Span) {
        let Some((name, span)) = self.macro_name(directive) else { return };
        let mut body = self.lexer.rest_of_line();
        let mut parameters = Vec::new();
        if body.first().is_some_and(|first| first.token == Token::Open && first.span.start == span.end) {
            let end = body.iter().position(|each| each.token == Token::Close).map_or(body.len(), |at| at + 1);
            parameters.extend(
                body.drain(..end).map(|each| each.token).filter(|each| matches!(each, Token::Name(_))),
            );
        }
        self.macros.insert(name, Macro { parameters, body });
    }

    fn expand(&mut self, word: &str, span: Span) -> bool {
        let name = self.lexer.symbols.intern(word);
        let Some(wanted) = self.macros.get(&name).map(|known| known.parameters.len()) else {
            let macros = self.macros.keys().map(|&name| self.lexer.symbols.name(name));
            self.lexer
                .log
                .report(Code::Directive, span, format!("the macro {} is not defined", quoted(word)))
                .label("not defined")
                .suggest(word, macros.chain(["define", "include", "ifdef", "ifndef", "endif", "timescale"]))
                .help("define it before its first use, or give the file that defines it first");
            return false;
        };
        let arguments = if wanted == 0 { Vec::new() } else { self.arguments() };
        if arguments.len() != wanted {
            let message = format!("the macro {} takes {}", quoted(word), counted(wanted, "argument"));
            self.lexer.log.report(Code::Directive, span, message).label(format!("given {}", arguments.len()));
            return false;
        }
        let Macro { parameters, body } = &self.macros[&name];
        let pieces = body.iter().map(|each| match parameters.iter().position(|&name| name == each.token) {
            Some(index) => arguments[index].as_slice(),
            None => std::slice::from_ref(each),
        });
        self.expanded_tokens += pieces.clone().map(<[_]>::len).sum::<usize>();
        if self.expanded_tokens > limits::MACRO_TOKENS {
            self.refuse(span, format!("macros expand to more than {} tokens", limits::MACRO_TOKENS));
        } else {
            let tokens: Vec<Spanned> = pieces.flatten().copied().collect();
            self.lexer.push_tokens(tokens);
            self.check_nesting(span);
        }
        true
    }

    /// The arguments in parentheses after a macro's name.
    fn arguments(&mut self) -> Vec<Vec<Spanned>> {
        if self.lexer.next().is_none_or(|first| first.token != Token::Open) {
            return Vec::new();
        }
        let mut all = Vec::new();
        let mut current = Vec::new();
        let mut depth = 0usize;
        while let Some(next) = self.lexer.next() {
            match next.token {
                Token::Close if depth == 0 => break,
                Token::Comma if depth == 0 => {
                    all.push(std::mem::take(&mut current));
                    continue;
                }
                Token::Open | Token::OpenBrace | Token::OpenBracket => depth += 1,
                Token::Close | Token::CloseBrace | Token::CloseBracket => depth = depth.saturating_sub(1),
                _ => {}
            }
            current.push(next);
        }
        all.push(current);
        all
    }

    fn check_nesting(&mut self, span: Span) {
        if self.lexer.depth() > limits::EXPANSION_NESTING {
            let most = limits::EXPANSION_NESTING;
            self.refuse(
                span,
                format!("macros or included files nest more than {most} deep; does one use itself?"),
            );
        }
    }

    fn refuse(&mut self, span: Span, message: String) {
        self.lexer.log.report(Code::Limit, span, message).label("the limit is passed here");
        self.abandon();
    }

    fn include(&mut self, directive: Span) {
        let Some(Spanned { token: Token::Text, span }) = self.lexer.next() else {
            self.lexer
                .log
                .report(Code::Directive, directive, "`include needs a file name in double quotes")
                .label("expected \"FILE\" after this");
            return self.abandon();
        };
        self.includes += 1;
        if self.includes > limits::INCLUDES {
            return self.refuse(span, format!("more than {} files are included", limits::INCLUDES));
        }
        match include::read(span, self.include_root, self.lexer.log) {
            Some(source) => {
                self.open(Arc::new(source));
                self.check_nesting(span);
            }
            // Its macros and declarations would be missed all through the rest.
            None => self.abandon(),
        }
    }
}
