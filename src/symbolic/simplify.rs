//! Finds a short form of a function, for people to read.
//!
//! A function of few variables is rebuilt from its truth table. It is split into parts that share
//! no variable wherever AND, OR or XOR allows that. What will not split is written as a sum of
//! products by `boolean_expression`, and factored.

use boolean_expression::{BDD, Expr};
use rustc_hash::FxHashMap;

use super::terms::{Literal, Term, Terms};

const MOST_VARIABLES: usize = 8;
/// A larger cone is not searched for its variables.
const MOST_TERMS: usize = 400;
/// A longer sum is no help to a reader.
const MOST_PRODUCTS: usize = 16;

/// The shortest of `forms`, which all are one function, or a shorter form still. The first wins ties.
pub(super) fn shortest(terms: &mut Terms, forms: impl IntoIterator<Item = Literal>) -> Literal {
    let mut forms: Vec<Literal> = forms.into_iter().collect();
    if let Some((variables, table)) = forms.iter().find_map(|&form| tabulate(terms, form)) {
        let variables = variables.into_iter().map(|variable| terms.variable(variable)).collect();
        forms.extend(Synthesis { terms, variables }.function(&table));
    }
    // A form that is too long to print whole is measured with its shared terms counted once.
    let length = |&form: &Literal| match terms.size(form).leaves {
        leaves if leaves <= super::listing::MOST_INLINE_LEAVES => (0, leaves as usize),
        _ => (1, terms.small_cone(form, MOST_TERMS).map_or(usize::MAX, |cone| cone.len())),
    };
    forms.into_iter().min_by_key(length).expect("a function has a form")
}

/// A function's value on each row. Bit `i` of a row is the value of variable `i`.
type Table = Vec<bool>;

fn tabulate(terms: &Terms, root: Literal) -> Option<(Vec<u32>, Table)> {
    let cone = terms.small_cone(root, MOST_TERMS)?;
    let variables = Some(terms.variables(&cone)).filter(|variables| variables.len() <= MOST_VARIABLES)?;
    let rows = 0..1usize << variables.len();
    let mut tables: FxHashMap<usize, Table> = FxHashMap::default();
    for term in cone {
        let value = |operand: Literal| {
            let table = &tables[&operand.term()];
            table.iter().map(move |&bit| bit != operand.is_negated())
        };
        let table = match terms.get(term) {
            Term::False => vec![false; rows.len()],
            Term::Variable(variable) => {
                let bit = variables.partition_point(|&other| other < variable);
                rows.clone().map(|row| row >> bit & 1 == 1).collect()
            }
            Term::And(left, right) => value(left).zip(value(right)).map(|(a, b)| a & b).collect(),
            Term::Xor(left, right) => value(left).zip(value(right)).map(|(a, b)| a ^ b).collect(),
        };
        tables.insert(term, table);
    }
    Some((variables, tables[&root.term()].iter().map(|&bit| bit != root.is_negated()).collect()))
}

fn inverse(table: &[bool]) -> Table {
    table.iter().map(|bit| !bit).collect()
}

/// The rows whose bits under `mask` are those of `bits`.
#[derive(Clone, Copy, Default)]
struct Product {
    mask: usize,
    bits: usize,
}

impl Product {
    fn covers(self, row: usize) -> bool {
        (row ^ self.bits) & self.mask == 0
    }

    fn without(self, bit: usize) -> Self {
        Self { mask: self.mask & !(1 << bit), ..self }
    }

    fn has(self, (bit, value): (usize, bool)) -> bool {
        self.mask >> bit & 1 == 1 && (self.bits >> bit & 1 == 1) == value
    }
}

struct Synthesis<'a> {
    terms: &'a mut Terms,
    variables: Vec<Literal>,
}

