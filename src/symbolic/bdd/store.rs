//! BDDs in `oxidd`'s node store, with operations that stop after a given number of steps.
//!
//! `oxidd`'s own operations recurse, and stop only when the store is full, which depends on when
//! its collector thread happens to run. These use its unique table and its cache, but count their
//! steps and keep their own stack. The store never fills enough to wake that thread.

use std::sync::Arc;

use oxidd::bdd::{BDDFunction, BDDManagerRef};
use oxidd::{BooleanFunction, Function, HasLevel, InnerNode, Manager, ManagerRef, Node};
use oxidd_core::util::{Own, Ref};
use oxidd_core::{ApplyCache, HasApplyCache, LevelView};
use oxidd_rules_bdd::simple::{BDDOp, BDDTerminal};
use rustc_hash::FxHashMap;

use super::diagram::{Decision, Diagram, ONE, ZERO};

/// A BDD or its negation, so that inverting costs nothing.
#[derive(Clone)]
pub(super) struct Bdd {
    function: BDDFunction,
    negated: bool,
}

impl Bdd {
    pub(super) fn negated_if(&self, negate: bool) -> Self {
        Self { function: self.function.clone(), negated: self.negated != negate }
    }
}

/// It knows levels only. What variable a level stands for is the caller's business.
pub(super) struct Store {
    manager: BDDManagerRef,
    node_limit: usize,
    /// No fewer than the nodes in the store, live or dead.
    allocated: usize,
    /// The steps taken so far. Each makes at most one node.
    pub(super) steps: usize,
}

impl Store {
    /// Memory for nodes is touched only as they are made, but the cache is filled at once.
    pub(super) fn new(node_limit: usize, cache_entries: usize) -> Self {
        let capacity = node_limit + node_limit / 8 + (1 << 17);
        Self {
            manager: oxidd::bdd::new_manager(capacity, cache_entries, 1),
            node_limit,
            allocated: 0,
            steps: 0,
        }
    }

    pub(super) fn allocated(&self) -> usize {
        self.allocated
    }

    pub(super) fn reserve_levels(&mut self, count: usize) {
        self.manager.with_manager_exclusive(|manager| {
            manager.add_vars((count as u32).saturating_sub(manager.num_vars()));
        });
    }

    pub(super) fn collect_garbage(&mut self) {
        self.allocated = self.manager.with_manager_shared(|manager| {
            manager.gc();
            manager.num_inner_nodes()
        });
    }

    pub(super) fn zero(&self) -> Bdd {
        Bdd { function: self.manager.with_manager_shared(BDDFunction::f), negated: false }
    }

    pub(super) fn variable(&mut self, level: u32) -> Option<Bdd> {
        self.make_room(1)?;
        let function = self.manager.with_manager_shared(|manager| BDDFunction::var(manager, level)).ok()?;
        Some(Bdd { function, negated: false })
    }

    fn make_room(&mut self, nodes: usize) -> Option<()> {
        self.allocated = Some(self.allocated + nodes).filter(|&total| total <= self.node_limit)?;
        self.steps += nodes;
        Some(())
    }

    /// `None` if the result is not there when [`Self::steps`] reaches `deadline`, or does not fit.
    pub(super) fn and(&mut self, left: &Bdd, right: &Bdd, deadline: usize) -> Option<Bdd> {
        let (operator, left, right) = match (left.negated, right.negated) {
            (false, false) => (BDDOp::And, left, right),
            (true, true) => (BDDOp::Or, left, right),
            (true, false) => (BDDOp::ImpStrict, left, right),
            (false, true) => (BDDOp::ImpStrict, right, left),
        };
        Some(Bdd { function: self.apply(operator, left, right, deadline)?, negated: operator == BDDOp::Or })
    }

    /// Fails as [`Self::and`] does.
    pub(super) fn xor(&mut self, left: &Bdd, right: &Bdd, deadline: usize) -> Option<Bdd> {
        let function = self.apply(BDDOp::Xor, left, right, deadline)?;
        Some(Bdd { function, negated: left.negated != right.negated })
    }

    fn apply(&mut self, operator: BDDOp, left: &Bdd, right: &Bdd, deadline: usize) -> Option<BDDFunction> {
        let allowed = deadline.saturating_sub(self.steps).min(self.node_limit - self.allocated);
        let mut unused = allowed;
        let result = left.function.with_manager_shared(|manager, left| {
            let edge = apply(manager, operator, [left, right.function.as_edge(manager)], &mut unused)?;
            Some(BDDFunction::from_edge(manager, edge))
        });
        self.make_room(allowed - unused).and(result)
    }

    /// The function as a diagram, unless it has more than `most` nodes.
    pub(super) fn export(&mut self, bdd: &Bdd, order: &Arc<[u32]>, most: usize) -> Option<Diagram> {
        self.copy_out(&[bdd], if bdd.negated { [ONE, ZERO] } else { [ZERO, ONE] }, order, most)
    }

    /// The nodes of several functions, without their negations, for [`Self::replace`].
    pub(super) fn export_all(&mut self, bdds: &[&Bdd], order: &Arc<[u32]>, most: usize) -> Option<Diagram> {
        self.copy_out(bdds, [ZERO, ONE], order, most)
    }

