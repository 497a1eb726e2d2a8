//! A set of nodes that gives them back in topological order.

use super::literal::Node;

/// A bit for each node, and a summary bit for each word of those, to skip empty stretches.
#[derive(Clone, Debug)]
pub(crate) struct EventQueue {
    words: Vec<u64>,
    summary: Vec<u64>,
    /// No word outside `first..=last` has a bit set.
    first: usize,
    last: usize,
}

impl EventQueue {
    pub(crate) fn new(node_count: usize) -> Self {
        let words = node_count / 64 + 1;
        Self { words: vec![0; words], summary: vec![0; words / 64 + 1], first: words - 1, last: 0 }
    }

    #[inline(always)]
    pub(crate) fn push(&mut self, node: Node) {
        self.extend(&[node]);
    }

    /// Adds `nodes`, which are in ascending order.
    #[inline(always)]
    pub(crate) fn extend(&mut self, nodes: &[Node]) {
        let (Some(lowest), Some(highest)) = (nodes.first(), nodes.last()) else { return };
        self.first = self.first.min(lowest.index() / 64);
        self.last = self.last.max(highest.index() / 64);
        for node in nodes {
            let word = node.index() / 64;
            self.words[word] |= 1 << (node.index() % 64);
            self.summary[word / 64] |= 1 << (word % 64);
        }
    }

    #[inline(always)]
    pub(crate) fn pop(&mut self) -> Option<Node> {
        while self.words[self.first] == 0 {
            let mut group = self.first / 64;
            self.summary[group] &= !(1 << (self.first % 64));
            while self.summary[group] == 0 {
                if group >= self.last / 64 {
                    (self.first, self.last) = (self.words.len() - 1, 0);
                    return None;
                }
                group += 1;
            }
            self.first = group * 64 + self.summary[group].trailing_zeros() as usize;
        }
        let word = self.words[self.first];
        self.words[self.first] = word & (word - 1);
        Some(Node::new(self.first * 64 + word.trailing_zeros() as usize))
    }

    #[inline(always)]
    pub(crate) fn clear(&mut self) {
        while self.pop().is_some() {
            self.words[self.first] = 0;
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use rand::{RngExt, SeedableRng};

    use super::*;

    #[test]
    fn it_behaves_as_an_ordered_set() {
        let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(1);
        let (mut queue, mut expected) = (EventQueue::new(20_000), BTreeSet::new());
        for _ in 0..20_000 {
            match rng.random_range(0..100) {
                0 => {
                    queue.clear();
                    expected.clear();
                }
                1..50 => assert_eq!(queue.pop(), expected.pop_first()),
                _ => {
                    let node = Node::new(rng.random_range(0..20_000));
                    queue.push(node);
                    expected.insert(node);
                }
            }
        }
    }
}
