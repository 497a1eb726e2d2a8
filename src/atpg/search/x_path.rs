//! The X-path check: a depth-first search from a fault to an output, over nodes that may yet carry its effect.
//!
//! With no such path, no further assignment can detect the fault. Each node is visited once in a search.

use super::scoap::Circuit;
use crate::kernel::{Kernel, Node};

pub(crate) struct XPathCheck {
    /// The search in which each node was found to lead nowhere.
    dead_in: Vec<u32>,
    search: u32,
    /// Each node on the path, with how many of its readers were tried.
    path: Vec<(Node, usize)>,
    pub(crate) steps: u64,
}

impl XPathCheck {
    pub(crate) fn new(kernel: &Kernel) -> Self {
        Self { dead_in: vec![0; kernel.node_count()], search: 0, path: Vec::new(), steps: 0 }
    }

    /// The easiest path from `start` to an output over nodes that are open.
    #[inline(always)]
    pub(crate) fn x_path(
        &mut self,
        Circuit { kernel, scoap }: Circuit<'_>,
        start: Node,
        mut is_open: impl FnMut(Node) -> bool,
    ) -> Option<impl Iterator<Item = Node>> {
        self.search = self.search.checked_add(1).unwrap_or_else(|| {
            self.dead_in.fill(0);
            1
        });
        self.path.clear();
        let mut next = Some(start);
        loop {
            if let Some(node) = next.filter(|&node| !self.is_dead_end(node) && is_open(node)) {
                self.path.push((node, 0));
                if kernel.route(node).is_observed {
                    return Some(self.path.iter().map(|&(node, _)| node));
                }
            }
            let (node, tried) = self.path.last_mut()?;
            next = scoap.readers(*node).get(*tried).copied();
            *tried += 1;
            self.steps += 1;
            if next.is_none() {
                self.dead_in[node.index()] = self.search;
                self.path.pop();
            }
        }
    }

    /// Whether the last search found every path from `node` blocked.
    #[inline(always)]
    pub(crate) fn is_dead_end(&self, node: Node) -> bool {
        self.dead_in[node.index()] == self.search
    }
}
