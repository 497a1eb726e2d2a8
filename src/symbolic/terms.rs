//! Boolean functions as one shared graph of two-input ANDs and XORs, with negation on the edges.
//!
//! Building folds constants and shares equal terms, but never cancels `a ^ a` or `a & ~a`. So a
//! term has the same three-valued behaviour as the gates that it was built from.

use std::ops::Not;

use rustc_hash::{FxHashMap, FxHashSet};

/// A term or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Literal(u32);

impl Literal {
    pub(super) const FALSE: Self = Self(0);
    pub(super) const TRUE: Self = Self(1);

    pub(super) fn of(term: usize) -> Self {
        Self(term as u32 * 2)
    }

    pub(super) fn term(self) -> usize {
        self.0 as usize / 2
    }

    pub(super) fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    pub(super) fn negated_if(self, negate: bool) -> Self {
        Self(self.0 ^ u32::from(negate))
    }
}

impl Not for Literal {
    type Output = Self;

    fn not(self) -> Self {
        self.negated_if(true)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Term {
    False,
    /// An input column, or the number after the last column for the faulty line.
    Variable(u32),
    And(Literal, Literal),
    /// Its operands are never negated.
    Xor(Literal, Literal),
}

impl Term {
    pub(super) fn operands(self) -> impl DoubleEndedIterator<Item = Literal> + Clone {
        match self {
            Self::And(left, right) | Self::Xor(left, right) => Some([left, right]),
            Self::False | Self::Variable(_) => None,
        }
        .into_iter()
        .flatten()
    }
}

/// How large a term would be as a tree. The counts saturate.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Size {
    /// The most operations on a path from a variable.
    pub(super) depth: u32,
    pub(super) leaves: u32,
    /// The leaves when `a ^ b` is spelled `a & ~b | ~a & b`.
    pub(super) leaves_without_xor: u32,
}

/// Every term comes after its operands.
#[derive(Debug)]
pub(super) struct Terms {
    terms: Vec<Term>,
    sizes: Vec<Size>,
    known: FxHashMap<Term, Literal>,
}

impl Default for Terms {
    fn default() -> Self {
        Self { terms: vec![Term::False], sizes: vec![Size::default()], known: FxHashMap::default() }
    }
}

impl Terms {
    pub(super) fn len(&self) -> usize {
        self.terms.len()
    }

    pub(super) fn get(&self, term: usize) -> Term {
        self.terms[term]
    }

    pub(super) fn size(&self, literal: Literal) -> Size {
        self.sizes[literal.term()]
    }

    fn intern(&mut self, term: Term) -> Literal {
        // The term keeps its operands as given, so that it prints in the order of the source.
        let key = match term {
            Term::And(left, right) if right < left => Term::And(right, left),
            Term::Xor(left, right) if right < left => Term::Xor(right, left),
            _ => term,
        };
        *self.known.entry(key).or_insert_with(|| {
            self.sizes.push(match term {
                Term::False | Term::Variable(_) => Size { depth: 0, leaves: 1, leaves_without_xor: 1 },
                Term::And(left, right) | Term::Xor(left, right) => {
                    let left = self.sizes[left.term()];
                    let right = self.sizes[right.term()];
                    let once = left.leaves_without_xor.saturating_add(right.leaves_without_xor);
                    Size {
                        depth: left.depth.max(right.depth) + 1,
                        leaves: left.leaves.saturating_add(right.leaves),
                        leaves_without_xor: once.saturating_mul(1 + u32::from(matches!(term, Term::Xor(..)))),
                    }
                }
            });
            self.terms.push(term);
            Literal::of(self.terms.len() - 1)
        })
    }

    pub(super) fn variable(&mut self, variable: u32) -> Literal {
        self.intern(Term::Variable(variable))
    }