    fn copy_out(
        &mut self,
        bdds: &[&Bdd],
        terminals: [u32; 2],
        order: &Arc<[u32]>,
        most: usize,
    ) -> Option<Diagram> {
        let mut nodes = Decision::TERMINALS.to_vec();
        let roots = self.manager.with_manager_shared(|manager| {
            let ends = [BDDFunction::f(manager), BDDFunction::t(manager)];
            let ids = ends.iter().map(|end| end.as_edge(manager).node_id());
            let mut index: FxHashMap<usize, u32> = ids.zip(terminals).collect();
            let copy = |bdd: &&Bdd| {
                let root = bdd.function.as_edge(manager);
                let mut pending = vec![root];
                pending.retain(|root| !index.contains_key(&root.node_id()));
                while let Some(&edge) = pending.last() {
                    let node = manager.get_node(edge).unwrap_inner();
                    match [1, 0].map(|child| index.get(&node.child(child).node_id())) {
                        [None, _] => pending.push(node.child(1)),
                        [_, None] => pending.push(node.child(0)),
                        [Some(&low), Some(&high)] => {
                            index.insert(edge.node_id(), nodes.len() as u32);
                            nodes.push(Decision { level: node.level(), children: [low, high] });
                            pending.pop();
                        }
                    }
                    if nodes.len() - 2 + pending.len() > most {
                        return None;
                    }
                }
                Some(index[&root.node_id()])
            };
            bdds.iter().map(copy).collect::<Option<Vec<u32>>>()
        });
        self.steps += nodes.len();
        Some(Diagram { order: order.clone(), nodes, roots: roots? })
    }

    /// Swaps the functions that [`Self::export_all`] was given for the roots of `diagram`.
    pub(super) fn replace(&mut self, bdds: &mut [&mut Bdd], diagram: &Diagram) -> Option<()> {
        self.make_room(diagram.size())?;
        self.manager.with_manager_shared(|manager| {
            let mut functions = vec![BDDFunction::f(manager), BDDFunction::t(manager)];
            for node in &diagram.nodes[2..] {
                let edge = |child: u32| manager.clone_edge(functions[child as usize].as_edge(manager));
                let edge = reduce(manager, node.level, node.children.map(edge))?;
                functions.push(BDDFunction::from_edge(manager, edge));
            }
            for (bdd, &root) in bdds.iter_mut().zip(&diagram.roots) {
                bdd.function = functions[root as usize].clone();
            }
            Some(())
        })
    }
}

fn reduce<M: Manager>(manager: &M, level: u32, [low, high]: [Own<M::Edge>; 2]) -> Option<Own<M::Edge>> {
    if low == high {
        manager.drop_edge(high);
        return Some(low);
    }
    manager.level(level).get_or_insert(M::InnerNode::new(level, [high, low])).ok()
}

/// Combines two BDDs, taking one of `steps` for each pair of nodes that the cache does not know.
fn apply<M>(
    manager: &M,
    operator: BDDOp,
    operands: [Ref<'_, M::Edge>; 2],
    steps: &mut usize,
) -> Option<Own<M::Edge>>
where
    M: Manager<Terminal = BDDTerminal> + HasApplyCache<M, BDDOp>,
    M::InnerNode: HasLevel,
{
    let terminals = [BDDTerminal::False, BDDTerminal::True].map(|value| manager.get_terminal(value));
    let [Ok(zero), Ok(one)] = terminals else { unreachable!("terminals take no memory") };
    // Each frame is a pair, its level, its high cofactors, and the result for its low ones once known.
    let mut frames = Vec::new();
    let mut pair = operands;
    let outcome = 'search: loop {
        if operator != BDDOp::ImpStrict && pair[0] > pair[1] {
            pair.swap(0, 1);
        }
        let obvious = shortcut(operator, pair, zero.borrowed(), one.borrowed());
        let known = obvious.map(|edge| manager.clone_edge(edge));
        let Some(mut result) = known.or_else(|| manager.apply_cache().get(manager, operator, &pair)) else {
            let Some(left) = steps.checked_sub(1) else { break None };
            *steps = left;
            let nodes = [manager.get_node(pair[0]), manager.get_node(pair[1])];
            let level = nodes[0].level().min(nodes[1].level());
            let cofactor = |side: usize, child: usize| match nodes[side] {
                Node::Inner(node) if node.level() == level => node.child(child),
                _ => pair[side],
            };
            frames.push((pair, level, [cofactor(0, 0), cofactor(1, 0)], None));
            pair = [cofactor(0, 1), cofactor(1, 1)];
            continue;
        };
        loop {
            let Some((parent, level, high_pair, low)) = frames.last_mut() else { break 'search Some(result) };
            let Some(low) = low.take() else {
                (*low, pair) = (Some(result), *high_pair);
                break;
            };
            let Some(joined) = reduce(manager, *level, [low, result]) else { break 'search None };
            manager.apply_cache().add(manager, operator, parent, joined.borrowed());
            result = joined;
            frames.pop();
        }
    };
    for edge in frames.into_iter().filter_map(|frame| frame.3) {
        manager.drop_edge(edge);
    }
    for edge in [zero, one] {
        manager.drop_edge(edge);
    }
    outcome
}

/// The result, where it needs no look at the operands' children. `ImpStrict` is `~left & right`.
fn shortcut<E: Copy + Eq>(operator: BDDOp, [left, right]: [E; 2], zero: E, one: E) -> Option<E> {
    match operator {
        BDDOp::And if left == zero || right == one || left == right => Some(left),
        BDDOp::And if right == zero || left == one => Some(right),
        BDDOp::Or if left == one || right == zero || left == right => Some(left),
        BDDOp::Or if right == one || left == zero => Some(right),
        BDDOp::ImpStrict if left == one || right == zero || left == right => Some(zero),
        BDDOp::Xor if left == right => Some(zero),
        BDDOp::Xor if right == zero => Some(left),
        BDDOp::Xor | BDDOp::ImpStrict if left == zero => Some(right),
        _ => None,
    }
}
