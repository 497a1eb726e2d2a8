//! The D-frontier and the X-path check, as one depth-first search from the fault.

use super::implication::Implication;
use super::scoap::Scoap;
use crate::kernel::{Kernel, Node};

pub(super) struct Frontier {
    visited_in: Vec<u32>,
    search: u32,
    /// Each node on the path, with how many of its readers were tried.
    path: Vec<(Node, usize)>,
}

impl Frontier {
    pub(super) fn new(kernel: &Kernel) -> Self {
        Self { visited_in: vec![0; kernel.node_count()], search: 0, path: Vec::new() }
    }

    /// The first unsettled gate on the easiest path from `start` to an output over lines that
    /// carry the fault's effect or still could. `None` if every path is blocked.
    pub(super) fn find(
        &mut self,
        (kernel, scoap): (&Kernel, &Scoap),
        state: &mut Implication<'_>,
        start: Node,
    ) -> Option<Node> {
        self.search = self.search.checked_add(1).unwrap_or_else(|| {
            self.visited_in.fill(0);
            1
        });
        self.path.clear();
        let mut next = Some(start);
        loop {
            state.events += 1;
            if let Some(node) = next
                && (!state.of(node).is_settled() || state.of(node).is_error())
                && std::mem::replace(&mut self.visited_in[node.index()], self.search) != self.search
            {
                self.path.push((node, 0));
                if kernel.route(node).is_exposed {
                    return self
                        .path
                        .iter()
                        .map(|&(node, _)| node)
                        .find(|&node| !state.of(node).is_settled());
                }
            }
            let (node, tried) = self.path.last_mut()?;
            next = scoap.readers(*node).get(*tried).copied();
            *tried += 1;
            if next.is_none() {
                self.path.pop();
            }
        }
    }
}
