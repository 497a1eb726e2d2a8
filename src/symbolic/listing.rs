//! Writes terms out, in Verilog or as `Expr`, in a size that is linear in their number.
//!
//! A short function is written whole. In a long one, each term that is used twice or has grown
//! long gets a name and is written once. That also bounds the depth of every expression.

use boolean_expression::Expr;
use rustc_hash::FxHashMap;

use super::inputs::Context;
use super::terms::{Literal, Term};

/// The longest function that is written without named terms.
pub(super) const MOST_INLINE_LEAVES: u32 = 64;
/// The length at which a term that is used only once gets a name too.
const NAMED_FROM_LEAVES: u32 = 12;

#[derive(Clone, Copy, PartialEq)]
#[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the program uses it"))]
pub(super) enum Notation {
    Verilog,
    /// Verilog's operators, but no name is escaped.
    Text,
    /// It has no XOR, so that each operand of one is written twice.
    Expr,
}

pub(super) struct Listing<'a> {
    context: &'a Context,
    notation: Notation,
    prefix: String,
    /// The named terms, each after those that it uses.
    named: Vec<usize>,
    numbers: FxHashMap<usize, usize>,
}

impl<'a> Listing<'a> {
    /// Chooses the terms to name so that all of `roots` can be written.
    pub(super) fn new(context: &'a Context, roots: &[Literal], notation: Notation) -> Self {
        let mut listing = Self {
            context,
            notation,
            prefix: String::new(),
            named: Vec::new(),
            numbers: FxHashMap::default(),
        };
        let terms = &context.terms;
        let long_roots: Vec<Literal> =
            roots.iter().copied().filter(|&root| !listing.is_short(root)).collect();
        let cone = terms.cone(long_roots.iter().copied());
        let mut uses: FxHashMap<usize, u32> = FxHashMap::default();
        for used in cone.iter().flat_map(|&term| terms.get(term).operands()).chain(long_roots) {
            *uses.entry(used.term()).or_default() += 1;
        }
        let mut lengths: FxHashMap<usize, u32> = FxHashMap::default();
        for term in cone {
            let is_doubled = notation == Notation::Expr && matches!(terms.get(term), Term::Xor(..));
            let length: u32 = terms.get(term).operands().map(|operand| lengths[&operand.term()]).sum();
            let length = length.max(1) << u32::from(is_doubled);
            let is_named = length >= NAMED_FROM_LEAVES || (length > 1 && uses[&term] > 1);
            if is_named {
                listing.named.push(term);
                listing.numbers.insert(term, listing.named.len());
            }
            lengths.insert(term, if is_named { 1 } else { length });
        }
        if !listing.named.is_empty() {
            listing.prefix = context.unused_prefix("t");
        }
        listing
    }

    fn is_short(&self, root: Literal) -> bool {
        let size = self.context.terms.size(root);
        MOST_INLINE_LEAVES
            >= match self.notation {
                Notation::Verilog | Notation::Text => size.leaves,
                Notation::Expr => size.leaves_without_xor,
            }
    }

    fn name(&self, term: usize) -> Option<String> {
        self.numbers.get(&term).map(|number| format!("{}{number}", self.prefix))
    }

    /// Each name with its meaning. `write` is [`Writer::infix`] or [`Writer::expr`].
    pub(super) fn definitions<T>(&self, write: fn(&Writer<'_>, Literal) -> T) -> Vec<(String, T)> {
        let define = |&term: &usize| {
            let writer = Writer { listing: self, uses_names: true, defining: Some(term) };
            Some((self.name(term)?, write(&writer, Literal::of(term))))
        };
        self.named.iter().filter_map(define).collect()
    }

    /// One of the roots that the listing was made for.
    pub(super) fn root<T>(&self, root: Literal, write: fn(&Writer<'_>, Literal) -> T) -> T {
        write(&Writer { listing: self, uses_names: !self.is_short(root), defining: None }, root)
    }
}

/// Writes one expression.
pub(super) struct Writer<'a> {
    listing: &'a Listing<'a>,
    uses_names: bool,
    defining: Option<usize>,
}

/// A term as it is written.
enum Shape {
    False,
    Name(String),
    And(Literal, Literal),
    Xor(Literal, Literal),
}

impl Writer<'_> {
    fn shape(&self, literal: Literal) -> Shape {
        let term = literal.term();
        let context = self.listing.context;
        let name = self.listing.name(term).filter(|_| self.uses_names && self.defining != Some(term));
        // Two inputs side by side are written in the order of their columns.
        let in_order =
            |shape: fn(Literal, Literal) -> Shape, left: Literal, right: Literal| match [left, right]
                .map(|operand| context.terms.get(operand.term()))
            {
                [Term::Variable(first), Term::Variable(second)]
                    if second < first && (first as usize) < context.inputs.names.len() =>
                {
                    shape(right, left)
                }
                _ => shape(left, right),
            };
        name.map(Shape::Name).unwrap_or_else(|| match context.terms.get(term) {
            Term::False => Shape::False,
            Term::Variable(variable) => Shape::Name(match self.listing.notation {
                Notation::Verilog => context.verilog_name(variable),
                Notation::Text | Notation::Expr => context.name(variable).to_owned(),
            }),
            Term::And(left, right) => in_order(Shape::And, left, right),
            Term::Xor(left, right) => in_order(Shape::Xor, left, right),
        })
    }

    pub(super) fn expr(writer: &Writer<'_>, literal: Literal) -> Expr<String> {
        let negated = literal.is_negated();
        let expr = |operand| Self::expr(writer, operand);
        match writer.shape(literal) {
            Shape::False => Expr::Const(negated),
            Shape::Name(name) if negated => !Expr::Terminal(name),
            Shape::Name(name) => Expr::Terminal(name),
            Shape::And(left, right) if negated => expr(!left) | expr(!right),
            Shape::And(left, right) => expr(left) & expr(right),
            Shape::Xor(left, right) => {
                let right = right.negated_if(negated);
                expr(left) & expr(!right) | expr(!left) & expr(right)
            }
        }
    }

    pub(super) fn infix(writer: &Writer<'_>, literal: Literal) -> String {
        writer.operand(literal, None)
    }

    /// Whether `literal` is an OR of operands that are not negated, and so reads better than its inverse.
    fn is_sum(&self, literal: Literal) -> bool {
        let is_plain = |operand: Literal| !operand.is_negated() || self.is_sum(operand);
        literal.is_negated()
            && matches!(self.shape(literal), Shape::And(left, right) if is_plain(!left) && is_plain(!right))
    }

    /// Operators that differ are always bracketed, so that no reader needs their precedence.
    fn operand(&self, literal: Literal, outer: Option<char>) -> String {
        let negated = literal.is_negated();
        let (operator, left, right) = match self.shape(literal) {
            Shape::False => return format!("1'b{}", u8::from(negated)),
            Shape::Name(name) => return format!("{}{name}", if negated { "~" } else { "" }),
            Shape::Xor(left, right) => {
                let [left, right] = [left, right].map(|operand| operand.negated_if(self.is_sum(!operand)));
                if negated != (left.is_negated() != right.is_negated()) {
                    return format!("~({})", self.operand(!literal, None));
                }
                ('^', left, right)
            }
            Shape::And(left, right) if negated => ('|', !left, !right),
            Shape::And(left, right) => ('&', left, right),
        };
        let left = self.operand(left, Some(operator));
        let right = self.operand(right, Some(operator));
        // An escaped name brings its own closing space.
        let text = format!("{} {operator} {right}", left.trim_end());
        if outer.is_none_or(|outer| outer == operator) { text } else { format!("({text})") }
    }
}
