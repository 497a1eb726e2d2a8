//! Reads structural Verilog: cuts the tokens into modules and items, and parses each item.

mod cut;
mod grow;
mod item;
mod lexer;
mod number;
mod operator;
mod preprocessor;
mod recover;
mod shortcut;
mod symbols;
#[cfg(test)]
mod tests;
mod token;
pub(crate) mod tree;

use std::path::Path;
use std::sync::Arc;

pub(crate) use number::{Base, Digit, Literal};
pub(crate) use symbols::{Symbol, Symbols};
pub(crate) use token::token_spans;

use super::error::{Stop, truncated};
use crate::diagnostic::{Code, Log, quoted};
use crate::source::Source;
use grow::Grower;
use lexer::Spanned;
use preprocessor::Preprocessor;
use token::Token;
use tree::{Module, ModuleState, Name, Tree};

/// About how much text a netlist has for each different name, and for each use of a net's name.
const BYTES_FOR_A_SYMBOL: usize = 64;
const BYTES_FOR_A_NAME: usize = 16;

struct Reader<'a> {
    stream: Preprocessor<'a>,
    grower: Grower,
    /// The name `logic`, which is a net type in SystemVerilog.
    logic: Symbol,
}

/// Macros carry over from each file to the next. If `include_root` is set, no file outside
/// that folder, or hidden in it, is included.
pub(crate) fn parse(sources: &[Arc<Source>], include_root: Option<&Path>, log: &mut Log) -> (Tree, Symbols) {
    let mut stream = Preprocessor::new(log, include_root);
    // Room that is never used costs nothing, and growing would copy everything.
    let bytes: usize = sources.iter().map(|source| source.text().len()).sum();
    stream.lexer.symbols.reserve(bytes / BYTES_FOR_A_SYMBOL);
    let logic = stream.lexer.symbols.intern("logic");
    let mut reader = Reader { stream, grower: Grower::default(), logic };
    reader.grower.tree.names.reserve(bytes / BYTES_FOR_A_NAME);
    for source in sources {
        reader.stream.open(Arc::clone(source));
        reader.file();
    }
    reader.grower.tree.is_incomplete |= reader.stream.lexer.has_lost_text;
    (reader.grower.tree, reader.stream.lexer.symbols.finished())
}

impl Reader<'_> {
    fn file(&mut self) {
        while let Some(first) = self.stream.next() {
            match first.token {
                Token::Module | Token::Primitive => {
                    let module = self.module(first);
                    self.grower.tree.is_incomplete |= module.is_none();
                    self.grower.tree.modules.extend(module);
                }
                Token::Semicolon => {}
                _ => {
                    recover::report_outside_module(&mut self.stream, first);
                    self.grower.tree.is_incomplete = true;
                    if first.token != Token::EndModule {
                        cut::skip_past(&mut self.stream, Token::EndModule);
                    }
                }
            }
        }
    }

    fn module(&mut self, keyword: Spanned) -> Option<Module> {
        let is_cell_model = self.stream.is_in_cell_models;
        let mut tokens = Vec::new();
        cut::item(&mut self.stream, keyword, self.logic, &mut tokens);
        let Some(&Spanned { token: Token::Name(symbol), span }) = tokens.get(1) else {
            let stop = Stop {
                found: tokens.get(1).map(|each| each.span),
                expected: vec!["the module's name".into()],
            };
            stop.report(Some(keyword.span), self.stream.lexer.log);
            cut::skip_past(&mut self.stream, Token::EndModule);
            return None;
        };
        let has_implicit_wires = self.stream.has_implicit_wires;
        let mut module = Module { has_implicit_wires, is_cell_model, ..Module::new(Name { symbol, span }) };
        if keyword.token == Token::Primitive {
            // The header is a module's, and gives the order of the pins.
            tokens[0].token = Token::Module;
            self.item(&tokens, &mut module);
            module.state = ModuleState::Primitive;
            if !cut::skip_past(&mut self.stream, Token::EndPrimitive) {
                self.report_unended(&mut module, "endprimitive");
            }
            return Some(module);
        }
        self.item(&tokens, &mut module);
        if !self.body(&mut tokens, &mut module) {
            self.report_unended(&mut module, "endmodule");
        }
        Some(module)
    }

    /// Reads a module's items, and says whether its end was found.
    fn body(&mut self, tokens: &mut Vec<Spanned>, module: &mut Module) -> bool {
        while let Some(first) = self.stream.next() {
            match first.token {
                Token::EndModule => return true,
                Token::Module | Token::Primitive => {
                    self.stream.put_back = Some(first);
                    break;
                }
                // The names still show which modules this one uses.
                _ if matches!(module.state, ModuleState::Behavioural(_)) => {
                    module.unread.extend(first.token.name())
                }
                // A test sets every flip-flop itself, and has no use for initial values.
                Token::Initial => {
                    if !cut::skip_initial(&mut self.stream) {
                        module.state = ModuleState::Behavioural(first.span);
                    }
                }
                Token::Specify => {
                    if !cut::skip_past(&mut self.stream, Token::EndSpecify) && self.stream.put_back.is_some()
                    {
                        let message = "this `specify` has no `endspecify`";
                        self.stream.lexer.log.report(Code::Syntax, first.span, message).label("opened here");
                    }
                }
                _ => {
                    cut::item(&mut self.stream, first, self.logic, tokens);
                    self.item(tokens, module);
                }
            }
        }
        false
    }

    fn report_unended(&mut self, module: &mut Module, closer: &str) {
        let name = quoted(self.stream.lexer.symbols.name(module.name.symbol));
        if let Some(next) = self.stream.put_back {
            self.stream
                .lexer
                .log
                .report(Code::Syntax, next.span, format!("{name} has no `{closer}`"))
                .label(format!("expected `{closer}` before this"))
                .also(module.name.span, "it starts here");
            return;
        }
        module.state = ModuleState::Broken;
        if !std::mem::replace(&mut self.stream.lexer.has_lost_text, true) {
            truncated(module.name.span, &format!("module {name}"), self.stream.lexer.log)
                .label(format!("this has no `{closer}`"));
        }
    }

    fn item(&mut self, tokens: &[Spanned], module: &mut Module) {
        if shortcut::read(tokens, &mut self.grower, module).is_none()
            && let Err(failure) = item::parse(tokens, &mut self.stream.lexer, &mut self.grower, module)
        {
            recover::recover(&mut self.stream, &mut self.grower, failure, tokens, module);
        }
    }
}