impl Synthesis<'_> {
    /// `None` if the function has no short form.
    fn function(&mut self, table: &[bool]) -> Option<Literal> {
        self.split(table).or_else(|| {
            let direct = cover(table).map(|products| self.factor(&products));
            let inverted = cover(&inverse(table)).map(|products| !self.factor(&products));
            direct.into_iter().chain(inverted).min_by_key(|&form| self.terms.size(form).leaves)
        })
    }

    /// The function as a constant, a variable, or two parts that share no variable.
    fn split(&mut self, table: &[bool]) -> Option<Literal> {
        let rows = 0..table.len();
        let matters = |bit: &usize| rows.clone().any(|row| table[row] != table[row ^ 1 << bit]);
        let support: usize = (0..self.variables.len()).filter(matters).map(|bit| 1 << bit).sum();
        if support.count_ones() < 2 {
            let variable = self.variables.get(support.trailing_zeros() as usize);
            return Some(variable.unwrap_or(&Literal::FALSE).negated_if(table[0]));
        }
        let first = 1 << support.trailing_zeros();
        for left in (first..support).filter(|left| left & !support == 0 && left & first != 0) {
            // Each part is the function with the other's variables held as on one row: a true
            // row for an AND, a false row for an OR, and either for an XOR.
            for (anchor_value, is_xor) in [(true, false), (false, false), (false, true)] {
                let anchor = table.iter().position(|&value| value == anchor_value)?;
                let part = |free: usize, row: usize| table[row & free | anchor & !free];
                let joined = |row: usize| match (part(left, row), part(!left, row)) {
                    (a, b) if is_xor => a ^ b,
                    (a, b) if anchor_value => a & b,
                    (a, b) => a | b,
                };
                if rows.clone().all(|row| joined(row) == table[row]) {
                    let mut build =
                        |free| self.function(&rows.clone().map(|row| part(free, row)).collect::<Table>());
                    let (left, right) = (build(left)?, build(!left)?);
                    return Some(match (is_xor, anchor_value) {
                        (true, _) => self.terms.xor(left, right),
                        (_, true) => self.terms.and(left, right),
                        (_, false) => self.terms.or(left, right),
                    });
                }
            }
        }
        None
    }

    /// A sum of products, with the commonest literal taken out again and again.
    fn factor(&mut self, products: &[Product]) -> Literal {
        let rows = 0..1 << self.variables.len();
        let table: Table = rows.map(|row| products.iter().any(|product| product.covers(row))).collect();
        if let Some(literal) = self.split(&table) {
            return literal;
        }
        let literals = (0..self.variables.len()).rev().flat_map(|bit| [(bit, false), (bit, true)]);
        let uses = |&literal: &(usize, bool)| products.iter().filter(|product| product.has(literal)).count();
        let (bit, value) = literals.max_by_key(uses).expect("a constant splits");
        let (with, rest): (Vec<Product>, _) = products.iter().partition(|product| product.has((bit, value)));
        let quotient = self.factor(&with.iter().map(|product| product.without(bit)).collect::<Vec<_>>());
        let (with, rest) =
            (self.terms.and(self.variables[bit].negated_if(!value), quotient), self.factor(&rest));
        self.terms.or(with, rest)
    }
}

/// A sum of prime products from which none can be dropped, if it is short.
fn cover(table: &[bool]) -> Option<Vec<Product>> {
    let mut bdd = BDD::new();
    let mut layer: Vec<_> = table.iter().map(|&value| bdd.constant(value)).collect();
    for bit in 0..table.len().ilog2() as usize {
        let select = bdd.terminal(bit);
        layer = layer.chunks(2).map(|pair| bdd.ite(select, pair[1], pair[0])).collect();
    }
    let mut products = Vec::new();
    collect_products(&bdd.to_expr(layer[0]), &mut products);
    let rows = |product: Product| (0..table.len()).filter(move |&row| product.covers(row));
    for product in &mut products {
        for bit in 0..table.len().ilog2() as usize {
            if rows(product.without(bit)).all(|row| table[row]) {
                *product = product.without(bit);
            }
        }
    }
    for index in (0..products.len()).rev() {
        let product = products.remove(index);
        if !rows(product).all(|row| products.iter().any(|other| other.covers(row))) {
            products.insert(index, product);
        }
    }
    (products.len() <= MOST_PRODUCTS).then_some(products)
}

fn collect_products(sum: &Expr<usize>, products: &mut Vec<Product>) {
    fn product(expr: &Expr<usize>) -> Product {
        match expr {
            Expr::Terminal(bit) => Product { mask: 1 << bit, bits: 1 << bit },
            Expr::Not(variable) => Product { bits: 0, ..product(variable) },
            Expr::And(left, right) => {
                let left = product(left);
                let right = product(right);
                Product { mask: left.mask | right.mask, bits: left.bits | right.bits }
            }
            Expr::Const(_) | Expr::Or(..) => unreachable!("the sum is of products, and is not constant"),
        }
    }
    match sum {
        Expr::Or(left, right) => [left, right].into_iter().for_each(|part| collect_products(part, products)),
        _ => products.push(product(sum)),
    }
}
