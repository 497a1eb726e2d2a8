//! Variable orders read off the structure of a circuit. The first variable is the top of the BDD.

use rustc_hash::FxHashMap;

use crate::symbolic::terms::{Literal, Term, Terms};

/// With this few variables any order is cheap, and that of the columns is the easiest to follow.
const MOST_IN_DECLARED_ORDER: usize = 8;

/// Distinct orders of the variables that `roots` depend on, the most promising first.
pub(super) fn candidates(terms: &Terms, roots: &[Literal]) -> Vec<Vec<u32>> {
    let mut roots = roots.to_vec();
    roots.sort_by_key(|&root| std::cmp::Reverse(terms.size(root).depth));
    let interleaved = depth_first(terms, &roots, true);
    let appended = depth_first(terms, &roots, false);
    let mut declared = appended.clone();
    declared.sort_unstable();
    if declared.len() <= MOST_IN_DECLARED_ORDER {
        return vec![declared];
    }
    let mut orders = Vec::new();
    for order in [interleaved, appended, declared] {
        for order in [order.clone(), order.into_iter().rev().collect()] {
            if !orders.contains(&order) {
                orders.push(order);
            }
        }
    }
    orders
}

/// The variables as a depth-first search meets them, taking the deeper operand first. With
/// `interleave`, a new variable goes right after the one that the search last passed, even if an
/// earlier root placed that one. This keeps the bits of two buses side by side.
fn depth_first(terms: &Terms, roots: &[Literal], interleave: bool) -> Vec<u32> {
    // A linked list, in which `None` stands before the first variable.
    let mut next: FxHashMap<Option<u32>, u32> = FxHashMap::default();
    // For each finished term, the root that last came by and the variable that the search ended on.
    let mut visits: Vec<Option<(usize, Option<u32>)>> = vec![None; terms.len()];
    let mut last = None;
    for (search, root) in roots.iter().enumerate() {
        last = last.filter(|_| !interleave);
        let mut pending = vec![(root.term(), false)];
        while let Some((term, operands_done)) = pending.pop() {
            match (visits[term], terms.get(term)) {
                (Some((earlier, end)), _) if interleave && earlier != search => last = end,
                (Some(_), _) => continue,
                (None, Term::Variable(variable)) => {
                    if let Some(follower) = next.insert(last, variable) {
                        next.insert(Some(variable), follower);
                    }
                    last = Some(variable);
                }
                (None, Term::And(left, right) | Term::Xor(left, right)) if !operands_done => {
                    let right_first = terms.size(right).depth > terms.size(left).depth;
                    let (first, second) = if right_first { (right, left) } else { (left, right) };
                    pending.extend([(term, true), (second.term(), false), (first.term(), false)]);
                    continue;
                }
                (None, _) => {}
            }
            visits[term] = Some((search, last));
        }
    }
    std::iter::successors(next.get(&None), |&&variable| next.get(&Some(variable))).copied().collect()
}