    pub(super) fn and(&mut self, left: Literal, right: Literal) -> Literal {
        match (left, right) {
            (Literal::FALSE, _) | (_, Literal::FALSE) => Literal::FALSE,
            (Literal::TRUE, other) | (other, Literal::TRUE) => other,
            _ if left == right => left,
            _ => self.intern(Term::And(left, right)),
        }
    }

    pub(super) fn or(&mut self, left: Literal, right: Literal) -> Literal {
        !self.and(!left, !right)
    }

    pub(super) fn xor(&mut self, left: Literal, right: Literal) -> Literal {
        let parity = match (Literal::of(left.term()), Literal::of(right.term())) {
            (Literal::FALSE, other) | (other, Literal::FALSE) => other,
            (left, right) => self.intern(Term::Xor(left, right)),
        };
        parity.negated_if(left.is_negated() != right.is_negated())
    }

    /// `select ? high : low`. Negating both branches gives exactly the negated literal.
    pub(super) fn choose(&mut self, select: Literal, high: Literal, low: Literal) -> Literal {
        match (high, low) {
            _ if high == low => low,
            _ if high == !low => self.xor(select, low),
            _ if low.is_negated() => !self.choose(select, !high, !low),
            (Literal::TRUE, _) => self.or(select, low),
            _ => {
                let high = self.and(select, high);
                let low = self.and(!select, low);
                self.or(high, low)
            }
        }
    }

    pub(super) fn all(&mut self, operands: &[Literal]) -> Literal {
        self.balanced(operands, Literal::TRUE, Self::and)
    }

    pub(super) fn any(&mut self, operands: &[Literal]) -> Literal {
        self.balanced(operands, Literal::FALSE, Self::or)
    }

    pub(super) fn parity(&mut self, operands: &[Literal]) -> Literal {
        self.balanced(operands, Literal::FALSE, Self::xor)
    }

    /// A balanced tree, because a chain would make the BDD of a wide gate quadratic work.
    fn balanced(
        &mut self,
        operands: &[Literal],
        empty: Literal,
        join: fn(&mut Self, Literal, Literal) -> Literal,
    ) -> Literal {
        if operands.len() < 2 {
            return operands.first().copied().unwrap_or(empty);
        }
        let (left, right) = operands.split_at(operands.len().div_ceil(2));
        let left = self.balanced(left, empty, join);
        let right = self.balanced(right, empty, join);
        join(self, left, right)
    }

    /// The terms that `roots` depend on, each after its operands, and those of a root before
    /// any that only later roots need.
    pub(super) fn cone(&self, roots: impl IntoIterator<Item = Literal>) -> Vec<usize> {
        self.walk(roots, usize::MAX).unwrap_or_default()
    }

    /// The [`Self::cone`] of one root, unless it has more than `most` terms.
    pub(super) fn small_cone(&self, root: Literal, most: usize) -> Option<Vec<usize>> {
        self.walk([root], most)
    }

    fn walk(&self, roots: impl IntoIterator<Item = Literal>, most: usize) -> Option<Vec<usize>> {
        let mut seen = FxHashSet::default();
        let mut cone = Vec::new();
        let mut pending = Vec::new();
        for root in roots {
            pending.push((root.term(), false));
            while let Some((term, operands_done)) = pending.pop() {
                if operands_done {
                    cone.push(term);
                } else if seen.insert(term) {
                    if seen.len() > most {
                        return None;
                    }
                    pending.push((term, true));
                    pending.extend(self.get(term).operands().rev().map(|operand| (operand.term(), false)));
                }
            }
        }
        Some(cone)
    }

    /// The variables among the terms of `cone`, in ascending order.
    pub(super) fn variables(&self, cone: &[usize]) -> Vec<u32> {
        let variable = |&term: &usize| match self.get(term) {
            Term::Variable(variable) => Some(variable),
            _ => None,
        };
        let mut variables: Vec<u32> = cone.iter().filter_map(variable).collect();
        variables.sort_unstable();
        variables
    }
}
