//! Reads structural Verilog: cuts the tokens into modules and items, and parses each item.

mod directive;
mod grow;
mod number;
mod recover;
mod shortcut;
mod stream;
mod symbols;
mod token;
pub(crate) mod tree;

use std::path::Path;
use std::sync::Arc;

pub(crate) use number::{Digit, Literal};
pub(crate) use symbols::{Symbol, Symbols};

use super::error::{Stop, truncated};
use crate::diagnostic::{Code, Log, quoted};
use crate::limits;
use crate::source::Source;
use grow::{Grower, Parsed};
use stream::{Spanned, Stream};
use token::Token;
use tree::{Declaration, Item, Module, ModuleState, Name, NetKind, Tree};

super::generated_parser!("verilog");

struct Reader<'a> {
    stream: Stream<'a>,
    grower: Grower,
    /// The name `logic`, which is a net type in SystemVerilog.
    logic: Symbol,
}

/// Macros carry over from each file to the next. If `include_root` is set, no file outside
/// that folder, or hidden in it, is included.
pub(crate) fn parse(sources: &[Arc<Source>], include_root: Option<&Path>, log: &mut Log) -> (Tree, Symbols) {
    let mut stream = Stream::new(log, include_root);
    let logic = stream.symbols.intern("logic");
    let mut reader = Reader { stream, grower: Grower::default(), logic };
    for source in sources {
        reader.stream.open(Arc::clone(source));
        reader.file();
    }
    reader.grower.tree.is_incomplete |= reader.stream.has_lost_text;
    (reader.grower.tree, reader.stream.symbols.finished())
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
                _ => self.outside_module(first),
            }
        }
    }

    /// Drops tokens up to and including `end`, and says whether it came before the next module.
    fn skip_past(&mut self, end: Token) -> bool {
        while let Some(next) = self.stream.next() {
            if next.token == end {
                return true;
            }
            if matches!(next.token, Token::Module | Token::EndModule | Token::Primitive) {
                self.stream.put_back = Some(next);
                break;
            }
        }
        false
    }

    fn module(&mut self, keyword: Spanned) -> Option<Module> {
        let (mut tokens, is_cell_model) = (Vec::new(), self.stream.is_in_cell_models);
        self.cut_item(keyword, &mut tokens);
        let Some(&Spanned { token: Token::Name(symbol), span }) = tokens.get(1) else {
            let stop = Stop {
                found: tokens.get(1).map(|each| each.span),
                expected: vec!["the module's name".into()],
            };
            stop.report(Some(keyword.span), self.stream.log);
            self.skip_past(Token::EndModule);
            return None;
        };
        let mut module = Module {
            name: Name { symbol, span },
            has_header: false,
            ports: Vec::new(),
            parameters: Vec::new(),
            declarations: Vec::new(),
            items: Vec::new(),
            state: ModuleState::Readable,
            has_implicit_wires: self.stream.has_implicit_wires,
            is_cell_model,
            unread: Default::default(),
        };
        if keyword.token == Token::Primitive {
            // The header is a module's, and gives the order of the pins.
            tokens[0].token = Token::Module;
            self.item(&tokens, &mut module);
            module.state = ModuleState::Primitive;
            if !self.skip_past(Token::EndPrimitive) {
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
                Token::Specify => {
                    if !self.skip_past(Token::EndSpecify) && self.stream.put_back.is_some() {
                        let message = "this `specify` has no `endspecify`";
                        self.stream.log.report(Code::Syntax, first.span, message).label("opened here");
                    }
                }
                _ => {
                    self.cut_item(first, tokens);
                    self.item(tokens, module);
                }
            }
        }
        false
    }

    fn report_unended(&mut self, module: &mut Module, closer: &str) {
        let name = quoted(self.stream.symbols.name(module.name.symbol));
        if let Some(next) = self.stream.put_back {
            self.stream
                .log
                .report(Code::Syntax, next.span, format!("{name} has no `{closer}`"))
                .label(format!("expected `{closer}` before this"))
                .also(module.name.span, "it starts here");
            return;
        }
        module.state = ModuleState::Broken;
        if !std::mem::replace(&mut self.stream.has_lost_text, true) {
            truncated(module.name.span, &format!("module {name}"), self.stream.log)
                .label(format!("this has no `{closer}`"));
        }
    }

    /// Collects the tokens of the item that starts with `first`.
    fn cut_item(&mut self, first: Spanned, tokens: &mut Vec<Spanned>) {
        tokens.clear();
        tokens.push(first);
        let is_procedure = matches!(first.token, Token::Always | Token::Initial);
        let (mut is_whole, mut depth) = (first.token == Token::Semicolon, 0usize);
        while !is_whole || is_procedure {
            let Some(next) = self.stream.next() else { break };
            let is_boundary = matches!(next.token, Token::Module | Token::EndModule | Token::Primitive);
            if is_boundary || (is_whole && next.token != Token::Else) {
                self.stream.put_back = Some(next);
                break;
            }
            match next.token {
                Token::Begin if is_procedure => depth += 1,
                Token::End => depth = depth.saturating_sub(1),
                Token::Name(_) | Token::OpenBracket | Token::Signed => self.settle_logic(tokens),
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
    fn settle_logic(&self, tokens: &mut [Spanned]) {
        if let [last] | [.., Spanned { token: Token::Direction(_), .. }, last] = tokens
            && last.token == Token::Name(self.logic)
        {
            last.token = Token::Net(NetKind::Register);
        }
    }

    fn item(&mut self, tokens: &[Spanned], module: &mut Module) {
        if shortcut::read(tokens, &mut self.grower, module).is_none()
            && let Err(failure) = self.try_item(tokens, module)
        {
            self.recover(failure, tokens, module);
        }
    }

    /// On a syntax error, returns it with the number of tokens that fitted.
    fn try_item(&mut self, tokens: &[Spanned], module: &mut Module) -> Result<(), (Stop, usize)> {
        let mut taken = 0;
        let input =
            tokens.iter().inspect(|_| taken += 1).map(|each| (each.span.start, each.token, each.span.end));
        let parsed = grammar::ItemParser::new().parse(&mut self.grower, input);
        let depth = std::mem::take(&mut self.grower.deepest);
        match parsed.map_err(Stop::from) {
            Ok(_) if usize::from(depth) > limits::NESTING => {
                let message = format!("this statement nests more than {} deep", limits::NESTING);
                self.stream
                    .log
                    .report(Code::Limit, tokens[0].span, message)
                    .label("too deep")
                    .help("split it, with a wire for each part");
                module.state = ModuleState::Broken;
            }
            Ok(parsed) => self.add(parsed, module),
            Err(stop) => {
                let fitted = taken - usize::from(stop.found.is_some());
                return Err((stop, fitted));
            }
        }
        Ok(())
    }

    fn add(&mut self, parsed: Parsed, module: &mut Module) {
        match parsed {
            Parsed::Header { parameters, ports } => {
                (module.has_header, module.parameters) = (true, parameters);
                let mut current = None;
                for (own_type, name) in ports {
                    current = own_type.or(current);
                    module.declarations.extend(current.map(|net_type| Declaration { name, net_type }));
                    module.ports.push(name);
                }
            }
            Parsed::Nets(net_type, declarators) => {
                for each in declarators {
                    module.declarations.push(Declaration { name: each.name, net_type });
                    if each.is_array {
                        module.state = ModuleState::Behavioural(each.name.span);
                    }
                    // The value after a `reg` is only where it starts.
                    if let Some(value) = each.value.filter(|_| net_type.kind != Some(NetKind::Register)) {
                        module.items.push(Item::Assign { target: self.grower.name(each.name), value });
                    }
                }
            }
            Parsed::Parameters(parameters) => module.parameters.extend(parameters),
            Parsed::Items(items) => module.items.extend(items),
        }
    }
}
