//! A function that can be printed, or taken apart as an `Expr`.

use std::fmt;
use std::sync::Arc;

use boolean_expression::Expr;

use super::inputs::{Context, InputPort};
#[cfg(feature = "cli")]
use super::listing::MOST_INLINE_LEAVES;
use super::listing::{Listing, Notation, Writer};
use super::terms::Literal;
use crate::text::identifier;

/// A Boolean function of a netlist's inputs, simplified if it is small.
///
/// It displays as a Verilog expression. For a large function, a `wire` declaration for each shared
/// subterm comes first, each on a line of its own.
#[derive(Clone)]
pub struct Formula {
    pub(super) context: Arc<Context>,
    pub(super) literal: Literal,
}

/// A function as an [`Expr`] over input names and, if it is large, named subterms.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Expression {
    /// The subterms, each after those that it uses. No name is that of an input.
    pub definitions: Vec<(String, Expr<String>)>,
    /// The function itself.
    pub value: Expr<String>,
}

impl Formula {
    /// The function as an expression, in a size that is linear in the circuit.
    pub fn to_expression(&self) -> Expression {
        let listing = Listing::new(&self.context, &[self.literal], Notation::Expr);
        Expression {
            definitions: listing.definitions(Writer::expr),
            value: listing.root(self.literal, Writer::expr),
        }
    }

    /// A Verilog module named `name`, with the inputs of the netlist, in order, and
    /// then one output that has the function's value. A formula that has the line as a variable
    /// gets one more input for it.
    pub fn to_verilog_module(&self, name: &str) -> String {
        let Context { terms, inputs, line } = &*self.context;
        let reads_line = terms.variables(&terms.cone([self.literal])).contains(&(inputs.names.len() as u32));
        let output = self.context.unused_prefix("value");
        let mut text = format!("module {} (\n", identifier(name));
        let line = reads_line.then(|| InputPort { name: line.clone(), range: None });
        for InputPort { name, range } in inputs.ports.iter().chain(&line) {
            let range = range.map_or_else(String::new, |[left, right]| format!("[{left}:{right}] "));
            put!(text, "  input {range}{},", identifier(name));
        }
        put!(text, "  output {output}\n);");
        let (definitions, values) = Self::to_verilog(&[self]);
        for (name, value) in definitions {
            put!(text, "  wire {name} = {value};");
        }
        text + &format!("  assign {output} = {};\nendmodule\n", values[0])
    }

    /// The subterms that formulas of one answer share, and then each of those formulas.
    pub(crate) fn to_verilog(formulas: &[&Self]) -> (Vec<(String, String)>, Vec<String>) {
        Self::spell(formulas, Notation::Verilog)
    }

    /// Like [`Self::to_verilog`], for people: each name is as the user wrote it.
    #[cfg(feature = "cli")]
    pub(crate) fn to_text(formulas: &[&Self]) -> (Vec<(String, String)>, Vec<String>) {
        Self::spell(formulas, Notation::Text)
    }

    fn spell(formulas: &[&Self], notation: Notation) -> (Vec<(String, String)>, Vec<String>) {
        let Some(first) = formulas.first() else { return Default::default() };
        let roots: Vec<Literal> = formulas.iter().map(|formula| formula.literal).collect();
        let listing = Listing::new(&first.context, &roots, notation);
        let values = roots.iter().map(|&root| listing.root(root, Writer::infix)).collect();
        (listing.definitions(Writer::infix), values)
    }

    /// Whether it displays as one expression, without named subterms.
    #[cfg(feature = "cli")]
    pub(crate) fn is_short(&self) -> bool {
        self.context.terms.size(self.literal).leaves <= MOST_INLINE_LEAVES
    }

    /// The numbers of two-input operations and of variables, unless they come to more than `most`.
    #[cfg(feature = "cli")]
    pub(crate) fn measure(&self, most: usize) -> Option<(usize, usize)> {
        let cone = self.context.terms.small_cone(self.literal, most)?;
        let variables = self.context.terms.variables(&cone).len();
        Some((cone.len() - variables, variables))
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (definitions, values) = Self::to_verilog(&[self]);
        for (name, value) in definitions {
            writeln!(formatter, "wire {name} = {value};")?;
        }
        formatter.write_str(&values[0])
    }
}

impl fmt::Debug for Formula {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Formula({self})")
    }
}
