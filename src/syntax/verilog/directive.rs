//! Compiler directives: macros, conditionals and `include`.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::stream::{Frame, Spanned, Stream};
use super::{Symbol, Token};
use crate::diagnostic::{Code, counted, quoted};
use crate::limits;
use crate::source::{Source, Span};

pub(super) struct Macro {
    parameters: Vec<Token>,
    body: Vec<Spanned>,
}

pub(super) struct Conditional {
    pub(super) span: Span,
    pub(super) is_active: bool,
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

impl Stream<'_> {
    /// Carries out a directive. Returns false for a macro that cannot be expanded.
    pub(super) fn directive(&mut self, span: Span) -> bool {
        let word = self.log.sources.text(span)[1..].to_owned();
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
            "define" if !self.is_active() => drop(self.rest_of_line()),
            _ if !self.is_active() => {}
            "define" => self.define(span),
            "undef" => drop(self.macro_name(span).and_then(|(name, _)| self.macros.remove(&name))),
            "include" => self.include(span),
            "default_nettype" => {
                self.has_implicit_wires =
                    self.next_raw().is_none_or(|kind| self.log.sources.text(kind.span) != "none");
            }
            "celldefine" | "endcelldefine" => self.is_in_cell_models = word == "celldefine",
            "resetall" => (self.has_implicit_wires, self.is_in_cell_models) = (true, false),
            "timescale" => self.skip_timescale(),
            _ if IGNORED.contains(&word.as_str()) => {}
            _ if IGNORED_LINES.contains(&word.as_str()) => drop(self.rest_of_line()),
            _ => return self.expand(&word, span),
        }
        true
    }

    /// A module may follow on the same line.
    fn skip_timescale(&mut self) {
        let mut rest = self.rest_of_line();
        let is_time = |each: &Spanned| matches!(each.token, Token::Number | Token::Name(_) | Token::Infix(_));
        rest.drain(..rest.iter().take_while(|each| is_time(each)).count());
        self.frames.push(Frame::Macro(rest.into_iter()));
    }

    fn macro_name(&mut self, directive: Span) -> Option<(Symbol, Span)> {
        if let Some(Spanned { token: Token::Name(name), span }) = self.next_raw() {
            return Some((name, span));
        }
        self.log
            .report(Code::Directive, directive, "this directive needs a macro's name")
            .label("expected a name after this");
        None
    }

    fn is_next_defined(&mut self, directive: Span) -> bool {
        self.macro_name(directive).is_some_and(|(name, _)| self.macros.contains_key(&name))
    }

    fn branch(&mut self, span: Span, holds: bool) {
        let Some(innermost) = self.conditionals.last_mut() else {
            let message = format!("{} has no `ifdef before it", self.log.sources.text(span));
            self.log.report(Code::Directive, span, message).label("nothing is open here");
            return;
        };
        innermost.is_active = holds && !innermost.is_settled;
        innermost.is_settled |= holds;
    }

    fn define(&mut self, directive: Span) {
        let Some((name, span)) = self.macro_name(directive) else { return };
        let mut body = self.rest_of_line();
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
        let name = self.symbols.intern(word);
        let Some(wanted) = self.macros.get(&name).map(|known| known.parameters.len()) else {
            let macros = self.macros.keys().map(|&name| self.symbols.name(name));
            self.log
                .report(Code::Directive, span, format!("the macro {} is not defined", quoted(word)))
                .label("not defined")
                .suggest(word, macros.chain(["define", "include", "ifdef", "ifndef", "endif", "timescale"]))
                .help("define it before its first use, or give the file that defines it first");
            return false;
        };
        let arguments = if wanted == 0 { Vec::new() } else { self.arguments() };
        if arguments.len() != wanted {
            let message = format!("the macro {} takes {}", quoted(word), counted(wanted, "argument"));
            self.log.report(Code::Directive, span, message).label(format!("given {}", arguments.len()));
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
            self.frames.push(Frame::Macro(tokens.into_iter()));
            self.check_nesting(span);
        }
        true
    }

    /// The arguments in parentheses after a macro's name.
    fn arguments(&mut self) -> Vec<Vec<Spanned>> {
        if self.next_raw().is_none_or(|first| first.token != Token::Open) {
            return Vec::new();
        }
        let (mut all, mut current, mut depth) = (Vec::new(), Vec::new(), 0usize);
        while let Some(next) = self.next_raw() {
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
        if self.frames.len() > limits::EXPANSION_NESTING {
            let most = limits::EXPANSION_NESTING;
            self.refuse(
                span,
                format!("macros or included files nest more than {most} deep; does one use itself?"),
            );
        }
    }

    fn refuse(&mut self, span: Span, message: String) {
        self.log.report(Code::Limit, span, message).label("the limit is passed here");
        self.abandon();
    }

    fn include(&mut self, directive: Span) {
        let Some(Spanned { token: Token::Text, span }) = self.next_raw() else {
            self.log
                .report(Code::Directive, directive, "`include needs a file name in double quotes")
                .label("expected \"FILE\" after this");
            return self.abandon();
        };
        self.includes += 1;
        if self.includes > limits::INCLUDES {
            return self.refuse(span, format!("more than {} files are included", limits::INCLUDES));
        }
        let includer = self.log.sources.place(span).source;
        let name = self.log.sources.text(span).trim_matches('"').to_owned();
        let shown = Path::new(includer.name()).with_file_name(&name).display().to_string();
        let read = self.find_include(&includer, &name).map(|path| Source::read_as(shown, &path));
        let (message, help) = match read {
            Some(Ok(source)) => {
                self.open(Arc::new(source));
                return self.check_nesting(span);
            }
            Some(Err(error)) => {
                (error.diagnostics()[0].message().to_owned(), "an included file is Verilog text")
            }
            None if self.include_root.is_some() => (
                format!("cannot find {}", quoted(&name)),
                "it is looked for beside this file, inside the served folder",
            ),
            None => (
                format!("cannot find {}", quoted(&name)),
                "it is looked for beside this file, then in the current folder",
            ),
        };
        self.log.report(Code::Directive, span, message).label("included here").help(help);
        // Its macros and declarations would be missed all through the rest.
        self.abandon();
    }

    fn find_include(&self, includer: &Source, name: &str) -> Option<PathBuf> {
        let is_hidden = |part: &std::ffi::OsStr| part.as_encoded_bytes().starts_with(b".");
        let is_allowed = |path: &PathBuf| {
            self.include_root.is_none_or(|root| match (root.canonicalize(), path.canonicalize()) {
                (Ok(root), Ok(path)) => {
                    path.strip_prefix(root).is_ok_and(|inside| !inside.iter().any(is_hidden))
                }
                _ => false,
            })
        };
        let beside = includer.path().and_then(Path::parent);
        let folders = beside.into_iter().chain([self.include_root.unwrap_or(Path::new(""))]);
        folders.map(|folder| folder.join(name)).find(|path| path.is_file() && is_allowed(path))
    }
}
