//! One pass over the terms of a job, which can be paused to collect garbage and to sift.

use rustc_hash::FxHashMap;

use super::builder::Builder;
use super::diagram::Diagram;
use super::job::Job;
use super::sift::sift;
use super::store::Bdd;
use crate::symbolic::terms::{Literal, Term};

/// How many of sifting's node visits take as long as one step of an operation.
const VISITS_PER_STEP: usize = 40;
/// The steps before the first pause, and the live nodes below which sifting does not pay.
const FIRST_STRETCH: usize = 30_000;
const FIRST_SIFT_NODES: usize = 4_000;

pub(super) struct Run<'a> {
    builder: &'a mut Builder,
    job: &'a Job<'a>,
    diagrams: &'a mut [Option<Diagram>],
    /// The terms to build, in order, and how many of them and of the goals are done.
    program: Vec<usize>,
    terms_done: usize,
    goals_done: usize,
    values: Vec<Option<Bdd>>,
    /// For each term, the goals and terms that have yet to read it.
    readers: Vec<u32>,
    levels: FxHashMap<u32, u32>,
}

impl<'a> Run<'a> {
    pub(super) fn new(
        builder: &'a mut Builder,
        job: &'a Job<'a>,
        diagrams: &'a mut [Option<Diagram>],
    ) -> Self {
        builder.store.reserve_levels(builder.order.len());
        let mut values = vec![None; job.terms.len()];
        for (key, literal) in job.shared {
            if let Some(bdd) = builder.shared.get(key) {
                values[literal.term()] = Some(bdd.negated_if(literal.is_negated()));
            }
        }
        let mut readers = vec![0; job.terms.len()];
        for goal in job.goals {
            readers[goal.literal.term()] += 1;
        }
        let mut program = job.terms.cone(job.goals.iter().map(|goal| goal.literal));
        program.retain(|&term| values[term].is_none());
        for &term in program.iter().rev() {
            if readers[term] > 0 {
                for operand in job.terms.get(term).operands() {
                    readers[operand.term()] += 1;
                }
            }
        }
        program.retain(|&term| readers[term] > 0);
        let levels = levels(&builder.order);
        Self { builder, job, diagrams, program, terms_done: 0, goals_done: 0, values, readers, levels }
    }

    pub(super) fn progress(&self) -> usize {
        self.terms_done
    }

    /// Goes on until the store's steps reach `deadline`, and says whether every goal is done.
    pub(super) fn until(&mut self, deadline: usize) -> bool {
        while let Some(goal) = self.job.goals.get(self.goals_done) {
            if let Some(bdd) = self.value(goal.literal) {
                let diagram = &mut self.diagrams[self.goals_done];
                if diagram.is_none() {
                    if self.builder.store.steps > deadline {
                        return false;
                    }
                    *diagram = self.builder.store.export(&bdd, &self.builder.order, goal.most_nodes);
                }
                self.readers[goal.literal.term()] -= 1;
                self.goals_done += 1;
            } else if self.build_next(deadline).is_none() {
                return false;
            }
        }
        for &(key, literal) in self.job.shared {
            if let Some(bdd) = self.value(literal) {
                self.builder.shared.insert(key, bdd);
            }
        }
        true
    }

    fn value(&self, literal: Literal) -> Option<Bdd> {
        self.values[literal.term()].as_ref().map(|bdd| bdd.negated_if(literal.is_negated()))
    }

    fn build_next(&mut self, deadline: usize) -> Option<()> {
        let index = self.program[self.terms_done];
        let term = self.job.terms.get(index);
        let operands: Vec<Bdd> = term.operands().filter_map(|operand| self.value(operand)).collect();
        let store = &mut self.builder.store;
        self.values[index] = Some(match term {
            Term::False => store.zero(),
            Term::Variable(variable) => store.variable(self.levels[&variable])?,
            Term::And(..) => store.and(&operands[0], &operands[1], deadline)?,
            Term::Xor(..) => store.xor(&operands[0], &operands[1], deadline)?,
        });
        for operand in term.operands() {
            self.readers[operand.term()] -= 1;
        }
        self.terms_done += 1;
        Some(())
    }

    /// Like [`Self::until`], with pauses in which to improve the order.
    pub(super) fn with_sifting(&mut self, deadline: usize) -> bool {
        let mut stretch = FIRST_STRETCH;
        let mut sift_above = FIRST_SIFT_NODES;
        while self.builder.store.steps < deadline {
            let terms_before = self.terms_done;
            let steps_before = self.builder.store.steps;
            if self.until(deadline.min(steps_before.saturating_add(stretch))) {
                return true;
            }
            let is_stuck = self.terms_done == terms_before;
            // No pause can help an operation that had the store to itself and did not fit.
            if is_stuck && stretch > self.builder.budget.nodes || self.builder.store.steps >= deadline {
                break;
            }
            let Some(live) = self.live_nodes(is_stuck) else { break };
            let mut size = live.size();
            if size > sift_above || (is_stuck && size > sift_above * 2 / 3) {
                let Some(sifted) = self.reorder(&live, deadline) else { break };
                (size, sift_above) = (sifted, FIRST_SIFT_NODES.max(2 * sifted));
            } else if is_stuck {
                stretch *= 8;
            }
            // A pause takes time in proportion to the nodes and the terms, so it must not come too often.
            stretch = stretch.max(3 * size).max(self.values.len());
        }
        false
    }

    /// Lets go of what no later term reads, and copies out the rest unless that is over budget.
    fn live_nodes(&mut self, needs_room: bool) -> Option<Diagram> {
        for (value, &readers) in self.values.iter_mut().zip(&self.readers) {
            value.take_if(|_| readers == 0);
        }
        let Builder { store, order, budget, shared } = &mut *self.builder;
        if store.allocated() > budget.nodes / if needs_room { 32 } else { 8 } {
            shared.clear();
            store.collect_garbage();
        }
        store.export_all(&self.values.iter().flatten().collect::<Vec<_>>(), order, budget.live_nodes)
    }

    /// Sifts the live functions, and returns their new size.
    fn reorder(&mut self, live: &Diagram, deadline: usize) -> Option<usize> {
        let Builder { store, order, shared, .. } = &mut *self.builder;
        let allowed = (deadline.saturating_sub(store.steps) / 4).min(live.size() * 100);
        let (sifted, visits) = sift(live, allowed * VISITS_PER_STEP);
        store.steps += visits / VISITS_PER_STEP;
        shared.clear();
        store.replace(&mut self.values.iter_mut().flatten().collect::<Vec<_>>(), &sifted)?;
        *order = sifted.order.clone();
        self.levels = levels(order);
        Some(sifted.size())
    }
}

fn levels(order: &[u32]) -> FxHashMap<u32, u32> {
    order.iter().copied().zip(0..).collect()
}
