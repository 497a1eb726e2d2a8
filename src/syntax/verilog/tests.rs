//! Holds the shortcut equal to the grammar, on statements that are right and nearly right.

use std::sync::Arc;

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::grow::Grower;
use super::lexer::Lexer;
use super::tree::{ExpressionId, Form, Instance, Item, Module, Name, Tree};
use super::{item, shortcut};
use crate::diagnostic::Log;
use crate::source::{Source, Span};

/// Each capital stands for one of its alternatives, of which the first leads to an end.
const RULES: [(&str, &[&str]); 6] = [
    ("S", &["wire a , b ;", "nand g ( L ) ;", "xor ( L ) ;", "cell u ( L ) ;", "assign N = E ;"]),
    ("L", &["N", "P , L", "N , L", "P"]),
    ("P", &[". pin ( N )"]),
    ("N", &["a", "b [ 3 ]", r"\c.d"]),
    ("E", &["N", "E O E", "E O E", "~ E", "( E )", "E ? E : E"]),
    ("O", &["&", "|", "^"]),
];
/// With fewer words, no statement is too deep for the shortcut.
const SHALLOW: usize = 18;
const SLIPS: [&str; 14] = ["", "", ",", "(", ")", "~", "&", "+", "~^", "&&", "1", "a", "[", ":"];

fn expand(symbol: &'static str, depth: usize, random: &mut ChaCha8Rng, words: &mut Vec<&'static str>) {
    let Some((_, alternatives)) = RULES.iter().find(|(name, _)| *name == symbol) else {
        return words.push(symbol);
    };
    let chosen = if depth > 6 { alternatives[0] } else { alternatives.choose(random).unwrap() };
    for next in chosen.split(' ') {
        expand(next, depth + 1, random, words);
    }
}

/// With its span, and without the numbers of its nodes.
fn shown(tree: &Tree, id: ExpressionId) -> String {
    let expression = tree.expression(id);
    let (head, operands) = match expression.form {
        Form::Select { name, kind, first, second } => (format!("{kind:?}"), vec![name, first, second]),
        Form::Unary(operator, operand) => (format!("{operator:?}"), vec![operand]),
        Form::Binary(operator, left, right) => (format!("{operator:?}"), vec![left, right]),
        Form::Conditional { condition, then, otherwise } => ("?".into(), vec![condition, then, otherwise]),
        leaf => (format!("{leaf:?}"), Vec::new()),
    };
    let operands: Vec<String> = operands.into_iter().map(|operand| shown(tree, operand)).collect();
    format!("{head} {:?} ({})", expression.span, operands.join(", "))
}

/// What one of the two readers makes of `text`, if it takes it.
fn read(text: &str, is_shortcut: bool) -> Option<String> {
    let mut log = Log::default();
    let mut lexer = Lexer::new(&mut log);
    lexer.push_file(Arc::new(Source::new("test", text)));
    let tokens: Vec<_> = std::iter::from_fn(|| lexer.next()).collect();
    let mut grower = Grower::default();
    let mut module = Module::new(Name { symbol: lexer.symbols.intern("m"), span: Span::default() });
    match is_shortcut {
        true => shortcut::read(&tokens, &mut grower, &mut module)?,
        false => item::parse(&tokens, &mut lexer, &mut grower, &mut module).ok()?,
    }
    let tree = &grower.tree;
    let item = |item: Item| match item {
        Item::Assign { target, value, strength } => {
            format!("{strength:?} {} = {}", shown(tree, target), shown(tree, value))
        }
        Item::Instance(instance) => {
            let connections = tree.connections(&instance.connections).iter();
            let connections: Vec<_> = connections.map(|each| (each.pin, shown(tree, each.value))).collect();
            format!("{:?} {connections:?}", Instance { connections: 0..0, ..instance })
        }
        other => format!("{other:?}"),
    };
    Some(format!("{:?} {:?}", module.declarations, module.items.into_iter().map(item).collect::<Vec<_>>()))
}

#[test]
fn the_shortcut_reads_what_the_grammar_reads() {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    for round in 0..4000 {
        let mut words = Vec::new();
        expand("S", 0, &mut random, &mut words);
        let has_slip = round % 2 == 1;
        if has_slip {
            let at = random.random_range(0..words.len());
            words.splice(at..at + random.random_range(0..2), SLIPS.choose(&mut random).copied());
        }
        let text = words.join(" ");
        let short = read(&text, true);
        if short.is_some() || !has_slip && words.len() < SHALLOW {
            assert_eq!(short, read(&text, false), "{text}");
        }
    }
}
